"""The verdicts, their order, and which of them are a pass."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["fail", "incomplete", "inconclusive", "near", "pass"]
WORST_FIRST: tuple[Verdict, ...] = ("fail", "incomplete", "inconclusive", "near", "pass")


def is_pass(verdict: str) -> bool:
    """Whether compliance is shown. A near result is a pass with little margin."""
    return verdict in ("pass", "near")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Nothing at all is incomplete."""
    return min(set(verdicts), key=WORST_FIRST.index, default="incomplete")
