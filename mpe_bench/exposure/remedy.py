"""What would bring a result or a sum that is over its limit back within it."""

import math
from typing import Literal, NamedTuple

from mpe_bench.exposure import notes
from mpe_bench.exposure.results import Exemption, Group, Result
from mpe_bench.exposure.routes import KDB_V06
from mpe_bench.exposure.rules import RULE_SETS

_RADIATED = (notes.EIRP_DECIDES, notes.DERIVED_CONDUCTED, notes.NO_CONDUCTED)


class Remedy(NamedTuple):
    """Either change is enough."""

    less_db: float
    of: Literal["power", "power or gain", "radiated power", "power from each radio"]
    distance_cm: float | None


def remedy(outcome: Result | Group) -> Remedy | None:
    """None where nothing is over its limit, or where less power would not be enough."""
    if outcome.ratio is None or outcome.ratio <= 1 or notes.NERVE_STIMULATION in outcome.notes:
        return None
    terms = outcome.members if isinstance(outcome, Group) else (outcome,)
    if any(term.sar_w_kg for term in terms):
        return None  # a reported SAR, like an estimate beyond 50 mm, doesn't follow the power
    less_db = 10 * math.log10(outcome.ratio)
    distance_cm = outcome.safe_distance_cm if outcome.verdict == "fail" else None
    if isinstance(outcome, Group):
        return Remedy(less_db, "power from each radio", distance_cm)

    exemption = outcome.deciding_exemption
    if exemption:
        less_db = 10 * math.log10(exemption.compared_mw / _highest_exempt_mw(exemption))
    elif distance_cm:
        # The safe distance also allows for pulses that the ratio leaves out.
        less_db = 20 * math.log10(distance_cm / outcome.distance_cm)
    if any(note in outcome.notes for note in _RADIATED):
        return Remedy(less_db, "radiated power", distance_cm)
    return Remedy(less_db, "power or gain" if _gain_helps(outcome, exemption) else "power", distance_cm)


def _highest_exempt_mw(exemption: Exemption) -> float:
    if exemption.route == KDB_V06.id and exemption.value is not None:
        # The power is rounded to a whole milliwatt, which must not carry it over the threshold.
        return min(exemption.threshold_mw, math.floor(exemption.threshold_mw) + 0.499)
    return exemption.threshold_mw


def _gain_helps(result: Result, exemption: Exemption | None) -> bool:
    """Less gain does nothing for a route whose threshold the conducted power is over."""
    if exemption is None:
        return result.basis == "density"
    route = RULE_SETS[result.rules].route(exemption.route)
    if "conducted" not in route.compares or result.evaluated_dbm is None:
        return True
    return bool(10 ** (result.evaluated_dbm / 10) * result.duty_cycle <= _highest_exempt_mw(exemption))
