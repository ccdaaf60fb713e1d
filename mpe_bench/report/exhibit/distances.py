"""Distances in the reader's units. Every one is rounded up, so that none is printed too short."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from mpe_bench.exposure import rounding
from mpe_bench.inputs.device import DistanceUnit
from mpe_bench.report.exhibit.wording import NBSP, number

_CM_PER = {"cm": 1.0, "in": 2.54, "ft": 30.48}
_INCHES_PER_FOOT = 12
_FEET_FROM_IN = 36  # in a sentence
_FEET_FROM_CM = 304.8  # in a column or on an axis
_WHOLE_UNITS_FROM_CM = 10.0  # in the manual


class DistanceScale(NamedTuple):
    """The unit of a column or an axis."""

    unit: str

    def value(self, distance_cm: float) -> float:
        return distance_cm / _CM_PER[self.unit]

    def computed(self, distance_cm: float | None) -> str:
        """Such as a safe distance."""
        return rounding.UNKNOWN if distance_cm is None else f"{_up(self.value(distance_cm), 1):.1f}"

    def stated(self, distance_cm: float | None) -> str:
        return rounding.UNKNOWN if distance_cm is None else number(_fine(self.value(distance_cm)))


def scale_for(unit: DistanceUnit, distances_cm: Iterable[float | None]) -> DistanceScale:
    longest_cm = max(filter(None, distances_cm), default=0.0)
    return DistanceScale("ft" if unit == "in" and longest_cm >= _FEET_FROM_CM else unit)


def separation(distance_cm: float, unit: DistanceUnit) -> str:
    """As evaluated: "184.1 cm", or "6 ft 0.5 in (184.1 cm)"."""
    metric = f"{number(_fine(distance_cm))}{NBSP}cm"
    return metric if unit == "cm" else f"{_feet_and_inches(_fine(distance_cm / _CM_PER['in']))} ({metric})"


def for_manual(distance_cm: float, unit: DistanceUnit) -> str:
    """As a reader can measure it: "185 cm", or "6 ft 1 in (185 cm)"."""
    if distance_cm < _WHOLE_UNITS_FROM_CM:
        return separation(distance_cm, unit)
    metric = f"{number(_up(distance_cm, 0))}{NBSP}cm"
    return metric if unit == "cm" else f"{_feet_and_inches(_up(distance_cm / _CM_PER['in'], 0))} ({metric})"


def metres(distance_cm: float) -> str:
    return number(_fine(distance_cm) / 100)


def _feet_and_inches(inches: float) -> str:
    if inches < _FEET_FROM_IN:
        return f"{number(inches)}{NBSP}in"
    feet, rest = divmod(inches, _INCHES_PER_FOOT)
    whole = f"{number(feet)}{NBSP}ft"
    return f"{whole}{NBSP}{number(round(rest, 1))}{NBSP}in" if rest else whole


def _fine(value: float) -> float:
    return _up(value, 2 if value < 1 else 1)


def _up(value: float, decimals: int) -> float:
    # 8 in, by way of cm, comes back a hair over 8, which is no reason to print 9.
    steps = math.pow(10, decimals)
    return math.ceil(round(value * steps, 9)) / steps
