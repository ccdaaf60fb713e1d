from functools import partial
from typing import Annotated

from typer import Option

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    run: options.RunArgument = None,
    bench: options.Bench = None,
    remeasure: Annotated[
        list[str] | None,
        Option(metavar="POINTS", help="Measure again, as in mode=HT20,channel=6,chain=1. Repeatable."),
    ] = None,
    only: options.Only = None,
    accept_changes: options.AcceptChanges = False,
    sim: options.Sim = False,
    scenario: options.Scenario = None,
    out: options.Out = None,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Measure what a run or a trim still lacks."""
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.cli.watching import watch
    from mpe_bench.inputs.bench_file import load_bench
    from mpe_bench.jobs.logged import read_run
    from mpe_bench.jobs.resume import resume

    stored, loaded = read_run(run, log=log), load_bench(bench) if bench else None
    outcome = Delivery(out or (), as_json, fail_on)
    outcome.check(stored, loaded, scenario, log=log, kind=stored.kind, regions=stored.trimmed_regions)
    job = partial(resume, stored.id, loaded, remeasure=remeasure or (), accept_changes=accept_changes)
    return watch(partial(job, sim=sim, scenario=scenario, log=log, only=only or ()), outcome, no_input)
