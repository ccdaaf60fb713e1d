"""A key that is not stated is never guessed: every value that it could have is tried."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, get_args

from mpe_bench.power_limits.facts import CellularClass, DeviceClass, Operation, UnlicensedClass
from mpe_bench.power_limits.rule import ANY, EVERY_CLASS, Rule, Span

NARROWEST_DIGITAL_MHZ = 0.5  # the least that the unlicensed rules allow a digital system
NARROWEST_MHZ = 0.001
WIFI_MHZ = 20.0
WIDEST_MHZ = 320.0
# As shares of the nominal bandwidth. EN 301 893 asks for an occupied bandwidth of 80 to 100 %.
SHARES = {"bandwidth_99": (0.8, 1.0), "bandwidth_26db": (0.8, 1.25)}
LEAST_99_OF_26DB = 0.5


class Case(NamedTuple):
    """One way in which the unstated keys could be. Fields are named as in the device file."""

    device_class: DeviceClass | None
    tpc: bool | None
    radar_detection: bool | None
    hop_channels: float | None
    bandwidth: float | None
    occupied_share: float  # the B of "10 log B", as a share of `bandwidth`


def cases(
    rules: Sequence[Rule], operation: Operation, bandwidth_mhz: float | None, tuned_mhz: Span, b_key: str
) -> list[Case]:
    """Every combination of values. A key is varied only if it is not stated and a rule asks about it."""
    classes = get_args(CellularClass if operation.service == "cellular" else UnlicensedClass)
    hop_counts = sorted({rule.hop_channels[0] for rule in rules if rule.hop_channels != ANY})
    could_be = (
        _either(operation.device_class, classes, any(rule.classes != EVERY_CLASS for rule in rules)),
        _either(operation.tpc, (False, True), any(rule.tpc is not None for rule in rules)),
        _either(operation.radar_detection, (False, True), any(r.radar_detection is not None for r in rules)),
        _either(operation.hop_channels, hop_counts, bool(hop_counts)),
        _bandwidths_mhz(rules, operation, bandwidth_mhz, tuned_mhz),
        _occupied_shares(operation, bandwidth_mhz, b_key),
    )
    return [Case(*values) for values in product(*could_be)]


def deciding_keys(outcomes: Mapping[Case, Hashable], b_key: str) -> tuple[str, ...]:
    """The keys that change the outcome by themselves; failing that, all that were tried."""
    tried, deciding = [], []
    for place, key in enumerate((*Case._fields[:-1], b_key)):
        by_the_rest: dict[tuple[object, ...], set[Hashable]] = {}
        for case, outcome in outcomes.items():
            by_the_rest.setdefault(case[:place] + case[place + 1 :], set()).add(outcome)
        if len({case[place] for case in outcomes}) > 1:
            tried.append(key)
        if any(len(found) > 1 for found in by_the_rest.values()):
            deciding.append(key)
    return tuple(deciding or tried)


def _either(stated: object, possible: Sequence[object], asked: bool) -> Sequence[Any]:
    return possible if stated is None and asked else (stated,)


def _bandwidths_mhz(
    rules: Sequence[Rule], operation: Operation, stated_mhz: float | None, tuned_mhz: Span
) -> Sequence[float | None]:
    if stated_mhz is not None:
        return (stated_mhz,)
    if operation.usual_bandwidths_mhz:
        return operation.usual_bandwidths_mhz
    if occupied_mhz := operation.bandwidth_99_mhz or operation.bandwidth_26db_mhz:
        return (occupied_mhz,)
    if operation.service == "hopping":
        return None, *_overlapping_hops_mhz(rules, operation.hop_channels or 0)
    low_mhz, high_mhz = tuned_mhz
    room_mhz = (high_mhz - low_mhz) or max(
        (2 * min(low_mhz - rule.band_mhz[0], rule.band_mhz[1] - low_mhz) for rule in rules), default=0.0
    )
    widest_mhz = min(max(room_mhz, NARROWEST_MHZ), WIDEST_MHZ)
    if operation.service != "digital":
        return NARROWEST_MHZ, widest_mhz
    return min(NARROWEST_DIGITAL_MHZ, widest_mhz), WIFI_MHZ, widest_mhz


def _overlapping_hops_mhz(rules: Sequence[Rule], hop_channels: int) -> list[float]:
    """The widths at which so many hops overlap, and a rule for fewer holds. No other width matters."""
    for_fewer = [rule for rule in rules if rule.hop_channels[1] < hop_channels]
    return sorted({(rule.band_mhz[1] - rule.band_mhz[0]) / rule.hop_channels[1] for rule in for_fewer})


def _occupied_shares(operation: Operation, bandwidth_mhz: float | None, b_key: str) -> Sequence[float]:
    if stated_bandwidth_mhz(operation, b_key):
        return (1.0,)
    if operation.bandwidth_26db_mhz and not bandwidth_mhz and not operation.usual_bandwidths_mhz:
        return LEAST_99_OF_26DB, 1.0
    return SHARES[b_key]


def stated_bandwidth_mhz(operation: Operation, b_key: str) -> float | None:
    return operation.bandwidth_26db_mhz if b_key == "bandwidth_26db" else operation.bandwidth_99_mhz


def occupied_mhz(case: Case, operation: Operation, b_key: str) -> float:
    """The B of "10 log B". The 26 dB bandwidth is never the narrower of the two."""
    if stated_mhz := stated_bandwidth_mhz(operation, b_key):
        return stated_mhz
    tried_mhz = case.occupied_share * (case.bandwidth or NARROWEST_MHZ)
    return min(max(tried_mhz, operation.bandwidth_99_mhz or 0.0), operation.bandwidth_26db_mhz or WIDEST_MHZ)
