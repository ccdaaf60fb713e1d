"""A verdict without instruments: from declared targets, power tables, or the readings of earlier runs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mpe_bench.assessment import Assessment, assess
from mpe_bench.errors import InputError
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.jobs.logged import RunArg, load_run
from mpe_bench.log.conditions import require_accepted, summarised
from mpe_bench.log.records import Run
from mpe_bench.log.store import Log
from mpe_bench.sources.combined import combined_run, find_source
from mpe_bench.sources.contradictions import check_logged_tables, check_stated
from mpe_bench.sources.evaluation import new_run
from mpe_bench.sources.merge import PowerSource, merge
from mpe_bench.sources.table import Tables
from mpe_bench.sources.whole_band import check_whole_bands

if TYPE_CHECKING:
    from mpe_bench.sources.logged_run import LoggedRun

OTHER_CONDITIONS = (
    "the readings were taken under other conditions than the device file states. Measure again, correct the "
    "device file, or give --accept-changes, which the exhibit records:"
)


def evaluate(
    device: DeviceFile | PathArg,
    *,
    powers: PathArg | Sequence[PathArg] | None = None,
    run: RunArg | Sequence[RunArg] | None = None,
    sheet: str | Sequence[str] | None = None,
    columns: str | Sequence[str] = (),
    rules: Sequence[str] | None = None,
    log: PathArg | None = None,
    accept_changes: bool = False,
    prefer: RunArg | PathArg | Sequence[RunArg | PathArg] | None = None,
) -> Assessment:
    """Evaluate a device and log that as a run. `columns` override a table's headings: "Port A=chain0".

    Readings that were taken under other conditions than the device file states need `accept_changes`.
    Where two runs or tables give the same point, `prefer` names the one that counts.
    """
    paths, run_args = _listed(powers), _listed(run)  # once, since a glob can be gone through only once
    for name, given, listed in (("powers", powers, paths), ("run", run, run_args)):
        if given is not None and not listed:
            raise InputError(f"'{name}' is empty: give at least one, or leave it out")
    if powers is None and (sheet or columns):
        raise InputError("--sheet and --column are for a table given with --powers")
    file = as_device_file(device, rules)
    runs = [] if run is None else _logged_runs(run_args, log)
    tables = None
    if powers is not None:
        files = [InputFile.read("powers", path) for path in paths]
        tables = Tables(files, _listed(sheet or None), _listed(columns))
    table_files = tables.files if tables else []
    preferred = [find_source(_name(each), runs, table_files) for each in _listed(prefer)]
    if runs or tables:
        assessment = _from_sources(file, runs, tables, preferred, accept_changes)
    else:
        assessment = assess(new_run(file, file.as_declared(), file.simulated))
    del tables, table_files, preferred  # storing a large run needs their memory
    with Log(log, write=True) as writer:
        stored = writer.add_run(assessment.run)
        writer.finish(stored, assessment.verdict, assessment.worst_ratio)
    return replace(assessment, run=stored)


def _from_sources(
    file: DeviceFile,
    runs: Sequence[LoggedRun],
    tables: Tables | None,
    preferred: Sequence[PowerSource],
    accept_changes: bool,
) -> Assessment:
    merged = merge(file, [*runs, *(tables.files if tables else ())], preferred)
    notes = require_accepted(
        summarised(merged.changes), accept_changes, refusal=OTHER_CONDITIONS, code="conditions-changed"
    )
    new = combined_run(file, merged, runs, tables)
    assessment = assess(new)
    check_whole_bands(assessment, file)
    if tables:
        notes += check_stated(assessment, tables.statements(merged))
    for old in runs:
        notes += check_logged_tables(assessment, file, old.run)
    return replace(assessment, run=replace(new, notes=(*new.notes, *notes)))


def _logged_runs(given: Sequence[RunArg], log: PathArg | None) -> list[LoggedRun]:
    from mpe_bench.sources.logged_run import LoggedRun  # brings all the drivers

    runs = [LoggedRun(load_run(each, log=log)) for each in given]
    names = [each.name for each in runs]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"run {twice[0]} is given twice: give each run once")
    return runs


def _listed(given: Any) -> list[Any]:
    """An option that may repeat takes one value or several."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _name(source: RunArg | PathArg) -> int | PathArg:
    if isinstance(source, Assessment):
        return source.run.id
    return source.id if isinstance(source, Run) else source
