"""The test signal's duty cycle, which is added back to an average reading and to no other."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mpe_bench.core.note import Note

if TYPE_CHECKING:
    from mpe_instruments.roles import Method

CONTINUOUS = 0.98  # KDB 558074: from here up a measured duty cycle needs no correction
DISAGREE_DB = 0.25
ASSUMED_CONTINUOUS = Note(
    "assumed-continuous", "No test duty cycle was stated or measured, so continuous transmission was assumed."
)


def duty_correction(
    method: Method, measured: float | None, stated: float | None, of_protocol: float | None = None
) -> tuple[float | None, float, tuple[Note, ...]]:
    """The test signal's duty cycle, and the dB that it adds to an average reading."""
    if method != "average":
        return None, 0.0, ()
    known = [duty for duty in (measured, stated, of_protocol) if duty is not None]
    if not known:
        return None, 0.0, (ASSUMED_CONTINUOUS,)
    # Bursts that were seen settle it. Slow ones may be missed, so otherwise the cautious value counts.
    duty = measured if measured is not None and measured < CONTINUOUS else min(known)
    notes: tuple[Note, ...] = ()
    if 10 * math.log10(max(known) / min(known)) > DISAGREE_DB:
        sources = zip(("measured", "stated", "by the protocol"), (measured, stated, of_protocol), strict=True)
        found = ", ".join(f"{100 * value:.0f} % {how}" for how, value in sources if value is not None)
        notes = (
            Note("test-duty-cycle", f"The test duty cycle is {found}; {100 * duty:.0f} % was used.", True),
        )
    return duty, 0.0 if duty == measured and duty >= CONTINUOUS else 10 * math.log10(1 / duty), notes
