"""Which files an output may not replace: what the run reads or needs, any log, and write-protected files."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mpe_bench.errors import InputError
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.records import Run

if TYPE_CHECKING:
    from mpe_bench.inputs.bench import Bench

Input: TypeAlias = "DeviceFile | Bench | Run | Path | None"
_SQLITE_HEADER = b"SQLite format 3\x00"
_LOG_PARTS = ("", "-wal", "-shm", "-journal")


def paths_of(*inputs: Input) -> list[Path]:
    """The files that were read, and those that the exhibit is still to read."""
    paths: list[Path | str | None] = []
    for each in inputs:
        if each is None or isinstance(each, Path):
            paths.append(each)
        else:
            paths += [file.path for file in each.files]
        if isinstance(each, DeviceFile | Run):
            report = each.device.report if isinstance(each, Run) else each.report
            paths += [report.logo, report.template]
    return [Path(path) for path in paths if path]


def refuse_overwriting(path: Path, inputs: Iterable[Path] = (), log: Path | None = None) -> None:
    """`log` need not exist yet. Raises InputError."""
    if any(_same_file(path, each) for each in inputs):
        raise InputError(
            f"writing {path} would overwrite one of the run's input files: give the output another name"
        )
    is_own_log = log is not None and any(_same_file(path, Path(f"{log}{part}")) for part in _LOG_PARTS)
    if is_own_log or _is_database(path):
        raise InputError(f"writing {path} would overwrite a log: give the output another name")
    # Replacing a file needs only the right to write in its folder, so the system would not stop us.
    if path.is_file() and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError(f"{path} is write-protected: give the output another name")


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    # Some file systems ignore capitals, and a file that doesn't exist yet can't be asked.
    return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def _is_database(path: Path) -> bool:
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER
