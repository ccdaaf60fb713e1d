"""The steps at the bench: the generator on each input, then in each path, and on an input again for drift."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from threading import Event
from typing import NamedTuple

from mpe_bench.calibration.plan import BAND_GAP, UsedPath, in_range
from mpe_bench.calibration.rig import GeneratorRig
from mpe_bench.capture import guards
from mpe_bench.capture.correction import reading_from
from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.capture.progress import Progress
from mpe_bench.errors import BenchError
from mpe_bench.log.path_tests import PathReading, PathRecord, PathTest, Step
from mpe_instruments.errors import NoSignal, OperatorStopped, SetupError
from mpe_instruments.roles import Choice, GeneratorOperator


class CablePosition(NamedTuple):
    """One place of the generator's cable, and what is read there."""

    step: Step
    path: int
    frequencies_mhz: Sequence[float]


def placements(paths: Sequence[PathRecord], *, with_drift: bool) -> list[CablePosition]:
    """A verification ends with the paths, so that no connector is opened after it was verified."""
    ends: dict[tuple[str, str], list[int]] = {}
    for index, path in enumerate(paths):
        ends.setdefault(path.end, []).append(index)
    references = [
        CablePosition(
            "reference", each[0], sorted({mhz for index in each for mhz in paths[index].frequencies_mhz})
        )
        for each in ends.values()
    ]
    steps = [*references, *(CablePosition("path", n, path.frequencies_mhz) for n, path in enumerate(paths))]
    checked: set[float] = set()
    for reference in references if with_drift else ():
        # The generator's drift shows on any input, so another is needed only for another band.
        if not all(_is_in_band(mhz, checked) for mhz in reference.frequencies_mhz):
            steps.append(reference._replace(step="drift"))
            checked.update(reference.frequencies_mhz)
    return steps


def _is_in_band(frequency_mhz: float, band_mhz: Iterable[float]) -> bool:
    return any(1 / BAND_GAP <= frequency_mhz / each <= BAND_GAP for each in band_mhz)


class Substitution:
    """Takes each reading as a run does, with its guards and retries, and gives it to `record`."""

    def __init__(
        self,
        test: PathTest,
        paths: Sequence[UsedPath],
        rig: GeneratorRig,
        operator: GeneratorOperator,
        record: Callable[[PathReading], None],
        progress: Progress,
        choose: Callable[[str], Choice] | None,
        interrupted: Event,
    ) -> None:
        """`choose` asks the operator about a missing signal; without one the test goes on."""
        self._test, self._paths, self._rig, self._operator = test, paths, rig, operator
        self._record, self._progress, self._choose, self._interrupted = record, progress, choose, interrupted

    def measure(self, placement: CablePosition) -> None:
        step, index, frequencies_mhz = placement
        self._connect(placement)
        silent_mhz: list[float] = []
        for frequency_mhz in frequencies_mhz:
            if not self._read_or_ask(step, index, frequency_mhz, ask=not silent_mhz):
                silent_mhz.append(frequency_mhz)
        if step == "path" and (silent_mhz or self._test.kind == "verify"):
            self._check_isolation(index, (silent_mhz or frequencies_mhz)[-1])

    def _connect(self, placement: CablePosition) -> None:
        path, radio = (
            self._test.paths[placement.path],
            self._paths[placement.path].first.channel.emission.radio,
        )
        self._rig.radios.off()
        if placement.step == "path":
            self._operator.connect_generator_to_path(radio, path.chain, *path.end)
            self._progress.doing(f"measuring {path}")
        else:
            self._operator.connect_generator_to_input(*path.end)
            self._progress.doing(f"measuring the {placement.step} on '{path.instrument}' input {path.input}")

    def _read_or_ask(self, step: Step, index: int, frequency_mhz: float, *, ask: bool) -> bool:
        """Whether the signal arrived. Without a reference there is nothing to go on with."""
        while (reading := self._read_repeats(step, index, frequency_mhz)).status != "valid":
            problem = f"{self._place(step, index)} at {frequency_mhz:.10g} MHz: {reading.reason}"
            choice: Choice = "skip"
            if self._choose and ask:
                self._rig.radios.off()  # hands may go to the cables now
                choice = self._choose(f"{problem[0].upper()}{problem[1:]}. Check the connections.")
            if choice == "stop":
                raise OperatorStopped(f"stopped by the operator: {problem}")
            if choice == "skip":
                if step != "path" or reading.status == "void":
                    raise BenchError(problem)
                return False
        return True

    def _place(self, step: Step, index: int) -> str:
        path = self._test.paths[index]
        return str(path) if step == "path" else f"the generator on '{path.instrument}' input {path.input}"

    def _read_repeats(self, step: Step, index: int, frequency_mhz: float) -> PathReading:
        for _ in range(self._rig.bench.repeats):
            if (reading := self._read(step, index, index, frequency_mhz)).status != "valid":
                break
        return reading

    def _check_isolation(self, index: int, frequency_mhz: float) -> None:
        """Every other switch port and input is read, while the generator stays in this path."""
        routes = {self._test.paths[index].route}
        for other, path in enumerate(self._test.paths):
            if path.route not in routes and in_range(
                frequency_mhz, self._rig.limits(self._paths[other].first)
            ):
                routes.add(path.route)
                if (reading := self._read("isolation", index, other, frequency_mhz)).status == "void":
                    raise BenchError(f"{path.route} could not be checked: {reading.reason}")

    def _read(self, step: Step, index: int, through: int, frequency_mhz: float) -> PathReading:
        point = self._point(step, index, through, frequency_mhz)
        tries_left = self._rig.bench.retries
        while True:
            if self._interrupted.is_set():
                raise KeyboardInterrupt  # the first was swallowed, as happens inside a finaliser
            reading, hopeless = self._try(partial(PathReading, step, index, through, frequency_mhz), point)
            as_hoped = reading.status == "valid" or (step, reading.status) == ("isolation", "no-signal")
            if as_hoped or hopeless or not tries_left:
                self._record(reading)
                return reading
            self._record(replace(reading, status="void"))
            tries_left -= 1
            self._rig.route_afresh(point)
            self._rig.pause()

    def _point(self, step: Step, index: int, through: int, frequency_mhz: float) -> RoutedPoint:
        test, path = self._test, self._paths[index]
        sent_dbm = test.level_dbm - test.generator_loss_db
        if step in ("reference", "drift"):
            return path.carrier(frequency_mhz, sent_dbm, direct=True)
        expected_dbm = sent_dbm - path.first.path.loss_db(frequency_mhz) if test.kind == "verify" else None
        point = path.carrier(frequency_mhz, expected_dbm)
        if through == index:
            return point
        # The same signal, so that the generator is left as it is, by the other path's route.
        other = self._paths[through].first
        return replace(point, path=other.path, model=other.model, selector=other.path.switch, port=other.port)

    def _try(self, blank: Callable[..., PathReading], point: RoutedPoint) -> tuple[PathReading, bool]:
        """The reading, and whether another try is pointless."""
        rig = self._rig
        [answer] = rig.measure([point])
        taken = reading_from(answer, rig, None)
        reading = blank(
            time=taken.time,
            status="valid",
            method=taken.method,
            raw_dbm=taken.raw_dbm,
            duty_db=taken.duty_db,
            floor_dbm=taken.floor_dbm,
            transcript=taken.transcript,
        )
        lowest_dbm = rig.floor_dbm(point) + rig.bench.guards.above_floor_db
        if isinstance(answer.sample, NoSignal):
            reading = replace(reading, status="no-signal", reason=f"no signal ({answer.sample})")
        elif taken.raw_dbm is None:
            reading = replace(reading, status="void", reason=str(answer.sample))
        elif taken.raw_dbm < lowest_dbm:
            levels = f"{taken.raw_dbm:.1f} dBm, floor {taken.floor_dbm:.1f} dBm"
            reading = replace(reading, status="no-signal", reason=f"too near the noise floor ({levels})")
        elif reason := guards.implausible(taken, point, rig.limits(point).max_dbm, rig.bench.guards):
            reading = replace(reading, status="void", reason=reason)
        return reading, isinstance(answer.sample, SetupError)
