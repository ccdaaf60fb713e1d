"""The directional gain of several antennas, after KDB 662911 D01."""

import math
from collections.abc import Sequence

from mpe_bench.core.emission import Antennas


def is_coherent(antennas: Antennas) -> bool:
    """Whether every chain carries the same signal, so that fields add rather than powers."""
    return antennas.combining != "uncorrelated" and antennas.streams == 1


def array_gain_dbi(antennas: Antennas) -> float | None:
    """What the antennas imply at equal power per chain, whatever directional gain is stated."""
    gains_dbi, count = antennas.gains_dbi, len(antennas.gains_dbi)
    if count < 2:
        return gains_dbi[0] if gains_dbi else None
    if is_coherent(antennas):
        return 10 * math.log10(math.fsum(10 ** (gain / 20) for gain in gains_dbi) ** 2 / count)
    if antennas.combining == "uncorrelated":
        return 10 * math.log10(math.fsum(10 ** (gain / 10) for gain in gains_dbi) / count)
    return max(gains_dbi) + 10 * math.log10(max(count / antennas.streams, 1))


def summed_gain_dbi(antennas: Antennas, levels_dbm: Sequence[float]) -> float:
    """The directional gain assumes equal powers. This is (Σ√PG)² or ΣPG over ΣP, for the real ones."""
    pairs = zip(levels_dbm, antennas.gains_dbi, strict=True)
    radiated_mw = [10 ** ((level + gain) / 10) for level, gain in pairs]
    coherent_mw = math.fsum(map(math.sqrt, radiated_mw)) ** 2
    summed_mw = coherent_mw if is_coherent(antennas) else math.fsum(radiated_mw)
    return 10 * math.log10(summed_mw / math.fsum(10 ** (level / 10) for level in levels_dbm))
