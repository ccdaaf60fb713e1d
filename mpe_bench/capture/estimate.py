"""How long a run will take, and how much handling, found by walking through it on paper."""

from collections.abc import Sequence
from dataclasses import dataclass

from mpe_bench.capture.nearness import near_levels_dbm, tuned_up_dbm
from mpe_bench.capture.plan import Leg, by_instrument, next_step, visits
from mpe_bench.capture.rig import Rig, floor_key
from mpe_bench.inputs.device import Device


@dataclass(slots=True)
class Estimate:
    time_s: float = 0.0  # without the operator's own
    readings: int = 0
    keyings: int = 0
    switch_moves: int = 0
    cable_moves: int = 0


def estimate(device: Device, legs: Sequence[Leg], rig: Rig) -> Estimate:
    """Channels are taken to be near when their targets are."""
    bench = rig.bench
    near_dbm = near_levels_dbm(device, bench.budget)
    total = Estimate(max((_preparing_s(each, rig) for each in by_instrument(legs).values()), default=0.0))
    positions: dict[str, str] = {}
    for visit in visits(legs, positions):
        emission = visit[0].channel.emission
        near = tuned_up_dbm(emission, {}) >= near_dbm[visit[0].point.channel]
        repeats = bench.near_repeats if near else bench.repeats
        per_chain, keyed = rig.radios.control(visit[0]).per_chain, False
        while visit:
            step = next_step(visit, positions, per_chain)
            visit = [leg for leg in visit if leg not in step]
            for leg in step:
                if leg.selector and leg.needs_move(positions):
                    positions[leg.selector] = leg.port
                    keyed &= rig.may_move_hot(leg)
                    if leg.path.switch:
                        total.switch_moves += 1
                        total.time_s += bench.instruments[leg.path.switch].model.switch_time_s
                    else:
                        total.cable_moves += 1
            if per_chain or not keyed:
                total.keyings += 1
                total.time_s += bench.control(emission.radio).settle_s
                keyed = True
            total.readings += repeats * len(step)
            total.time_s += repeats * max(_reading_s(each) for each in by_instrument(step).values())
    return total


def _reading_s(legs: Sequence[Leg]) -> float:
    return sum(leg.model.reading_time_s(leg.signal) for leg in legs)


def _preparing_s(legs: Sequence[Leg], rig: Rig) -> float:
    zeroed = {leg.path.input for leg in legs} if rig.bench.zero else set()
    floors = {floor_key(leg): leg for leg in legs}
    return len(zeroed) * legs[0].model.zero_time_s + _reading_s(list(floors.values()))
