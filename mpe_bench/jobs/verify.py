"""Sending a known level down each path, to see that a run would read it rightly."""

import math

from mpe_bench.calibration.result import Verification
from mpe_bench.calibration.verification import DEFAULT_TOLERANCE_DB, MAX_TOLERANCE_DB, judge_verification
from mpe_bench.capture.progress import Progress, as_progress
from mpe_bench.errors import InputError, require_kind
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import PathArg
from mpe_bench.session.path_test import PathSession
from mpe_bench.session.session import Ask
from mpe_bench.session.start import read_scenario_file
from mpe_bench.session.twin import bench_or_default


def verify(
    device: DeviceFile | PathArg,
    bench: Bench | PathArg | None = None,
    *,
    tolerance_db: float = DEFAULT_TOLERANCE_DB,
    level_dbm: float | None = None,
    generator_loss_db: float = 0.0,
    sim: bool = False,
    scenario: PathArg | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Verify the paths that the device uses. After a failure, runs on them are refused until one passes."""
    require_kind(tolerance_db, int | float, "the tolerance as a number of dB")
    if not 0 < tolerance_db < math.inf:
        raise InputError("the tolerance counts both ways: write it as a number above 0 dB")
    if tolerance_db > MAX_TOLERANCE_DB:
        raise InputError(
            f"a tolerance of {tolerance_db:g} dB would pass a wrong attenuator: give at most "
            f"{MAX_TOLERANCE_DB:g} dB. If the losses are not known that well, run 'mpe-bench calibrate'"
        )
    file = as_device_file(device, None)
    session = PathSession(
        kind="verify",
        device=file,
        bench=bench_or_default(bench, file.to_measure(), sim=sim),
        progress=as_progress(progress),
        log=log,
        twin=sim,
        scenario=read_scenario_file(scenario, sim=sim),
        level_dbm=level_dbm,
        generator_loss_db=generator_loss_db,
        tolerance_db=tolerance_db,
        ask=ask,
    )
    return judge_verification(session.measure())
