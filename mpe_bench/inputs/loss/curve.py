"""A loss that is known at some frequencies and interpolated between them."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from mpe_bench.errors import InputError

# A sweep of a short cable may show this much gain, and two sweeps may differ by as much.
NOISE_DB = 0.1
# Beyond this the path is open, or the value is a filler.
MOST_LOSS_DB = 200.0
_SAME_FREQUENCY = 1e-12


class LossAtFrequency(NamedTuple):
    """The loss at one frequency, and the line that gave it."""

    frequency_mhz: float
    loss_db: float
    line: int


@dataclass(frozen=True)
class LossCurve:
    """One file's loss over frequency."""

    name: str
    points: tuple[LossAtFrequency, ...]  # by rising frequency
    notes: tuple[str, ...] = ()  # what was assumed in reading it
    logarithmic: bool = False  # the frequency axis on which to interpolate
    uncertainty_db: float | None = None  # expanded, where `calibrate` wrote the file
    simulated: bool = False

    def extended(self) -> "LossCurve":
        """With its first and last values held beyond its ends. A guess, never a correction."""
        first, last = self.points[0], self.points[-1]
        ends = first._replace(frequency_mhz=0.0), last._replace(frequency_mhz=math.inf)
        return replace(self, points=(ends[0], *self.points, ends[1]))

    def at(self, frequency_mhz: float) -> float:
        """The loss in dB, never negative."""
        index = bisect_left(self.points, frequency_mhz, key=lambda point: point.frequency_mhz)
        around = self.points[max(index - 1, 0) : index + 1]
        for point in around:
            if math.isclose(point.frequency_mhz, frequency_mhz, rel_tol=_SAME_FREQUENCY):
                return self._loss_db(point)
        if len(around) < 2:
            raise InputError(
                f"{self.name} gives the loss from {self.points[0].frequency_mhz:.10g} to "
                f"{self.points[-1].frequency_mhz:.10g} MHz only, not at {frequency_mhz:.10g} MHz"
            )
        low, high = around
        axis = math.log if self.logarithmic and low.frequency_mhz > 0 else float
        start, end = axis(low.frequency_mhz), axis(high.frequency_mhz)
        share = (axis(frequency_mhz) - start) / (end - start)
        return (1 - share) * self._loss_db(low) + share * self._loss_db(high)

    def _loss_db(self, point: LossAtFrequency) -> float:
        # Checked here, since a sweep's far ends are often noise and do no harm unless they are used.
        where = f"{self.name}, line {point.line}: at {point.frequency_mhz:.10g} MHz"
        if point.loss_db < -NOISE_DB:
            raise InputError(f"{where} there is {-point.loss_db:.2f} dB of gain: a path must be passive")
        if not point.loss_db <= MOST_LOSS_DB:
            raise InputError(f"{where} no signal passes: the point is zero-filled, or the path was open")
        return point.loss_db if point.loss_db > 0 else 0.0


def make_curve(
    name: str, points: Iterable[LossAtFrequency], notes: Iterable[str], logarithmic: bool = False
) -> LossCurve:
    """Points may come in any order. Of two that agree at one frequency, the higher loss is the safer."""
    kept: list[LossAtFrequency] = []
    for point in sorted(points, reverse=True):
        if not kept or not math.isclose(point.frequency_mhz, kept[-1].frequency_mhz, rel_tol=_SAME_FREQUENCY):
            kept.append(point)
        elif abs(kept[-1].loss_db - point.loss_db) > NOISE_DB + 1e-9:
            first, second = sorted((point, kept[-1]), key=lambda each: each.line)
            raise InputError(
                f"{name}, line {second.line}: {second.loss_db:g} dB at {point.frequency_mhz:.10g} MHz "
                f"contradicts {first.loss_db:g} dB in line {first.line}"
            )
    if not kept:
        raise InputError(f"{name}: the file holds no loss values")
    return LossCurve(
        name=name,
        points=tuple(kept[::-1]),
        notes=tuple(f"{name}: {note}" for note in notes),
        logarithmic=logarithmic,
    )
