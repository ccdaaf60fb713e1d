"""A session that begins a run."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mpe_bench.assessment import Assessment
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.log.records import Equipment, Kind, Plan, Run
from mpe_bench.log.store import Log, now
from mpe_bench.session.session import Session, lock_on_run
from mpe_bench.version import VERSION


def read_scenario_file(path: PathArg | None, *, sim: bool) -> InputFile | None:
    if path is not None and not sim:
        raise InputError("a scenario says what a simulated device does, so it needs --sim")
    return None if path is None else InputFile.read("scenario", path)


def start(session: Session, kind: Kind, file: DeviceFile) -> Assessment:
    """Measure, as a new run."""
    files = (*file.files, *session.bench.files, *filter(None, [session.scenario]))

    @contextmanager
    def new_run(log: Log, plan: Plan, equipment: Sequence[Equipment], notes: Sequence[Note]) -> Iterator[Run]:
        simulated = session.twin or any(each.simulated for each in equipment)
        run = Run(
            id=0,
            kind=kind,
            started=now(),
            finished=None,
            software=VERSION,
            simulated=simulated,
            device=session.device,
            plan=plan,
            equipment=tuple(equipment),
            files=files,
            notes=tuple(notes),
        )
        run = log.add_run(run)
        with lock_on_run(log, run.id):
            yield run

    return session.measure(new_run)
