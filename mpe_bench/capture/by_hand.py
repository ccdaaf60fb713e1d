"""The operator's share of a sweep: which steps are theirs, and which faults only they can mend."""

from collections.abc import Sequence

from mpe_bench.capture.plan import Positions, RoutedPoint
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.records import Reading
from mpe_instruments.errors import InstrumentError, NoSignal
from mpe_instruments.roles import Sample


def operator_steps(
    visits: Sequence[Sequence[RoutedPoint]], positions: Positions, bench: Bench
) -> list[tuple[int, int]]:
    """For each visit, how many of the operator's steps are reached with it, and how many there are."""
    cables, reached, count = dict(positions), [], 0
    for visit in visits:
        moves = {point.selector: point.port for point in visit if point.path.by_hand and point.selector}
        if _is_keyed_by_hand(visit[0], bench) or not moves.items() <= cables.items():
            count += 1
        cables |= moves
        reached.append(max(count, 1))
    return [(number, max(count, 1)) for number in reached]


def awaits_operator(
    point: RoutedPoint, sample: Sample | InstrumentError, reading: Reading, bench: Bench
) -> bool:
    """No signal, where a person connects or keys. Reading again would change nothing."""
    if not (point.path.by_hand or _is_keyed_by_hand(point, bench)):
        return False
    if reading.raw_dbm is None or reading.floor_dbm is None:
        return isinstance(sample, NoSignal)
    return reading.raw_dbm < reading.floor_dbm + bench.guards.above_floor_db


def _is_keyed_by_hand(point: RoutedPoint, bench: Bench) -> bool:
    return bench.control(point.channel.emission.radio).kind == "manual"
