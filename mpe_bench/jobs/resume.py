"""Measuring what a run still lacks, from the plan that is stored with it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mpe_bench import units
from mpe_bench.assessment import Assessment
from mpe_bench.capture.ledger import is_unrepeated
from mpe_bench.capture.progress import Progress
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import as_bench, load_bench, read_bench
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.jobs.logged import read_run
from mpe_bench.jobs.measure import read_scenario_file
from mpe_bench.jobs.session import Ask, Session, lock_on_run
from mpe_bench.log.records import Equipment, Plan, Run
from mpe_bench.log.store import Log, now

SAME_LOSS_DB = 0.0005
SELECTORS = ("radio", "mode", "channel", "frequency", "chain")


def resume(
    run: int | None = None,
    bench: Bench | PathArg | None = None,
    *,
    remeasure: Sequence[str] = (),
    accept_changes: bool = False,
    sim: bool = False,
    scenario: PathArg | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Take up a run, by default the latest, on the bench file that it was made with.

    `remeasure` chooses points to measure again, each as in "mode=HT20,channel=6,chain=1".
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
    again = {point for text in remeasure for point in _chosen(stored, text)}
    bench = _bench_of(stored) if bench is None else as_bench(bench)
    truth = read_scenario_file(scenario, sim=twin) or stored.file("scenario")

    @contextmanager
    def reopen(log: Log, plan: Plan, equipment: Sequence[Equipment], notes: Sequence[Note]) -> Iterator[Run]:
        with lock_on_run(log, stored.id):
            run = log.read_run(stored.id)
            if any(each.simulated != run.simulated for each in equipment):
                raise InputError(_no_mixing(run))
            changes = _changes(run, plan, equipment)
            if changes and not accept_changes:
                head = f"the bench is not as it was for run {run.id}. Mend it, or give --accept-changes:"
                raise InputError("\n  ".join([head, *changes]))
            accepted = [Note("bench-changed", f"Accepted on {now()[:10]}: {text}.", True) for text in changes]
            superseded = [
                reading._replace(status="superseded", reason="measured again on request")
                for reading in run.readings
                if (reading.channel, reading.chain) in again
                and (reading.status != "void" or is_unrepeated(reading))
            ]
            files = (*bench.files, *filter(None, [truth]))
            log.reopen(run, plan, files, equipment, [*notes, *accepted], superseded)
            yield log.read_run(run.id)

    session = Session(
        stored.device, bench, log, twin, truth, stored.plan.margin_db, ask, progress or Progress()
    )
    return session.conduct(reopen)


def _no_mixing(run: Run) -> str:
    was, bench = ("simulated", "real") if run.simulated else ("measured for real", "simulated")
    return f"run {run.id} was {was}, and this bench is {bench}: the two never mix in a run"


def _bench_of(run: Run) -> Bench:
    """The file as it is now, so that a mended address counts; or else the log's copy."""
    file = run.file("bench")
    assert file
    return load_bench(file.path) if Path(file.path).is_file() else read_bench(file)


def _chosen(run: Run, text: str) -> list[tuple[int, int]]:
    points = list(run.plan.points)
    for term in re.split(r",\s*(?=\w+\s*=)", text):
        key, _, wanted = (part.strip() for part in term.partition("="))
        if key not in SELECTORS or not wanted:
            raise InputError(
                f"--remeasure {text}: write it as in mode=HT20,channel=6,chain=1; {suggest(key, SELECTORS)}"
            )
        if key == "frequency":
            wanted = f"{units.parse_frequency_mhz(wanted):.10g} MHz"
        values = []
        for point in points:
            emission = run.device.channels[point.channel].emission
            own = {"chain": str(point.chain), "frequency": f"{emission.frequency_mhz:.10g} MHz"}
            values.append(own.get(key) or getattr(emission, key))
        points = [point for point, value in zip(points, values, strict=True) if value == wanted]
        if not points:
            raise InputError(
                f"--remeasure {text}: run {run.id} has no {key} '{wanted}': {suggest(wanted, values)}"
            )
    return [(point.channel, point.chain) for point in points]


def _changes(run: Run, plan: Plan, equipment: Sequence[Equipment]) -> list[str]:
    changes: dict[object, str] = {}  # one line for each thing that changed, not for each point
    before = {each.name: each for each in run.equipment}
    for new in equipment:
        if (old := before.get(new.name)) and _identity(old) != _identity(new):
            changes[new.name] = f"'{new.name}' was {_identity(old)} and is now {_identity(new)}"
    for was, is_now in zip(run.plan.points, plan.points, strict=True):
        emission = run.device.channels[was.channel].emission
        chain = f"{emission.radio} chain {was.chain}"
        if (was.instrument, was.input) != (is_now.instrument, is_now.input):
            inputs = f"{was.instrument} {was.input} and now goes to {is_now.instrument} {is_now.input}"
            changes.setdefault((chain, "input"), f"{chain} went to {inputs}")
        if abs(was.loss_db - is_now.loss_db) > SAME_LOSS_DB:
            losses = f"was {was.loss_db:.3f} dB and is now {is_now.loss_db:.3f} dB"
            changes.setdefault(
                (chain, "loss"), f"the path loss of {chain} at {emission.frequency_mhz:g} MHz {losses}"
            )
    if run.plan.method != plan.method:
        changes["method",] = f"the method was {run.plan.method} and is now {plan.method}"
    if run.plan.budget != plan.budget:
        changes["budget",] = "the uncertainty budget is another"
    return list(changes.values())


def _identity(equipment: Equipment) -> str:
    return f"{equipment.model} {equipment.serial}" + f" ({equipment.sensors})" * bool(equipment.sensors)
