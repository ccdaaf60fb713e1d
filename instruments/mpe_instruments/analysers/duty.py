"""The duty cycle of a signal, from zero-span traces taken with the RMS detector.

It is the mean power of whole periods over the mean power inside the bursts. Counting the points
above a threshold would round every burst up to whole points, and so correct too little.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from mpe_instruments.errors import BadReading
from mpe_instruments.model import CONTINUOUS

LONG_WINDOW_S, SHORT_WINDOW_S, LONGEST_WINDOW_S = 0.1, 0.005, 1.5
SHORTEST_WINDOW_S = 100e-6
PERIODS_IN_WINDOW = 3
OFF_RATIO = 0.1
MIN_POINTS_PER_BURST, MIN_POINTS_PER_GAP = 2, 2
CONSTANT_DB = 0.5
MAX_SWEEPS = 6


@dataclass(frozen=True, slots=True)
class BurstTiming:
    """A measured duty cycle and, unless the signal is continuous, its period."""

    cycle: float
    period_s: float | None = None


class Envelope:
    """Power against time."""

    def __init__(self, levels_dbm: Sequence[float], window_s: float) -> None:
        self._mw = mw = [10 ** (level / 10) for level in levels_dbm]
        self._step_s = window_s / len(mw)
        near_top_mw = max(mw) * OFF_RATIO
        self._typical_mw = median(each for each in mw if each > near_top_mw)
        off_mw = self._typical_mw * OFF_RATIO
        self._on = on = [each > off_mw for each in mw]
        self._rises = [i for i, (before, now) in enumerate(pairwise(on)) if now and not before]
        self.mean_mw = fmean(mw)

    @property
    def has_gaps(self) -> bool:
        return not all(self._on)

    @property
    def period_s(self) -> float | None:
        if len(rises := self._rises) < 2:
            return None
        return (rises[-1] - rises[0]) / (len(rises) - 1) * self._step_s

    @property
    def burst_mw(self) -> float:
        inside = self._inside(0, len(self._mw)) if self.has_gaps else None
        return fmean(inside) if inside else self._typical_mw

    @property
    def continuous(self) -> bool:
        return self.mean_mw >= CONTINUOUS * self.burst_mw

    def duty_cycle(self, needs_gaps: bool) -> float | None:
        """Of the whole periods; None if their bursts, or gaps, are too few points long to tell."""
        first, last, periods = self._rises[0], self._rises[-1], len(self._rises) - 1
        inside = self._inside(first, last)
        if len(inside) < MIN_POINTS_PER_BURST * periods:
            return None
        if needs_gaps and self._on[first:last].count(False) < MIN_POINTS_PER_GAP * periods:
            return None
        return min(1.0, fmean(self._mw[first:last]) / fmean(inside))

    def _inside(self, first: int, last: int) -> list[float]:
        """A point next to a gap is only partly in its burst."""
        on, points = self._on, range(max(first, 1), min(last, len(self._on) - 1))
        return [self._mw[i] for i in points if on[i - 1] and on[i] and on[i + 1]]


def measure_duty(long_dbm: Sequence[float], sweep: Callable[[float], Sequence[float]]) -> BurstTiming:
    """`long_dbm` is a trace of LONG_WINDOW_S; `sweep` takes another, of the length that it is given."""
    long = Envelope(long_dbm, LONG_WINDOW_S)
    window_s = SHORT_WINDOW_S
    for _ in range(MAX_SWEEPS):
        envelope = Envelope(sweep(window_s), window_s)
        if envelope.continuous and long.continuous:
            return BurstTiming(1.0)
        if period_s := envelope.period_s:
            closer_s = max(PERIODS_IN_WINDOW * period_s, SHORTEST_WINDOW_S)
            can_zoom = closer_s < 0.8 * window_s
            if cycle := envelope.duty_cycle(needs_gaps=can_zoom):
                _require_constant(cycle, period_s, long.mean_mw / envelope.burst_mw)
                return BurstTiming(cycle, period_s)
            if not can_zoom:
                raise BadReading("the bursts are too short for the analyser to time: raise the duty cycle")
            window_s = float(f"{closer_s:.2g}")
        elif envelope.has_gaps or envelope.continuous:
            window_s *= 4  # less than a whole period was seen
        else:
            window_s /= 5  # the gaps are shorter than a point
        if not SHORTEST_WINDOW_S <= window_s <= LONGEST_WINDOW_S:
            break
    raise BadReading("the signal is neither continuous nor in regular bursts, so its duty cycle is unknown")


def _require_constant(cycle: float, period_s: float, long_cycle: float) -> None:
    """Pauses between trains of bursts would lower the average without showing in the duty cycle."""
    cut_period_db = 10 * math.log10(1 + 2 * period_s / LONG_WINDOW_S)
    if (
        period_s < LONG_WINDOW_S / 4
        and abs(10 * math.log10(long_cycle / cycle)) > CONSTANT_DB + cut_period_db
    ):
        raise BadReading(
            f"the duty cycle is not constant: {cycle:.0%} over a few bursts, {long_cycle:.0%} over "
            f"{LONG_WINDOW_S * 1e3:g} ms; use a gated power meter"
        )
