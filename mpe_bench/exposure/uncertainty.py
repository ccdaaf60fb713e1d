"""Measurement uncertainty in dB, combined as the GUM does: root sum of squares, k = 2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Distribution = Literal["normal", "rectangular", "triangular", "u-shaped"]
COVERAGE = 2.0
# A normal term is taken from a certificate, which states it at k = 2.
DIVISORS: dict[Distribution, float] = {
    "normal": 2.0,
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "u-shaped": math.sqrt(2),
}


@dataclass(frozen=True, slots=True)
class Contribution:
    """One line of an uncertainty budget."""

    name: str
    half_width_db: float
    distribution: Distribution

    @property
    def standard_db(self) -> float:
        return self.half_width_db / DIVISORS[self.distribution]


def expanded_db(budget: Sequence[Contribution], repeats_dbm: Sequence[Sequence[float]] = ()) -> float | None:
    """The expanded uncertainty of a channel's power, from each chain's repeats; None without a budget.

    Chains share a sensor and a calibration, so their errors are taken as fully correlated: summing
    chains reduces nothing, and the least repeatable chain stands for all.
    """
    if not budget:
        return None
    import statistics

    of_mean_db = [statistics.stdev(chain) / math.sqrt(len(chain)) for chain in repeats_dbm if len(chain) > 1]
    return COVERAGE * math.hypot(*(term.standard_db for term in budget), max(of_mean_db, default=0.0))
