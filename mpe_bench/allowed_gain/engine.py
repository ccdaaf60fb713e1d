"""From judged channels to the highest antenna gain of each mode."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.allowed_gain import bounds, notes
from mpe_bench.allowed_gain.results import AllowedGain, Decider, GainBound, strictness
from mpe_bench.core.emission import Emission
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.notes import EIRP_DECIDES
from mpe_bench.exposure.results import Evaluation, Result, by_emission
from mpe_bench.power_limits.facts import ChannelFacts
from mpe_bench.power_limits.results import PowerEvaluation, PowerResult
from mpe_bench.power_limits.tables import OWN

FLOAT_NOISE_DB = 1e-10  # less than either kind of check forgives

# By radio and rule set, then by population: what the other radios cost.
Costs = dict[tuple[str, str], dict[str, GainBound]]


class JudgedChannel(NamedTuple):
    """A channel whose antennas all have the same gain, with its results."""

    emission: Emission
    results: Sequence[Result]
    power: Sequence[PowerResult]


def allowed_gains(
    channels: Sequence[ChannelFacts],
    conditions: Conditions,
    exposure: Evaluation,
    power: PowerEvaluation | None,
    regions: Sequence[str],
    *,
    in_every_region: bool = False,
) -> tuple[AllowedGain, ...]:
    """One for each radio, mode and rule set. The strictest channel and population counts.

    A rule set goes with the power limits of its own authority, or with those of every region if asked.
    """
    results = by_emission(exposure.results, [facts.emission for facts in channels])
    modes: dict[tuple[str, str], list[JudgedChannel]] = {}
    for index, facts in enumerate(channels):
        channel = JudgedChannel(facts.emission, results[index], power.by_channel[index] if power else ())
        if _has_unequal_antennas(facts.emission):
            channel = _with_equal_antennas(facts, conditions, regions)
        modes.setdefault((facts.emission.radio, facts.emission.mode), []).append(channel)
    costs = _costs(exposure)
    return tuple(
        _of_mode(
            own, rules, regions if in_every_region else [_authority(rules)], costs.get((radio, rules), {})
        )
        for (radio, _), own in modes.items()
        for rules in conditions.rules
    )


def _authority(rules: str) -> str:
    """The region of power limits that goes with a rule set: "ised" for "ised-6"."""
    return rules.partition("-")[0]


def _has_unequal_antennas(emission: Emission) -> bool:
    return emission.antennas.directional_gain_dbi is None and len(set(emission.antennas.gains_dbi)) > 1


def _with_equal_antennas(
    facts: ChannelFacts, conditions: Conditions, regions: Sequence[str]
) -> JudgedChannel:
    """Each antenna is raised to the best. Then every rule's directional gain follows that one figure."""
    from mpe_bench.power_limits.engine import judge_power

    antennas = facts.emission.antennas
    equal = replace(antennas, gains_dbi=(max(antennas.gains_dbi),) * len(antennas.gains_dbi))
    emission = replace(facts.emission, antennas=equal)
    return JudgedChannel(
        emission=emission,
        results=evaluate([emission], replace(conditions, simultaneous=())).results,
        power=judge_power(facts._replace(emission=emission), regions),
    )


def _costs(exposure: Evaluation) -> Costs:
    """Of several groups that a radio is in, the one that leaves it least."""
    results: dict[tuple[str, str, str], list[Result]] = {}
    for result in exposure.results if exposure.simultaneous else ():
        results.setdefault((result.radio, result.rules, result.population), []).append(result)
    costs: Costs = {}
    for group in exposure.simultaneous:
        own = [
            each for radio in group.radios for each in results.get((radio, group.rules, group.population), ())
        ]
        for radio in group.radios:
            cost = bounds.cost_of_others(radio, group, own)
            so_far = costs.setdefault((radio, group.rules), {})
            so_far[group.population] = min(cost, so_far.get(group.population, cost), key=strictness)
    return costs


def _of_mode(
    channels: Sequence[JudgedChannel], rules: str, regions: Sequence[str], costs: dict[str, GainBound]
) -> AllowedGain:
    found: dict[Decider, list[GainBound]] = {"exposure": [], "together": [], "power": []}
    for channel in channels:
        for decider, bound in _of_channel(channel, rules, regions, costs):
            found[decider].append(bound)
    lowest = {decider: min(each, key=strictness) for decider, each in found.items() if each}
    decided_by = min(lowest, key=lambda decider: strictness(lowest[decider]))

    said = [bound.note for bound in (lowest[decided_by], *lowest.values()) if bound.note]
    judged = [[each for each in channel.power if each.region in (*regions, OWN.id)] for channel in channels]
    if not all(judged):
        said.append(notes.ONLY_EXPOSURE)
    if any(check.verdict == "not-measured" for own in judged for each in own for check in each.checks):
        said.append(notes.PSD_NOT_MEASURED)
    emissions = [channel.emission for channel in channels]
    return AllowedGain(
        radio=emissions[0].radio,
        mode=emissions[0].mode,
        rules=rules,
        exposure_dbi=_rounded_down(lowest["exposure"]),
        together_dbi=_rounded_down(lowest.get("together")),
        power_dbi=_rounded_down(lowest.get("power")),
        allowed_dbi=_rounded_down(lowest[decided_by]),
        decided_by=decided_by,
        power_rule=lowest["power"].rule if "power" in lowest else None,
        directional=any(map(_states_array_gain, emissions)),
        notes=tuple(dict.fromkeys(said)),
    )


def _of_channel(
    channel: JudgedChannel, rules: str, regions: Sequence[str], costs: dict[str, GainBound]
) -> Iterator[tuple[Decider, GainBound]]:
    gain_dbi = _gain_dbi(channel)
    no_gain = GainBound(None, notes.NOT_BY_DENSITY if channel.emission.eirp_dbm is None else notes.RADIATED)
    for result in channel.results:
        if result.rules == rules:
            alone = no_gain if gain_dbi is None else bounds.by_exposure(result, gain_dbi)
            yield "exposure", alone
            if cost := costs.get(result.population):
                yield "together", _added(alone, cost)
    for each in channel.power:
        if each.region in (*regions, OWN.id):
            yield "power", no_gain if gain_dbi is None else bounds.by_power(each, gain_dbi)


def _gain_dbi(channel: JudgedChannel) -> float | None:
    """The gain that the results follow decibel for decibel, if there is one."""
    emission, antennas = channel.emission, channel.emission.antennas
    if emission.eirp_dbm is not None and len(emission.chains) > 1:
        return None
    if any(EIRP_DECIDES in result.notes for result in channel.results):
        return None
    if antennas.directional_gain_dbi is not None:
        return antennas.directional_gain_dbi
    return max(antennas.gains_dbi, default=None)


def _states_array_gain(emission: Emission) -> bool:
    return emission.antennas.directional_gain_dbi is not None and len(emission.chains) > 1


def _added(alone: GainBound, cost: GainBound) -> GainBound:
    if alone.dbi is None:
        return alone
    return cost if cost.dbi is None else GainBound(alone.dbi + cost.dbi, cost.note)


def _rounded_down(bound: GainBound | None) -> float | None:
    if bound is None or bound.dbi is None or not math.isfinite(bound.dbi):
        return None
    return math.floor(100 * (bound.dbi + FLOAT_NOISE_DB)) / 100
