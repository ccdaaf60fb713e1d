"""The readings that stand. A new one is guarded, committed with all that it overturns, and then shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from mpe_bench.assessment import with_readings
from mpe_bench.capture import guards
from mpe_bench.capture.nearness import near_levels_dbm, tuned_up_dbm
from mpe_bench.capture.plan import RoutedPoint, by_channel
from mpe_bench.capture.progress import Progress
from mpe_bench.core.emission import Emission
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.records import Cause, Reading, Run, Status
from mpe_bench.log.store import Log


class Dismissal(NamedTuple):
    """Why a reading doesn't count."""

    status: Status
    cause: Cause
    reason: str

    def mark(self, reading: Reading) -> Reading:
        return reading._replace(status=self.status, cause=self.cause, reason=self.reason)


TRIAL = Dismissal("superseded", "trial", "a trial setting")
ABANDONED = Dismissal("superseded", "replaced", "an abandoned search")


def bad(reason: str) -> Dismissal:
    return Dismissal("void", "bad", reason)


def unrepeated(reason: str) -> Dismissal:
    return Dismissal("void", "unrepeated", f"not repeatable: {reason}")


class GuardedReadings:
    """The readings of a run that count so far, and what they say is still to be read."""

    def __init__(
        self, log: Log, run: Run, points: Sequence[RoutedPoint], bench: Bench, progress: Progress
    ) -> None:
        self._log, self._run, self._bench, self._progress = log, run, bench, progress
        self.channels = by_channel(points)
        self.trial = False  # readings are logged as superseded, and none is repeated for being near
        self._near_dbm = near_levels_dbm(run.device, bench.budget)
        self._held: dict[RoutedPoint, list[Reading]] = {point: [] for point in points}
        self._last_void: dict[RoutedPoint, Reading] = {}
        self._unsteady: set[RoutedPoint] = set()
        self._earlier_dbm: dict[RoutedPoint, float] = {}
        self._points = {(point.channel_index, point.chain): point for point in points}
        for reading in run.readings:
            if (reading.channel, reading.chain) not in self._points:
                continue  # of a part of the run that is not measured now
            if reading.status == "valid":
                self._held[self.point_of(reading)].append(reading)
            elif reading.status == "void":
                self._remember_void(reading)

    def point_of(self, reading: Reading) -> RoutedPoint:
        return self._points[reading.channel, reading.chain]

    def is_missing(self, point: RoutedPoint) -> bool:
        needed = max(self._bench.repeats, 2) if point in self._unsteady else self._bench.repeats
        return len(self._held[point]) < needed

    def to_read(self, points: Sequence[RoutedPoint]) -> list[RoutedPoint]:
        """Those of one channel's points that should be read now: the missing, and all if it is near."""
        repeats = self._bench.near_repeats if points and self._is_near(points[0]) else 0
        return [point for point in points if self.is_missing(point) or len(self._held[point]) < repeats]

    def to_visit(self, points: Iterable[RoutedPoint]) -> list[RoutedPoint]:
        """What is worth a visit. No cable is connected a second time for extra readings."""
        wanted = (point for of_channel in by_channel(points).values() for point in self.to_read(of_channel))
        return [point for point in wanted if self.is_missing(point) or not point.path.by_hand]

    def _is_near(self, point: RoutedPoint) -> bool:
        levels_dbm = {each.chain: level for each, level in self._levels_dbm(point.channel_index).items()}
        near_dbm = self._near_dbm[point.channel_index]
        return not self.trial and tuned_up_dbm(point.channel.emission, levels_dbm) >= near_dbm

    def _levels_dbm(self, channel: int) -> dict[RoutedPoint, float]:
        return {
            point: max(_powers_dbm(held)) for point in self.channels[channel] if (held := self._held[point])
        }

    def emission(self, channel: int) -> Emission:
        points = self.channels[channel]
        readings = [each._replace(status="valid") for point in points for each in self._held[point]]
        readings += [self._last_void[point] for point in points if point in self._last_void]
        return with_readings(points[0].channel.emission, readings, self._bench.budget)

    def record(
        self, readings: Sequence[Reading], max_dbm: Callable[[RoutedPoint], float | None]
    ) -> dict[RoutedPoint, str]:
        """Takes one step's readings. Returns the points that lost a reading, with the reason."""
        thresholds, points = self._bench.guards, [self.point_of(reading) for reading in readings]
        own: dict[RoutedPoint, Dismissal] = {}
        whole: dict[RoutedPoint, Dismissal] = {}  # these lose their earlier readings too
        levels_dbm = self._levels_dbm(readings[0].channel)
        for point, reading in zip(points, readings, strict=True):
            reason = guards.implausible(reading, point, max_dbm(point), thresholds)
            if reason := reason or guards.fallen(reading, self._earlier_dbm.get(point), thresholds):
                own[point] = bad(reason)
                continue
            repeats_dbm = _powers_dbm([*self._held[point], reading])
            levels_dbm[point] = max(repeats_dbm)
            if reason := guards.disagreeing(reading.chain, repeats_dbm, thresholds):
                whole[point] = unrepeated(reason)
        if len(levels_dbm) > 1:
            weak = guards.weak_chains(levels_dbm, thresholds)
            whole = {point: bad(reason) for point, reason in weak.items()} | whole
        lost = whole | own
        new = [
            lost[point].mark(reading) if point in lost else self._standing(reading)
            for point, reading in zip(points, readings, strict=True)
        ]
        self._commit(new, [each for point, why in whole.items() for each in self._release(point, why)])
        return {point: why.reason for point, why in lost.items()}

    def _standing(self, reading: Reading) -> Reading:
        return TRIAL.mark(reading) if self.trial else reading

    def withdraw(self, points: Iterable[RoutedPoint], why: Dismissal) -> None:
        if changed := [each for point in points for each in self._release(point, why)]:
            self._commit([], changed)

    def forget(self, channel: int, at_least_dbm: Mapping[int, float]) -> None:
        """Before another setting is tried. `at_least_dbm` is what its chains must reach, if known."""
        for point in self.channels[channel]:
            self._unsteady.discard(point)
            self._last_void.pop(point, None)
            self._earlier_dbm.pop(point, None)
            if point.chain in at_least_dbm:
                self._earlier_dbm[point] = at_least_dbm[point.chain]
            self._held[point] = [each for each in self._held[point] if each.status == "valid"]
        self.withdraw(self.channels[channel], TRIAL)

    def abandon_search(self, channel: int) -> None:
        """The trials that the run was resumed with no longer count."""
        self.forget(channel, {})
        old = (each for each in self._run.readings if each.channel == channel and each.status != "void")
        if changed := [ABANDONED.mark(each) for each in old]:
            self._commit([], changed)

    def _release(self, point: RoutedPoint, why: Dismissal) -> list[Reading]:
        released, self._held[point] = self._held[point], []
        return [why.mark(each) for each in released]

    def _commit(self, new: Sequence[Reading], changed: Sequence[Reading]) -> None:
        stored = self._log.add_readings(self._run.id, new, changed)
        for reading in stored:
            if reading.status != "void":
                self._held[self.point_of(reading)].append(reading._replace(transcript=""))
        for reading in (*changed, *stored):
            if reading.status == "void":
                self._remember_void(reading)
            self._progress.reading(reading)

    def _remember_void(self, reading: Reading) -> None:
        point, power_dbm = self.point_of(reading), reading.power_dbm
        self._last_void[point] = reading
        if power_dbm is not None and reading.cause == "unrepeated":
            self._unsteady.add(point)
            self._earlier_dbm[point] = max(power_dbm, self._earlier_dbm.get(point, power_dbm))


def _powers_dbm(readings: Iterable[Reading]) -> list[float]:
    return [power_dbm for reading in readings if (power_dbm := reading.power_dbm) is not None]
