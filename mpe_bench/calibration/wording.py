"""What the terminal and the report both say of a calibration or a verification."""

import math
from collections.abc import Sequence

from mpe_bench.calibration.result import Calibration, LossPoint, PathResult

METHODS = {"average": "average power", "gated": "power in the burst", "peak": "peak power"}


def verdict_word(result: PathResult) -> str:
    if isinstance(result, Calibration):
        return "complete" if result.ok else "void"
    return result.verdict


def conclusion(result: PathResult) -> str:
    """One or two sentences that follow the verdict."""
    if isinstance(result, Calibration):
        if not result.ok:
            return "No loss file was written, and these losses must not be used."
        uncertainty_db = max(point.uncertainty_db or 0.0 for point in result.points)
        return (
            f"The losses are known to within {_rounded_up(uncertainty_db)} dB (k = 2). "
            f"The reference drifted by {result.drift_db:.2f} dB."
        )
    if result.ok:
        worst_db = max(abs(point.error_db or 0.0) for point in result.points)
        looked_elsewhere = any(each.step == "isolation" for each in result.test.readings)
        ending = ", and its signal arrives nowhere else." if looked_elsewhere else "."
        return (
            f"Every path is within {worst_db:.2f} dB of its declared loss "
            f"(tolerance {result.test.tolerance_db:g} dB){ending}"
        )
    if result.verdict == "fail":
        return "Runs on these paths are refused until a verification passes."
    return "It says nothing about the bench, and no run will cite it."


def table_headings(result: PathResult) -> list[str]:
    """Those in dB, after the path and the frequency."""
    return ["Loss", "Uncertainty"] if isinstance(result, Calibration) else ["Loss", "Declared", "Difference"]


def table_cells(point: LossPoint) -> Sequence[str]:
    if point.declared_db is None:
        return _db(point.loss_db), _rounded_up(point.uncertainty_db)
    return _db(point.loss_db), _db(point.declared_db), _db(point.error_db, "+")


def point_word(result: PathResult, point: LossPoint) -> str:
    """For a verification."""
    if point.ok:
        return "ok"
    return "wrong" if point.loss_db is not None and result.verdict == "fail" else "no reading"


def capitalised(text: object) -> str:
    return str(text)[:1].upper() + str(text)[1:]


def _rounded_up(uncertainty_db: float | None) -> str:
    """As in the loss file."""
    return _db(uncertainty_db and math.ceil(100 * uncertainty_db) / 100)


def _db(value: float | None, sign: str = "") -> str:
    return "-" if value is None else f"{value:{sign}z.2f}"
