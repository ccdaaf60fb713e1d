"""The figures that a verdict on one emission rests on. Nothing is decided here."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.exposure import sar
from mpe_bench.exposure.channel_limits import ChannelLimits, channel_limits
from mpe_bench.exposure.decision import Share, settled
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.exemptions import TriedRoute, try_routes
from mpe_bench.exposure.farfield import FarField, far_field
from mpe_bench.exposure.rules import PULSE_FACTOR, RuleSet
from mpe_bench.exposure.source import Source


class Evidence(NamedTuple):
    """One emission, held against everything in one rule set."""

    emission: Emission
    source: Source
    rule_set: RuleSet
    conditions: Conditions
    limits: ChannelLimits
    field: FarField
    density: Share | None  # None if it is unknown, or the device is portable
    density_can_pass: bool  # the formula holds here, or the user has given a reason to trust it
    reported_sar: Share | None  # whether or not these rules take it
    routes: Sequence[TriedRoute]
    best_route: TriedRoute | None
    exempt_by: TriedRoute | None  # the best route, if it is enough for a pass


def gather(emission: Emission, source: Source, rule_set: RuleSet, conditions: Conditions) -> Evidence:
    high_mhz = emission.frequency_high_mhz or emission.frequency_mhz
    limits = channel_limits(rule_set.id, emission.frequency_mhz, high_mhz, emission.duty_cycle, conditions)
    field = far_field(source.eirp_dbm, limits.reflection, conditions.distance_cm)
    density = _density_share(field, limits)
    routes = try_routes(limits.thresholds, source, conditions)
    best_route = min(routes, key=attrgetter("ratio"), default=None)
    is_exempt = best_route is not None and best_route.exemption.exempt and not limits.stimulation
    return Evidence(
        emission=emission,
        source=source,
        rule_set=rule_set,
        conditions=conditions,
        limits=limits,
        field=field,
        density=density,
        density_can_pass=density is not None and (not limits.reactive or bool(far_field_reason(conditions))),
        reported_sar=_reported_sar(emission, source, conditions),
        routes=routes,
        best_route=best_route,
        exempt_by=best_route if is_exempt else None,
    )


def _density_share(field: FarField, limits: ChannelLimits) -> Share | None:
    if limits.portable or limits.density is None or field.density_mw_cm2 is None:
        return None
    ratio = settled(field.density_mw_cm2 / limits.density.mw_cm2)
    return Share(ratio, "density", limits.density.frequency_mhz)


def _reported_sar(emission: Emission, source: Source, conditions: Conditions) -> Share | None:
    sar_w_kg = sar.reported_w_kg(emission, source)
    if sar_w_kg is None:
        return None
    ratio = settled(sar_w_kg / sar.limit_w_kg(conditions.body, conditions.population))
    return Share(ratio, sar.REPORTED, emission.frequency_mhz, sar_w_kg)


def deciding_sar(evidence: Evidence) -> Share | None:
    """A reported SAR takes the place of the exemptions, where the rule set takes one."""
    return evidence.reported_sar if evidence.limits.takes_sar else None


def far_field_reason(conditions: Conditions) -> str:
    return (conditions.accept_far_field or "").strip()


def pulse_ratio(evidence: Evidence) -> float:
    """The peak over 1000 times its limit or threshold, where the rules on pulses can't be evaluated."""
    if evidence.density_can_pass:
        density_mw_cm2, bound_mw_cm2 = evidence.field.density_mw_cm2, evidence.limits.pulse_mw_cm2
        return settled(density_mw_cm2 / bound_mw_cm2) if density_mw_cm2 and bound_mw_cm2 else 0.0
    if evidence.exempt_by and evidence.rule_set.pulses:
        return settled(evidence.exempt_by.ratio / evidence.emission.duty_cycle / PULSE_FACTOR)
    return 0.0
