"""Directional gain as the power limits count it. It is not exposure's, nor the same for density."""

import math
from typing import NamedTuple

from mpe_bench.core.emission import Antennas
from mpe_bench.core.gain import array_gain_dbi

CDD_FREE_ANTENNAS = 4  # up to so many, 802.11's cyclic delays add no gain for power
CDD_FREE_WIDTH_MHZ = 40.0  # nor do they in a channel this wide
CDD_MOST_DB = 3.0


class Gains(NamedTuple):
    """Directional gains before the feed loss."""

    power_dbi: float
    density_dbi: float


def kdb_662911(antennas: Antennas, bandwidth_mhz: float, *, is_802_11: bool) -> Gains:
    """The FCC's formulas, which ISED accepts."""
    gain_dbi = array_gain_dbi(antennas)
    assert gain_dbi is not None
    if antennas.combining != "cdd":
        return Gains(gain_dbi, gain_dbi)
    array_db = _array_db(antennas)
    if not is_802_11:
        for_power_db = array_db
    elif len(antennas.gains_dbi) <= CDD_FREE_ANTENNAS or bandwidth_mhz >= CDD_FREE_WIDTH_MHZ:
        for_power_db = 0.0
    else:
        for_power_db = min(array_db / 2, CDD_MOST_DB)
    # At any one frequency the delayed chains are simply correlated.
    return Gains(power_dbi=max(antennas.gains_dbi) + for_power_db, density_dbi=gain_dbi)


def etsi(antennas: Antennas) -> Gains:
    """G + Y: one antenna's gain, and the beamforming gain. Chains that are merely correlated form a beam."""
    forms_a_beam = antennas.combining in ("beamforming", "correlated")
    gain_dbi = max(antennas.gains_dbi) + (_array_db(antennas) if forms_a_beam else 0.0)
    return Gains(gain_dbi, gain_dbi)


def _array_db(antennas: Antennas) -> float:
    return 10 * math.log10(max(len(antennas.gains_dbi) / antennas.streams, 1))
