"""From what is known of an emission to the power and gain that are evaluated. No rule set enters here."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.core.gain import array_gain_dbi, summed_gain_dbi
from mpe_bench.core.note import Note
from mpe_bench.exposure import notes
from mpe_bench.exposure.thresholds import FLOAT_NOISE
from mpe_bench.exposure.validity import is_level

TUNE_UP_WINDOW_DB = 2.0  # KDB 447498: how far under its maximum a sample may measure
UNSEEN_DB = 0.005  # too little to show in print, so not worth a note
STATED_GAIN_SLACK_DB = 0.05  # a gain stated to one decimal
OFF_DBM = -math.inf


class Source(NamedTuple):
    """An emission at its tune-up maximum. None is unknown."""

    chains_dbm: tuple[float | None, ...]  # as reported: readings, or targets
    total_mw: float | None  # as reported
    complete: bool  # every chain has a power
    levels_dbm: Sequence[float]  # per chain, as evaluated
    evaluated_dbm: float | None  # all chains, while the radio transmits
    gain_dbi: float | None
    conducted_dbm: float | None  # time-averaged; the feed loss earns nothing here
    eirp_dbm: float | None  # time-averaged
    notes: tuple[Note, ...]


def source_of(emission: Emission) -> Source:
    known_by_chain = emission.origin != "declared" or emission.target_dbm or emission.chains_dbm
    if emission.eirp_dbm is not None and not known_by_chain:
        return _from_radiated(emission, emission.eirp_dbm)
    return _from_conducted(emission)


def _from_conducted(emission: Emission) -> Source:
    readings_dbm = _readings_dbm(emission)
    reported_dbm = readings_dbm
    if emission.origin == "declared" and emission.target_dbm:
        reported_dbm = tuple(map(float, emission.target_dbm))
    complete = None not in reported_dbm
    levels_dbm = _tuned_up_dbm(emission, readings_dbm)
    evaluated_mw = _sum_mw(levels_dbm)
    evaluated_dbm = 10 * math.log10(evaluated_mw) if evaluated_mw else None
    gain_dbi, on_gain = _gain_dbi(emission, levels_dbm, complete)

    said = [*_on_tolerance(emission), *_on_tune_up(emission, readings_dbm)]
    if not complete:
        said.append(notes.NO_POWER if evaluated_dbm is None else notes.LOWER_BOUND)
    conducted_dbm = eirp_dbm = None
    if evaluated_dbm is not None:
        conducted_dbm = evaluated_dbm + _duty_db(emission)
        if gain_dbi is not None:
            eirp_dbm = conducted_dbm + gain_dbi - emission.antennas.feed_loss_db
    return Source(
        chains_dbm=reported_dbm,
        total_mw=_sum_mw(reported_dbm) if complete else None,
        complete=complete,
        levels_dbm=levels_dbm,
        evaluated_dbm=evaluated_dbm,
        gain_dbi=gain_dbi,
        conducted_dbm=conducted_dbm,
        eirp_dbm=eirp_dbm,
        notes=(*said, *on_gain),
    )


def _from_radiated(emission: Emission, declared_eirp_dbm: float) -> Source:
    antennas, tolerance_db = emission.antennas, _tolerance_db(emission)
    highest_eirp_dbm = declared_eirp_dbm + tolerance_db
    gain_dbi = antennas.directional_gain_dbi
    if gain_dbi is None:
        # Working backward, it is the lowest gain that gives the highest power.
        gain_dbi = min(antennas.gains_dbi, default=None)
    level_dbm = highest_eirp_dbm - (gain_dbi or 0.0) + antennas.feed_loss_db
    derived = gain_dbi is not None
    return Source(
        chains_dbm=(None,) * len(emission.chains),
        total_mw=10 ** ((level_dbm - tolerance_db) / 10) if derived else None,
        complete=True,
        levels_dbm=(level_dbm,),
        evaluated_dbm=level_dbm if derived else None,
        gain_dbi=None if gain_dbi is None else float(gain_dbi),
        conducted_dbm=level_dbm + _duty_db(emission) if derived else None,
        eirp_dbm=highest_eirp_dbm + _duty_db(emission),
        notes=(*_on_tolerance(emission), notes.DERIVED_CONDUCTED if derived else notes.NO_CONDUCTED),
    )


def chain_levels_dbm(emission: Emission) -> list[float]:
    """As they are evaluated, for an emission that has readings or targets."""
    return _tuned_up_dbm(emission, _readings_dbm(emission))


def _readings_dbm(emission: Emission) -> tuple[float | None, ...]:
    """One for each chain. A reading that makes no sense counts as missing."""
    given = [float(level) if level is not None and is_level(level) else None for level in emission.chains_dbm]
    return (*given, *[None] * (len(emission.chains) - len(given)))


def _tuned_up_dbm(emission: Emission, readings_dbm: Sequence[float | None]) -> list[float]:
    """Each chain's level. A missing reading could only raise it, so the result is a true lower bound."""
    tolerance_db = _tolerance_db(emission)
    levels_dbm = [OFF_DBM if reading is None else reading for reading in readings_dbm]
    if not emission.target_dbm:
        return [level + tolerance_db for level in levels_dbm]
    pairs = zip(levels_dbm, emission.target_dbm, strict=True)
    return [max(level, target + tolerance_db) for level, target in pairs]


def _gain_dbi(
    emission: Emission, levels_dbm: Sequence[float], complete: bool
) -> tuple[float | None, list[Note]]:
    """The directional gain, raised where the declared EIRP or the chains themselves show more."""
    antennas, said = emission.antennas, []
    gain_dbi = array_gain_dbi(antennas)
    if (stated_dbi := antennas.directional_gain_dbi) is not None:
        if gain_dbi is not None and stated_dbi < gain_dbi - STATED_GAIN_SLACK_DB:
            said.append(notes.LOW_DIRECTIONAL_GAIN)
        gain_dbi = stated_dbi

    if emission.eirp_dbm is not None and complete:
        fed_dbm = 10 * math.log10(_sum_mw(levels_dbm)) - antennas.feed_loss_db
        implied_dbi = emission.eirp_dbm + _tolerance_db(emission) - fed_dbm
        if gain_dbi is None or implied_dbi > gain_dbi:
            gain_dbi = implied_dbi
            said.append(notes.EIRP_DECIDES)
    if gain_dbi is None:
        return None, [*said, notes.NO_GAIN]

    if stated_dbi is None and len(antennas.gains_dbi) > 1 and max(levels_dbm) > OFF_DBM:
        summed_dbi = summed_gain_dbi(antennas, levels_dbm)
        if complete and summed_dbi > gain_dbi + UNSEEN_DB:
            said.append(notes.GAIN_RAISED)
        if summed_dbi > gain_dbi + FLOAT_NOISE:
            gain_dbi = summed_dbi
    return float(gain_dbi), said


def _on_tolerance(emission: Emission) -> tuple[Note, ...]:
    return (notes.NO_TOLERANCE,) if emission.tolerance_db is None else ()


def _on_tune_up(emission: Emission, readings_dbm: Sequence[float | None]) -> Iterator[Note]:
    if not emission.target_dbm:
        return
    for chain, reading_dbm, target_dbm in zip(
        emission.chains, readings_dbm, emission.target_dbm, strict=True
    ):
        if reading_dbm is None:
            continue
        above_maximum_db = reading_dbm - (target_dbm + _tolerance_db(emission))
        if above_maximum_db > UNSEEN_DB:
            yield notes.above_tune_up(chain)
        elif above_maximum_db < -TUNE_UP_WINDOW_DB - UNSEEN_DB:
            yield notes.below_tune_up(chain)


def _tolerance_db(emission: Emission) -> float:
    return emission.tolerance_db or 0.0


def _duty_db(emission: Emission) -> float:
    return 10 * math.log10(emission.duty_cycle)


def _sum_mw(levels_dbm: Iterable[float | None]) -> float:
    return math.fsum([10 ** (level / 10) for level in levels_dbm if level is not None])
