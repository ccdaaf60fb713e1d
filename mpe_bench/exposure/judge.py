"""The verdict on one emission under one rule set."""

import math

from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.exposure import notes
from mpe_bench.exposure.decision import Decision, Share, at_most, margin_db, on_uncertainty, within_limit
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.evidence import Evidence, deciding_sar, far_field_reason, pulse_ratio
from mpe_bench.exposure.exemptions import TriedRoute
from mpe_bench.exposure.farfield import FarField, safe_distance_cm
from mpe_bench.exposure.results import Result


def decide(evidence: Evidence) -> Decision:
    """The first step that applies gives the verdict."""
    if evidence.density and evidence.density.ratio > 1:
        return Decision("fail", _on_reactive_zone(evidence))
    sar = deciding_sar(evidence)
    if sar and sar.ratio > 1:
        return Decision("fail")
    if not evidence.source.complete:
        return Decision("incomplete")
    if sar:
        return _pass_or_near(evidence, sar.ratio)
    if evidence.reported_sar and evidence.reported_sar.ratio > 1:
        return Decision("inconclusive", (notes.SAR_OVER_LIMIT,))
    if pulse_ratio(evidence) > 1:
        return Decision("inconclusive", (notes.PEAK_NOT_COVERED,))
    if evidence.density and evidence.density_can_pass:
        return _by_density(evidence, evidence.density)
    if evidence.density and evidence.exempt_by:
        return _by_exemption_in_reactive_zone(evidence, evidence.density, evidence.exempt_by)
    if evidence.exempt_by:
        return _pass_or_near(evidence, evidence.exempt_by.ratio)
    return Decision("inconclusive", _what_is_needed(evidence))


def _pass_or_near(evidence: Evidence, ratio: float) -> Decision:
    highest = at_most(ratio, evidence.emission.uncertainty_db)
    return within_limit(ratio, highest, evidence.rule_set, evidence.conditions.warn_at)


def _by_density(evidence: Evidence, density: Share) -> Decision:
    decision = _pass_or_near(evidence, density.ratio)
    if not evidence.limits.reactive:
        return decision
    accepted = notes.far_field_accepted(far_field_reason(evidence.conditions))
    return Decision(decision.verdict, (accepted, *decision.notes))


def _by_exemption_in_reactive_zone(evidence: Evidence, density: Share, route: TriedRoute) -> Decision:
    """The density is what is reported, but the uncertainty must leave room under the threshold too."""
    greater = max(density.ratio, route.ratio)
    highest = at_most(greater, evidence.emission.uncertainty_db)
    verdict = within_limit(density.ratio, highest, evidence.rule_set, evidence.conditions.warn_at).verdict
    uncertain = on_uncertainty(greater, highest, evidence.rule_set)
    return Decision(verdict, (notes.EXEMPT_IN_REACTIVE_ZONE, *route.notes, *uncertain))


def _what_is_needed(evidence: Evidence) -> tuple[Note, ...]:
    """Why a result is inconclusive. A missing gain or table row has its own note already."""
    limits, route = evidence.limits, evidence.best_route
    if route and route.exemption.exempt:
        return (notes.NERVE_STIMULATION,)
    if not limits.portable:
        return _on_reactive_zone(evidence)
    if route and limits.stimulation:
        return (*limits.needs, notes.NERVE_STIMULATION)
    return limits.needs


def _on_reactive_zone(evidence: Evidence) -> tuple[Note, ...]:
    if evidence.limits.reactive and not far_field_reason(evidence.conditions):
        return (notes.REACTIVE_ZONE,)
    return ()


def judge(evidence: Evidence) -> Result:
    """The verdict with its figures."""
    emission, source, limits, field = evidence.emission, evidence.source, evidence.limits, evidence.field
    decision = decide(evidence)
    share, on_share = _reported_share(evidence)
    frequency_mhz = limits.density.frequency_mhz if limits.density else emission.frequency_mhz
    ratio, evaluated_dbm, eirp_dbm = share.ratio if share else None, source.evaluated_dbm, source.eirp_dbm
    if decision.verdict == "incomplete" and all(level is None for level in source.chains_dbm):
        # Targets alone may show a failure. Short of that, they must not look like a measurement.
        ratio, evaluated_dbm, eirp_dbm, field = None, None, None, FarField()
    # A lower bound on power would flatter the safe distance, the allowed gain and the exemptions.
    safe_cm = _safe_distance_cm(evidence) if source.complete else None
    return Result(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=float(share.frequency_mhz if share else frequency_mhz),
        rules=evidence.rule_set.id,
        origin=emission.origin,
        chains=emission.chains,
        chains_dbm=source.chains_dbm,
        total_mw=source.total_mw,
        total_dbm=10 * math.log10(source.total_mw) if source.total_mw else None,
        evaluated_dbm=evaluated_dbm,
        gain_dbi=source.gain_dbi,
        feed_loss_db=float(emission.antennas.feed_loss_db),
        duty_cycle=float(emission.duty_cycle),
        eirp_dbm=eirp_dbm,
        distance_cm=float(evidence.conditions.distance_cm),
        density_mw_cm2=field.density_mw_cm2,
        e_field_v_m=field.e_field_v_m,
        h_field_a_m=field.h_field_a_m,
        limit_mw_cm2=limits.density.mw_cm2 if limits.density else None,
        basis=share.basis if share else "density",
        ratio=ratio,
        margin_db=margin_db(ratio),
        uncertainty_db=emission.uncertainty_db,
        safe_distance_cm=safe_cm,
        max_gain_dbi=_max_gain_dbi(evidence, safe_cm),
        verdict=decision.verdict,
        exemptions=tuple([route.exemption for route in evidence.routes]) if source.complete else (),
        notes=(*_notes_on_inputs(evidence), *on_share, *decision.notes),
        population=evidence.conditions.population,
        body=evidence.conditions.body,
        sar_w_kg=sar.sar_w_kg if (sar := deciding_sar(evidence)) else None,
    )


def _notes_on_inputs(evidence: Evidence) -> list[Note]:
    said = [*evidence.emission.notes, *evidence.source.notes, *evidence.limits.notes]
    if evidence.source.gain_dbi is None and not _needs_gain(evidence):
        said = [note for note in said if note != notes.NO_GAIN]
    if evidence.reported_sar and not evidence.limits.takes_sar:
        said.append(notes.SAR_NOT_USED)
    return said


def _needs_gain(evidence: Evidence) -> bool:
    """Not where only the conducted power is compared, or a reported SAR decides."""
    if evidence.exempt_by or deciding_sar(evidence):
        return False
    compared = {power for threshold in evidence.limits.thresholds for power in threshold.route.compares}
    return not evidence.limits.portable or compared != {"conducted"}


def _reported_share(evidence: Evidence) -> tuple[Share | None, tuple[Note, ...]]:
    """A SAR or a density that counts. Failing that, the best route: from 20 cm, only if it exempts."""
    if sar := deciding_sar(evidence):
        return sar, (notes.REPORTED_SAR,)
    if evidence.density:
        return evidence.density, ()
    route = evidence.best_route if evidence.limits.portable else evidence.exempt_by
    if route is None:
        return None, ()
    return Share(route.ratio, route.exemption.route, route.threshold.frequency_mhz), route.notes


def _safe_distance_cm(evidence: Evidence) -> float | None:
    limits, eirp_dbm = evidence.limits, evidence.source.eirp_dbm
    if eirp_dbm is None or limits.density is None:
        return None
    lowest_mw_cm2 = min(limits.density.mw_cm2, limits.pulse_mw_cm2 or math.inf)
    return safe_distance_cm(eirp_dbm, limits.reflection, lowest_mw_cm2)


def _max_gain_dbi(evidence: Evidence, safe_cm: float | None) -> float | None:
    """The gain at which the safe distance is the stated one."""
    gain_dbi = evidence.source.gain_dbi
    if gain_dbi is None or safe_cm is None or evidence.limits.portable:
        return None
    return gain_dbi + 20 * math.log10(evidence.conditions.distance_cm / safe_cm)


def refuse(emission: Emission, fault: str, rules: str, conditions: Conditions) -> Result:
    """The result for an input that makes no sense. Nothing that is not finite gets into it."""

    def finite(value: float) -> float:
        return float(value) if math.isfinite(value) else 0.0

    blank = Result._make([None] * len(Result._fields))
    return blank._replace(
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
        population=conditions.population,
        body=conditions.body,
    )
