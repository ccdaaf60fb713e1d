"""Measuring what a run still lacks, from the plan that is stored with it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from mpe_bench.assessment import Assessment
from mpe_bench.calibration.hindsight import doubts
from mpe_bench.capture.conditions import bench_changes, logged_bench
from mpe_bench.capture.plan import plan_points
from mpe_bench.capture.progress import Progress, as_progress
from mpe_bench.capture.selection import chosen_points
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import as_bench, read_bench
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.jobs.logged import RunArg, read_run
from mpe_bench.log.conditions import require_accepted
from mpe_bench.log.records import Equipment, Plan, PointKey, Run
from mpe_bench.log.store import Log
from mpe_bench.session.session import Ask, Session, lock_on_run
from mpe_bench.session.start import read_scenario_file
from mpe_bench.session.twin import DEFAULT_BENCH


def resume(
    run: RunArg | None = None,
    bench: Bench | PathArg | None = None,
    *,
    remeasure: str | Sequence[str] = (),
    accept_changes: bool = False,
    sim: bool = False,
    scenario: PathArg | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
    only: str | Sequence[str] = (),
) -> Assessment:
    """Take up a run, by default the latest, on the bench file that it was made with.

    `remeasure` chooses points to measure again, each as in "mode=HT20,channel=6,chain=1".
    `only` chooses which of the missing points are measured now.
    A run that was made with `sim` goes on with its twin in any case.
    """
    stored = read_run(run, log=log)
    if stored.kind == "evaluate":
        raise InputError(
            f"run {stored.id} is an evaluation: it measured nothing, so there is nothing to resume"
        )
    if sim and not stored.simulated:
        raise InputError(_no_mixing(stored))
    twin = sim or stored.plan.twin
    again = chosen_points(stored.device, remeasure, "--remeasure")
    chosen = _part_to_measure(stored, only, again) if only else None
    progress = as_progress(progress)
    bench = _bench_of(stored, progress) if bench is None else as_bench(bench)
    truth = read_scenario_file(scenario, sim=twin) or stored.file("scenario")

    @contextmanager
    def reopen(log: Log, plan: Plan, equipment: Sequence[Equipment], notes: Sequence[Note]) -> Iterator[Run]:
        with lock_on_run(log, stored.id):
            run = log.read_run(stored.id)
            if any(each.simulated != run.simulated for each in equipment):
                raise InputError(_no_mixing(run))
            if chosen is not None:
                planned = plan_points(run.device, bench, chosen | _planned(run))
                plan = replace(plan, points=tuple(point.for_log() for point in planned))
            accepted = require_accepted(
                bench_changes(run, again, bench, plan, equipment),
                accept_changes,
                refusal=f"the bench has changed since run {run.id}. Change it back, "
                "or give --accept-changes, which the exhibit records:",
                code="bench-changed",
            )
            accepted += require_accepted(
                doubts(log, run, again),
                accept_changes,
                refusal="a verification has put readings in doubt. Measure each of these chains again, as "
                "with --remeasure chain=0, or give --accept-changes, which the exhibit records:",
                code="bench-changed",
            )
            superseded = [
                reading._replace(status="superseded", cause="replaced", reason="measured again on request")
                for reading in run.readings
                if (reading.channel, reading.chain) in again
                and (reading.status != "void" or reading.cause == "unrepeated")
            ]
            files = (*bench.files, *filter(None, [truth]))
            log.reopen(run, plan, files, equipment, [*notes, *accepted], superseded)
            yield log.read_run(run.id)

    session = Session(
        device=stored.device,
        bench=bench,
        log=log,
        twin=twin,
        scenario=truth,
        margin_db=stored.plan.margin_db,
        per_region=stored.plan.per_region,
        ask=ask,
        progress=progress,
        only=chosen,
    )
    return session.measure(reopen)


def _planned(run: Run) -> set[PointKey]:
    return {(point.channel, point.chain) for point in run.plan.points}


def _part_to_measure(run: Run, only: str | Sequence[str], again: set[PointKey]) -> set[PointKey]:
    if run.kind == "trim":
        raise InputError(f"run {run.id} is a trim, whose channels share one limit: resume it without --only")
    chosen = chosen_points(run.device, only, "--only") | again
    channels = {index for index, _ in chosen}
    # A chain is guarded by comparing it with the others of its channel.
    return chosen | {(index, chain) for index, chain in _planned(run) if index in channels}


def _no_mixing(run: Run) -> str:
    was, bench = ("simulated", "real") if run.simulated else ("measured for real", "simulated")
    return f"run {run.id} was {was}, and this bench is {bench}: the two never mix in a run"


def _bench_of(run: Run, progress: Progress) -> Bench:
    """Each file as it is today, so that a mended address counts; or else the log's copy."""
    file = run.file("bench")
    assert file
    if not Path(file.path).is_file():
        if file.path != DEFAULT_BENCH:
            progress.warning(f"{file.path} is gone, so the log's copy is used. --bench names another file.")
        return logged_bench(run)
    gone = [each for each in run.files if not Path(each.path).is_file()]
    return read_bench(InputFile.read("bench", file.path), copies=gone)
