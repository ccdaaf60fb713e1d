"""A row's inputs, and what the exposure engine makes of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from mpe_bench.core.emission import Antennas, Body, Combining, Emission
from mpe_bench.exposure.emission import Conditions, Population
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2
from mpe_bench.exposure.results import Exemption, Result
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.thresholds import MOBILE_CM
from mpe_bench.units import DIPOLE_DBI, dbm_to_mw

# The engine wants a frequency, a distance and a power. What rests on a stand-in is not reported.
_STAND_IN_MHZ, _STAND_IN_CM, _STAND_IN_DBM = 2450.0, 20.0, 0.0

_KDB_ROUTE = "kdb-447498-v06"
_KDB_LIMITS = {"head-trunk": 3.0, "limb": 7.5, "implant": 3.0}
_KDB_SAR_DIVISORS = {"head-trunk": 7.5, "limb": 18.75}  # from the exclusion value to an estimate in W/kg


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
    body: Body = "head-trunk"
    sar_w_kg: float | None = None  # a reported one, which our own export names


class RecomputedRow(NamedTuple):
    """The right figures and verdicts for a row's inputs."""

    # By quantity, in linear units: the right value, then others that a table may fairly mean by the name.
    values: dict[str, list[float]]
    complies: bool | None  # by power density
    routes: tuple[tuple[float, bool], ...]  # each valid exemption's threshold in mW, and whether it is met
    excluded: bool | None  # by the SAR exclusion value
    route_ratio: float | None  # the share of an exemption's threshold, where the verdict rests on one

    @property
    def exempt(self) -> bool | None:
        return any(exempt for _, exempt in self.routes) if self.routes else None

    def first(self, quantity: str) -> float | None:
        return next(iter(self.values.get(quantity, ())), None)


@lru_cache(maxsize=4096)
def recompute(inputs: RowInputs) -> RecomputedRow:
    result = _result(inputs)
    values = {"ratio-limit": [1.0], "exclusion-limit": [_KDB_LIMITS[inputs.body]]}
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
    if has_power and not inputs.gains_dbi and inputs.eirp_dbm is None:
        # The allowed gain does not depend on the antenna's own.
        isotropic = recompute(replace(inputs, gains_dbi=(0.0,), combining=None))
        values["max-gain"] = isotropic.values.get("max-gain", [])
    exemptions = _exemptions(inputs, result)
    values["threshold"] = [exemption.threshold_mw for exemption in reversed(exemptions)]
    exclusion = next((each for each in exemptions if each.route == _KDB_ROUTE and has_power), None)
    if exclusion:
        values |= _exclusion_values(inputs, exclusion)
    complies = values["ratio"][0] <= 1 if inputs.distance_cm and values.get("density") and limit else None
    if complies is not None and limit and (spare := 1 - values["ratio"][0]):
        values |= {"ratio-margin": [spare], "density-margin": [spare * limit]}
    needs_no_gain = has_power and result.eirp_dbm is None and inputs.span_mhz and inputs.distance_cm
    if result.ratio and (result.sar_w_kg or (needs_no_gain and result.basis == _KDB_ROUTE)):
        values |= {"ratio": [result.ratio], "margin": [1 / result.ratio]}
        complies = result.ratio <= 1
    return RecomputedRow(
        values=values,
        complies=complies,
        routes=tuple((each.threshold_mw, each.exempt) for each in exemptions if has_power),
        excluded=exclusion.exempt if exclusion else None,
        route_ratio=result.ratio if result.basis != "density" and inputs.span_mhz else None,
    )


def only_chains(inputs: RowInputs, chains: list[int]) -> RowInputs:
    gains_dbi = (
        tuple(inputs.gains_dbi[chain] for chain in chains) if len(inputs.gains_dbi) > 1 else inputs.gains_dbi
    )
    chains_dbm = tuple(inputs.chains_dbm[chain] for chain in chains)
    return replace(inputs, chains_dbm=chains_dbm, measured_dbm=(), gains_dbi=gains_dbi)


def group_ratio(radios: Sequence[Sequence[RowInputs]]) -> float | None:
    """The engine's sum for radios that transmit together, each given by its rows."""
    emissions = [
        replace(
            _emission(inputs),
            radio=str(number),
            channel=str(row),
            distance_cm=inputs.distance_cm,
            body=inputs.body,
        )
        for number, rows in enumerate(radios)
        for row, inputs in enumerate(rows)
    ]
    groups = evaluate(emissions, _conditions(radios[0][0])).simultaneous
    return groups[0].ratio if groups else None


def _result(inputs: RowInputs) -> Result:
    return evaluate([_emission(inputs)], _conditions(inputs)).results[0]


def _emission(inputs: RowInputs) -> Emission:
    low_mhz, high_mhz = inputs.span_mhz or (_STAND_IN_MHZ, _STAND_IN_MHZ)
    chains_dbm = inputs.chains_dbm or (_STAND_IN_DBM,)
    count = len(chains_dbm)
    antennas = Antennas(feed_loss_db=inputs.feed_loss_db)
    if len(inputs.gains_dbi) == count > 1 or (inputs.combining and len(inputs.gains_dbi) == 1):
        gains_dbi = inputs.gains_dbi * (count // len(inputs.gains_dbi))
        antennas = replace(antennas, gains_dbi=gains_dbi, combining=inputs.combining or "correlated")
    elif inputs.gains_dbi:
        antennas = replace(antennas, directional_gain_dbi=inputs.gains_dbi[0])
    return Emission(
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
        sar_w_kg=inputs.sar_w_kg,
    )


def _conditions(inputs: RowInputs) -> Conditions:
    return Conditions(
        rules=(inputs.rules,),
        population=inputs.population,
        distance_cm=inputs.distance_cm or _STAND_IN_CM,
        reflection=inputs.reflection,
        body=inputs.body,
    )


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
        values["h-field"] = [result.e_field_v_m / IMPEDANCE_OHM]
    if not limit:
        return values
    # Not the engine's own ratio: the limit may be a stated one, and tables give densities under 20 cm too.
    ratio = result.density_mw_cm2 / limit
    safe_cm = result.distance_cm * math.sqrt(ratio)
    values |= {
        "safe-distance": [safe_cm],
        "advised-distance": [safe_cm],
        "minimum-distance": [safe_cm, max(safe_cm, MOBILE_CM)],
    }
    if inputs.distance_cm:
        values |= {"ratio": [ratio], "margin": [1 / ratio]}
        if result.gain_dbi is not None:
            values["max-gain"] = [dbm_to_mw(result.gain_dbi) / ratio]
        if result.basis != "density" and result.ratio:
            values["ratio"].append(result.ratio)
            values["margin"].append(1 / result.ratio)
    return values


def _exemptions(inputs: RowInputs, result: Result) -> list[Exemption]:
    """Tables seldom name their route, so each valid one counts, and for the FCC those of both editions."""
    if not inputs.span_mhz or not inputs.distance_cm or not RULE_SETS[inputs.rules].routes:
        return []
    if not inputs.gains_dbi and inputs.eirp_dbm is None:
        inputs = replace(inputs, gains_dbi=(0,))
        result = _result(inputs)
    exemptions = list(result.exemptions)
    if inputs.rules == "fcc" and (inputs.distance_cm or 0) < MOBILE_CM:
        exemptions += _result(
            replace(inputs, rules="fcc-kdb-v06", gains_dbi=inputs.gains_dbi or (0,))
        ).exemptions
    return exemptions


def _exclusion_values(inputs: RowInputs, exclusion: Exemption) -> dict[str, list[float]]:
    """(P/d)·√f unrounded, with only the power rounded, and rounded as the rule prescribes."""
    if exclusion.value is None:
        return {}
    per_mw = _KDB_LIMITS[inputs.body] / exclusion.threshold_mw
    values = [per_mw * exclusion.compared_mw, exclusion.value, per_mw * round(exclusion.compared_mw)]
    values = [value for value in values if value > 0]
    return {
        "exclusion-value": values,
        "estimated-sar": [value / _KDB_SAR_DIVISORS[inputs.body] for value in values],
    }
