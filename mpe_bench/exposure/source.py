"""From what is known of an emission to the power and gain that are evaluated. No rule set enters here."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.core.gain import array_gain_dbi, is_coherent
from mpe_bench.exposure import notes
from mpe_bench.exposure.emission import Emission, Note
from mpe_bench.exposure.validity import is_level

TUNE_UP_WINDOW_DB = 2.0  # KDB 447498: how far under its maximum a sample may measure
UNSEEN_DB = 0.005  # too little to show in print, so not worth a note
STATED_GAIN_SLACK_DB = 0.05  # a gain stated to one decimal
OFF_DBM = -math.inf


class Source(NamedTuple):
    """An emission at its tune-up maximum."""

    chains_dbm: tuple[float | None, ...]  # as reported: readings, or targets
    total_mw: float | None
    complete: bool
    levels_dbm: Sequence[float]  # per chain, as evaluated
    gain_dbi: float  # directional; NaN when unknown
    chain_gains_dbi: Sequence[float]  # empty unless their sum may raise `gain_dbi`
    coherent: bool
    conducted: bool  # False: `levels_dbm` only stands in for a radiated power
    notes: tuple[Note, ...]


def source_of(emission: Emission) -> Source:
    count, declared = len(emission.chains), emission.origin == "declared"
    readings = [
        float(level) if level is not None and is_level(level) else None for level in emission.chains_dbm
    ]
    readings += [None] * (count - len(readings))
    said = [notes.NO_TOLERANCE] if emission.tolerance_db is None else []
    if declared and emission.eirp_dbm is not None and not emission.target_dbm and not emission.chains_dbm:
        return _from_radiated(emission, emission.eirp_dbm + (emission.tolerance_db or 0.0), said)

    levels_dbm = _tuned_up(emission, readings, said)
    reported = tuple(map(float, emission.target_dbm)) if declared and emission.target_dbm else tuple(readings)
    known_dbm = [level for level in reported if level is not None]
    complete = len(known_dbm) == count
    if not complete:
        said.append(notes.LOWER_BOUND if max(levels_dbm) > OFF_DBM else notes.NO_POWER)
    gain_dbi, chain_gains_dbi = _gain(emission, levels_dbm, complete, said)
    total_mw = _sum_mw(known_dbm) if complete else None
    coherent = is_coherent(emission.antennas)
    return Source(
        reported, total_mw, complete, levels_dbm, gain_dbi, chain_gains_dbi, coherent, True, tuple(said)
    )


def _tuned_up(emission: Emission, readings: Sequence[float | None], said: list[Note]) -> list[float]:
    """Each chain's level. A missing reading could only raise it, so the result is a true lower bound."""
    tolerance_db = emission.tolerance_db or 0.0
    if not emission.target_dbm:
        return [OFF_DBM if reading is None else reading + tolerance_db for reading in readings]
    levels_dbm = []
    for chain, reading, target in zip(emission.chains, readings, emission.target_dbm, strict=True):
        maximum = target + tolerance_db
        levels_dbm.append(maximum if reading is None else max(reading, maximum))
        if reading is not None and reading > maximum + UNSEEN_DB:
            said.append(notes.above_tune_up(chain))
        elif reading is not None and reading < maximum - TUNE_UP_WINDOW_DB - UNSEEN_DB:
            said.append(notes.below_tune_up(chain))
    return levels_dbm


def _gain(
    emission: Emission, levels_dbm: Sequence[float], complete: bool, said: list[Note]
) -> tuple[float, Sequence[float]]:
    antennas = emission.antennas
    gain_dbi, chain_gains_dbi = array_gain_dbi(antennas), antennas.gains_dbi
    if (stated_dbi := antennas.directional_gain_dbi) is not None:
        if gain_dbi is not None and stated_dbi < gain_dbi - STATED_GAIN_SLACK_DB:
            said.append(notes.LOW_DIRECTIONAL_GAIN)
        gain_dbi, chain_gains_dbi = stated_dbi, ()
    if emission.eirp_dbm is not None and complete:
        radiated_dbm = emission.eirp_dbm + (emission.tolerance_db or 0.0)
        implied_dbi = radiated_dbm + antennas.feed_loss_db - 10 * math.log10(_sum_mw(levels_dbm))
        if gain_dbi is None or implied_dbi > gain_dbi:
            gain_dbi = implied_dbi
            said.append(notes.EIRP_DECIDES)
    if gain_dbi is None:
        said.append(notes.NO_GAIN)
        return math.nan, ()
    return gain_dbi, chain_gains_dbi if len(chain_gains_dbi) > 1 else ()


def _from_radiated(emission: Emission, eirp_dbm: float, said: list[Note]) -> Source:
    antennas = emission.antennas
    gain_dbi = antennas.directional_gain_dbi
    if gain_dbi is None:
        # Working backward, it is the lowest gain that gives the highest power.
        gain_dbi = min(antennas.gains_dbi, default=None)
    conducted = gain_dbi is not None
    said.append(notes.DERIVED_CONDUCTED if conducted else notes.NO_CONDUCTED)
    level_dbm = eirp_dbm - (gain_dbi or 0.0) + antennas.feed_loss_db
    total_mw = 10 ** ((level_dbm - (emission.tolerance_db or 0.0)) / 10) if conducted else None
    unknown = (None,) * len(emission.chains)
    return Source(unknown, total_mw, True, (level_dbm,), gain_dbi or 0.0, (), False, conducted, tuple(said))


def _sum_mw(levels_dbm: Sequence[float]) -> float:
    return math.fsum([10 ** (level / 10) for level in levels_dbm])
