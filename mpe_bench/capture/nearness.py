"""The level from which a channel is near, known ahead so that its repeats need no second visit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mpe_bench.core.emission import Emission
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.results import by_emission
from mpe_bench.exposure.uncertainty import Contribution, expanded_db
from mpe_bench.inputs.device import Device
from mpe_bench.power_limits.engine import judge_power
from mpe_bench.power_limits.facts import ChannelFacts


def near_levels_dbm(device: Device, budget: Iterable[Contribution]) -> list[float]:
    """For each channel, the power per chain that reaches the warning line of any limit; inf if none does."""
    conditions = replace(device.conditions, simultaneous=())
    line = min(conditions.warn_at, 10 ** (-(expanded_db(list(budget)) or 0.0) / 10))
    emissions = [_at_1_mw(channel.emission) for channel in device.channels]
    results = by_emission(evaluate(emissions, conditions).results, emissions)
    ratios = (max(result.ratio or 0.0 for result in of_channel) for of_channel in results)
    by_exposure_dbm = (10 * math.log10(line / ratio) if ratio else math.inf for ratio in ratios)
    by_power_dbm = (
        _power_limit_dbm(channel.facts(emission), device.power_limits) + 10 * math.log10(line)
        for channel, emission in zip(device.channels, emissions, strict=True)
    )
    return list(map(min, by_exposure_dbm, by_power_dbm))


def _power_limit_dbm(at_1_mw: ChannelFacts, regions: Sequence[str]) -> float:
    """Per chain. A region that has no rule for the channel doesn't hide the limits of the others."""
    margins_db = (check.margin_db for result in judge_power(at_1_mw, regions) for check in result.checks)
    return min((margin_db for margin_db in margins_db if margin_db is not None), default=math.inf)


def _at_1_mw(emission: Emission) -> Emission:
    levels_dbm = (0.0,) * len(emission.chains)
    return replace(emission, origin="measured", chains_dbm=levels_dbm, target_dbm=None, tolerance_db=None)


def tuned_up_dbm(emission: Emission, levels_dbm: dict[int, float]) -> float:
    """The mean power per chain that would be evaluated, judging by the chains known so far."""
    tolerance_db = emission.tolerance_db or 0.0
    if emission.target_dbm:
        maxima = zip(emission.chains, emission.target_dbm, strict=True)
        known = [max(levels_dbm.get(chain, -math.inf), target + tolerance_db) for chain, target in maxima]
    else:
        known = [level + tolerance_db for level in levels_dbm.values()]
    return 10 * math.log10(sum(10 ** (level / 10) for level in known) / len(known)) if known else -math.inf
