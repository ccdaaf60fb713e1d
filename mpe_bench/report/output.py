"""Writing a run to a file. The extension picks the format."""

from __future__ import annotations

import contextlib
import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from mpe_bench.errors import InputError, OutputError

if TYPE_CHECKING:
    from mpe_bench.assessment import Assessment
    from mpe_bench.report.document import Exhibit

# Modules are named, not imported: each brings a heavy library that the other formats don't need.
_EXHIBITS = {".pdf": "pdf", ".docx": "word", ".html": "html"}
_EXPORTS = {".csv": "csv_export", ".xlsx": "xlsx_export", ".json": "json_export", ".xml": "junit_export"}
SUFFIXES = (*_EXHIBITS, *_EXPORTS)


def check_output(path: Path, suffixes: tuple[str, ...] = SUFFIXES) -> None:
    """Refuses a path that could not be written, so that it shows before anything is measured."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file in it, such as {path / 'exhibit.pdf'}")
        _suffix(path, suffixes)
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}")
        # Only trying tells: permission bits say little on Windows or on a network share.
        probe = _beside(path)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: can't be written: {error.strerror}") from error


def write_report(assessment: Assessment, path: Path) -> tuple[str, ...]:
    """Writes the exhibit or export, and returns warnings for the user."""
    suffix = _suffix(path)
    if suffix in _EXHIBITS:
        return write_document(import_module("mpe_bench.report.exhibit.compose").compose(assessment), path)
    write_atomically(path, import_module(f"mpe_bench.report.{_EXPORTS[suffix]}").render(assessment))
    return ()


def write_document(exhibit: Exhibit, path: Path) -> tuple[str, ...]:
    """As .pdf, .docx or .html. Returns warnings for the user."""
    renderer = _EXHIBITS[_suffix(path, tuple(_EXHIBITS))]
    content, warnings = import_module(f"mpe_bench.report.renderers.{renderer}").render(exhibit)
    write_atomically(path, content)
    return tuple(f"{path}: {warning}" for warning in warnings)


def write_atomically(path: Path, content: bytes) -> None:
    """Leaves either the old file or the whole new one. Raises OutputError."""
    target = Path(os.path.realpath(path))  # a link stays a link
    staged = _beside(target)
    try:
        if target.exists() and not target.is_file():  # renaming would replace a pipe or a device
            raise OutputError(f"{path}: can't be written: it is not an ordinary file")
        with staged.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        staged.replace(target)
    except OSError as error:
        locked = isinstance(error, PermissionError) and staged.exists()
        advice = ". If it is open in Word, Excel or a viewer, close it and try again" if locked else ""
        raise OutputError(f"{path}: can't be written: {error.strerror}{advice}") from error
    finally:
        with contextlib.suppress(OSError):
            staged.unlink()


def _suffix(path: Path, suffixes: tuple[str, ...] = SUFFIXES) -> str:
    suffix = path.suffix.lower()
    if suffix not in suffixes:
        problem = f"unknown extension '{path.suffix}'" if suffix else "no extension to pick the format"
        raise InputError(f"{path}: {problem}; expected one of: {', '.join(suffixes)}")
    return suffix


def _beside(path: Path) -> Path:
    return path.with_name(f".mpe-bench-{os.urandom(6).hex()}.tmp")
