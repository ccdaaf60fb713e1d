"""A file as it was read. The log keeps these bytes, so they are the ones that were parsed."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from mpe_bench.errors import require_kind
from mpe_bench.formats.text import read_bytes

PathArg = str | PathLike[str]


@dataclass(frozen=True, slots=True)
class InputFile:
    """A file's path and content, and what it is for."""

    role: str  # device, bench, scenario, powers, loss, meter or logo
    path: str  # absolute
    content: bytes

    @classmethod
    def read(cls, role: str, path: PathArg) -> "InputFile":
        require_kind(path, str | PathLike, f"the {role} file as a path")
        return cls(role, str(Path(path).absolute()), read_bytes(Path(path)))

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    @property
    def name(self) -> str:
        """For messages: relative to the working folder, if it lies there."""
        path = Path(self.path)
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
