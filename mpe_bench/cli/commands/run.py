from functools import partial

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    bench: options.Bench = None,
    only: options.Only = None,
    sim: options.Sim = False,
    scenario: options.Scenario = None,
    rules: options.Rules = None,
    out: options.Out = None,
    log: options.Log = None,
    fail_on: options.FailOn = "fail",
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Measure every channel and chain, and judge the result."""
    from mpe_bench.cli.outcome import Delivery
    from mpe_bench.cli.watching import watch
    from mpe_bench.inputs.bench_file import load_bench
    from mpe_bench.inputs.device_file import load_device
    from mpe_bench.jobs.measure import measure

    loaded = load_bench(bench) if bench else None
    device_file = load_device(device, rules=rules)
    outcome = Delivery(out or (), as_json, fail_on).check(device_file, loaded, scenario, log=log)
    job = partial(measure, device_file, loaded, sim=sim, scenario=scenario, log=log, only=only or ())
    return watch(job, outcome, no_input)
