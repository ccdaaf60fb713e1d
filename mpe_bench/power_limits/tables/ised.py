"""Canada. B is the 99 % bandwidth."""

from functools import partial

from mpe_bench.power_limits.facts import DeviceClass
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
    U_NII_5_TO_8,
)

OVER_6 = Reduction(above_dbi=6, known="memory")
SKYWARD_DBM = 21.0
STANDARD_POWER_MHZ = (5925, 6875)

digital = partial(Rule, bandwidth_mhz=at_least(0.5))
hopping = partial(Rule, services=("hopping",))
hybrid = partial(Rule, services=("hybrid",), also="the dwell time")
rlan = partial(Rule, by_part=True)
cellular = partial(Rule, services=("cellular",))


def _peak(level: str, radiated: str | None = None) -> tuple[Limit, ...]:
    at_port = conducted(level, "memory", peak=True)
    return (at_port, eirp(radiated, "memory", peak=True)) if radiated else (at_port,)


def _radiated(level: str, density: str, known: Known) -> tuple[Limit, ...]:
    return eirp(level, known), eirp_psd(density, known)


_DTS = (conducted("1 W", "memory"), conducted_psd("8 dBm", "memory", window_mhz=0.003))
_RADAR_BAND = (
    conducted("250 mW", "memory", per_mhz_dbm=11),
    eirp("1 W", "memory", per_mhz_dbm=17),
    conducted_psd("11 dBm", "memory"),
)
_UNDER_800_MHZ: tuple[tuple[DeviceClass, str], ...] = (("portable", "3 W"), ("mobile", "30 W"))
_WITHOUT_TPC = (eirp("500 mW", "second-hand"),)

# fmt: off
RSS_247 = (
    digital("RSS-247, DTS", ISM_900, (*_DTS, eirp("4 W", "memory"))),
    digital("RSS-247 6.3.2", ISM_2400, (*_DTS, eirp("4 W", "second-hand")), classes=NO_LINK),
    digital("RSS-247, point-to-point", ISM_2400, _DTS, classes=LINK),
    hybrid("RSS-247, hybrid", ISM_900, (*_DTS, eirp("4 W", "memory"))),
    hybrid("RSS-247, hybrid", ISM_2400, (*_DTS, eirp("4 W", "memory"))),
    hopping("RSS-247, hopping", ISM_900, _peak("1 W", "4 W"),
            hop_channels=at_least(50), bandwidth_mhz=(0, 0.5)),
    hopping("RSS-247, hopping", ISM_900, _peak("0.25 W", "1 W"),
            hop_channels=(25, 49), bandwidth_mhz=(0.25, 0.5)),
    hopping("RSS-247, hopping", ISM_2400, _peak("1 W", "4 W"), classes=NO_LINK, hop_channels=at_least(75)),
    hopping("RSS-247, hopping", ISM_2400, _peak("0.125 W", "4 W"), classes=NO_LINK, hop_channels=(15, 74)),
    hopping("RSS-247, hopping", U_NII_3, _peak("1 W", "4 W"), classes=NO_LINK, hop_channels=at_least(75)),
    hopping("RSS-247, point-to-point", ISM_2400, _peak("1 W"), classes=LINK, hop_channels=at_least(75)),
    hopping("RSS-247, point-to-point", ISM_2400, _peak("0.125 W"), classes=LINK, hop_channels=(15, 74)),
    hopping("RSS-247, point-to-point", U_NII_3, _peak("1 W"), classes=LINK, hop_channels=at_least(75)),
    rlan("RSS-247 7.3.1.2", U_NII_1,
         (eirp("200 mW", "second-hand", per_mhz_dbm=10), eirp_psd("10 dBm", "second-hand")),
         classes=all_but("outdoor-ap", "point-to-point"), in_vehicle=False, also="indoor use only"),
    rlan("RSS-247 7.3.2.2", U_NII_2A, _RADAR_BAND, in_vehicle=False,
         also="radar detection, and outdoors the elevation mask"),
    rlan("RSS-247 7.3.2.2", U_NII_2A, _WITHOUT_TPC, in_vehicle=False, tpc=False),
    Rule("RSS-247, vehicles", (5150, 5350), (eirp("30 mW", "memory", per_mhz_dbm=1.76),), in_vehicle=True,
         also="TPC"),
    rlan("RSS-247 7.3.3.2", U_NII_2C, _RADAR_BAND, also="radar detection"),
    rlan("RSS-247 7.3.3.2", U_NII_2C, _WITHOUT_TPC, tpc=False),
    rlan("RSS-247 7.3.4.3", U_NII_3,
         (conducted("1 W", "second-hand", OVER_6), conducted_psd("30 dBm", "memory", OVER_6, window_mhz=0.5)),
         classes=NO_LINK, bandwidth_mhz=at_least(0.5)),
    rlan("RSS-247 7.3.4.3", U_NII_3,
         (conducted("1 W", "memory"), conducted_psd("30 dBm", "memory", window_mhz=0.5)),
         classes=LINK, bandwidth_mhz=at_least(0.5)),
    Rule("RSS-247 7.3.5.3", U_NII_4, _radiated("30 dBm", "14 dBm", "second-hand"), classes=("client",)),
    Rule("RSS-247 7.3.5", U_NII_4, _radiated("36 dBm", "20 dBm", "memory"),
         classes=("indoor-ap", "subordinate")),
    Rule("RSS-247 7.3.5", U_NII_4, _radiated("36 dBm", "23 dBm", "memory"),
         classes=("outdoor-ap",), skyward_dbm=SKYWARD_DBM),
    Rule("RSS-247 7.3.5", U_NII_4, _radiated("30 dBm", "17 dBm", "memory"), classes=("fixed-client",)),
)

RSS_248 = (
    Rule("RSS-248, low power", U_NII_5_TO_8, _radiated("30 dBm", "5 dBm", "second-hand"),
         classes=("indoor-ap", "subordinate"), in_vehicle=False, also="indoor use only"),
    Rule("RSS-248, low power", U_NII_5_TO_8, _radiated("24 dBm", "-1 dBm", "second-hand"),
         classes=("client",), also="indoor use only"),
    Rule("RSS-248, standard power", STANDARD_POWER_MHZ, _radiated("36 dBm", "23 dBm", "memory"),
         classes=("standard-power-ap", "fixed-client"), in_vehicle=False, skyward_dbm=SKYWARD_DBM,
         also="the power that the frequency coordination system grants at the site"),
    Rule("RSS-248, standard power", STANDARD_POWER_MHZ, _radiated("30 dBm", "17 dBm", "memory"),
         classes=("standard-power-client",),
         also="that a client stays 6 dB under the power authorised for its access point"),
    Rule("RSS-248, very low power", U_NII_5_TO_8, _radiated("14 dBm", "-5 dBm", "memory"),
         classes=("very-low-power",)),
)

CELLULAR = (
    cellular("RSS-130", (663, 698), (erp("3 W", "memory"),)),
    *(
        cellular(citation, band, (erp(level, "memory"),), classes=(device_class,))
        for citation, band in (("RSS-130", (698, 716)), ("RSS-130", (777, 787)), ("RSS-140", (788, 798)))
        for device_class, level in _UNDER_800_MHZ
    ),
    cellular("RSS-132", (824, 849), (erp("3 W", "memory"),), classes=("portable",)),
    cellular("RSS-132", (824, 849), (erp("7 W", "memory"),), classes=("mobile",)),
    cellular("RSS-139", (1710, 1780), (eirp("30 dBm", "memory"),)),
    cellular("RSS-133", (1850, 1915), (eirp("2 W", "memory"),)),
    cellular("RSS-195", (2305, 2315), (eirp("250 mW", "memory", window_mhz=5),)),
    cellular("RSS-199", (2500, 2690), (eirp("2 W", "memory"),)),
    cellular("RSS-192", (3450, 3900), (eirp("30 dBm", "memory"),)),
    cellular("RSS-198", (3900, 3980), (eirp("30 dBm", "memory"),)),
)
# fmt: on

ISED = Region(
    id="ised",
    title="ISED",
    citation="RSS-247 Issue 4 and RSS-248; RSS-130, 132, 133, 139, 140, 192, 195, 198 and 199",
    checked="No limit was seen in the standards themselves. Some were seen quoted by the maintainers of the "
    "Linux regulatory database; the rest are from memory of RSS-247 Issues 2 and 3.",
    rules=(*RSS_247, *RSS_248, *CELLULAR),
)
