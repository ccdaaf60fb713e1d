"""What a failed verification says of the readings that were taken before it."""

from collections.abc import Collection, Iterable, Sequence

from mpe_bench.calibration.result import LossPoint, Verification
from mpe_bench.calibration.standing import NEARBY, cited
from mpe_bench.calibration.verification import judge_verification
from mpe_bench.log.records import Equipment, PointKey, Reading, Run
from mpe_bench.log.store import Log


def doubts(log: Log, run: Run, measured_again: Collection[PointKey] = ()) -> list[str]:
    """A line for each chain whose path was found wrong by the next verification after its readings."""
    later = [
        judge_verification(test)
        for test in log.path_tests.verifications(after=run.id)
        if test.simulated == run.simulated
    ]
    found = []
    for reading in run.readings:
        counts = reading.status == "valid" or reading.cause == "trial"
        if not counts or (reading.channel, reading.chain) in measured_again:
            continue
        if failed := _found_wrong_by(reversed(later), run, reading):
            radio = run.device.channels[reading.channel].emission.radio
            found.append(
                f"The path of {radio} chain {reading.chain} failed {cited(failed.test)}. Run {run.id} has "
                "earlier readings through it, which may be wrong"
            )
    return list(dict.fromkeys(found))


def _found_wrong_by(oldest_first: Iterable[Verification], run: Run, reading: Reading) -> Verification | None:
    frequency_mhz = run.device.channels[reading.channel].emission.frequency_mhz
    for verification in oldest_first:
        test, tolerance_db = verification.test, verification.test.tolerance_db or 0.0
        points = [each for each in verification.points if _is_on_path(each, test.equipment, run, reading)]
        if test.started < reading.time or not points:
            continue
        point = min(points, key=lambda each: abs(each.frequency_mhz - frequency_mhz))
        if abs((point.declared_db or 0.0) - reading.loss_db) > tolerance_db:
            continue  # it speaks of a path that was built or declared otherwise
        if point.error_db is None:
            if test.finished and verification.verdict == "fail":
                return verification
        elif abs(point.error_db) > tolerance_db:
            return verification
        elif abs(point.frequency_mhz / frequency_mhz - 1) <= NEARBY:
            return None
    return None


def _is_on_path(point: LossPoint, equipment: Sequence[Equipment], run: Run, reading: Reading) -> bool:
    radio = run.device.channels[reading.channel].emission.radio
    if point.radio not in (None, radio) or (point.chain, point.path.input) != (reading.chain, reading.input):
        return False
    return bool(_serials(equipment, point.path.instrument) & _serials(run.equipment, reading.instrument))


def _serials(equipment: Iterable[Equipment], name: str) -> set[tuple[str, str]]:
    return {(each.model, each.serial) for each in equipment if each.name == name}
