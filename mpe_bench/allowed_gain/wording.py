"""Allowed gains in the words that the terminal and the exhibit share."""

from collections.abc import Sequence

from mpe_bench.allowed_gain import notes
from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.exposure import rounding

_NONE_IS_LOW_ENOUGH = (notes.OTHERS_USE_ALL, notes.POWER_TOO_HIGH)


def allowed(gain: AllowedGain) -> str:
    if gain.allowed_dbi is not None:
        return rounding.gain(gain.allowed_dbi)
    return "none" if any(note in _NONE_IS_LOW_ENOUGH for note in gain.notes) else "unknown"


def by_power(gain: AllowedGain) -> str:
    if notes.ANY_GAIN in gain.notes:
        return "any"
    if gain.power_dbi is None and notes.ONLY_EXPOSURE in gain.notes:
        return "not judged"
    return rounding.gain(gain.power_dbi)


def decider(gain: AllowedGain) -> str:
    if gain.decided_by == "power":
        return gain.power_rule or "Power limits"
    return "Exposure" if gain.decided_by == "exposure" else "Exposure, together"


def mode(gain: AllowedGain) -> str:
    return f"{gain.mode} (directional gain)" if gain.directional else gain.mode


def worth_showing(gains: Sequence[AllowedGain]) -> list[AllowedGain]:
    """Not a mode for which no figure could ever be given, such as one that is worn on the body."""
    return [gain for gain in gains if not {notes.NOT_BY_DENSITY, notes.RADIATED}.intersection(gain.notes)]
