"""What follows from a calibration or a verification."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from mpe_bench.log.path_tests import PathRecord, PathTest

TestVerdict = Literal["pass", "fail", "incomplete"]


@dataclass(frozen=True, slots=True)
class LossPoint:
    """One path at one frequency. `loss_db` is None where nothing could be measured."""

    path: PathRecord
    frequency_mhz: float
    loss_db: float | None
    reference_dbm: float | None
    uncertainty_db: float | None = None  # of a calibration: expanded, k = 2
    declared_db: float | None = None  # these two are a verification's
    ok: bool | None = None

    @property
    def radio(self) -> str | None:
        return self.path.radio

    @property
    def chain(self) -> int:
        return self.path.chain

    @property
    def error_db(self) -> float | None:
        """Positive where the path loses more than is declared, so that a run would read too low."""
        return None if self.loss_db is None or self.declared_db is None else self.loss_db - self.declared_db


@dataclass(frozen=True)
class PathResult:
    """A logged test, and its verdict."""

    test: PathTest
    verdict: TestVerdict
    points: tuple[LossPoint, ...]
    problems: tuple[str, ...]  # each with its likely cause

    @property
    def ok(self) -> bool:
        return self.verdict == "pass"

    def points_of(self, path: PathRecord) -> list[LossPoint]:
        return [point for point in self.points if point.path is path]


@dataclass(frozen=True)
class Verification(PathResult):
    """`verdict` is fail if anything came back wrong, and incomplete if that could not be settled."""


@dataclass(frozen=True)
class Calibration(PathResult):
    """`verdict` is pass, or incomplete for a calibration that is void."""

    drift_db: float | None = None
    loss_files: tuple[Path, ...] = ()  # that were just written, by path
    bench_lines: str = ""  # the bench file's `chains`, with those files


def unfinished(test: PathTest) -> list[str]:
    if test.stopped:
        return [f"It did not end as planned: {test.stopped}."]
    return [] if test.finished else ["It was interrupted, or is still being measured."]
