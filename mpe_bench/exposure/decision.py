"""The decision rule, for a ratio to any limit or threshold."""

import math
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict
from mpe_bench.exposure import notes
from mpe_bench.exposure.rules import RuleSet
from mpe_bench.exposure.thresholds import FLOAT_NOISE

EN_UNCERTAINTY = 0.3  # what EN 62311 allows without lowering the limit


class Share(NamedTuple):
    """How much of a limit or threshold is used."""

    ratio: float
    basis: str  # "density", a kind of SAR, or an exemption route
    frequency_mhz: float
    sar_w_kg: float = 0.0


class Decision(NamedTuple):
    """A verdict, and the notes that explain it."""

    verdict: Verdict
    notes: tuple[Note, ...] = ()


def settled(ratio: float) -> float:
    """A ratio that only floating-point noise separates from 1 is 1."""
    return 1.0 if abs(ratio - 1) <= FLOAT_NOISE else ratio


def margin_db(ratio: float | None) -> float | None:
    return 10 * math.log10(1 / ratio) if ratio else None


def at_most(ratio: float, uncertainty_db: float | None) -> float:
    """The top of the ratio's uncertainty interval."""
    return settled(ratio * 10 ** (uncertainty_db / 10)) if uncertainty_db else ratio


def within_limit(ratio: float, highest_ratio: float, rule_set: RuleSet, warn_at: float) -> Decision:
    """Pass or near, for a ratio of at most 1 and the top of its uncertainty interval."""
    clear = ratio < warn_at - FLOAT_NOISE and highest_ratio < 1
    return Decision("pass" if clear else "near", on_uncertainty(ratio, highest_ratio, rule_set))


def on_uncertainty(ratio: float, highest_ratio: float, rule_set: RuleSet) -> tuple[Note, ...]:
    """What to say of a ratio within the limit whose uncertainty interval reaches it."""
    if highest_ratio < 1 or highest_ratio == ratio:
        return ()
    # That is ratio · (0.7 + u), since the highest ratio is ratio · (1 + u).
    if rule_set.penalises_uncertainty and highest_ratio - EN_UNCERTAINTY * ratio > 1:
        return notes.WITHIN_UNCERTAINTY, notes.UNCERTAINTY_PENALTY
    return (notes.WITHIN_UNCERTAINTY,)
