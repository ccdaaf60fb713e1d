"""How far a table's statement exceeds what was evaluated, and the emission that it describes."""

from dataclasses import replace
from math import isfinite, pi
from typing import NamedTuple

from mpe_bench.core.emission import Emission
from mpe_bench.exposure.results import Result
from mpe_bench.exposure.sar import reported_w_kg
from mpe_bench.exposure.source import STATED_GAIN_SLACK_DB, UNSEEN_DB, chain_levels_dbm, source_of
from mpe_bench.power_tables.row_statements import sum_dbm
from mpe_bench.power_tables.statements import ROUNDING_DB, StatedFigure
from mpe_bench.units import dbm_to_mw, mw_to_dbm

RADIATED = ("eirp", "average-eirp", "density", "ratio", "safe-distance")
GAINS = ("gain", "directional-gain", "array-gain")
_DISTANCE_SLACK_DB = 0.15  # 20 cm may be given as 8 in
_SAME_DISTANCE_DB = 1.0


class Excess(NamedTuple):
    """A stated value beside the evaluated one, both in the unit of the statement's quantity."""

    by_db: float
    used: float


def excess_of(stated: StatedFigure, emission: Emission, results: list[Result]) -> Excess | None:
    """None if the evaluation covers what is stated."""
    used = _used(stated, emission, results)
    if used is None:
        return None
    slack_db = UNSEEN_DB
    match stated.quantity:
        case "distance":
            by_db, slack_db = 2 * mw_to_dbm(used / stated.value) if stated.value else 0.0, _DISTANCE_SLACK_DB
        case "safe-distance":
            by_db, slack_db = 2 * mw_to_dbm(stated.value / used) if used else 0.0, _DISTANCE_SLACK_DB
        case "duty" | "chain-count" | "density" | "ratio":
            by_db = mw_to_dbm(stated.value / used) if used else 0.0
        case "feed-loss":
            by_db = used - stated.value
        case "gain" | "directional-gain" | "array-gain":
            by_db, slack_db = stated.value - used, STATED_GAIN_SLACK_DB
        case _:
            by_db = stated.value - used
    return Excess(by_db=by_db, used=used) if by_db > slack_db else None


def as_stated(emission: Emission, stated: StatedFigure, excess: Excess, results: list[Result]) -> Emission:
    """The emission, raised as far as it still falls short of the statement. `results` are of the original."""
    antennas = emission.antennas
    match stated.quantity:
        case "power" | "target":
            return _at_power(emission, stated.chains, stated.value)
        case "chain-count":
            return _at_power(emission, (), (results[0].evaluated_dbm or 0.0) + excess.by_db)
        case "duty":
            return replace(emission, duty_cycle=max(emission.duty_cycle, stated.value))
        case "feed-loss":
            return replace(
                emission, antennas=replace(antennas, feed_loss_db=min(antennas.feed_loss_db, stated.value))
            )
        case "gain" if _is_of_one_antenna(stated, emission, results[0]):
            gains_dbi = tuple(
                max(gain_dbi, stated.value) if chain in (stated.chains or emission.chains) else gain_dbi
                for chain, gain_dbi in zip(emission.chains, antennas.gains_dbi, strict=True)
            )
            return replace(emission, antennas=replace(antennas, gains_dbi=gains_dbi))
        case "gain" | "directional-gain" | "array-gain":
            gain_dbi = (results[0].gain_dbi or 0.0) + excess.by_db
            return replace(emission, antennas=replace(antennas, directional_gain_dbi=gain_dbi))
    if stated.quantity not in RADIATED:
        return emission
    eirp_dbm = _burst_eirp_dbm(results[0]) + _radiated_by_db(stated, excess, results)
    eirp_dbm -= emission.tolerance_db or 0.0  # the engine adds it
    return replace(
        emission, eirp_dbm=eirp_dbm if emission.eirp_dbm is None else max(eirp_dbm, emission.eirp_dbm)
    )


def _used(stated: StatedFigure, emission: Emission, results: list[Result]) -> float | None:
    result = results[0]
    match stated.quantity:
        case "power" | "target":
            levels_dbm = _levels_dbm(emission)
            if not stated.chains and levels_dbm:
                return sum_dbm(levels_dbm)
            return min((levels_dbm[chain] for chain in stated.chains if chain in levels_dbm), default=None)
        case "gain" if _is_of_one_antenna(stated, emission, result):
            gains = zip(emission.chains, emission.antennas.gains_dbi, strict=True)
            named = [gain_dbi for chain, gain_dbi in gains if chain in stated.chains]
            return min(named, default=max(emission.antennas.gains_dbi))
        case "gain" | "directional-gain":
            return result.gain_dbi or 0.0
        case "array-gain":
            return (result.gain_dbi or 0.0) - max(emission.antennas.gains_dbi, default=0.0)
        case "duty":
            return emission.duty_cycle
        case "feed-loss":
            return emission.antennas.feed_loss_db
        case "chain-count":
            return len(emission.chains) if _levels_dbm(emission) else None
        case "distance":
            return None if _is_safe_distance(stated, results) else result.distance_cm
        case "safe-distance":
            return result.distance_cm
        case "ratio":
            return max(each.ratio or 0.0 for each in results)
    if result.evaluated_dbm is None and result.eirp_dbm is None:
        return None
    average_dbm = _burst_eirp_dbm(result) + mw_to_dbm(result.duty_cycle)
    match stated.quantity:
        case "eirp":
            return _burst_eirp_dbm(result)
        case "average-eirp":
            return average_dbm
        case "density":
            at_cm = stated.distance_cm or result.distance_cm
            in_free_space = dbm_to_mw(average_dbm) / (4 * pi * at_cm**2) if at_cm else 0.0
            scale = (result.distance_cm / at_cm) ** 2 if at_cm else 0.0
            return max(in_free_space, *((each.density_mw_cm2 or 0.0) * scale for each in results))
    return None


def _radiated_by_db(stated: StatedFigure, excess: Excess, results: list[Result]) -> float:
    if stated.quantity != "safe-distance":
        return excess.by_db
    # Beyond the device's distance, it says that the limit is exceeded there.
    return excess.by_db - mw_to_dbm(max(each.ratio or 0.0 for each in results) or 1.0)


def _burst_eirp_dbm(result: Result) -> float:
    if result.eirp_dbm is None:
        return result.evaluated_dbm or 0.0
    return result.eirp_dbm - mw_to_dbm(result.duty_cycle)


def _is_of_one_antenna(stated: StatedFigure, emission: Emission, result: Result) -> bool:
    """A bare "Gain" is each antenna's, unless it is the directional gain that was evaluated."""
    antennas = emission.antennas
    if antennas.directional_gain_dbi is not None or len(antennas.gains_dbi) != len(emission.chains):
        return False
    return abs(stated.value - (result.gain_dbi or 0.0)) > ROUNDING_DB or _names_its_antenna(stated)


def _names_its_antenna(stated: StatedFigure) -> bool:
    return bool(stated.column and stated.column.meaning.chain)


def _is_safe_distance(stated: StatedFigure, results: list[Result]) -> bool:
    """ "Minimum distance" heads the distance that is kept as often as the one that is needed."""
    if not stated.column or stated.column.meaning.role != "safe-distance":
        return False
    needed_cm = (each.safe_distance_cm for each in results)
    return any(cm and abs(2 * mw_to_dbm(stated.value / cm)) < _SAME_DISTANCE_DB for cm in needed_cm)


def _levels_dbm(emission: Emission) -> dict[int, float]:
    """Each chain's power after the device file's tune-up. None, if only its radiated power is known."""
    if not emission.chains_dbm and not emission.target_dbm:
        return {}
    levels = zip(emission.chains, chain_levels_dbm(emission), strict=True)
    return {chain: dbm for chain, dbm in levels if isfinite(dbm)}


def _at_power(emission: Emission, chains: tuple[int, ...], power_dbm: float) -> Emission:
    """With each of `chains` at that power at least, or else their sum."""
    levels_dbm = _levels_dbm(emission)
    short_db = 0.0 if chains else max(power_dbm - sum_dbm(levels_dbm), 0.0)
    raised_dbm = {
        chain: max(dbm, power_dbm) if chain in chains else dbm + short_db for chain, dbm in levels_dbm.items()
    }
    eirp_dbm = None if emission.eirp_dbm is None else emission.eirp_dbm + (emission.tolerance_db or 0.0)
    if sar_w_kg := reported_w_kg(emission, source_of(emission)):  # SAR grows with the power
        sar_w_kg *= dbm_to_mw(max((raised_dbm[chain] - dbm for chain, dbm in levels_dbm.items()), default=0))
    return replace(
        emission,
        origin="imported",
        chains_dbm=tuple(map(raised_dbm.get, emission.chains)),
        target_dbm=None,
        tolerance_db=0.0,
        eirp_dbm=eirp_dbm,
        sar_w_kg=sar_w_kg,
    )
