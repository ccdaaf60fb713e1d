"""Spectral density and bandwidths, from the trace that an analyser took for a power reading."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

WINDOWS_MHZ = (0.003, 0.5, 1.0)  # the widths in which the rules limit density
NOISE_BANDWIDTH_PER_RBW = 1.06
# A Gaussian filter is 26 dB down 1.2 of its bandwidths beyond each edge of a signal.
WIDENING_AT_26_DB_PER_RBW = 2.4


class SpectralFigures(NamedTuple):
    """What traces show of a signal at the antenna ports, during a burst."""

    densities_dbm: tuple[tuple[float, float], ...]  # a window's width in MHz, and the most power in one
    bandwidth_26db_mhz: float | None = None
    bandwidth_99_mhz: float | None = None


def of_trace(
    levels_dbm: Sequence[float], span_mhz: float, rbw_mhz: float, power_dbm: float
) -> SpectralFigures:
    """The trace gives the shape and `power_dbm` the level, so every correction of the power carries over."""
    step_mhz = span_mhz / (len(levels_dbm) - 1)
    levels_mw = [10 ** (level / 10) for level in levels_dbm]
    total_mw = math.fsum(levels_mw)
    shares = [level / total_mw for level in levels_mw]
    below = [0.0, *accumulate(shares)]
    # A marker on the highest point sees a narrow line whole, which a window of one RBW would not.
    marker = min(max(shares) * NOISE_BANDWIDTH_PER_RBW * rbw_mhz / step_mhz, 1.0)
    densities_dbm = tuple(
        (window_mhz, power_dbm + 10 * math.log10(max(marker, _most_within(below, window_mhz / step_mhz))))
        for window_mhz in WINDOWS_MHZ
        if window_mhz >= rbw_mhz
    )
    floor_dbm = max(levels_dbm) - 26
    above = [place for place, level in enumerate(levels_dbm) if level >= floor_dbm]
    if above[0] == 0 or above[-1] == len(levels_dbm) - 1:
        return SpectralFigures(densities_dbm)  # noise or skirts reach the trace's end, and would add width
    occupied_mhz = step_mhz * sum(0.005 <= share <= 0.995 for share in below)
    at_26db_mhz = step_mhz * (above[-1] - above[0]) - WIDENING_AT_26_DB_PER_RBW * rbw_mhz
    return SpectralFigures(densities_dbm, max(at_26db_mhz, occupied_mhz), occupied_mhz)


def of_chains(repeats: Sequence[Sequence[SpectralFigures]]) -> SpectralFigures:
    """Each chain's highest density is added, as KDB 662911 allows. The narrowest bandwidth counts."""
    every = [figures for of_chain in repeats for figures in of_chain]
    densities_dbm = []
    for window_mhz in WINDOWS_MHZ:
        if all(window_mhz in dict(figures.densities_dbm) for figures in every):
            highest_dbm = [max(dict(each.densities_dbm)[window_mhz] for each in chain) for chain in repeats]
            total_mw = math.fsum(10 ** (level / 10) for level in highest_dbm)
            densities_dbm.append((window_mhz, 10 * math.log10(total_mw)))
    return SpectralFigures(
        densities_dbm=tuple(densities_dbm),
        bandwidth_26db_mhz=_narrowest(figures.bandwidth_26db_mhz for figures in every),
        bandwidth_99_mhz=_narrowest(figures.bandwidth_99_mhz for figures in every),
    )


def _most_within(below: Sequence[float], points: float) -> float:
    """The highest share of the power in so many neighbouring points, rounded up."""
    count = min(math.ceil(points), len(below) - 1)
    return max(top - bottom for bottom, top in zip(below, below[count:], strict=False))


def _narrowest(widths_mhz: Iterable[float | None]) -> float | None:
    every = list(widths_mhz)
    return None if None in every else min(width for width in every if width is not None)
