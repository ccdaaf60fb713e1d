"""The highest gain on one channel, by each requirement. `gain_dbi` is the gain that it was judged with."""

import math
from collections.abc import Sequence

from mpe_bench.allowed_gain import notes
from mpe_bench.allowed_gain.results import GainBound
from mpe_bench.core.verdict import is_pass
from mpe_bench.exposure import notes as exposure_notes
from mpe_bench.exposure.results import Group, Result, is_lower_bound
from mpe_bench.exposure.rules import PULSE_FACTOR, RULE_SETS
from mpe_bench.power_limits.results import PowerResult

PEAK_FIELDS_TO_MHZ = 10.0  # up to here, rules limit the peak field of any signal
_REACTIVE = (exposure_notes.REACTIVE_ZONE, exposure_notes.EXEMPT_IN_REACTIVE_ZONE)
_NOT_A_SUM_OF_SHARES = (exposure_notes.MEMBER_UNDECIDED, exposure_notes.ONE_MW_SUM)


def by_exposure(result: Result, gain_dbi: float) -> GainBound:
    if is_lower_bound(result):
        return GainBound(None, notes.NO_READING)
    if result.verdict == "inconclusive":
        return GainBound(None, notes.UNDECIDED)
    if not _density_decides(result) or result.max_gain_dbi is None or result.gain_dbi is None:
        return GainBound(None, notes.NOT_BY_DENSITY)
    return GainBound(gain_dbi + result.max_gain_dbi - result.gain_dbi)


def by_power(result: PowerResult, gain_dbi: float) -> GainBound:
    room = result.gain_room
    if room is None:
        return GainBound(None, notes.POWER_UNKNOWN)
    if room.db == math.inf:
        return GainBound(math.inf, notes.ANY_GAIN)
    if room.db == -math.inf:
        return GainBound(-math.inf, notes.POWER_TOO_HIGH, room.rule)
    return GainBound(gain_dbi + room.db, None, room.rule)


def cost_of_others(radio: str, group: Group, results: Sequence[Result]) -> GainBound:
    """What the group's other radios add to this one's highest gain, in dB: 10 log of the share they leave.

    `results` are those of all the group's radios, under its rule set and for its population.
    """
    if any(map(_peak_may_decide, results)):
        return GainBound(None, notes.PEAKS)
    share = _share_of_others(radio, group, [result for result in results if result.radio != radio])
    if share is None:
        return GainBound(None, notes.OTHERS_UNKNOWN)
    if share >= 1:
        return GainBound(-math.inf, notes.OTHERS_USE_ALL)
    return GainBound(10 * math.log10(1 - share))


def _share_of_others(radio: str, group: Group, others: Sequence[Result]) -> float | None:
    if all(map(_density_decides, others)):
        highest: dict[str, float] = {}
        for result in others:
            highest[result.radio] = max(highest.get(result.radio, 0.0), result.ratio or 0.0)
        return math.fsum(highest.values())
    # Exemptions and SARs enter as the group counts them. A sum that fails may have left them out.
    is_whole = group.ratio is not None and group.verdict != "fail"
    if not is_whole or any(note in _NOT_A_SUM_OF_SHARES for note in group.notes):
        return None
    return math.fsum(member.ratio or 0.0 for member in group.members if member.radio != radio)


def _density_decides(result: Result) -> bool:
    is_decided = (is_pass(result.verdict) or result.verdict == "fail") and not is_lower_bound(result)
    return is_decided and result.basis == "density" and not any(note in _REACTIVE for note in result.notes)


def _peak_may_decide(result: Result) -> bool:
    rule_set = RULE_SETS[result.rules]
    if result.frequency_mhz <= PEAK_FIELDS_TO_MHZ:
        return bool(rule_set.pulses or rule_set.stimulation_below_mhz)
    return bool(rule_set.pulses) and result.duty_cycle * PULSE_FACTOR < 1
