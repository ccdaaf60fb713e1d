from functools import partial
from typing import Annotated

from typer import Option

from mpe_bench.cli import options
from mpe_bench.cli.exits import Exit


def command(
    device: options.DeviceArgument,
    bench: options.Bench = None,
    tolerance: Annotated[
        str | None,
        Option(metavar="DB", help="How far a loss may be from the declared one; by default 0.5dB."),
    ] = None,
    level: options.Level = None,
    generator_loss: options.GeneratorLoss = None,
    sim: options.Sim = False,
    scenario: options.Scenario = None,
    log: options.Log = None,
    no_input: options.NoInput = False,
    as_json: options.Json = False,
) -> Exit:
    """Send a known level down each path, to prove the bench.

    Exits with 1 if a path comes back wrong. Runs on these paths are then refused until one passes.
    """
    from mpe_bench.calibration.verification import DEFAULT_TOLERANCE_DB
    from mpe_bench.cli.path_outcome import watch_paths
    from mpe_bench.jobs.verify import verify
    from mpe_bench.units import parse_db, parse_power_dbm

    tolerance_db = options.parsed("--tolerance", parse_db, tolerance)
    job = partial(
        verify,
        device,
        bench,
        tolerance_db=DEFAULT_TOLERANCE_DB if tolerance_db is None else tolerance_db,
        level_dbm=options.parsed("--level", parse_power_dbm, level),
        generator_loss_db=options.parsed("--generator-loss", parse_db, generator_loss) or 0.0,
        sim=sim,
        scenario=scenario,
        log=log,
    )
    return watch_paths(job, as_json=as_json, no_input=no_input)
