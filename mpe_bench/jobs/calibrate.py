"""Measuring each path's loss with a signal generator, and writing the loss files."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from mpe_bench.calibration.files import bench_lines, loss_file_paths, write_loss_files
from mpe_bench.calibration.loss import judge_calibration
from mpe_bench.calibration.plan import radio_of
from mpe_bench.calibration.result import Calibration
from mpe_bench.capture.progress import Progress, as_progress
from mpe_bench.errors import require_kind
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.bench_file import read_bench
from mpe_bench.inputs.device_file import DeviceFile, as_device_file
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.session.path_test import PathSession
from mpe_bench.session.session import Ask
from mpe_bench.session.start import read_scenario_file
from mpe_bench.session.twin import bench_or_default


def calibrate(
    device: DeviceFile | PathArg,
    bench: Bench | PathArg | None = None,
    out: PathArg | None = None,
    *,
    level_dbm: float | None = None,
    generator_loss_db: float = 0.0,
    sim: bool = False,
    scenario: PathArg | None = None,
    log: PathArg | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Measure the paths that the device uses, whatever losses the bench file gives or lacks.

    A loss file for each is written into the folder `out`, if that is given and the calibration is not void.
    """
    require_kind(out, str | PathLike | None, "the folder for the loss files as a path")
    file = as_device_file(device, None)
    if bench is None or isinstance(bench, Bench):
        bench_files = bench_or_default(bench, file.to_measure(), sim=sim).files
    else:
        bench_files = (InputFile.read("bench", bench),)
    loaded = read_bench(bench_files[0], copies=bench_files, guess_losses=True)
    session = PathSession(
        kind="calibrate",
        device=file,
        bench=loaded,
        progress=as_progress(progress),
        log=log,
        twin=sim,
        scenario=read_scenario_file(scenario, sim=sim),
        level_dbm=level_dbm,
        generator_loss_db=generator_loss_db,
        ask=ask,
    )
    chains = [(radio_of(path.first.path, loaded), path.first.chain) for path in session.paths(loaded)]
    files = [] if out is None else loss_file_paths(Path(out), chains)
    calibration = judge_calibration(session.measure())
    if not (files and calibration.ok):
        return calibration
    write_loss_files(calibration, files)
    lines = bench_lines(loaded, calibration.test.paths, files)
    return replace(calibration, loss_files=tuple(files), bench_lines=lines)
