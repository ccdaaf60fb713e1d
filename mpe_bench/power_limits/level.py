"""The power that is judged: all chains together during a burst. A duty cycle plays no part."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from mpe_bench.core.emission import Antennas, Emission
from mpe_bench.core.gain import summed_gain_dbi


class Level(NamedTuple):
    """A channel's power at the antenna ports."""

    total_dbm: float | None  # as measured, or a declared maximum. None: no chain is known
    maximum_dbm: float | None  # at the top of the tune-up range
    complete: bool  # False: a chain is missing, so the figures are lower bounds
    antennas: Antennas
    conducted: bool = True  # False: only the EIRP is known, and it stands here as if into 0 dBi
    least_gain_dbi: float = -math.inf  # what a radiated power implies that is declared as well
    summed_gain_dbi: float = -math.inf  # what the antennas give with these chains' powers


def level_of(emission: Emission) -> Level:
    tolerance_db = emission.tolerance_db or 0.0
    declared = emission.origin == "declared"
    if declared and emission.eirp_dbm is not None and not emission.target_dbm and not emission.chains_dbm:
        return _from_radiated(emission.eirp_dbm + tolerance_db, emission.antennas)

    readings_dbm = {
        place: level
        for place, level in enumerate(emission.chains_dbm)
        if level is not None and math.isfinite(level)
    }
    if emission.target_dbm:
        maxima_dbm = [
            max(target + tolerance_db, readings_dbm.get(place, -math.inf))
            for place, target in enumerate(emission.target_dbm)
        ]
    else:
        maxima_dbm = [reading + tolerance_db for reading in readings_dbm.values()]
    judged_dbm = maxima_dbm if declared else list(readings_dbm.values())
    level = Level(
        total_dbm=sum_dbm(judged_dbm) if judged_dbm else None,
        maximum_dbm=sum_dbm(maxima_dbm) if judged_dbm else None,
        complete=len(judged_dbm) == len(emission.chains),
        antennas=emission.antennas,
    )
    antennas = emission.antennas
    if level.complete and len(antennas.gains_dbi) > 1 and antennas.directional_gain_dbi is None:
        level = level._replace(summed_gain_dbi=summed_gain_dbi(antennas, judged_dbm))
    if emission.eirp_dbm is None or level.maximum_dbm is None or not level.complete:
        return level
    radiated_dbm = emission.eirp_dbm + tolerance_db
    return level._replace(least_gain_dbi=radiated_dbm + antennas.feed_loss_db - level.maximum_dbm)


def _from_radiated(eirp_dbm: float, antennas: Antennas) -> Level:
    gain_dbi = antennas.directional_gain_dbi
    if gain_dbi is None and not antennas.gains_dbi:
        return Level(eirp_dbm, eirp_dbm, True, Antennas(directional_gain_dbi=0.0), conducted=False)
    if gain_dbi is None:
        gain_dbi = min(antennas.gains_dbi)  # working backward, the lowest gain gives the highest power
    total_dbm = eirp_dbm - gain_dbi + antennas.feed_loss_db
    as_one = Antennas(directional_gain_dbi=gain_dbi, feed_loss_db=antennas.feed_loss_db)
    return Level(total_dbm, total_dbm, True, as_one)


def sum_dbm(levels_dbm: Iterable[float]) -> float:
    return 10 * math.log10(math.fsum(10 ** (level / 10) for level in levels_dbm))
