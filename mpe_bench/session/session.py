"""A spell at the bench, for a run, a resumed run or a trim: checked first, and ended with the radio off."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace

from mpe_bench.assessment import Assessment, assess
from mpe_bench.calibration.standing import require_sound_paths
from mpe_bench.capture import feasibility
from mpe_bench.capture.interrupts import interruptible
from mpe_bench.capture.locks import locked
from mpe_bench.capture.plan import RoutedPoint, plan_points
from mpe_bench.capture.preflight import check_plan
from mpe_bench.capture.progress import Progress
from mpe_bench.capture.readings import GuardedReadings
from mpe_bench.capture.rig import Rig
from mpe_bench.capture.sweep import PointSweep
from mpe_bench.core.note import Note
from mpe_bench.errors import BenchError, InputError, LogError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device import Device
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.log.left_on import is_left_on, left_on_note, switched_off_note
from mpe_bench.log.records import Equipment, Plan, PointKey, Run
from mpe_bench.log.store import Log, now
from mpe_bench.session.safety import ensure_off, person_at_bench
from mpe_bench.trim.driving import trim_channels
from mpe_instruments.errors import InstrumentError, OperatorStopped
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.roles import Connection, Operator

Ask = Callable[[str], str]
OpenRun = Callable[[Log, Plan, Sequence[Equipment], Sequence[Note]], AbstractContextManager[Run]]
"""Gives and locks the run that the readings go into, once it is known what is on the bench."""


class RunStopped(BenchError):
    """The run ended early, or its radio could not be switched off. `assessment` has what was measured."""

    def __init__(self, message: str, assessment: Assessment) -> None:
        super().__init__(message)
        self.assessment = assessment


@dataclass(frozen=True)
class Session:
    """What is to be measured, on which bench, and who watches."""

    device: Device
    bench: Bench
    log: PathArg | None = None
    twin: bool = False
    scenario: InputFile | None = None
    margin_db: float | None = None  # given for a trim
    per_region: bool = False  # of a trim
    ask: Ask | None = None
    progress: Progress = field(default_factory=Progress)
    only: Collection[PointKey] | None = None  # by default every point

    def measure(self, open_run: OpenRun) -> Assessment:
        with ExitStack() as stack:
            interrupted = stack.enter_context(interruptible())
            bench = stack.enter_context(self._bench_to_use())
            person = person_at_bench(self.ask, interrupted)
            operator: Operator = person
            if bench.operator:
                remote = RemoteOperator(Connection(bench.operator, bench.timeout_s))
                operator = stack.enter_context(closing(remote))
            points = plan_points(self.device, bench, self.only)
            rig = Rig(bench, points, operator)
            notes = check_plan(points, rig, trimming=self.margin_db is not None)
            if not (self.ask or bench.operator):
                feasibility.require_no_operator(points, bench)
            log = stack.enter_context(Log(self.log, write=True))
            stack.enter_context(rig)

            ensure_off(rig.radios, self.progress, _may_be_on)
            equipment = rig.connect()
            notes += require_sound_paths(log, points, rig, equipment)
            logged = tuple(point.for_log() for point in points)
            plan = Plan(
                points=logged,
                method=bench.method,
                budget=bench.budget,
                twin=self.twin,
                margin_db=self.margin_db,
                per_region=self.per_region,
                repeats=bench.repeats,
            )
            run = stack.enter_context(open_run(log, plan, equipment, notes))
            if is_left_on(run.notes):
                log.add_notes(run.id, [switched_off_note(now())])
            guarded = GuardedReadings(log, run, points, bench, self.progress)
            sweep = PointSweep(
                rig, guarded, self.progress, self.ask and person.choose, interrupted, person.number_steps
            )
            for note in notes:
                if note.prominent:
                    self.progress.warning(note.text)
            problems = self._work(sweep, points, run, log)
            assessment = assess(replace(log.read_run(run.id), finished=now()))
            log.finish(assessment.run, assessment.verdict, assessment.worst_ratio)
        if problems:
            raise RunStopped("; ".join(problems), assessment)
        return assessment

    @contextmanager
    def _bench_to_use(self) -> Iterator[Bench]:
        if not self.twin:
            yield self.bench
            return
        from mpe_bench.session.twin import serve_twin

        with serve_twin(self._device_of_twin(), self.bench, self.scenario) as twin:
            yield twin.bench

    def _device_of_twin(self) -> Device:
        """The bench need not reach the channels that are left out."""
        if self.only is None:
            return self.device
        chosen = {index for index, _ in self.only}
        channels = (
            channel
            for index, channel in enumerate(self.device.channels)
            if index in chosen or _is_routed(replace(self.device, channels=(channel,)), self.bench)
        )
        return replace(self.device, channels=tuple(channels))

    def _work(self, sweep: PointSweep, points: Sequence[RoutedPoint], run: Run, log: Log) -> list[str]:
        problems = []
        try:
            missing = sweep.guarded.to_visit(points)
            self.progress.started(run, len(missing))
            if missing or self.margin_db is not None:
                self.progress.doing("zeroing, and measuring the noise floor")
                sweep.rig.prepare(points)
            if self.margin_db is None:
                sweep.measure(points)
            else:
                trim_channels(sweep, lambda: log.read_run(run.id), self.progress)
        except (BenchError, OperatorStopped) as error:
            problems.append(str(error))
        finally:
            try:
                problems += self._switch_off(sweep.rig, run, log)
            except KeyboardInterrupt:
                self._switch_off(sweep.rig, run, log)  # only the first signal interrupts
                raise
        return problems

    def _switch_off(self, rig: Rig, run: Run, log: Log) -> list[str]:
        try:
            rig.radios.off()
        except (InstrumentError, OperatorStopped) as error:
            self.progress.warning(_may_be_on(error))
            with suppress(LogError):
                log.add_notes(run.id, [left_on_note(now(), error)])
            return ["the radio could not be switched off"]
        return []


def _is_routed(device: Device, bench: Bench) -> bool:
    try:
        for point in plan_points(device, bench):
            bench.control(point.channel.emission.radio)
    except InputError:
        return False
    return True


def lock_on_run(log: Log, run: int) -> AbstractContextManager[None]:
    return locked(f"{log.path.resolve()} {run}", f"run {run}")


def _may_be_on(error: Exception) -> str:
    return f"THE RADIO MAY STILL BE TRANSMITTING. Switch it off by hand ({error})"
