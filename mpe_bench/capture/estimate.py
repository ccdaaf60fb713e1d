"""How long a run will take, and how much handling, found by walking through it on paper."""

from collections.abc import Sequence
from dataclasses import dataclass

from mpe_bench.capture.nearness import near_levels_dbm, tuned_up_dbm
from mpe_bench.capture.plan import RoutedPoint, by_instrument, next_step, visits
from mpe_bench.capture.rig import Rig, floor_key
from mpe_bench.inputs.device import Device


@dataclass(slots=True)
class Estimate:
    """The time and the handling that a run takes."""

    time_s: float = 0.0  # without the operator's own
    readings: int = 0
    keyings: int = 0
    switch_moves: int = 0
    cable_moves: int = 0


def estimate(device: Device, points: Sequence[RoutedPoint], rig: Rig) -> Estimate:
    """Channels are taken to be near when their targets are."""
    bench = rig.bench
    near_dbm = near_levels_dbm(device, bench.budget)
    total = Estimate(max((_preparing_s(each, rig) for each in by_instrument(points).values()), default=0.0))
    positions: dict[str, str] = {}
    for visit in visits(points, positions):
        emission = visit[0].channel.emission
        near = tuned_up_dbm(emission, {}) >= near_dbm[visit[0].channel_index]
        repeats = bench.near_repeats if near else bench.repeats
        per_chain, keyed = rig.radios.control(visit[0]).per_chain, False
        while visit:
            step = next_step(visit, positions, per_chain)
            visit = [point for point in visit if point not in step]
            for point in step:
                if point.selector and point.needs_move(positions):
                    positions[point.selector] = point.port
                    keyed &= rig.may_move_hot(point)
                    if point.path.switch:
                        total.switch_moves += 1
                        total.time_s += bench.instruments[point.path.switch].model.switch_time_s
                    else:
                        total.cable_moves += 1
            if per_chain or not keyed:
                total.keyings += 1
                total.time_s += bench.control(emission.radio).settle_s
                keyed = True
            total.readings += repeats * len(step)
            total.time_s += repeats * max(_step_s(each, rig) for each in by_instrument(step).values())
    return total


def _step_s(points: Sequence[RoutedPoint], rig: Rig) -> float:
    if rig.reads_at_once(points):
        return max(_reading_s([point]) for point in points)
    return _reading_s(points)


def _reading_s(points: Sequence[RoutedPoint]) -> float:
    return sum(point.model.reading_time_s(point.signal) for point in points)


def _preparing_s(points: Sequence[RoutedPoint], rig: Rig) -> float:
    zeroed = {point.path.input for point in points} if rig.bench.zero else set()
    floors = {floor_key(point): point for point in points}
    return len(zeroed) * points[0].model.zero_time_s + _reading_s(list(floors.values()))
