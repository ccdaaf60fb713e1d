"""The run that an evaluation of old runs and tables is logged as. It has its own copy of what it uses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from mpe_bench.errors import InputError
from mpe_bench.exposure.uncertainty import expanded_db
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.records import Plan, Run
from mpe_bench.sources.evaluation import new_run
from mpe_bench.sources.merge import Merged, PowerSource
from mpe_bench.sources.table import TableFile, Tables

if TYPE_CHECKING:
    from mpe_bench.sources.logged_run import LoggedRun


def find_source(
    wanted: int | str | PathLike[str], runs: Sequence[LoggedRun], tables: Sequence[TableFile]
) -> PowerSource:
    """The source that --prefer names."""
    for run in runs:
        if str(wanted).strip() == run.name:
            return run
    for table in tables:
        if Path(str(wanted)).resolve() == Path(table.file.path).resolve():
            return table
    sources: list[PowerSource] = [*runs, *tables]
    names = ", ".join(each.name for each in sources) or "(none)"
    raise InputError(f"--prefer {wanted} is not among the runs and tables that were given: {names}")


def combined_run(file: DeviceFile, merged: Merged, runs: Sequence[LoggedRun], tables: Tables | None) -> Run:
    old = [each.run for each in runs]
    simulated = any(each.simulated for each in old) or bool(tables and tables.simulated)
    run = new_run(file, merged.device, simulated)
    files = [each for of_run in old for each in of_run.files if each.role not in ("device", "logo")]
    notes = [note for each in old for note in each.notes]
    if tables:
        files += [each.file for each in tables.files]
        notes += tables.notes(merged)
    return replace(
        run,
        plan=_plan(merged, runs, tables),
        source_run=old[0].id if len(old) == 1 else None,
        equipment=tuple(instrument for each in old for instrument in each.equipment),
        readings=tuple(sorted(merged.readings, key=lambda reading: reading.id or 0)),
        files=(*run.files, *files),
        notes=(*notes, *merged.notes),
    )


def _plan(merged: Merged, runs: Sequence[LoggedRun], tables: Tables | None) -> Plan:
    """Each channel keeps the budget and the repeats of its own run. The plan's are the most demanding."""
    plans = [each.run.plan for each in runs] or [Plan()]
    methods = {each.method for each in plans} - {None}
    read = [table for each in plans for table in each.tables]
    if tables:
        read.append(tables.for_log)
    return Plan(
        points=tuple(point for each in runs for point in each.points(merged)),
        method=methods.pop() if len(methods) == 1 else None,
        budget=max((each.budget for each in plans), key=lambda budget: expanded_db(budget) or 0.0),
        twin=any(each.twin for each in plans),
        repeats=max(each.repeats for each in plans),
        tables=tuple(read),
        sources=tuple(source for each in runs for source in each.for_log(merged)),
    )
