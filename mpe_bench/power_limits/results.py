"""What the power limits answer. None is "unknown"."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import WORST_FIRST, Verdict
from mpe_bench.power_limits.rule import Quantity, Rule

# A density that was not measured has no verdict: it is left out of the claim.
CheckVerdict = Literal[Verdict, "not-measured"]


class PowerCheck(NamedTuple):
    """One channel against one limit. Field names are the keys of the JSON result."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    region: str
    rule: str | None  # the citation
    quantity: Quantity
    value_dbm: float | None
    limit_dbm: float | None
    gain_dbi: float | None  # directional, net of the feed loss
    margin_db: float | None
    verdict: CheckVerdict
    notes: tuple[Note, ...]
    window_mhz: float | None = None  # the width in which value and limit hold
    radiated: bool = False  # the value includes the gain


class GainRoom(NamedTuple):
    """How far the gain of every antenna may rise, and the rule that says so."""

    db: float  # inf: there is no limit on gain. -inf: no gain is low enough
    rule: str


class PowerResult(NamedTuple):
    """One channel against all the limits of one region."""

    subject: str
    region: str
    verdict: Verdict
    checks: tuple[PowerCheck, ...]
    binding: PowerCheck  # the check that decides: the worst, then the one with the least margin
    rules_applied: tuple[Rule, ...]
    # The next two hold at the tune-up maximum, for every value that an unstated key could have.
    headroom_db: float | None  # how far the power may rise; negative where it must fall
    highest_gain_dbi: float | None  # before the feed loss. inf: no limit on gain. -inf: no gain is low enough
    gain_room: GainRoom | None = None  # the same, counted from the gain that was judged

    @property
    def radio(self) -> str:
        return self.binding.radio

    @property
    def rules(self) -> str:
        return self.region

    @property
    def margin_db(self) -> float | None:
        return self.binding.margin_db

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(dict.fromkeys(note for check in self.checks for note in check.notes))


class PowerEvaluation(NamedTuple):
    """A device against the power limits that it asks for."""

    verdict: Verdict
    by_channel: tuple[
        tuple[PowerResult, ...], ...
    ]  # in the device's order; empty where no limit is asked for

    @property
    def outcomes(self) -> tuple[PowerResult, ...]:
        return tuple(result for results in self.by_channel for result in results)

    @property
    def checks(self) -> tuple[PowerCheck, ...]:
        return tuple(check for result in self.outcomes for check in result.checks)


def severity(result: PowerResult) -> tuple[int, float]:
    """A sort key that puts the worst first: by verdict, then by margin."""
    return WORST_FIRST.index(result.verdict), result.margin_db or 0.0


def least(values: Iterable[float | None]) -> float | None:
    """None if there is none, or any is unknown."""
    every = list(values)
    known = [value for value in every if value is not None]
    return min(known) if known and len(known) == len(every) else None
