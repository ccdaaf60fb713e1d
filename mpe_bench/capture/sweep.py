"""Going through the points: read, retry a bounded number of times, and then ask or move on."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from threading import Event

from mpe_bench.capture.by_hand import awaits_operator, operator_steps
from mpe_bench.capture.correction import reading_from
from mpe_bench.capture.plan import RoutedPoint, next_step, visits
from mpe_bench.capture.progress import Progress
from mpe_bench.capture.readings import GuardedReadings, unrepeated
from mpe_bench.capture.rig import Answer, Rig
from mpe_bench.errors import BenchError
from mpe_instruments.errors import InstrumentError, LinkError, OperatorStopped
from mpe_instruments.roles import Choice

SILENT_CHANNELS = 3  # so many in a row without an answer, and an instrument counts as gone


class PointSweep:
    """Reads points until each has its readings or is given up."""

    def __init__(
        self,
        rig: Rig,
        guarded: GuardedReadings,
        progress: Progress,
        choose: Callable[[str], Choice] | None,
        interrupted: Event,
        number_steps: Callable[[tuple[int, int] | None], None] = lambda step: None,
    ) -> None:
        """`choose` asks the operator what to do about a point; without one the point is skipped."""
        self.rig, self.guarded = rig, guarded
        self._progress, self._choose, self._interrupted = progress, choose, interrupted
        self._number_steps = number_steps
        self._failures: Counter[RoutedPoint] = Counter()
        self._skipped: set[RoutedPoint] = set()
        self._silent: dict[str, set[int]] = {}

    def measure(self, points: Sequence[RoutedPoint]) -> None:
        """A later chain may void one that was cabled earlier, so it can take more than one pass."""
        while missing := self._missing(points):
            left = len(missing)
            planned = visits(missing, self.rig.positions)
            steps = operator_steps(planned, self.rig.positions, self.rig.bench)
            for visit, step in zip(planned, steps, strict=True):
                self._number_steps(step)
                self._visit(visit, None, self._choose)
                left -= len(visit)
                channel = visit[0].channel_index
                self._progress.channel(channel, self.guarded.emission(channel), left)
        self._number_steps(None)

    def try_setting(
        self, channel: int, setting: str, at_least_dbm: Mapping[int, float], *, ask: bool
    ) -> None:
        """Measure one channel afresh at a power setting."""
        points = self.guarded.channels[channel]
        self.guarded.forget(channel, at_least_dbm)
        for point in points:
            self._skipped.discard(point)
            self._failures[point] = 0
        while missing := self._missing(points):
            for visit in visits(missing, self.rig.positions):
                self._visit(visit, setting, self._choose if ask else None)

    def _missing(self, points: Sequence[RoutedPoint]) -> list[RoutedPoint]:
        return self.guarded.to_visit(point for point in points if point not in self._skipped)

    def _visit(
        self, visit: Sequence[RoutedPoint], setting: str | None, choose: Callable[[str], Choice] | None
    ) -> None:
        rig, guarded = self.rig, self.guarded
        at_hand = [
            point
            for point in guarded.channels[visit[0].channel_index]
            if point in visit or not point.path.by_hand
        ]
        per_chain, step = rig.radios.control(visit[0]).per_chain, list[RoutedPoint]()
        while wanted := guarded.to_read([point for point in at_hand if point not in self._skipped]):
            if self._interrupted.is_set():
                raise KeyboardInterrupt  # the first was swallowed, as happens inside a finaliser
            wanted.sort(key=lambda point: point not in step)  # repeats come while the chain is still keyed
            step = next_step(wanted, rig.positions, per_chain)
            answers = rig.measure(step, setting)
            readings = [reading_from(answer, rig, setting) for answer in answers]
            lost = guarded.record(readings, lambda point: rig.limits(point).max_dbm)
            self._note_silence(answers)
            for (point, sample, _), reading in zip(answers, readings, strict=True):
                if (
                    choose
                    and guarded.is_missing(point)
                    and awaits_operator(point, sample, reading, rig.bench)
                ):
                    self._failures[point] += rig.bench.retries  # so that the operator is asked at once
            if lost:
                self._recover(lost, choose)

    def _note_silence(self, answers: Sequence[Answer]) -> None:
        for point, sample, _ in answers:
            if isinstance(sample, LinkError):
                self._silent.setdefault(point.path.instrument, set()).add(point.channel_index)
            else:
                self._silent.pop(point.path.instrument, None)

    def _recover(self, lost: dict[RoutedPoint, str], choose: Callable[[str], Choice] | None) -> None:
        self._failures.update(lost.keys())
        for point in lost:
            self.rig.route_afresh(point)
        spent = [point for point in lost if self._failures[point] > self.rig.bench.retries]
        # Where only an extra reading failed, the point stands as it is.
        stuck = [point for point in spent if self.guarded.is_missing(point) and point not in self._skipped]
        self._skipped.update(spent)
        if not stuck:
            self.rig.pause()
            return
        problem = f"{stuck[0].channel.emission}: " + "; ".join(lost[point] for point in stuck)
        for point in stuck:
            self.guarded.withdraw([point], unrepeated(lost[point]))
        choice: Choice = "skip"
        if choose:
            with suppress(InstrumentError):
                self.rig.radios.off()  # hands may go to the cables now
            choice = choose(problem)
        if choice == "stop":
            raise OperatorStopped(f"stopped by the operator at {problem}")
        if choice == "retry":
            self._skipped.difference_update(stuck)
            for point in stuck:
                self._failures[point] = 0
        elif self.rig.unreachable or any(len(each) >= SILENT_CHANNELS for each in self._silent.values()):
            raise BenchError(f"the bench no longer answers. {problem}")
