"""What is answered about the highest gain. Field names are the keys of the JSON result."""

import math
from typing import Literal, NamedTuple

from mpe_bench.core.note import Note

Decider = Literal["exposure", "together", "power"]


class AllowedGain(NamedTuple):
    """The highest gain of each antenna of one mode under one rule set, rounded down to 0.01 dB.

    All the mode's antennas are taken to have this gain, before the feed loss. The array gain that each rule
    adds is allowed for. Where a figure is None, `notes` says why.
    """

    radio: str
    mode: str
    rules: str
    exposure_dbi: float | None  # with the radio on its own
    together_dbi: float | None  # with the other radios on, at their stated gains; None if there are none
    power_dbi: float | None  # by the same authority's power limits, and the user's own
    allowed_dbi: float | None  # the lowest; None if one that applies is unknown, or no gain is low enough
    decided_by: Decider  # also which one it is that gives no figure
    power_rule: str | None  # the citation of the limit behind `power_dbi`
    directional: bool  # the mode states a directional gain, so the figures are directional gains too
    notes: tuple[Note, ...]


class GainBound(NamedTuple):
    """The highest gain by one requirement. None: unknown. inf: any gain. -inf: no gain is low enough."""

    dbi: float | None
    note: Note | None = None
    rule: str | None = None


def strictness(bound: GainBound) -> tuple[int, float]:
    """A sort key. An unknown may be lower than any figure, but not than "no gain is low enough"."""
    if bound.dbi is None:
        return 1, 0.0
    return (0 if bound.dbi == -math.inf else 2), bound.dbi
