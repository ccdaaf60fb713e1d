"""Which of a radio's keys a mode inherits. A key on the mode is never cancelled by one of them."""

from mpe_bench.exposure.emission import Conditions
from mpe_bench.inputs.schema.device import ModeKeys, RadioKeys, SharedKeys

RADIATED_POWER_KEYS = frozenset({"eirp", "erp", "field"})


def with_inherited(own: ModeKeys, radio: RadioKeys) -> ModeKeys:
    """The mode's keys, filled up with the radio's."""
    offered = radio.model_fields_set & SharedKeys.model_fields.keys()
    inherited = offered - own.model_fields_set - _would_cancel(own, radio)
    return own.model_copy(update={key: getattr(radio, key) for key in inherited})


def _would_cancel(own: ModeKeys, radio: RadioKeys) -> set[str]:
    """The radio's keys that would leave one of the mode's without effect."""
    keys: set[str] = set()
    if own.model_fields_set & {"target", *RADIATED_POWER_KEYS}:
        keys |= RADIATED_POWER_KEYS
    if own.model_fields_set & RADIATED_POWER_KEYS:
        keys.add("target")
    if own.antennas or own.combining:
        keys.add("directional_gain")  # it was stated for another array
    if own.bandwidth and radio.bandwidth and own.bandwidth != radio.bandwidth:
        keys |= {"bandwidth_26db", "bandwidth_99"}  # they were stated for another signal
    if own.combining:
        keys.add("streams")  # several streams would take away the array gain of a correlated mode
    if _antenna_count(own) > (_antenna_count(radio) or max(radio.chains or [0]) + 1):
        keys.add("chains")  # the radio's list would leave out the antennas that the mode adds
    if own.streams and radio.combining == "uncorrelated":
        chains = own.chains or (None if "chains" in keys else radio.chains)
        count = len(chains) if chains else _antenna_count(own) or _antenna_count(radio)
        if own.streams < count:
            keys.add("combining")  # some chains then carry the same stream
    return keys


def beyond_radios_sar(own: ModeKeys, radio: RadioKeys, conditions: Conditions) -> str | None:
    """The mode's key, if any, that takes it outside what the radio's reported SAR holds for."""
    if radio.sar is None or "sar" in own.model_fields_set:
        return None
    radios_cm = conditions.distance_cm if radio.distance is None else radio.distance
    if own.distance is not None and own.distance < radios_cm:
        return "distance"
    if own.body not in (None, radio.body or conditions.body):
        return "body"
    if own.target and radio.target and _highest_target_dbm(own) > _highest_target_dbm(radio):
        return "target"
    for key in ("tolerance", "duty_cycle"):
        owns, radios = getattr(own, key), getattr(radio, key)
        if None not in (owns, radios) and owns > radios:
            return key
    return None


def _highest_target_dbm(keys: SharedKeys) -> float:
    by_channel = keys.target.values() if isinstance(keys.target, dict) else [keys.target or []]
    return max(dbm + (tolerance_db or 0.0) for chains in by_channel for dbm, tolerance_db in chains)


def _antenna_count(keys: SharedKeys) -> int:
    if isinstance(keys.antennas, dict):
        return max(len(gains) for gains in keys.antennas.values())
    return len(keys.antennas or ())
