"""A calibration's loss files, and the lines of the bench file that name them."""

import contextlib
import copy
import math
import os
import re
from collections.abc import Sequence
from pathlib import Path

from mpe_bench.calibration.result import Calibration
from mpe_bench.errors import InputError, OutputError
from mpe_bench.formats.yaml_text import as_yaml
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.loss.calibrated import SIMULATED_LINE, UNCERTAINTY_LINE
from mpe_bench.log.path_tests import PathRecord
from mpe_bench.report.output import check_output
from mpe_bench.report.text import legible


def loss_file_paths(folder: Path, chains: Sequence[tuple[str | None, int]]) -> list[Path]:
    """One for each radio and chain. Refuses, before anything is measured, what could not be written."""
    names: list[str] = []
    for radio, chain in chains:
        prefix = re.sub(r"[^\w.]+", "-", radio or "").strip("-.")[:60]
        name = f"{prefix}-chain{chain}".lstrip("-")
        while name.casefold() in map(str.casefold, names):  # two radios may differ only in what was dropped
            name += "_"
        names.append(name)
    paths = [folder / f"{name}.csv" for name in names]
    for path in paths:
        if os.path.lexists(path):
            raise InputError(
                f"{path} exists, and a calibration is never overwritten: give --out a new folder"
            )
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir():
        raise InputError(f"--out {folder}: {nearest} is not a folder")
    check_output(nearest / paths[0].name)
    return paths


def write_loss_files(calibration: Calibration, files: Sequence[Path]) -> None:
    """All or none."""
    written = []
    try:
        for path, file in zip(calibration.test.paths, files, strict=True):
            file.parent.mkdir(parents=True, exist_ok=True)
            with file.open("x", encoding="utf-8") as stream:
                written.append(file)
                stream.write(_loss_text(calibration, path))
    except BaseException as error:
        for each in written:
            with contextlib.suppress(OSError):
                each.unlink()
        if not isinstance(error, OSError):
            raise
        raise OutputError(
            f"{file}: can't be written: {error.strerror}. The losses are in the log: "
            f"'mpe-bench show {calibration.test.id}' prints them"
        ) from error


def _loss_text(calibration: Calibration, path: PathRecord) -> str:
    test, points = calibration.test, calibration.points_of(path)
    uncertainty_db = max(point.uncertainty_db or 0.0 for point in points)
    remarks = [
        f"Path loss of {path}: {path.route}",
        f"Measured by substitution at {test.level_dbm:g} dBm with mpe-bench {test.software}, as {test.title}",
        f"Date: {test.started[:19].replace('T', ' ')} UTC",
        *(f"Instrument {each.name}: {each.model} {each.serial} {each.sensors}" for each in test.equipment),
        UNCERTAINTY_LINE.format(math.ceil(100 * uncertainty_db) / 100),
    ]
    if test.simulated:
        remarks.insert(0, SIMULATED_LINE)
    comments = [f"# {' '.join(legible(remark).split())}" for remark in remarks]
    rows = [f"{point.frequency_mhz:.10g},{max(point.loss_db or 0.0, 0.0):.3f}" for point in points]
    return "\n".join([*comments, "Frequency (MHz),Loss (dB)", *rows, ""])


def bench_lines(bench: Bench, paths: Sequence[PathRecord], files: Sequence[Path]) -> str:
    """The bench file's `chains`, with each measured path's whole loss replaced by its file."""
    chains = copy.deepcopy(bench.document["chains"])
    for path, file in zip(paths, files, strict=True):
        entries = chains if path.radio is None else chains[path.radio]
        entries[path.chain]["loss"] = _seen_from(bench.files[0].folder, file)
    return as_yaml({"chains": chains})


def _seen_from(folder: Path, file: Path) -> str:
    file, folder = file.resolve(), folder.resolve()
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()
