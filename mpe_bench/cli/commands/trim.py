from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    bench: options.Bench = None,
    margin: Annotated[
        str | None,
        Option(metavar="DB", help="How far to stay under the limit, such as 1dB. By default, as 'warn_at'."),
    ] = None,
    sim: options.Sim = False,
    scenario: options.Scenario = None,
    rules: options.Rules = None,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A .csv power table, a .yaml device file, or an exhibit. Repeatable."),
    ] = None,
    per_region: Annotated[
        bool,
        Option("--per-region", help="Also a table for each region. --out 'table-{region}.csv' writes them."),
    ] = False,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Find each channel's highest compliant power setting."""
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.cli.watching import watch
    from mpe_bench.inputs.bench_file import load_bench
    from mpe_bench.inputs.device_file import load_device
    from mpe_bench.jobs.trim import trim
    from mpe_bench.units import parse_db

    margin_db, loaded = options.parsed("--margin", parse_db, margin), load_bench(bench) if bench else None
    device_file = load_device(device, rules=rules)
    regions = device_file.power_limits if per_region else ()
    outcome = Delivery(out or (), as_json, fail_on)
    outcome.check(device_file, loaded, scenario, log=log, kind="trim", regions=regions)
    job = partial(
        trim,
        device_file,
        loaded,
        margin_db=margin_db,
        sim=sim,
        scenario=scenario,
        log=log,
        per_region=per_region,
    )
    return watch(lambda **attended: job(**attended).assessment, outcome, no_input)
