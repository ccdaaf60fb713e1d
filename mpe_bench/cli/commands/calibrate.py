from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder for the loss files. No file is overwritten.")
    ],
    bench: options.Bench = None,
    level: options.Level = None,
    generator_loss: options.GeneratorLoss = None,
    sim: options.Sim = False,
    scenario: options.Scenario = None,
    log: options.Log = None,
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Measure each chain's path loss with a signal generator.

    The bench file needs no 'loss' yet. Exits with 3 if the calibration is void.
    """
    from mpe_bench.cli.path_outcome import watch_paths
    from mpe_bench.jobs.calibrate import calibrate
    from mpe_bench.units import parse_db, parse_power_dbm

    job = partial(
        calibrate,
        device,
        bench,
        out,
        level_dbm=options.parsed("--level", parse_power_dbm, level),
        generator_loss_db=options.parsed("--generator-loss", parse_db, generator_loss) or 0.0,
        sim=sim,
        scenario=scenario,
        log=log,
    )
    return watch_paths(job, as_json=as_json, no_input=no_input)
