"""What the tables are made of: a region has rules, and a rule has limits."""

import math
from typing import Literal, NamedTuple, get_args

from mpe_bench.power_limits.facts import DeviceClass, Service
from mpe_bench.units import parse_power_dbm

Quantity = Literal["conducted", "eirp", "erp", "psd"]
# How well a figure is known: seen in the rule's text, seen quoted elsewhere, or not seen at all.
Known = Literal["text", "second-hand", "memory"]
GainMethod = Literal["KDB 662911", "ETSI"]
Span = tuple[float, float]

ANY: Span = (0, math.inf)
EVERY_CLASS: tuple[DeviceClass, ...] = get_args(DeviceClass)


class Reduction(NamedTuple):
    """How a conducted limit falls as the directional gain rises."""

    above_dbi: float
    gain_per_db: float = 1.0  # the gain that costs 1 dB of power
    known: Known = "text"

    def db(self, gain_dbi: float) -> float:
        return max(0.0, gain_dbi - self.above_dbi) / self.gain_per_db


class Limit(NamedTuple):
    """One figure of a rule."""

    quantity: Quantity
    printed: str  # in the rule's own unit: 250 mW is not 24 dBm
    level_dbm: float
    known: Known
    radiated: bool
    reduction: Reduction | None = None
    per_mhz_dbm: float | None = None  # the limit is also at most this + 10 log B
    window_mhz: float | None = None  # the limit holds in any window this wide
    peak: bool = False  # only a peak reading can show that it holds
    exclusive: bool = False  # "less than", where other limits say "not exceed"


class Rule(NamedTuple):
    """A clause: the band and the devices that it covers, and the limits that all hold for them."""

    citation: str
    band_mhz: Span
    limits: tuple[Limit, ...]
    services: tuple[Service, ...] = ("digital",)
    classes: tuple[DeviceClass, ...] = EVERY_CLASS
    tpc: bool | None = None  # None: with or without
    radar_detection: bool | None = None
    in_vehicle: bool | None = None
    hop_channels: Span = ANY
    bandwidth_mhz: Span = ANY
    by_part: bool = False  # of a channel that straddles the band's edge, only the part inside counts
    skyward_dbm: float | None = None  # outdoors, the EIRP allowed above 30° of elevation
    also: str | None = None  # what else the clause asks, which no power reading shows


class Region(NamedTuple):
    """One authority's power limits."""

    id: str
    title: str
    citation: str
    checked: str  # how well the table was checked
    rules: tuple[Rule, ...]
    bandwidth_key: Literal["bandwidth_26db", "bandwidth_99"] = "bandwidth_99"  # the B of "10 log B"
    gain_method: GainMethod = "KDB 662911"


def conducted(
    level: str,
    known: Known,
    reduction: Reduction | None = None,
    *,
    per_mhz_dbm: float | None = None,
    peak: bool = False,
) -> Limit:
    return Limit("conducted", level, parse_power_dbm(level), known, False, reduction, per_mhz_dbm, peak=peak)


def eirp(
    level: str,
    known: Known,
    *,
    per_mhz_dbm: float | None = None,
    window_mhz: float | None = None,
    peak: bool = False,
    exclusive: bool = False,
) -> Limit:
    level_dbm = parse_power_dbm(level)
    return Limit("eirp", level, level_dbm, known, True, None, per_mhz_dbm, window_mhz, peak, exclusive)


def erp(level: str, known: Known) -> Limit:
    return Limit("erp", level, parse_power_dbm(level), known, True)


def conducted_psd(
    level: str, known: Known, reduction: Reduction | None = None, *, window_mhz: float = 1.0
) -> Limit:
    return Limit("psd", level, parse_power_dbm(level), known, False, reduction, window_mhz=window_mhz)


def eirp_psd(level: str, known: Known) -> Limit:
    return Limit("psd", level, parse_power_dbm(level), known, True, window_mhz=1.0)


def all_but(*classes: DeviceClass) -> tuple[DeviceClass, ...]:
    return tuple(each for each in EVERY_CLASS if each not in classes)


def at_least(least: float) -> Span:
    return least, math.inf


LINK: tuple[DeviceClass, ...] = ("point-to-point",)
NO_LINK = all_but(*LINK)
