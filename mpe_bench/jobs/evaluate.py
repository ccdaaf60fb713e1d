"""A verdict without instruments: from declared targets, a power table, or an earlier run's readings."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

from mpe_bench.assessment import Assessment, assess
from mpe_bench.errors import InputError
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.jobs.contradictions import check_logged_tables, check_stated
from mpe_bench.jobs.logged import RunArg, load_run
from mpe_bench.log.conditions import Change, require_accepted, summarised
from mpe_bench.log.store import Log
from mpe_bench.sources.evaluation import new_run
from mpe_bench.sources.logged_run import from_run
from mpe_bench.sources.statements import PlacedStatement
from mpe_bench.sources.table import from_table

OTHER_CONDITIONS = (
    "the readings were taken under other conditions than the device file states. Measure again, correct the "
    "device file, or give --accept-changes, which the exhibit records:"
)


def evaluate(
    device: DeviceFile | PathArg,
    *,
    powers: PathArg | Sequence[PathArg] | None = None,
    run: RunArg | None = None,
    sheet: str | Sequence[str] | None = None,
    columns: str | Sequence[str] = (),
    rules: Sequence[str] | None = None,
    log: PathArg | None = None,
    accept_changes: bool = False,
) -> Assessment:
    """Evaluate a device and log that as a run. `columns` override a table's headings: "Port A=chain0".

    Readings that were taken under other conditions than the device file states need `accept_changes`.
    """
    paths = [powers] if isinstance(powers, str | PathLike) else list(powers or ())
    sheets = [sheet] if isinstance(sheet, str) else list(sheet or ())
    columns = [columns] if isinstance(columns, str) else columns
    if powers is not None and not paths:
        raise InputError("'powers' is empty: give at least one table, or leave it out")
    if powers is not None and run is not None:
        raise InputError("give --powers or --run, not both")
    if powers is None and (sheets or columns):
        raise InputError("--sheet and --column are for a table given with --powers")
    file = as_device_file(device, rules)
    stated: list[PlacedStatement] = []
    changes: list[Change] = []
    if powers is not None:
        new, stated, changes = from_table(
            file, [InputFile.read("powers", path) for path in paths], sheets, columns
        )
    elif run is not None:
        old = load_run(run, log=log)
        new, changes = from_run(file, old)
    else:
        new = new_run(file, file.as_declared(), file.simulated)
    accepted = require_accepted(
        summarised(changes), accept_changes, refusal=OTHER_CONDITIONS, code="conditions-changed"
    )
    new = replace(new, notes=(*new.notes, *accepted))
    assessment = assess(new)
    notes = (
        check_stated(assessment, stated) if run is None else check_logged_tables(assessment, file, old.run)
    )
    new = replace(new, notes=(*new.notes, *notes))
    with Log(log, write=True) as writer:
        stored = writer.add_run(new)
        writer.finish(stored, assessment.verdict, assessment.worst_ratio)
    return replace(assessment, run=stored)
