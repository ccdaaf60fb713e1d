"""What the log's verifications say of a run that is about to begin: it cites them, or is refused."""

import datetime
from collections.abc import Iterable, Sequence

from mpe_bench.calibration.plan import UsedPath, record_of, used_paths
from mpe_bench.calibration.result import LossPoint, Verification
from mpe_bench.calibration.verification import DEFAULT_TOLERANCE_DB, judge_verification
from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.capture.rig import Rig
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.path_tests import PathRecord, PathTest
from mpe_bench.log.records import Equipment
from mpe_bench.log.store import Log

NEARBY = 0.05  # a verified frequency speaks for others within this share of it
SAME_DB = 0.001


class History:
    """The verifications that bear on one path of a run, taken newest first."""

    def __init__(self, path: UsedPath, record: PathRecord, bench: Bench) -> None:
        self.record, self._path, self._method = record, path.first.path, bench.method
        self.open_mhz = set(record.frequencies_mhz)  # no verification vouches for these so far
        self.vouching: list[Verification] = []
        self.outdated: Verification | None = None  # it passed, with another loss, chain or method
        self.worst_db: dict[int, float] = {}  # by vouching verification: from today's declared loss
        self.port_failed: Verification | None = None  # its switch port failed, with another sensor
        self._port_passed = False
        self._cleared_mhz: set[float] = set()

    def is_barred_by(self, verification: Verification) -> bool:
        """Takes the next older verification. A failure stands until a pass covers the run's frequencies."""
        points = [each for each in verification.points if each.path.identity == self.record.identity]
        self._take_switch_port(verification)
        if not (points and self.open_mhz):
            return False
        if verification.verdict == "fail":
            # A later pass with another loss does not clear the very loss that failed.
            return not self.open_mhz <= self._cleared_mhz or any(map(self._failed_as_declared_today, points))
        if verification.ok:
            self._take_pass(verification, points)
        return False

    def _take_switch_port(self, verification: Verification) -> None:
        port = self.record.switch_port
        points = [each for each in verification.points if port and each.path.switch_port == port]
        if not points or self._port_passed or self.port_failed:
            return
        if verification.ok:
            self._port_passed = True
        elif verification.verdict == "fail" and not all(each.ok for each in points):
            self.port_failed = verification

    def _take_pass(self, verification: Verification, points: Sequence[LossPoint]) -> None:
        for frequency_mhz in sorted(self.open_mhz):
            near = [each for each in points if abs(each.frequency_mhz / frequency_mhz - 1) <= NEARBY]
            if not near:
                continue
            superseded = frequency_mhz in self._cleared_mhz  # a later pass found the path otherwise
            self._cleared_mhz.add(frequency_mhz)
            nearest = min(near, key=lambda each: abs(each.frequency_mhz - frequency_mhz))
            if not superseded and self._vouches(verification.test, nearest, frequency_mhz):
                self.open_mhz.remove(frequency_mhz)
                self.vouching.append(verification)
                off_db = abs(self._path.loss_db(frequency_mhz) - (nearest.loss_db or 0.0))
                number = verification.test.id
                self.worst_db[number] = max(off_db, self.worst_db.get(number, 0.0))
            else:
                self.outdated = self.outdated or verification

    def _vouches(self, test: PathTest, point: LossPoint, frequency_mhz: float) -> bool:
        if (test.method, point.chain) != (self._method, self.record.chain) or point.loss_db is None:
            return False
        return abs(self._path.loss_db(frequency_mhz) - point.loss_db) <= (test.tolerance_db or 0.0)

    def _failed_as_declared_today(self, point: LossPoint) -> bool:
        if point.ok or point.frequency_mhz not in self.open_mhz:
            return False
        return abs(self._path.loss_db(point.frequency_mhz) - (point.declared_db or 0.0)) <= SAME_DB


def require_sound_paths(
    log: Log, points: Sequence[RoutedPoint], rig: Rig, equipment: Sequence[Equipment]
) -> list[Note]:
    """Returns the notes that cite the verifications. Raises InputError."""
    simulated = any(each.simulated for each in equipment)
    if not simulated:
        _refuse_simulated_losses(points)
    histories = [History(each, record_of(each, rig, equipment), rig.bench) for each in used_paths(points)]
    again = f"'mpe-bench verify' with this device and bench{' and --sim' if simulated else ''}"
    for test in log.path_tests.verifications():
        if not any(history.open_mhz for history in histories):
            break
        if test.simulated == simulated:
            verification = judge_verification(test)
            if any(history.is_barred_by(verification) for history in histories):
                refusal = f"this bench failed {cited(test)}. Correct the faults below, then run {again}:"
                raise InputError("\n  ".join([refusal, *verification.problems]))
    if (within_s := rig.bench.verify_within_s) is not None:
        _require_recent(histories, within_s, again)
    return _notes(histories)


def _refuse_simulated_losses(points: Iterable[RoutedPoint]) -> None:
    for curve in (curve for point in points for curve in point.path.curves if curve.simulated):
        raise InputError(
            f"{curve.name} comes from a simulated calibration, and this bench is real: "
            "run 'mpe-bench calibrate' without --sim"
        )


def _require_recent(histories: Iterable[History], within_s: float, again: str) -> None:
    demand = f"the bench file asks for a verification within {_span(within_s)} ('verify_within')"
    for history in histories:
        if history.open_mhz:
            place = f"{history.record} at {min(history.open_mhz):.10g} MHz"
            raise InputError(f"{demand}, and none covers {place} as it is declared today. Run {again}")
        oldest = history.vouching[-1].test
        age = datetime.datetime.now(datetime.UTC) - datetime.datetime.fromisoformat(oldest.started)
        if abs(age.total_seconds()) > within_s:
            raise InputError(f"{demand}, and {cited(oldest)} is too old. Run {again}")


def _notes(histories: Sequence[History]) -> list[Note]:
    vouching = {each.test.id: each for history in histories for each in history.vouching}
    notes = [_citation(each, histories) for each in vouching.values()]
    for history in histories:
        if history.open_mhz and history.port_failed:
            text = (
                f"The switch port of {history.record} failed {cited(history.port_failed.test)}, with another "
                "sensor or input. That path is not verified, and the fault may still be there."
            )
            notes.append(Note("not-verified", text, prominent=True))
        elif history.open_mhz and history.outdated:
            text = (
                f"The loss, cabling or method of {history.record} has changed since "
                f"{cited(history.outdated.test)}, so that path is not verified."
            )
            notes.append(Note("not-verified", text, prominent=True))
        elif history.open_mhz and vouching:
            text = f"No verification covers {history.record} at {min(history.open_mhz):.10g} MHz."
            notes.append(Note("not-verified", text, prominent=True))
    return notes


def _citation(verification: Verification, histories: Iterable[History]) -> Note:
    test = verification.test
    worst_db = max(history.worst_db.get(test.id, 0.0) for history in histories)
    text = (
        f"The bench passed {cited(test)}: a generator's signal came through each path within "
        f"{worst_db:.2f} dB of its declared loss (tolerance {test.tolerance_db:g} dB)."
    )
    if worst_db <= DEFAULT_TOLERANCE_DB:
        return Note("verified", text)
    return Note("verified", f"{text} The readings are not corrected for that difference.", prominent=True)


def cited(test: PathTest) -> str:
    return f"{test.title} of {test.started[:16].replace('T', ' ')} UTC"


def _span(time_s: float) -> str:
    return f"{time_s / 3600:g} h" if time_s >= 3600 else f"{time_s:g} s"
