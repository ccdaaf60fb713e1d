"""The main job: measure every channel and chain of a device."""

from collections.abc import Sequence

from mpe_bench.assessment import Assessment
from mpe_bench.capture.progress import Progress, as_progress
from mpe_bench.capture.selection import chosen_points
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.jobs.evaluate import evaluate
from mpe_bench.session.session import Ask, Session
from mpe_bench.session.start import read_scenario_file, start
from mpe_bench.session.twin import bench_or_default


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
    only: str | Sequence[str] = (),
) -> Assessment:
    """Measure a device, log the run and assess it.

    `ask` puts a prompt to the operator, as `input` does; without it there is no operator.
    `only` chooses a part, as in "radio=WLAN,band=wifi-5". The rest is incomplete until it is resumed.
    """
    file = as_device_file(device, rules)
    planned, progress = file.to_measure(), as_progress(progress)
    chosen = chosen_points(planned, only, "--only") if only else None
    bench = bench_or_default(bench, planned, sim=sim)
    if all(channel.emission.origin == "declared" for channel in planned.channels):
        progress.warning("no radio in the device file is measured, so all are evaluated as declared")
        return evaluate(file, log=log)
    session = Session(
        device=planned,
        bench=bench,
        log=log,
        twin=sim,
        scenario=read_scenario_file(scenario, sim=sim),
        ask=ask,
        progress=progress,
        only=chosen,
    )
    return start(session, "run", file)
