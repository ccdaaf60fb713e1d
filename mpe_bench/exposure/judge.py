"""The verdict on one emission under one rule set."""

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from mpe_bench.exposure import notes
from mpe_bench.exposure.band import Band
from mpe_bench.exposure.decision import at_most, margin_db, on_uncertainty, pass_or_near, settled
from mpe_bench.exposure.emission import Conditions, Emission, Note
from mpe_bench.exposure.exemptions import Claim, claims
from mpe_bench.exposure.results import Result, Verdict
from mpe_bench.exposure.rules import PULSE_FACTOR, RuleSet
from mpe_bench.exposure.source import UNSEEN_DB, Source
from mpe_bench.exposure.thresholds import is_portable

_BY_RATIO = attrgetter("ratio")


class Finding(NamedTuple):
    """A result, with what a sum over several radios needs to know of it."""

    result: Result
    complete: bool = False
    density_ratio: float | None = None  # None for a portable device
    by_density: bool = False  # the density, not an exemption, is what shows compliance
    claims: Sequence[Claim] = ()
    stimulation: bool = False
    pulse_ratio: float = 0.0


def judge(
    emission: Emission,
    source: Source,
    figures: Sequence[float | None],
    band: Band,
    rule_set: RuleSet,
    conditions: Conditions,
) -> Finding:
    """`figures` are the emission's values of a FarField."""
    evaluated_dbm, gain_dbi, eirp_dbm, density, e_field, h_field, limit, ratio, _, safe_cm, max_gain = figures
    said = [*emission.notes, *source.notes, *band.notes]
    if eirp_dbm is None:
        density = e_field = h_field = ratio = None
    if not source.conducted:
        evaluated_dbm = gain_dbi = max_gain = None
    elif source.complete and gain_dbi is not None and gain_dbi > source.gain_dbi + UNSEEN_DB:
        said.append(notes.GAIN_RAISED)
    by_peak = emission.duty_cycle < 1 and limit == band.peak_limit_mw_cm2 * emission.duty_cycle
    if by_peak and not (rule_set.pulse_factors and is_portable(conditions)):
        said.append(notes.PULSE_LIMIT if rule_set.pulse_factors else notes.PEAK_LIMIT)
    pulse_mw_cm2 = math.inf
    if rule_set.pulses and not rule_set.pulse_factors and limit:
        average = rule_set.limit_mw_cm2(band.strictest_mhz, conditions.population) or 0.0
        pulse_mw_cm2 = average * PULSE_FACTOR * emission.duty_cycle
        if pulse_mw_cm2 < limit:
            safe_cm = safe_cm and safe_cm * math.sqrt(limit / pulse_mw_cm2)
            max_gain = None if max_gain is None else max_gain - 10 * math.log10(limit / pulse_mw_cm2)

    conducted_dbm = None if evaluated_dbm is None else evaluated_dbm + 10 * math.log10(emission.duty_cycle)
    tried = claims(band.thresholds, conducted_dbm, eirp_dbm, conditions)
    best = min(tried, key=_BY_RATIO, default=None)
    portable = is_portable(conditions)
    ratio = density_ratio = None if portable or ratio is None else settled(ratio)
    reason = (conditions.accept_far_field or "").strip()
    by_density = ratio is not None and (not band.reactive or bool(reason))
    exempt = best if best and best.ratio <= 1 and not band.stimulation else None

    basis, frequency_mhz = "density", band.strictest_mhz if limit else emission.frequency_mhz
    if by_peak:
        frequency_mhz = band.peak_mhz
    pulse = 0.0
    if by_density and density:
        pulse = settled(density / pulse_mw_cm2)
    elif exempt and rule_set.pulses:
        pulse = settled(exempt.ratio / emission.duty_cycle / PULSE_FACTOR)
    if ratio is None and best and (portable or exempt):
        basis, ratio, frequency_mhz = best.exemption.route, best.ratio, best.threshold.frequency_mhz
        said += best.notes

    verdict: Verdict
    if density_ratio is not None and density_ratio > 1:
        verdict = "fail"
        if not by_density:
            said.append(notes.REACTIVE_ZONE)
    elif not source.complete:
        verdict = "incomplete"
        if not any(level is not None for level in source.chains_dbm):
            # Targets alone may show a failure. Short of that, they must not look like a measurement.
            evaluated_dbm = eirp_dbm = density = e_field = h_field = ratio = None
    elif pulse > 1:
        verdict = "inconclusive"
        said.append(notes.PEAK_NOT_COVERED)
    elif ratio is not None and (by_density or exempt):
        deciding = ratio
        if by_density and band.reactive:
            said.append(notes.far_field_accepted(reason))
        elif exempt and not by_density and basis == "density":
            said += (notes.EXEMPT_IN_REACTIVE_ZONE, *exempt.notes)
            deciding = max(ratio, exempt.ratio)
        highest = at_most(deciding, emission.uncertainty_db)
        verdict = pass_or_near(ratio, highest, conditions.warn_at)
        said += on_uncertainty(deciding, highest, rule_set)
    else:
        verdict = "inconclusive"
        said += _what_is_needed(band, best, portable, reason)

    result = Result(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=float(frequency_mhz),
        rules=rule_set.id,
        origin=emission.origin,
        chains=emission.chains,
        chains_dbm=source.chains_dbm,
        total_mw=source.total_mw,
        total_dbm=10 * math.log10(source.total_mw) if source.total_mw else None,
        evaluated_dbm=evaluated_dbm,
        gain_dbi=gain_dbi,
        feed_loss_db=float(emission.antennas.feed_loss_db),
        duty_cycle=float(emission.duty_cycle),
        eirp_dbm=eirp_dbm,
        distance_cm=float(conditions.distance_cm),
        density_mw_cm2=density,
        e_field_v_m=e_field,
        h_field_a_m=h_field,
        limit_mw_cm2=limit,
        basis=basis,
        ratio=ratio,
        margin_db=margin_db(ratio),
        uncertainty_db=emission.uncertainty_db,
        # A lower bound on power would flatter the safe distance, the allowed gain and the exemptions.
        safe_distance_cm=safe_cm if source.complete else None,
        max_gain_dbi=max_gain if source.complete and not portable else None,
        verdict=verdict,
        exemptions=tuple([claim.exemption for claim in tried]) if source.complete else (),
        notes=tuple(said),
    )
    return Finding(result, source.complete, density_ratio, by_density, tried, band.stimulation, pulse)


def _what_is_needed(band: Band, best: Claim | None, portable: bool, reason: str) -> tuple[Note, ...]:
    """Why a result is inconclusive. A missing gain or table row has its own note already."""
    if best and best.ratio <= 1:
        return (notes.NERVE_STIMULATION,)
    if portable and best and band.stimulation:
        return (*band.needs, notes.NERVE_STIMULATION)
    if portable:
        return band.needs
    return (notes.REACTIVE_ZONE,) if band.reactive and not reason else ()


def refuse(emission: Emission, fault: str, rules: str, conditions: Conditions) -> Finding:
    """The result for an input that makes no sense. Nothing that is not finite gets into it."""

    def finite(value: float) -> float:
        return float(value) if math.isfinite(value) else 0.0

    blank = Result._make([None] * len(Result._fields))
    return Finding(
        blank._replace(
            radio=emission.radio,
            mode=emission.mode,
            channel=emission.channel,
            frequency_mhz=finite(emission.frequency_mhz),
            rules=rules,
            origin=emission.origin,
            chains=emission.chains,
            chains_dbm=(None,) * len(emission.chains),
            feed_loss_db=finite(emission.antennas.feed_loss_db),
            duty_cycle=finite(emission.duty_cycle),
            distance_cm=finite(conditions.distance_cm),
            basis="density",
            verdict="inconclusive",
            exemptions=(),
            notes=(*emission.notes, notes.invalid(fault)),
        )
    )
