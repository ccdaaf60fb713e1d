"""Driving each channel up to its highest compliant setting. What was found is read back from the log."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from mpe_bench.assessment import with_readings
from mpe_bench.capture.allowance import Allowance
from mpe_bench.capture.ledger import TRIAL
from mpe_bench.capture.progress import Progress
from mpe_bench.capture.search import BLIND_STRIDES, FLAT_DB, Curve, Search, Trial
from mpe_bench.capture.sweep import Sweep
from mpe_bench.exposure.emission import Emission
from mpe_bench.log.records import Reading, Run
from mpe_bench.units import dbm_to_mw, mw_to_dbm

Outcome = Literal[
    "trimmed", "at-maximum", "bench-limited", "too-high", "ignores-setting", "wrong-direction", "incomplete"
]
FOUND: tuple[Outcome, ...] = ("trimmed", "at-maximum", "bench-limited")
INPUT_MARGIN_DB = 1.0  # kept under the instrument's maximum input


class Trimmed(NamedTuple):
    """One line of the power table. `setting` and `target_dbm` are None unless a setting was found."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    outcome: Outcome
    setting: str | None
    chains: tuple[int, ...]
    target_dbm: tuple[float, ...] | None
    tolerance_db: float | None
    headroom_db: float | None  # beyond the wanted margin
    settings_tried: int


class ChannelTrim:
    """One channel's search, as far as its readings take it."""

    def __init__(self, run: Run, index: int, readings: Iterable[Reading], allowance: Allowance) -> None:
        channel = run.device.channels[index]
        assert channel.setting_range
        self.index, self.settings, self._allowance = index, channel.setting_range.settings(), allowance
        self.search = Search(len(self.settings) - 1)
        self.tried: set[str | None] = set()
        self.confirmed: int | None = None
        self._emission = channel.emission
        self._chains_dbm: dict[int, dict[int, float]] = {}  # by step
        latest: dict[str | None, dict[int, list[Reading]]] = {}
        for reading in readings:
            self.tried.add(reading.setting)
            if reading.status == "valid" or reading.reason == TRIAL:
                held = latest.setdefault(reading.setting, {}).setdefault(reading.chain, [])
                held[:] = [*(each for each in held if each.status == "valid"), reading]
        for setting, chains in latest.items():
            kept = [reading for of_chain in chains.values() for reading in of_chain]
            emission = with_readings(
                channel.emission, [r._replace(status="valid") for r in kept], run.plan.budget
            )
            repeated = all(len(of_chain) >= run.plan.repeats for of_chain in chains.values())
            confirming = repeated and all(r.status == "valid" for r in kept)
            self.learn(self.settings.index(setting or ""), emission, confirming)

    def learn(self, step: int, emission: Emission, confirming: bool, input_room_db: float = math.inf) -> bool:
        """False if a chain has no reading."""
        self.tried.add(self.settings[step])
        levels_dbm = [level for level in emission.chains_dbm if level is not None]
        if len(levels_dbm) < len(emission.chains):
            return False
        total_dbm = mw_to_dbm(sum(map(dbm_to_mw, levels_dbm)))
        self.search.trials[step] = Trial(total_dbm, self._allowance.headroom_db(emission), input_room_db)
        self._chains_dbm[step] = dict(zip(emission.chains, levels_dbm, strict=True))
        if confirming:
            self.confirmed, self._emission = step, emission
        return True

    def at_least_dbm(self, step: int) -> dict[int, float]:
        """Once the power is seen to rise, no step may read under a lower one, or under its own trial."""
        trials = self.search.trials
        rising = bool(trials) and self.search.rise_db >= FLAT_DB
        known = [each for each in trials if each == step or (rising and each < step)]
        return self._chains_dbm[max(known)] if known else {}

    @property
    def outcome(self) -> Outcome:
        search = self.search
        if not search.trials:
            return "incomplete"
        if search.rise_db < -FLAT_DB:
            return "wrong-direction"
        if search.too_high == 0:
            return "too-high"
        if len(search.trials) > 1 and search.top in search.trials and search.rise_db < FLAT_DB:
            return "ignores-setting"
        if self.confirmed is None or self.confirmed != search.best:
            return "incomplete"
        if self.confirmed == search.top:
            return "at-maximum"
        return "trimmed" if self.confirmed + 1 == search.too_high else "bench-limited"

    def result(self) -> Trimmed:
        e, outcome = self._emission, self.outcome
        setting = target_dbm = headroom_db = None
        if self.confirmed is not None:
            headroom_db = self.search.trials[self.confirmed].headroom_db
            if outcome in FOUND:
                setting = self.settings[self.confirmed]
                # Rounded down, so that target plus tolerance stays within what was confirmed.
                target_dbm = tuple(
                    math.floor(100 * dbm + 1e-6) / 100 for dbm in e.chains_dbm if dbm is not None
                )
        return Trimmed(
            e.radio, e.mode, e.channel, e.frequency_mhz, outcome, setting, e.chains, target_dbm,
            e.tolerance_db, headroom_db, len(self.tried),
        )  # fmt: skip


def channel_trims(run: Run) -> list[ChannelTrim]:
    assert run.plan.margin_db is not None
    allowance = Allowance(run.device, run.plan.margin_db)
    readings: dict[int, list[Reading]] = {point.channel: [] for point in run.plan.points}
    for reading in run.readings:
        readings[reading.channel].append(reading)
    return [ChannelTrim(run, index, of_channel, allowance) for index, of_channel in readings.items()]


def trim_channels(sweep: Sweep, run: Run, progress: Progress) -> None:
    waiting = [trim for trim in channel_trims(run) if trim.outcome not in FOUND]
    left = sum(len(sweep.ledger.channels[trim.index]) for trim in waiting)
    curves: dict[object, Curve] = {}
    for trim in waiting:
        channel = run.device.channels[trim.index]
        alike = channel.emission.radio, channel.setting_range
        _drive(sweep, trim, curves.get(alike, ()), progress)
        if trim.outcome in FOUND:
            curves[alike] = trim.search.curve
        left -= len(channel.emission.chains)
        progress.channel(trim.index, sweep.ledger.emission(trim.index), left)
    sweep.ledger.trial = False


def _drive(sweep: Sweep, trim: ChannelTrim, before: Curve, progress: Progress) -> None:
    search, ledger = trim.search, sweep.ledger

    def measure(step: int, *, confirming: bool = False, ask: bool = True) -> bool:
        ledger.trial, trim.confirmed = not confirming, None
        progress.doing(f"{ledger.channels[trim.index][0].channel.emission}: setting {trim.settings[step]}")
        sweep.try_setting(trim.index, trim.settings[step], trim.at_least_dbm(step), ask=ask)
        emission = ledger.emission(trim.index)
        return trim.learn(step, emission, confirming, _input_room_db(sweep, trim.index, emission))

    if search.best is None or trim.outcome != "incomplete":
        search.trials.clear()
        ledger.abandon_search(trim.index)
    # The weakest settings may lie under the noise floor.
    lowest = [min(i * search.stride, search.top) for i in range(BLIND_STRIDES // 2)]
    readable = search.best is not None or any(measure(step, ask=step == lowest[-1]) for step in lowest)
    while readable and trim.outcome not in ("ignores-setting", "wrong-direction"):
        if (step := search.next_step(before)) is not None:
            readable = measure(step)
        elif search.best is None and search.too_high > 0:
            readable = measure(search.too_high - 1)
        elif trim.confirmed != (answer := search.best or 0):
            readable = measure(answer, confirming=True)
        else:
            return
    ledger.forget(trim.index, {})


def _input_room_db(sweep: Sweep, index: int, emission: Emission) -> float:
    rooms_db = [
        max_dbm - INPUT_MARGIN_DB - (level_dbm - leg.point.loss_db)
        for leg, level_dbm in zip(sweep.ledger.channels[index], emission.chains_dbm, strict=True)
        if level_dbm is not None and (max_dbm := sweep.rig.limits(leg).max_dbm) is not None
    ]
    return min(rooms_db, default=math.inf)
