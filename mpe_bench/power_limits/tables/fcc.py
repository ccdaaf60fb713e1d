"""The United States. B is the 26 dB bandwidth."""

from functools import partial

from mpe_bench.power_limits.rule import (
    LINK,
    NO_LINK,
    Known,
    Limit,
    Reduction,
    Region,
    Rule,
    all_but,
    at_least,
    conducted,
    conducted_psd,
    eirp,
    eirp_psd,
    erp,
)
from mpe_bench.power_limits.tables.bands import (
    ISM_900,
    ISM_2400,
    U_NII_1,
    U_NII_2A,
    U_NII_2C,
    U_NII_3,
    U_NII_4,
    U_NII_5,
    U_NII_5_TO_8,
    U_NII_7,
)

OVER_6 = Reduction(above_dbi=6)
OVER_23 = Reduction(above_dbi=23)
# The text leaves open whether this goes in steps. The continuous form is never the more lenient.
THIRD_OVER_6 = Reduction(above_dbi=6, gain_per_db=3)
SKYWARD_DBM = 21.0

digital = partial(Rule, bandwidth_mhz=at_least(0.5))
hopping = partial(Rule, services=("hopping",))
hybrid = partial(Rule, services=("hybrid",), also="the dwell time")
unii = partial(Rule, by_part=True)
indoors = partial(Rule, also="indoor use only")
cellular = partial(Rule, services=("cellular",))


def _dts(reduction: Reduction) -> tuple[Limit, ...]:
    """Paragraph (e) names no reduction for density. Labs apply that of the power."""
    density = conducted_psd("8 dBm", "text", reduction._replace(known="memory"), window_mhz=0.003)
    return conducted("1 W", "text", reduction), density


def _peak(level: str, reduction: Reduction | None) -> tuple[Limit, ...]:
    return (conducted(level, "text", reduction, peak=True),)


def _radiated(level: str, density: str, known: Known = "text") -> tuple[Limit, ...]:
    return eirp(level, known), eirp_psd(density, known)


_HYBRID = (conducted("1 W", "memory", OVER_6), _dts(OVER_6)[1])
_NEVER_FEWER = "that adaptive hopping never leaves fewer than 75 channels, and that they do not overlap"

# fmt: off
PART_15_247 = (
    digital("47 CFR 15.247(b)(3)", ISM_900, _dts(OVER_6)),
    digital("47 CFR 15.247(b)(3)", ISM_2400, _dts(OVER_6), classes=NO_LINK),
    digital("47 CFR 15.247(c)(1)(i)", ISM_2400, _dts(THIRD_OVER_6), classes=LINK),
    hybrid("47 CFR 15.247(f)", ISM_900, _HYBRID),
    hybrid("47 CFR 15.247(f)", ISM_2400, _HYBRID),
    hopping("47 CFR 15.247(b)(2)", ISM_900, _peak("1 W", OVER_6),
            hop_channels=at_least(50), bandwidth_mhz=(0, 0.5)),
    hopping("47 CFR 15.247(b)(2)", ISM_900, _peak("0.25 W", OVER_6),
            hop_channels=(25, 49), bandwidth_mhz=(0.25, 0.5)),
    hopping("47 CFR 15.247(b)(1)", ISM_2400, _peak("1 W", OVER_6), classes=NO_LINK,
            hop_channels=at_least(75), also=_NEVER_FEWER),
    hopping("47 CFR 15.247(b)(1)", ISM_2400, _peak("0.125 W", OVER_6), classes=NO_LINK,
            hop_channels=(15, 74)),
    hopping("47 CFR 15.247(c)(1)(i)", ISM_2400, _peak("1 W", THIRD_OVER_6), classes=LINK,
            hop_channels=at_least(75), also=_NEVER_FEWER),
    hopping("47 CFR 15.247(c)(1)(i)", ISM_2400, _peak("0.125 W", THIRD_OVER_6), classes=LINK,
            hop_channels=(15, 74)),
    hopping("47 CFR 15.247(b)(1)", U_NII_3, _peak("1 W", OVER_6), classes=NO_LINK,
            hop_channels=at_least(75), bandwidth_mhz=(0, 1)),
    hopping("47 CFR 15.247(c)(1)(ii)", U_NII_3, _peak("1 W", None), classes=LINK,
            hop_channels=at_least(75), bandwidth_mhz=(0, 1)),
)

_ACCESS_POINT = (conducted("1 W", "text", OVER_6), conducted_psd("17 dBm", "text", OVER_6))
_COORDINATED = "the power that the frequency coordination system grants at the site"
_UNDER_ITS_AP = "that a client stays 6 dB under the power authorised for its access point"

PART_15_407 = (
    unii("47 CFR 15.407(a)(1)(i)", U_NII_1, _ACCESS_POINT,
         classes=("outdoor-ap", "standard-power-ap", "geofenced-ap"), skyward_dbm=SKYWARD_DBM),
    unii("47 CFR 15.407(a)(1)(ii)", U_NII_1, _ACCESS_POINT, classes=("indoor-ap",)),
    unii("47 CFR 15.407(a)(1)(iii)", U_NII_1,
         (conducted("1 W", "text", OVER_23), conducted_psd("17 dBm", "text", OVER_23)), classes=LINK),
    unii("47 CFR 15.407(a)(1)(iv)", U_NII_1,
         (conducted("250 mW", "text", OVER_6), conducted_psd("11 dBm", "text", OVER_6)),
         classes=all_but("outdoor-ap", "standard-power-ap", "geofenced-ap", "indoor-ap", "point-to-point")),
    *(
        rule
        for band in (U_NII_2A, U_NII_2C)
        for rule in (
            unii("47 CFR 15.407(a)(2)", band,
                 (conducted("250 mW", "text", OVER_6, per_mhz_dbm=11),
                  conducted_psd("11 dBm", "text", OVER_6)),
                 also="radar detection"),
            unii("47 CFR 15.407(h)(1)", band, (eirp("500 mW", "text", exclusive=True),), tpc=False),
        )
    ),
    unii("47 CFR 15.407(a)(3)(i)", U_NII_3,
         (conducted("1 W", "text", OVER_6), conducted_psd("30 dBm", "text", OVER_6, window_mhz=0.5)),
         classes=NO_LINK, bandwidth_mhz=at_least(0.5)),
    # The text frees only the power from the reduction for gain. Labs free the density too.
    unii("47 CFR 15.407(a)(3)(i)", U_NII_3,
         (conducted("1 W", "text"), conducted_psd("30 dBm", "memory", window_mhz=0.5)),
         classes=LINK, bandwidth_mhz=at_least(0.5)),
    digital("47 CFR 15.407(a)(3)(ii)", U_NII_4, _radiated("36 dBm", "20 dBm"), classes=("indoor-ap",)),
    digital("47 CFR 15.407(a)(3)(iii)", U_NII_4, _radiated("30 dBm", "14 dBm"), classes=("client",)),
    digital("47 CFR 15.407(a)(3)(iv)", U_NII_4, _radiated("36 dBm", "20 dBm"), classes=("subordinate",)),
    *(
        rule
        for band in (U_NII_5, U_NII_7)
        for rule in (
            Rule("47 CFR 15.407(a)(4)", band, _radiated("36 dBm", "23 dBm"),
                 classes=("standard-power-ap", "fixed-client"), in_vehicle=False,
                 skyward_dbm=SKYWARD_DBM, also=_COORDINATED),
            Rule("47 CFR 15.407(a)(7)", band, _radiated("30 dBm", "17 dBm"),
                 classes=("standard-power-client",), also=_UNDER_ITS_AP),
            Rule("47 CFR 15.407(a), FCC 26-1", band, _radiated("24 dBm", "11 dBm"),
                 classes=("geofenced-ap",), also="geofencing"),
            Rule("47 CFR 15.407(a), FCC 26-1", band, _radiated("18 dBm", "5 dBm", "second-hand"),
                 classes=("geofenced-client",), also=_UNDER_ITS_AP),
        )
    ),
    # Paragraph (d) keeps these indoors, and access points out of vehicles.
    indoors("47 CFR 15.407(a)(5)", U_NII_5_TO_8, _radiated("30 dBm", "5 dBm"),
            classes=("indoor-ap",), in_vehicle=False),
    indoors("47 CFR 15.407(a)(6)", U_NII_5_TO_8, _radiated("30 dBm", "5 dBm"),
            classes=("subordinate",), in_vehicle=False),
    indoors("47 CFR 15.407(a)(8)", U_NII_5_TO_8, _radiated("24 dBm", "-1 dBm"), classes=("client",)),
    # The text of January 2024 has U-NII-5 and -7 only. The rest followed in May 2025.
    Rule("47 CFR 15.407(a)(9)", U_NII_5_TO_8, _radiated("14 dBm", "-5 dBm", "second-hand"),
         classes=("very-low-power",), tpc=True),
)

_PEAK_TO_AVERAGE = "a peak-to-average ratio of at most 13 dB"

CELLULAR = (
    cellular("47 CFR 27.50(c)(10)", (663, 698), (erp("3 W", "text"),)),
    cellular("47 CFR 27.50(c)(10)", (698, 716), (erp("3 W", "text"),), classes=("portable",)),
    cellular("47 CFR 27.50(c)(9)", (698, 716), (erp("30 W", "text"),), classes=("mobile",)),
    cellular("47 CFR 27.50(b)(10)", (776, 788), (erp("3 W", "text"),), classes=("portable",)),
    cellular("47 CFR 27.50(b)(9)", (776, 788), (erp("30 W", "text"),), classes=("mobile",)),
    cellular("47 CFR 90.542(a)(7)", (788, 798), (erp("3 W", "text"),), classes=("portable",)),
    cellular("47 CFR 90.542(a)(6)", (788, 798), (erp("30 W", "text"),), classes=("mobile",)),
    cellular("47 CFR 90.635(b)", (814, 824), (conducted("100 W", "text"),)),
    cellular("47 CFR 22.913(a)(5)", (824, 849), (erp("7 W", "text"),)),
    cellular("47 CFR 27.1507(a)(4)", (897.5, 900.5), (erp("3 W", "text"),), classes=("portable",)),
    cellular("47 CFR 27.1507(a)(3)", (897.5, 900.5), (erp("10 W", "text"),), classes=("mobile",)),
    cellular("47 CFR 27.50(d)(4)", (1695, 1780), (eirp("1 W", "text"),), also=_PEAK_TO_AVERAGE),
    cellular("47 CFR 24.232(c)", (1850, 1915), (eirp("2 W", "text"),), also=_PEAK_TO_AVERAGE),
    cellular("47 CFR 27.50(d)(9)", (1915, 1920), (eirp("300 mW", "text"),), also=_PEAK_TO_AVERAGE),
    *(
        cellular("47 CFR 27.50(a)(3)", band, (eirp("250 mW", "text", window_mhz=5),),
                 also="the duty cycle, and 50 mW per MHz for a signal unlike LTE")
        for band in ((2305, 2315), (2350, 2360))
    ),
    cellular("47 CFR 27.50(h)(2)", (2496, 2690), (eirp("2 W", "text"), conducted("2 W", "text"))),
    cellular("47 CFR 27.50(k)(3)", (3450, 3550), (eirp("1 W", "text"),), also=_PEAK_TO_AVERAGE),
    cellular("47 CFR 96.41(b)", (3550, 3700), (eirp("23 dBm", "text", window_mhz=10),)),
    cellular("47 CFR 27.50(j)(3)", (3700, 3980), (eirp("1 W", "text"),), also=_PEAK_TO_AVERAGE),
)
# fmt: on

FCC = Region(
    id="fcc",
    title="FCC",
    citation="47 CFR 15.247 and 15.407; Parts 22, 24, 27, 90 and 96",
    checked="Nearly every figure was seen in the CFR: 15.247 as of 2020, 15.407 as of January 2024, and the "
    "cellular parts as of 2005 to 2022. Geofenced devices follow the summary of FCC 26-1.",
    rules=(*PART_15_247, *PART_15_407, *CELLULAR),
    bandwidth_key="bandwidth_26db",
)
