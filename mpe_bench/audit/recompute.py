"""A row's inputs, and what the exposure engine makes of them."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from mpe_bench.exposure.emission import Antennas, Combining, Conditions, Emission, Population
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2
from mpe_bench.exposure.results import Result
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.thresholds import MOBILE_CM
from mpe_bench.units import DIPOLE_DBI, dbm_to_mw

# The engine wants a frequency, a distance and a power. What rests on a stand-in is not reported.
_STAND_IN_MHZ, _STAND_IN_CM, _STAND_IN_DBM = 2450.0, 20.0, 0.0

_KDB_ROUTE, _KDB_LIMIT = "kdb-447498-v06", 3.0


@dataclass(frozen=True, slots=True)
class RowInputs:
    """What a row's results follow from. What is not known is None or empty."""

    span_mhz: tuple[float, float] | None = None
    chains_dbm: tuple[float, ...] = ()  # before the tolerance
    measured_dbm: tuple[float, ...] = ()  # where the table has them beside its tune-up powers
    eirp_dbm: float | None = None  # instead of chains
    tolerance_db: float = 0.0
    gains_dbi: tuple[float, ...] = ()  # one, or one per chain
    combining: Combining | None = None  # None: a single gain is the directional gain
    feed_loss_db: float = 0.0
    duty_cycle: float = 1.0
    distance_cm: float | None = None
    population: Population = "general"
    reflection: float | Literal["ground"] = 1.0
    rules: str = "fcc"
    limit_mw_cm2: float | None = None  # instead of the rule set's


class RecomputedRow(NamedTuple):
    """The right figures and verdicts for a row's inputs."""

    # By quantity, in linear units: the right value, then others that a table may fairly mean by the name.
    values: dict[str, list[float]]
    complies: bool | None  # by power density
    exempt: bool | None

    def first(self, quantity: str) -> float | None:
        return next(iter(self.values.get(quantity, ())), None)


@lru_cache(maxsize=4096)
def recompute(inputs: RowInputs) -> RecomputedRow:
    result = _result(inputs)
    values: dict[str, list[float]] = {}
    if limit := inputs.limit_mw_cm2 or (inputs.span_mhz and result.limit_mw_cm2):
        values["limit"] = [limit]
        values["field-limit"] = [math.sqrt(limit * W_M2_PER_MW_CM2 * IMPEDANCE_OHM)]
    if inputs.gains_dbi:
        used_dbi = [result.gain_dbi] if result.gain_dbi is not None else []
        values["gain"] = [dbm_to_mw(gain) for gain in (*used_dbi, *inputs.gains_dbi)]
    has_power = bool(inputs.chains_dbm) or inputs.eirp_dbm is not None
    if has_power:
        values |= _powers(inputs, result)
        values |= _exposure(inputs, result, limit or None)
    exempt = _add_exemptions(values, inputs, result, has_power)
    complies = values["ratio"][0] <= 1 if inputs.distance_cm and values.get("density") and limit else None
    return RecomputedRow(values, complies, exempt)


def _result(inputs: RowInputs) -> Result:
    low_mhz, high_mhz = inputs.span_mhz or (_STAND_IN_MHZ, _STAND_IN_MHZ)
    chains_dbm = inputs.chains_dbm or (_STAND_IN_DBM,)
    count = len(chains_dbm)
    antennas = Antennas(feed_loss_db=inputs.feed_loss_db)
    if len(inputs.gains_dbi) == count > 1 or (inputs.combining and len(inputs.gains_dbi) == 1):
        gains_dbi = inputs.gains_dbi * (count // len(inputs.gains_dbi))
        antennas = replace(antennas, gains_dbi=gains_dbi, combining=inputs.combining or "correlated")
    elif inputs.gains_dbi:
        antennas = replace(antennas, directional_gain_dbi=inputs.gains_dbi[0])
    emission = Emission(
        radio="",
        mode="",
        channel="",
        frequency_mhz=low_mhz,
        frequency_high_mhz=high_mhz if high_mhz > low_mhz else None,
        chains=tuple(range(count)),
        antennas=antennas,
        duty_cycle=inputs.duty_cycle,
        target_dbm=chains_dbm if inputs.eirp_dbm is None else None,
        tolerance_db=inputs.tolerance_db,
        eirp_dbm=inputs.eirp_dbm,
    )
    conditions = Conditions(
        rules=(inputs.rules,),
        population=inputs.population,
        distance_cm=inputs.distance_cm or _STAND_IN_CM,
        reflection=inputs.reflection,
    )
    return evaluate([emission], conditions).results[0]


def _powers(inputs: RowInputs, result: Result) -> dict[str, list[float]]:
    """Tables print a power at any stage between the radio and the air."""
    level_dbm = result.evaluated_dbm if result.evaluated_dbm is not None else result.eirp_dbm
    if level_dbm is None:
        return {}
    tolerance, loss = dbm_to_mw(inputs.tolerance_db), dbm_to_mw(-inputs.feed_loss_db)
    later = (1.0, inputs.duty_cycle, loss, loss * inputs.duty_cycle)
    total_mw = dbm_to_mw(level_dbm)
    chains_mw = [dbm_to_mw(level) * tolerance for level in inputs.chains_dbm]
    measured_mw = [dbm_to_mw(level) for level in inputs.measured_dbm]
    totals = [total_mw / tolerance, *(total_mw * stage for stage in later)]
    if measured_mw:
        totals.insert(0, math.fsum(measured_mw))
    tuned_up = [power * stage for power in (total_mw, *chains_mw) for stage in later]
    return {
        "total": totals,
        "tune-up": tuned_up,
        "power": [*totals, *tuned_up, *(power / tolerance for power in chains_mw), *measured_mw],
    }


def _exposure(inputs: RowInputs, result: Result, limit: float | None) -> dict[str, list[float]]:
    if result.eirp_dbm is None or result.density_mw_cm2 is None or result.e_field_v_m is None:
        return {}
    eirp_mw = dbm_to_mw(result.eirp_dbm)
    values = {"eirp": [eirp_mw, eirp_mw / inputs.duty_cycle]}
    values["erp"] = [power * dbm_to_mw(-DIPOLE_DBI) for power in values["eirp"]]
    if inputs.distance_cm:
        values |= {"density": [result.density_mw_cm2], "field": [result.e_field_v_m]}
    if not limit:
        return values
    # Not the engine's own ratio: the limit may be a stated one, and tables give densities under 20 cm too.
    ratio = result.density_mw_cm2 / limit
    safe_cm = result.distance_cm * math.sqrt(ratio)
    values |= {"safe-distance": [safe_cm], "minimum-distance": [safe_cm, max(safe_cm, MOBILE_CM)]}
    if inputs.distance_cm:
        values |= {"ratio": [ratio], "margin": [1 / ratio]}
        if result.gain_dbi is not None:
            values["max-gain"] = [dbm_to_mw(result.gain_dbi) / ratio]
        if result.basis != "density" and result.ratio:
            values["ratio"].append(result.ratio)
            values["margin"].append(1 / result.ratio)
    return values


def _add_exemptions(
    values: dict[str, list[float]], inputs: RowInputs, result: Result, has_power: bool
) -> bool | None:
    """Tables seldom name their route, so each valid one counts, and for the FCC those of both editions."""
    if not inputs.span_mhz or not inputs.distance_cm or not RULE_SETS[inputs.rules].routes:
        return None
    results = (
        [result]
        if inputs.gains_dbi or inputs.eirp_dbm is not None
        else [_result(replace(inputs, gains_dbi=(0,)))]
    )
    if inputs.rules == "fcc" and inputs.distance_cm < MOBILE_CM:
        results.append(_result(replace(inputs, rules="fcc-kdb-v06", gains_dbi=inputs.gains_dbi or (0,))))
    exemptions = [exemption for each in results for exemption in each.exemptions]
    values["threshold"] = [exemption.threshold_mw for exemption in reversed(exemptions)]
    if not has_power:
        return None
    for exemption in exemptions:
        if exemption.route == _KDB_ROUTE and exemption.value is not None:
            unrounded = _KDB_LIMIT * exemption.compared_mw / exemption.threshold_mw
            values["exclusion-value"] = [unrounded, exemption.value]
    return any(exemption.exempt for exemption in exemptions)
