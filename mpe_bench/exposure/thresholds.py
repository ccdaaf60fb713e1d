"""The power threshold of each exemption route in mW; None where the route is not valid."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.results import Result

MOBILE_CM = 20.0  # from here on a device is mobile, and the far-field density decides
LIGHT_CM_MHZ = 29979.2458
LIMB_FACTOR = 2.5  # 4 W/kg against 1.6 W/kg
FLOAT_NOISE = 1e-12  # what a trip through dB may add to a value that sits exactly on a limit

SAR_TABLE_MM = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50)
SAR_TABLE_MHZ = (300, 450, 835, 1900, 2450, 3500, 5800)
ISED_5_SAR_MW = (
    (71, 101, 132, 162, 193, 223, 254, 284, 315, 345),
    (52, 70, 88, 106, 123, 141, 159, 177, 195, 213),
    (17, 30, 42, 55, 67, 80, 92, 105, 117, 130),
    (7, 10, 18, 34, 60, 99, 153, 225, 316, 431),
    (4, 7, 15, 30, 52, 83, 123, 173, 235, 309),
    (2, 6, 16, 32, 55, 86, 124, 170, 225, 290),
    (1, 6, 15, 27, 41, 56, 71, 85, 97, 106),
)
ISED_6_SAR_MW = (
    (45, 116, 139, 163, 189, 216, 246, 280, 319, 362),
    (32, 71, 87, 104, 124, 147, 175, 208, 248, 296),
    (21, 32, 41, 54, 72, 96, 129, 172, 228, 298),
    (6, 10, 18, 33, 57, 92, 138, 194, 257, 323),
    (3, 7, 16, 32, 56, 89, 128, 170, 209, 245),
    (2, 6, 15, 29, 50, 72, 94, 114, 134, 158),
    (1, 5, 13, 23, 32, 41, 54, 74, 102, 128),
)


class ExclusionValue(NamedTuple):
    """The figure (P/d)·√f of KDB 447498 D01 v06."""

    rounded: float  # as the guidance prescribes; this one decides
    unrounded: float
    limit: float


def is_portable(where: Conditions | Result) -> bool:
    """So close that a far-field density proves nothing."""
    return where.distance_cm < MOBILE_CM or where.body == "implant"


def reactive_zone_cm(frequency_mhz: float) -> float:
    """λ/2π."""
    return LIGHT_CM_MHZ / frequency_mhz / math.tau


def fcc_1mw(frequency_mhz: float, conditions: Conditions) -> float | None:
    return 1.0 if 0.3 <= frequency_mhz <= 100_000 else None


def fcc_sar(frequency_mhz: float, conditions: Conditions) -> float | None:
    if conditions.body == "implant" or not (
        300 <= frequency_mhz <= 6000 and 0.5 <= conditions.distance_cm <= 40
    ):
        return None
    erp_20cm_mw = min(2040 * frequency_mhz / 1000, 3060.0)
    if not is_portable(conditions):
        return erp_20cm_mw
    exponent = -math.log10(60 / (erp_20cm_mw * math.sqrt(frequency_mhz / 1000)))
    factor = LIMB_FACTOR if conditions.body == "limb" else 1.0
    return factor * erp_20cm_mw * math.pow(conditions.distance_cm / 20, exponent)


def fcc_mpe(frequency_mhz: float, conditions: Conditions) -> float | None:
    f = frequency_mhz
    if (
        conditions.body == "implant"
        or not 0.3 <= f <= 100_000
        or conditions.distance_cm < reactive_zone_cm(f)
    ):
        return None
    rows = (
        (0.3, 1.34, 1920.0),
        (1.34, 30, 3450 / f**2),
        (30, 300, 3.83),
        (300, 1500, 0.0128 * f),
        (1500, 100_000, 19.2),
    )
    watts_at_1m = min(watts for low, high, watts in rows if low <= f <= high)
    return watts_at_1m * conditions.distance_cm**2 / 10


def kdb_v06(frequency_mhz: float, conditions: Conditions) -> float | None:
    if conditions.body == "implant" or not is_portable(conditions) or not 0.3 <= frequency_mhz <= 6000:
        return None
    distance_mm, f = _kdb_distance_mm(conditions), max(frequency_mhz, 100)
    per_mm = _kdb_limit(conditions) / math.sqrt(f / 1000)
    beyond_50mm = max(distance_mm - 50, 0) * min(f, 1500) / 150
    if frequency_mhz >= 100:
        return per_mm * min(distance_mm, 50) + beyond_50mm
    scaled = (per_mm * 50 + beyond_50mm) * (1 + math.log10(100 / frequency_mhz))
    return scaled if distance_mm > 50 else scaled / 2


def kdb_v06_turns_mhz(conditions: Conditions) -> Sequence[float]:
    """Beyond 50 mm the threshold is a·f^-½ + b·f, which has its minimum between the edges."""
    a = _kdb_limit(conditions) * 50 * math.sqrt(1000)
    b = max(_kdb_distance_mm(conditions) - 50, 1) / 150
    return math.nextafter(100, 0), 100, 1500, math.pow(a / (2 * b), 2 / 3)


def kdb_v06_figure(power_mw: float, frequency_mhz: float, conditions: Conditions) -> ExclusionValue | None:
    """None where the powers are compared instead."""
    distance_mm = _kdb_distance_mm(conditions)
    if distance_mm > 50 or frequency_mhz < 100:
        return None
    value = _half_up(power_mw) / distance_mm * math.sqrt(frequency_mhz / 1000)
    return ExclusionValue(
        rounded=_half_up(10 * value) / 10,
        unrounded=kdb_v06_unrounded(power_mw, frequency_mhz, conditions),
        limit=_kdb_limit(conditions),
    )


def kdb_v06_unrounded(power_mw: float, frequency_mhz: float, conditions: Conditions) -> float:
    """(P/d)·√f, with P in mW, d in mm but at least 5, and f in GHz."""
    return power_mw / max(10 * conditions.distance_cm, 5) * math.sqrt(frequency_mhz / 1000)


def _kdb_limit(conditions: Conditions) -> float:
    return 7.5 if conditions.body == "limb" else 3.0


def _kdb_distance_mm(conditions: Conditions) -> float:
    """Only the formula for up to 50 mm prescribes rounding."""
    rounded_mm = max(_half_up(10 * conditions.distance_cm), 5)
    return rounded_mm if rounded_mm <= 50 else 10 * conditions.distance_cm


def _half_up(value: float) -> int:
    return math.floor(value * (1 + FLOAT_NOISE) + 0.5)


def ised_eirp(frequency_mhz: float, conditions: Conditions) -> float | None:
    if is_portable(conditions) or not 0.003 <= frequency_mhz <= 300_000:
        return None
    if frequency_mhz < 20:
        return 1000.0
    if frequency_mhz < 48:
        return 4490 / math.sqrt(frequency_mhz)
    if frequency_mhz < 300:
        return 600.0
    return 13.1 * math.pow(frequency_mhz, 0.6834) if frequency_mhz < 6000 else 5000.0


def ised_4_eirp(frequency_mhz: float, conditions: Conditions) -> float | None:
    if is_portable(conditions) or not 0.003 <= frequency_mhz <= 300_000:
        return None
    return 2500.0 if frequency_mhz < 1500 else 5000.0


def ised_5_sar(frequency_mhz: float, conditions: Conditions) -> float | None:
    """Issue 5 has no rule for a distance between two columns, so the nearer one holds."""
    column = max(bisect_right(SAR_TABLE_MM, 10 * conditions.distance_cm) - 1, 0)
    return _ised_sar([row[column] for row in ISED_5_SAR_MW], frequency_mhz, conditions)


def ised_6_sar(frequency_mhz: float, conditions: Conditions) -> float | None:
    distance_mm = min(10 * conditions.distance_cm, SAR_TABLE_MM[-1])
    column_mw = [_interpolate(distance_mm, SAR_TABLE_MM, row) for row in ISED_6_SAR_MW]
    return _ised_sar(column_mw, frequency_mhz, conditions)


def _ised_sar(column_mw: Sequence[float], frequency_mhz: float, conditions: Conditions) -> float | None:
    if not is_portable(conditions) or not 0.1 <= frequency_mhz <= 30_000:
        return None
    if conditions.body == "implant" or frequency_mhz > 6000:
        return 1.0
    # The rule gives each factor alone, so a worker's limb gets only the greater.
    factor = (
        5.0 if conditions.population == "occupational" else LIMB_FACTOR if conditions.body == "limb" else 1.0
    )
    return factor * _interpolate(frequency_mhz, SAR_TABLE_MHZ, column_mw)


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Linear; level before the first point, and carried on after the last."""
    if x <= xs[0]:
        return ys[0]
    right = min(bisect_right(xs, x), len(xs) - 1)
    left = right - 1
    return ys[left] + (ys[right] - ys[left]) * (x - xs[left]) / (xs[right] - xs[left])


def en_62479(frequency_mhz: float, conditions: Conditions) -> float | None:
    if conditions.body == "implant" or not 10 <= frequency_mhz <= 300_000:
        return None
    # Limbs are allowed more by the SAR limits, which end at 10 GHz.
    public_mw = 40.0 if conditions.body == "limb" and frequency_mhz <= 10_000 else 20.0
    return 5 * public_mw if conditions.population == "occupational" else public_mw
