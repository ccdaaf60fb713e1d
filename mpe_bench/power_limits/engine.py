"""From a channel to its verdicts on transmit power. Every command's is made here."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_bench.power_limits import notes
from mpe_bench.power_limits.judge import judge
from mpe_bench.power_limits.level import level_of
from mpe_bench.power_limits.results import PowerResult, least
from mpe_bench.power_limits.tables import OWN, REGIONS
from mpe_bench.power_limits.transmission import Transmission

WARN_AT = 0.8  # the share of a limit from which a channel is near


def judge_power(
    transmission: Transmission, regions: Sequence[str], warn_at: float = WARN_AT
) -> tuple[PowerResult, ...]:
    """A result for each region, and for the channel's own `power_limit`, which needs no asking."""
    level = level_of(transmission.emission)
    results = {region: judge(transmission, level, region, warn_at) for region in regions}
    own = judge(transmission, level, OWN.id, warn_at) if transmission.operation.power_limit else None
    if own is not None:
        without_rule = [REGIONS[region].title for region, result in results.items() if result is None]
        said = (*own.binding.notes, *(notes.own_limit_stands_in(title) for title in without_rule))
        binding = own.binding._replace(notes=said)
        checks = tuple(binding if check is own.binding else check for check in own.checks)
        results[OWN.id] = own._replace(checks=checks, binding=binding)
    return tuple(result for result in results.values() if result is not None)


def headroom_db(transmission: Transmission, regions: Sequence[str]) -> float | None:
    """How far the tune-up maximum lies under the nearest limit, whatever the unstated keys are.

    None where that cannot be known: a chain has no reading, no rule covers the channel, or none is asked for.
    """
    return least(result.headroom_db for result in judge_power(transmission, regions))


def highest_gain_dbi(transmission: Transmission, regions: Sequence[str]) -> float | None:
    """The highest directional gain that the limits allow at the tune-up maximum, before the feed loss.

    It is the gain as the power limits count it: for 802.11 with CDD, that of the best antenna. inf: they
    allow any. -inf: the power is too high for any. None: as for `headroom_db`.
    """
    emission = transmission.emission
    antennas = emission.antennas
    if not antennas.gains_dbi and antennas.directional_gain_dbi is None and emission.eirp_dbm is None:
        isotropic = replace(antennas, gains_dbi=(0.0,) * len(emission.chains))
        transmission = transmission._replace(emission=replace(emission, antennas=isotropic))
    return least(result.highest_gain_dbi for result in judge_power(transmission, regions))
