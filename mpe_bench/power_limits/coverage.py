"""Which rules cover a channel, and what part of it none does."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.power_limits.facts import Operation
from mpe_bench.power_limits.rule import Rule, Span
from mpe_bench.power_limits.unknowns import NARROWEST_MHZ, Case

SAME_MHZ = 1e-9


class Coverage(NamedTuple):
    """The rules that hold for a channel in one case."""

    span_mhz: Span
    rules: tuple[Rule, ...]
    gaps_mhz: tuple[Span, ...]


def coverage(rules: Sequence[Rule], operation: Operation, case: Case, tuned_mhz: Span) -> Coverage:
    span_mhz = _span_mhz(tuned_mhz, case.bandwidth)
    holding = [
        rule for rule in rules if overlaps(rule.band_mhz, span_mhz) and not unmet_keys(rule, operation, case)
    ]
    return Coverage(span_mhz, tuple(holding), gaps_mhz(span_mhz, holding))


def unmet_keys(rule: Rule, operation: Operation, case: Case) -> list[str]:
    """The keys whose values put the device outside a rule."""
    met = {
        "service": operation.service in rule.services,
        "device_class": case.device_class is None or case.device_class in rule.classes,
        "tpc": rule.tpc in (None, case.tpc),
        "radar_detection": rule.radar_detection in (None, case.radar_detection),
        "in_vehicle": rule.in_vehicle in (None, operation.in_vehicle),
        "hop_channels": _within(_separate_hops(rule, operation, case), rule.hop_channels),
        "bandwidth": _within(case.bandwidth, rule.bandwidth_mhz),
    }
    return [key for key, is_met in met.items() if not is_met]


def overlaps(one: Span, other: Span) -> bool:
    return shared_mhz(one, other) > SAME_MHZ


def shared_mhz(one: Span, other: Span) -> float:
    return min(one[1], other[1]) - max(one[0], other[0])


def gaps_mhz(span_mhz: Span, rules: Sequence[Rule]) -> tuple[Span, ...]:
    """A carrier exactly on a band's edge, with no width known, is inside the band."""
    if not rules:
        return (span_mhz,)
    reached_mhz, top_mhz = span_mhz
    gaps = []
    for low_mhz, high_mhz in sorted(rule.band_mhz for rule in rules):
        gaps.append((reached_mhz, low_mhz))
        reached_mhz = max(reached_mhz, high_mhz)
    gaps.append((reached_mhz, top_mhz))
    return tuple((low, high) for low, high in gaps if high - low > NARROWEST_MHZ)


def _span_mhz(tuned_mhz: Span, bandwidth_mhz: float | None) -> Span:
    """A range holds its channels whole; a single frequency is the channel's centre."""
    low_mhz, high_mhz = tuned_mhz
    reach_mhz = 0.0 if high_mhz > low_mhz else (bandwidth_mhz or NARROWEST_MHZ) / 2
    return low_mhz - reach_mhz, high_mhz + reach_mhz


def _separate_hops(rule: Rule, operation: Operation, case: Case) -> float | None:
    """No more channels count than fit into the band side by side."""
    if case.hop_channels is None or case.bandwidth is None or math.isinf(rule.band_mhz[1]):
        return case.hop_channels
    low_mhz, high_mhz = rule.band_mhz
    width_mhz = max(case.bandwidth, operation.bandwidth_99_mhz or 0.0)
    return min(case.hop_channels, math.floor((high_mhz - low_mhz) / width_mhz))


def _within(value: float | None, span: Span) -> bool:
    return value is None or span[0] <= value <= span[1]
