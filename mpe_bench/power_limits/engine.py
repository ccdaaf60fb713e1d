"""From a channel to its verdicts on transmit power. Every command's is made here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mpe_bench.core.verdict import worst
from mpe_bench.power_limits import notes
from mpe_bench.power_limits.facts import ChannelFacts
from mpe_bench.power_limits.judge import judge
from mpe_bench.power_limits.level import level_of
from mpe_bench.power_limits.results import PowerEvaluation, PowerResult, least
from mpe_bench.power_limits.tables import OWN, REGIONS

WARN_AT = 0.8  # the share of a limit from which a channel is near


def evaluate_power(
    channels: Iterable[ChannelFacts], regions: Sequence[str], warn_at: float = WARN_AT
) -> PowerEvaluation | None:
    """None if no region is asked for and no channel has a limit of its own."""
    by_channel = tuple(judge_power(facts, regions, warn_at) for facts in channels)
    verdicts = [result.verdict for results in by_channel for result in results]
    return PowerEvaluation(worst(verdicts), by_channel) if verdicts else None


def judge_power(
    facts: ChannelFacts, regions: Sequence[str], warn_at: float = WARN_AT
) -> tuple[PowerResult, ...]:
    """A result for each region, and for the channel's own `power_limit`, which needs no asking."""
    if not regions and not facts.operation.power_limit:
        return ()
    level = level_of(facts.emission)
    results = {region: judge(facts, level, region, warn_at) for region in regions}
    own = judge(facts, level, OWN.id, warn_at) if facts.operation.power_limit else None
    if own is not None:
        without_rule = [REGIONS[region].title for region, result in results.items() if result is None]
        said = (*own.binding.notes, *(notes.own_limit_stands_in(title) for title in without_rule))
        binding = own.binding._replace(notes=said)
        checks = tuple(binding if check is own.binding else check for check in own.checks)
        results[OWN.id] = own._replace(checks=checks, binding=binding)
    return tuple(result for result in results.values() if result is not None)


def headroom_db(facts: ChannelFacts, regions: Sequence[str]) -> float | None:
    """How far the tune-up maximum lies under the nearest limit, whatever the unstated keys are.

    None where that cannot be known: a chain has no reading, no rule covers the channel, or none is asked for.
    """
    return least(result.headroom_db for result in judge_power(facts, regions))


def highest_gain_dbi(facts: ChannelFacts, regions: Sequence[str]) -> float | None:
    """The highest directional gain that the limits allow at the tune-up maximum, before the feed loss.

    It is the gain as the power limits count it: for 802.11 with CDD, that of the best antenna. inf: they
    allow any. -inf: the power is too high for any. None: as for `headroom_db`.
    """
    emission = facts.emission
    antennas = emission.antennas
    if not antennas.gains_dbi and antennas.directional_gain_dbi is None and emission.eirp_dbm is None:
        isotropic = replace(antennas, gains_dbi=(0.0,) * len(emission.chains))
        facts = facts._replace(emission=replace(emission, antennas=isotropic))
    return least(result.highest_gain_dbi for result in judge_power(facts, regions))
