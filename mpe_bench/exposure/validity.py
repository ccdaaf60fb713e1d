"""The last line of defence against nonsense. Each test is written so that NaN fails it."""

from mpe_bench.core.emission import Emission
from mpe_bench.exposure.emission import Conditions

SPAN_DB = 300.0  # beyond anything physical, and far from overflow
HUGE = 1e12


def is_level(value_db: float | None) -> bool:
    return value_db is not None and -SPAN_DB <= value_db <= SPAN_DB


def fault_in_conditions(conditions: Conditions) -> str | None:
    """What is unusable, if anything."""
    if not (conditions.distance_cm == 0 or 1 / HUGE <= conditions.distance_cm <= HUGE):
        return "distance"
    if not 0 < conditions.warn_at <= 1:
        return "warning level"
    if conditions.reflection != "ground" and not 1 <= conditions.reflection <= HUGE:
        return "reflection factor"
    return None


def fault_in_emission(emission: Emission) -> str | None:
    """What is unusable, if anything. An unusable reading is no fault: it counts as missing."""
    antennas, count, top_mhz = emission.antennas, len(emission.chains), emission.frequency_high_mhz
    if (
        not 1 / HUGE
        <= emission.frequency_mhz
        <= (emission.frequency_mhz if top_mhz is None else top_mhz)
        <= HUGE
    ):
        return "frequency"
    if not count or len(emission.chains_dbm) > count:
        return "list of chains"
    if not 1 / HUGE <= emission.duty_cycle <= 1:
        return "duty cycle"
    if not _per_chain(emission.target_dbm or (), count) or not is_level(emission.eirp_dbm or 0):
        return "declared power"
    if not _per_chain(antennas.gains_dbi, count) or not is_level(antennas.directional_gain_dbi or 0):
        return "antenna gain"
    if not antennas.streams >= 1:
        return "number of streams"
    if not 0 <= antennas.feed_loss_db <= SPAN_DB:
        return "feed loss"
    if not 0 <= (emission.tolerance_db or 0) <= SPAN_DB:
        return "tune-up tolerance"
    if not 0 <= (emission.uncertainty_db or 0) <= SPAN_DB:
        return "uncertainty"
    if emission.sar_w_kg is not None and not 0 < emission.sar_w_kg <= HUGE:
        return "reported SAR"
    return None


def _per_chain(values_db: tuple[float, ...], count: int) -> bool:
    return not values_db or (len(values_db) == count and all(map(is_level, values_db)))
