"""Which power setting to try next. Steps count from the weakest setting, and no curve is assumed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

WIDEST_RANGE_DB = 64.0  # before any slope is known, no radio is taken to span more
FLAT_DB = 0.5  # less change than this is no answer to the setting
BLIND_STRIDES = 8  # a level that can't be read, or doesn't move, is left by this fraction of the range
Curve = Sequence[tuple[float, float]]


class Trial(NamedTuple):
    """What one setting gave."""

    level_dbm: float  # of all chains together
    headroom_db: float  # negative: too high
    input_room_db: float = math.inf  # to the instrument's maximum input


@dataclass
class Search:
    """The trials of one channel, by step, up to the step `top`."""

    top: int
    trials: dict[int, Trial] = field(default_factory=dict)

    @property
    def curve(self) -> Curve:
        """Steps against levels, where the level rises."""
        curve: list[tuple[float, float]] = []
        for step, trial in sorted(self.trials.items()):
            if not curve or trial.level_dbm > curve[-1][1]:
                curve.append((step, trial.level_dbm))
        return curve

    @property
    def too_high(self) -> int:
        """The lowest step that is known to be; one past the top if none is."""
        return min(
            (step for step, trial in self.trials.items() if trial.headroom_db < 0), default=self.top + 1
        )

    @property
    def best(self) -> int | None:
        return max((step for step in self.trials if step < self.too_high), default=None)

    @property
    def rise_db(self) -> float:
        """From the lowest step tried to the highest."""
        return self.trials[max(self.trials)].level_dbm - self.trials[min(self.trials)].level_dbm

    @property
    def stride(self) -> int:
        return max(1, round(self.top / BLIND_STRIDES))

    def next_step(self, before: Curve = ()) -> int | None:
        """None when there is nothing more to learn. `before` is the curve of a similar channel."""
        if (best := self.best) is None or best + 1 == self.too_high or self.rise_db < -FLAT_DB:
            return None
        held = self.trials[best]
        goal_dbm = held.level_dbm + min(held.headroom_db, held.input_room_db)
        if len(self.trials) > 1 and self.rise_db < FLAT_DB:
            guess = float(best + self.stride)
        else:
            guess = self._guess(best, goal_dbm, before)
        if guess < best + 1 and held.input_room_db < held.headroom_db:
            return None  # one more step would overload the instrument
        return min(max(math.floor(guess), best + 1), self.too_high - 1)

    def _guess(self, best: int, goal_dbm: float, before: Curve) -> float:
        own, level_dbm = self.curve, self.trials[best].level_dbm
        nearest = min(own, key=lambda point: abs(point[1] - goal_dbm))
        if len(before) > 1 and (len(own) == 1 or len(own) == 2 < len(before)):
            # Channels differ in gain, which moves an amplifier's curve along the settings.
            return nearest[0] + _step_at(before, goal_dbm) - _step_at(before, nearest[1])
        if len(own) == 1:
            return best + self.top * min((goal_dbm - level_dbm) / WIDEST_RANGE_DB, 1 / 3)
        guess = _step_at(own, goal_dbm)
        # A curve is trusted only so far beyond what was seen.
        return min(guess, best + max(self.top / 2, 1))


def _step_at(curve: Curve, level_dbm: float) -> float:
    """On the line through the two points around a level, or else the two nearest to it."""
    upper = next((i for i in range(1, len(curve)) if curve[i][1] >= level_dbm), len(curve) - 1)
    (step_a, level_a), (step_b, level_b) = curve[upper - 1], curve[upper]
    return step_a + (level_dbm - level_a) * (step_b - step_a) / (level_b - level_a)
