"""How much more power a channel may have: its share of the limit, less margin and uncertainty."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import is_pass
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate

JUST_OVER_DB = -0.001  # the headroom of a channel within its share that still doesn't pass
LEAST_SHARE = 1e-12  # stands for nothing at all, which has no value in dB


class ExposureBudget:
    """Each trimmed radio's share of each limit. What is not trimmed takes its share first."""

    def __init__(
        self, conditions: Conditions, fixed: Sequence[Emission], trimmed: Collection[str], margin_db: float
    ) -> None:
        """`fixed` are the channels that keep their power, and `trimmed` the radios that have others."""
        self._conditions = replace(conditions, simultaneous=())
        self._shares: dict[tuple[str, str], float] = {}
        self._problems: list[str] = []
        self._taken = self._shares_of(fixed)
        everything = {*trimmed, *(each.radio for each in fixed)}
        together = [everything] if conditions.simultaneous is None else map(set, conditions.simultaneous)
        for group in (*together, *({radio} for radio in trimmed)):
            for rules in conditions.rules:
                self._divide(10 ** (-margin_db / 10), rules, group, group & set(trimmed))

    def _shares_of(self, fixed: Sequence[Emission]) -> dict[tuple[str, str], float]:
        """By radio and rule set. A radio sends one channel at a time, so its highest counts."""
        taken: dict[tuple[str, str], float] = {}
        for result in evaluate(fixed, self._conditions).results:
            if result.ratio is None:
                self._problems.append(
                    f"the trim can't tell how much of the {result.rules} limit "
                    f"{result.radio} {result.mode} uses. 'mpe-bench evaluate' shows why"
                )
            share = (result.ratio or 0.0) * 10 ** ((result.uncertainty_db or 0.0) / 10)
            taken[result.radio, result.rules] = max(share, taken.get((result.radio, result.rules), 0.0))
        return taken

    def _divide(self, whole: float, rules: str, group: set[str], trimmed: set[str]) -> None:
        taken = {radio: self._taken.get((radio, rules), 0.0) for radio in group}
        left = whole - sum(taken[radio] for radio in group - trimmed)
        level = equal_share(left, [taken[radio] for radio in trimmed])
        for radio in sorted(trimmed):
            others = sum(taken[other] for other in group - {radio})
            # Up to its own fixed modes a radio adds nothing to the sum, unless the sum is too high already.
            share = min(max(level, taken[radio]), whole - others)
            if share <= 0:
                names = " and ".join(sorted(other for other in group - {radio} if taken[other]))
                self._problems.append(
                    f"under {rules}, no power is left for {radio} while {names} transmits: "
                    f"the modes that are not trimmed already use {100 * others:.1f} % of the limit. "
                    "Lower their power, give them a 'setting_range', or use a smaller margin"
                )
            self._shares[radio, rules] = min(share, self._shares.get((radio, rules), share))

    def require_room(self) -> None:
        """Refuses a device in which some radio has no share to be trimmed to."""
        if self._problems:
            raise InputError(self._problems[0])

    def headrooms_db(self, emission: Emission) -> dict[str, float]:
        """By rule set; negative when the channel is too high."""
        if emission.sar_w_kg is not None:
            raise InputError(
                f"{emission} can't be trimmed: its reported 'sar' holds for one power only. "
                "Remove its 'setting_range' or its 'sar'"
            )
        rooms_db: dict[str, float] = {}
        for result in evaluate([emission], self._conditions).results:
            if not result.ratio:
                raise InputError(
                    f"{emission} can't be trimmed: no power would pass {result.rules} at this distance"
                )
            share = max(self._shares[result.radio, result.rules], LEAST_SHARE)
            room_db = 10 * math.log10(share / result.ratio) - (result.uncertainty_db or 0.0)
            if not is_pass(result.verdict):
                room_db = min(room_db, JUST_OVER_DB)
            rooms_db[result.rules] = min(room_db, rooms_db.get(result.rules, room_db))
        return rooms_db


def equal_share(whole: float, floors: Iterable[float]) -> float:
    """What each radio gets of `whole`, where one whose floor is higher than that takes its floor."""
    waiting = sorted(floors)
    while len(waiting) > 1 and waiting[-1] > whole / len(waiting):
        whole -= waiting.pop()
    return whole / max(len(waiting), 1)
