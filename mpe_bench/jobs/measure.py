"""The main job: measure every channel and chain of a device."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mpe_bench.assessment import Assessment
from mpe_bench.capture.progress import Progress
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.jobs.evaluate import evaluate
from mpe_bench.jobs.session import Ask, Session, lock_on_run
from mpe_bench.jobs.twin import bench_or_default
from mpe_bench.log.records import Equipment, Kind, Plan, Run
from mpe_bench.log.store import Log, now
from mpe_bench.version import VERSION


def measure(
    device: DeviceFile | PathArg,
    bench: Bench | PathArg | None = None,
    *,
    sim: bool = False,
    scenario: PathArg | None = None,
    rules: Sequence[str] | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Measure a device, log the run and assess it.

    `ask` puts a prompt to the operator, as `input` does; without it there is no operator.
    """
    file = as_device_file(device, rules)
    planned, progress = file.to_measure(), progress or Progress()
    bench = bench_or_default(bench, planned, sim=sim)
    if all(channel.emission.origin == "declared" for channel in planned.channels):
        progress.warning("no radio in the device file is measured, so all are evaluated as declared")
        return evaluate(file, log=log)
    truth = read_scenario_file(scenario, sim=sim)
    return start(Session(planned, bench, log, sim, truth, None, ask, progress), "run", file)


def read_scenario_file(path: PathArg | None, *, sim: bool) -> InputFile | None:
    if path is not None and not sim:
        raise InputError("a scenario says what a simulated device does, so it needs --sim")
    return None if path is None else InputFile.read("scenario", path)


def start(session: Session, kind: Kind, file: DeviceFile) -> Assessment:
    """Conduct a session as a new run."""
    files = (*file.files, *session.bench.files, *filter(None, [session.scenario]))

    @contextmanager
    def new_run(log: Log, plan: Plan, equipment: Sequence[Equipment], notes: Sequence[Note]) -> Iterator[Run]:
        simulated = session.twin or any(each.simulated for each in equipment)
        run = Run(
            0, kind, now(), None, VERSION, simulated, session.device, plan,
            equipment=tuple(equipment), files=files, notes=tuple(notes),
        )  # fmt: skip
        run = log.add_run(run)
        with lock_on_run(log, run.id):
            yield run

    return session.conduct(new_run)
