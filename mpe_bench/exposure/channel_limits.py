"""What a rule set says about one frequency or range, whatever the power."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.exposure import notes
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.limits import LimitCurve
from mpe_bench.exposure.routes import FCC_SAR, ExemptionRoute
from mpe_bench.exposure.rules import PULSE_FACTOR, RULE_SETS, RuleSet
from mpe_bench.exposure.sar import SAR_LOW_MHZ, SAR_TOP_MHZ
from mpe_bench.exposure.thresholds import is_portable, reactive_zone_cm


class DensityLimit(NamedTuple):
    """A limit on the time-averaged density, where it is strictest."""

    mw_cm2: float
    frequency_mhz: float
    notes: tuple[Note, ...] = ()


class Threshold(NamedTuple):
    """A valid exemption route, where it is strictest."""

    route: ExemptionRoute
    power_mw: float
    frequency_mhz: float
    caveats: tuple[Note, ...]  # for a verdict that rests on it


class ChannelLimits(NamedTuple):
    """The limits and thresholds for one frequency range and duty cycle."""

    density: DensityLimit | None  # None outside the table
    pulse_mw_cm2: float | None  # above this average the peak is too high to go unevaluated
    reflection: float
    portable: bool  # so close that the density decides nothing
    reactive: bool  # the distance is inside λ/2π
    stimulation: bool  # nerve stimulation is limited too, and no exemption covers that
    takes_sar: bool  # a reported SAR decides
    thresholds: tuple[Threshold, ...]
    notes: tuple[Note, ...]
    needs: tuple[Note, ...]  # for a portable device that is not exempt


def _channel_limits(
    rules: str, low_mhz: float, high_mhz: float, duty_cycle: float, conditions: Conditions
) -> ChannelLimits:
    rule_set = RULE_SETS[rules]
    said = _remarks(rule_set, low_mhz, high_mhz, conditions)
    curve = rule_set.curve(conditions.population)
    density = average = _lowest(curve, low_mhz, high_mhz) if curve.covers(low_mhz, high_mhz) else None
    portable, pulse_mw_cm2 = is_portable(conditions), None
    if average:
        peak = _peak_limit(rule_set, low_mhz, high_mhz, duty_cycle, conditions)
        if peak and peak.mw_cm2 <= average.mw_cm2:
            density = peak
        if rule_set.pulses and not rule_set.pulse_factors:
            pulse_mw_cm2 = average.mw_cm2 * PULSE_FACTOR * duty_cycle
    return ChannelLimits(
        density=density,
        pulse_mw_cm2=pulse_mw_cm2,
        reflection=_reflection(rule_set, low_mhz, conditions),
        portable=portable,
        reactive=conditions.distance_cm < reactive_zone_cm(low_mhz),
        stimulation=low_mhz < rule_set.stimulation_below_mhz,
        takes_sar=rule_set.takes_reported_sar
        and portable
        and SAR_LOW_MHZ <= low_mhz <= high_mhz <= SAR_TOP_MHZ,
        thresholds=_thresholds(rule_set, low_mhz, high_mhz, conditions),
        notes=(*said, *density.notes) if density else (*said, notes.OUTSIDE_TABLE),
        needs=_needs(rule_set, low_mhz, high_mhz, conditions),
    )


# Not a decorator, which would hide the function from the mutation tests.
channel_limits = lru_cache(maxsize=4096)(_channel_limits)


def _lowest(curve: LimitCurve, low_mhz: float, high_mhz: float) -> DensityLimit | None:
    lowest = curve.lowest(low_mhz, high_mhz)
    return DensityLimit(*lowest) if lowest else None


def _peak_limit(
    rule_set: RuleSet, low_mhz: float, high_mhz: float, duty_cycle: float, conditions: Conditions
) -> DensityLimit | None:
    """The limit on the peak, as the average that reaches it at this duty cycle."""
    peak = _lowest(rule_set.peak_curve(conditions.population), low_mhz, high_mhz)
    if peak is None or duty_cycle == 1:
        return None
    said: tuple[Note, ...] = (notes.PEAK_LIMIT,)
    if rule_set.pulse_factors:
        said = () if is_portable(conditions) else (notes.PULSE_LIMIT,)
    return DensityLimit(peak.mw_cm2 * duty_cycle, peak.frequency_mhz, said)


def _reflection(rule_set: RuleSet, low_mhz: float, conditions: Conditions) -> float:
    """The ground reflects most at the bottom of a range."""
    return rule_set.ground_reflection(low_mhz) if conditions.reflection == "ground" else conditions.reflection


def _thresholds(
    rule_set: RuleSet, low_mhz: float, high_mhz: float, conditions: Conditions
) -> tuple[Threshold, ...]:
    found = []
    for route in rule_set.routes:
        if strictest := route.strictest(low_mhz, high_mhz, conditions):
            unconfirmed = (
                () if route.confirmed else (notes.unconfirmed(f"the thresholds of {route.citation}"),)
            )
            found.append(Threshold(route, *strictest, unconfirmed + route.caveats(high_mhz, conditions)))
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
