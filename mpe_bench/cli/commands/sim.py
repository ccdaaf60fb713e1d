import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from mpe_bench.cli import options, terminal


def command(
    device: options.DeviceArgument,
    write_bench: Annotated[
        Path, Option(metavar="FILE", help="Where to write a bench file with the simulated addresses.")
    ],
    bench: options.Bench = None,
    scenario: options.Scenario = None,
    transport: Annotated[
        Literal["socket", "vxi11", "serial", "hislip"],
        Option(help="How the simulated meters and analysers are connected."),
    ] = "socket",
) -> None:
    """Serve the simulated bench until stopped."""
    from mpe_bench.capture.interrupts import interruptible
    from mpe_bench.inputs.device_file import load_device
    from mpe_bench.log.store import log_path
    from mpe_bench.report.output import check_output, write_atomically
    from mpe_bench.report.overwriting import paths_of, refuse_overwriting
    from mpe_bench.session.start import read_scenario_file
    from mpe_bench.session.twin import bench_or_default, serve_twin

    check_output(write_bench, (write_bench.suffix.lower(),))
    device_file = load_device(device)
    planned = device_file.to_measure()
    original, truth = bench_or_default(bench, planned, sim=True), read_scenario_file(scenario, sim=True)
    refuse_overwriting(write_bench, paths_of(device_file, original, scenario), log_path(None))
    with (
        suppress(KeyboardInterrupt),
        interruptible(),
        serve_twin(planned, original, truth, transport) as twin,
    ):
        write_atomically(write_bench, twin.bench.files[0].content)
        for name, resource in twin.simulator.resources.items():
            terminal.say(f"{name}: {resource}")
        terminal.say(
            f"Serving until Ctrl-C. In another terminal: mpe-bench run {device} --bench {write_bench}"
        )
        while True:
            time.sleep(3600)
