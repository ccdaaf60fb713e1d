"""The European Union. Every limit is radiated."""

from functools import partial

from mpe_bench.power_limits.facts import DeviceClass
from mpe_bench.power_limits.rule import Known, Region, Rule, Span, all_but, at_least, eirp, eirp_psd, erp
from mpe_bench.power_limits.tables.bands import ISM_2400, U_NII_1, U_NII_2A, U_NII_2C

LOWER_6_GHZ = (5945, 6425)
INDOORS = all_but("outdoor-ap", "point-to-point")
MASTERS: tuple[DeviceClass, ...] = (
    "indoor-ap",
    "outdoor-ap",
    "point-to-point",
    "standard-power-ap",
    "geofenced-ap",
)
CLIENTS = all_but(*MASTERS)

unlicensed = partial(Rule, services=("digital", "hopping", "hybrid"))
rlan = partial(unlicensed, "EN 301 893", in_vehicle=False)


def _short_range(band_mhz: Span, level: str, known: Known, duty_cycle: str) -> Rule:
    also = f"a duty cycle of at most {duty_cycle}, or what the standard allows in its place"
    return unlicensed("EN 300 220-2", band_mhz, (erp(level, known),), also=also)


_ADAPTIVE = "the limits on the duty cycle of equipment that does not listen before it talks"
_HIGH_WITH_TPC = (eirp("30 dBm", "second-hand"), eirp_psd("17 dBm", "second-hand"))
_HIGH_WITHOUT_TPC = (eirp("27 dBm", "second-hand"), eirp_psd("14 dBm", "second-hand"))
_LOW_WITH_TPC = (eirp("23 dBm", "second-hand"), eirp_psd("10 dBm", "second-hand"))
_LOW_WITHOUT_TPC = (eirp("20 dBm", "second-hand"), eirp_psd("7 dBm", "second-hand"))

# fmt: off
RULES = (
    _short_range((169.4, 169.475), "500 mW", "memory", "1 %"),
    _short_range((433.05, 434.79), "10 mW", "second-hand", "10 %"),
    _short_range((863, 865), "25 mW", "second-hand", "0.1 %"),
    _short_range((865, 868), "25 mW", "second-hand", "1 %"),
    _short_range((868, 868.6), "25 mW", "second-hand", "1 %"),
    _short_range((868.7, 869.2), "25 mW", "second-hand", "0.1 %"),
    _short_range((869.4, 869.65), "500 mW", "second-hand", "10 %"),
    _short_range((869.7, 870), "25 mW", "second-hand", "1 %"),
    Rule("EN 300 328", ISM_2400, (eirp("20 dBm", "second-hand"), eirp_psd("10 dBm", "text")),
         services=("digital", "hybrid"), also=_ADAPTIVE),
    Rule("EN 300 328", ISM_2400, (eirp("20 dBm", "memory"),), services=("hopping",), also=_ADAPTIVE),
    rlan(U_NII_1, (eirp("23 dBm", "second-hand"), eirp_psd("10 dBm", "second-hand"))),
    rlan(U_NII_1, (eirp("40 mW", "memory"), eirp_psd("10 dBm", "memory")), in_vehicle=True),
    rlan(U_NII_2A, _LOW_WITH_TPC, classes=INDOORS, tpc=True, also="indoor use only, and radar detection"),
    rlan(U_NII_2A, _LOW_WITHOUT_TPC, classes=INDOORS, tpc=False, also="indoor use only, and radar detection"),
    rlan(U_NII_2C, _HIGH_WITH_TPC, classes=MASTERS, tpc=True, also="radar detection"),
    rlan(U_NII_2C, _HIGH_WITHOUT_TPC, classes=MASTERS, tpc=False, also="radar detection"),
    rlan(U_NII_2C, _HIGH_WITH_TPC, classes=CLIENTS, tpc=True, radar_detection=True),
    rlan(U_NII_2C, _HIGH_WITHOUT_TPC, classes=CLIENTS, tpc=False, radar_detection=True),
    rlan(U_NII_2C, _LOW_WITH_TPC, classes=CLIENTS, tpc=True, radar_detection=False),
    rlan(U_NII_2C, _LOW_WITHOUT_TPC, classes=CLIENTS, tpc=False, radar_detection=False),
    rlan(U_NII_2C, (eirp("200 mW", "second-hand"), eirp_psd("10 dBm", "memory")), in_vehicle=True, tpc=True),
    rlan(U_NII_2C, (eirp("20 dBm", "memory"), eirp_psd("7 dBm", "memory")), in_vehicle=True, tpc=False),
    unlicensed("EN 300 440", (5725, 5875), (eirp("25 mW", "second-hand"),)),
    unlicensed("EN 303 687", LOWER_6_GHZ, (eirp("23 dBm", "second-hand"), eirp_psd("10 dBm", "memory")),
               classes=("indoor-ap", "subordinate", "client"), in_vehicle=False, also="indoor use only"),
    Rule("EN 303 687", LOWER_6_GHZ, (eirp("14 dBm", "memory"), eirp_psd("1 dBm", "memory")),
         classes=("very-low-power",)),
    Rule("EN 303 687", LOWER_6_GHZ, (eirp("14 dBm", "memory"), eirp_psd("10 dBm", "memory")),
         services=("hopping",), classes=("very-low-power",),
         hop_channels=at_least(15), bandwidth_mhz=(0, 19.99)),
)
# fmt: on

EU = Region(
    id="eu",
    title="EU",
    citation="EN 300 220-2, EN 300 328, EN 300 440, EN 301 893 and EN 303 687",
    checked="No current standard was seen, only a 2012 draft of EN 300 328. Most powers were seen in the "
    "Linux regulatory database or a LoRaWAN stack, and the 5 GHz limits in quotations of ECC/DEC/(04)08 and "
    "EN 301 893 V2.1.1. The rest is from memory.",
    rules=RULES,
    gain_method="ETSI",
)
