"""What a loss file that `calibrate` wrote says of itself, and what that adds to the uncertainty budget."""

import math
import re
from collections.abc import Iterable, Sequence

from mpe_bench.exposure.uncertainty import Contribution
from mpe_bench.inputs.loss.curve import LossCurve

UNCERTAINTY_LINE = "Expanded uncertainty: {:.2f} dB (k = 2)"
SIMULATED_LINE = "SIMULATED: not a measurement of a real path"
BUDGET_NAME = "path loss calibration"
_UNCERTAINTY = re.compile(r"Expanded uncertainty: (\d{1,2}[.,]\d{1,6}) dB \(k = 2\)")
_ABOUT_PATH_LOSS = re.compile(r"(?i)(path|cable)[ _-]?loss")


def stated_uncertainty_db(text: str) -> float | None:
    match = _UNCERTAINTY.search(text)
    return float(match[1].replace(",", ".")) if match else None


def with_calibration(
    budget: Sequence[Contribution], paths: Iterable[Sequence[LossCurve]]
) -> tuple[Contribution, ...]:
    """One term, that of the least certain path. Of it and the user's own for path loss, the larger stays."""
    of_paths_db = (math.hypot(*(curve.uncertainty_db or 0.0 for curve in curves)) for curves in paths)
    if not (worst_db := max(of_paths_db, default=0.0)):
        return tuple(budget)
    calibration = Contribution(BUDGET_NAME, worst_db, "normal")
    own = [term for term in budget if _ABOUT_PATH_LOSS.search(term.name)]
    if math.hypot(*(term.standard_db for term in own)) >= calibration.standard_db:
        return tuple(budget)
    return (*(term for term in budget if term not in own), calibration)
