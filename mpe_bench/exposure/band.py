"""What a rule set says about one frequency or range, whatever the power."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.exposure import notes
from mpe_bench.exposure.emission import Conditions, Note
from mpe_bench.exposure.routes import FCC_SAR, Route
from mpe_bench.exposure.rules import RULE_SETS, RuleSet
from mpe_bench.exposure.thresholds import reactive_zone_cm

SAR_TOP_MHZ = 6000.0


class Threshold(NamedTuple):
    """A valid exemption route, where it is strictest."""

    route: Route
    power_mw: float
    frequency_mhz: float
    caveats: tuple[Note, ...]  # for a verdict that rests on it


class Band(NamedTuple):
    strictest_mhz: float  # NaN outside the table
    reflection: float
    peak_limit_mw_cm2: float  # inf for none
    peak_mhz: float
    reactive: bool  # the distance is inside λ/2π
    stimulation: bool  # nerve stimulation is limited too, and no exemption covers that
    thresholds: tuple[Threshold, ...]
    notes: tuple[Note, ...]
    needs: tuple[Note, ...]  # for a portable device that is not exempt


@lru_cache(maxsize=4096)
def band_of(rules: str, low_mhz: float, high_mhz: float, conditions: Conditions) -> Band:
    rule_set = RULE_SETS[rules]
    strictest_mhz = rule_set.curve(conditions.population).strictest_mhz(low_mhz, high_mhz)
    stimulation = low_mhz < rule_set.stimulation_below_mhz
    peak_curve = rule_set.peak_curve(conditions.population)
    peak_mhz = peak_curve.lowest_mhz(low_mhz, high_mhz)
    peak_mw_cm2 = peak_curve.at(peak_mhz) if peak_mhz else None
    said = _remarks(rule_set, low_mhz, high_mhz, conditions)
    return Band(
        strictest_mhz=strictest_mhz or math.nan,
        reflection=rule_set.ground_reflection(low_mhz)
        if conditions.reflection == "ground"
        else conditions.reflection,
        peak_limit_mw_cm2=peak_mw_cm2 or math.inf,
        peak_mhz=peak_mhz or math.nan,
        reactive=conditions.distance_cm < reactive_zone_cm(low_mhz),
        stimulation=stimulation,
        thresholds=_thresholds(rule_set, low_mhz, high_mhz, conditions),
        notes=said if strictest_mhz else (*said, notes.OUTSIDE_TABLE),
        needs=_needs(rule_set, low_mhz, high_mhz, conditions),
    )


def _thresholds(
    rule_set: RuleSet, low_mhz: float, high_mhz: float, conditions: Conditions
) -> tuple[Threshold, ...]:
    found = []
    for route in rule_set.routes:
        if strictest := route.strictest(low_mhz, high_mhz, conditions):
            doubt = () if route.confirmed else (notes.unconfirmed(f"the thresholds of {route.citation}"),)
            found.append(Threshold(route, *strictest, doubt + route.caveats(high_mhz, conditions)))
    return tuple(found)


def _remarks(rule_set: RuleSet, low_mhz: float, high_mhz: float, conditions: Conditions) -> tuple[Note, ...]:
    said = []
    if rule_set.superseded_by:
        said.append(notes.superseded(rule_set.title, rule_set.superseded_by))
    if conditions.population in rule_set.unconfirmed:
        said.append(notes.unconfirmed(f"the {conditions.population} limits of {rule_set.title}"))
    if conditions.population == "occupational" and any(
        low_mhz <= top and bottom <= high_mhz for bottom, top in rule_set.general_only_mhz
    ):
        said.append(notes.GENERAL_ONLY)
    return tuple(said)


def _needs(rule_set: RuleSet, low_mhz: float, high_mhz: float, conditions: Conditions) -> tuple[Note, ...]:
    said = []
    if low_mhz <= SAR_TOP_MHZ:
        said.append(notes.NEEDS_SAR)
        at_5mm = replace(conditions, distance_cm=0.5)
        if (
            conditions.distance_cm < 0.5
            and FCC_SAR in rule_set.routes
            and FCC_SAR.strictest(low_mhz, high_mhz, at_5mm)
        ):
            said.append(notes.UNDER_5MM)
    if high_mhz > SAR_TOP_MHZ:
        said.append(notes.NEEDS_NEAR_FIELD)
    return tuple(said)
