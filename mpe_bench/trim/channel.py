"""One channel's search and its outcome, read back from the log."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from mpe_bench.assessment import assess, with_readings
from mpe_bench.core.emission import Emission
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.log.records import Reading, Run
from mpe_bench.trim.budget import ExposureBudget
from mpe_bench.trim.limits import EVERYWHERE, Headroom, TrimLimits
from mpe_bench.trim.search import FLAT_DB, Curve, Search, Trial
from mpe_bench.units import dbm_to_mw, mw_to_dbm

Outcome = Literal[
    "trimmed",
    "at-maximum",
    "bench-limited",
    "too-high",
    "device-too-high",
    "ignores-setting",
    "wrong-direction",
    "incomplete",
    "no-rule",
]
FOUND: tuple[Outcome, ...] = ("trimmed", "at-maximum", "bench-limited")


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
    limited_by: str | None = None  # the nearest limit, such as "ised-6 exposure" or "eu EIRP"


class ChannelTrim:
    """One channel's search, as far as its readings take it. Each trial serves every region."""

    def __init__(self, run: Run, index: int, readings: Iterable[Reading], limits: TrimLimits) -> None:
        self._channel = channel = run.device.channels[index]
        assert channel.setting_range
        self.index, self.settings, self._limits = index, channel.setting_range.settings(), limits
        self.search = Search(len(self.settings) - 1)
        self._searches = {EVERYWHERE: self.search}
        self.tried: set[str | None] = set()
        self.confirmed: int | None = None
        self._chains_dbm: dict[int, dict[int, float]] = {}  # by step
        self._headrooms: dict[int, dict[str, Headroom]] = {}  # by step and region
        self._times_read: Counter[int] = Counter()  # by step
        self._recall(run, readings)

    def _recall(self, run: Run, readings: Iterable[Reading]) -> None:
        latest: dict[str | None, dict[int, list[Reading]]] = {}
        counts: Counter[tuple[str | None, int]] = Counter()
        for reading in readings:
            self.tried.add(reading.setting)
            if reading.status == "valid" or reading.cause == "trial":
                held = latest.setdefault(reading.setting, {}).setdefault(reading.chain, [])
                held[:] = [*(each for each in held if each.status == "valid"), reading]
                counts[reading.setting, reading.chain] += 1
        for setting, chains in latest.items():
            kept = [reading for of_chain in chains.values() for reading in of_chain]
            emission = with_readings(
                self._channel.emission, [r._replace(status="valid") for r in kept], run.plan.budget
            )
            repeated = all(len(of_chain) >= run.plan.repeats for of_chain in chains.values())
            confirming = repeated and all(r.status == "valid" for r in kept)
            step = self.settings.index(setting or "")
            if self.learn(step, emission, confirming):
                self._times_read[step] = min(counts[setting, chain] for chain in chains) // run.plan.repeats

    def learn(self, step: int, emission: Emission, confirming: bool, input_room_db: float = math.inf) -> bool:
        """False if a chain has no reading."""
        self.tried.add(self.settings[step])
        levels_dbm = [level for level in emission.chains_dbm if level is not None]
        if len(levels_dbm) < len(emission.chains):
            return False
        total_dbm = mw_to_dbm(sum(map(dbm_to_mw, levels_dbm)))
        self._headrooms[step] = self._limits.headrooms(self._channel, emission)
        for region, headroom in self._headrooms[step].items():
            search = self._searches.setdefault(region, Search(self.search.top))
            search.trials[step] = Trial(total_dbm, headroom.db, input_room_db)
        self._chains_dbm[step] = dict(zip(emission.chains, levels_dbm, strict=True))
        self._times_read[step] += 1
        if confirming:
            self.confirmed = step
        return True

    def start_again(self) -> None:
        for search in self._searches.values():
            search.trials.clear()
        self._times_read.clear()

    def next_trial(self, before: Curve) -> int | None:
        """None when only the confirmation is left. `before` is the curve of a similar channel."""
        for search in self._searches.values():
            if (step := search.next_step(before)) is not None:
                return step
            if search.best is None and search.too_high > 0:
                return search.too_high - 1
        # A region's own setting is read a second time, so that one low reading can't raise it.
        answers = {search.best for search in self._searches.values()} - {self.search.best}
        return min(
            (step for step in answers if step is not None and self._times_read[step] < 2), default=None
        )

    def at_least_dbm(self, step: int) -> dict[int, float]:
        """Once the power is seen to rise, no step may read under a lower one, or under its own trial."""
        trials = self.search.trials
        rising = bool(trials) and self.search.rise_db >= FLAT_DB
        known = [each for each in trials if each == step or (rising and each < step)]
        return self._chains_dbm[max(known)] if known else {}

    @property
    def outcome(self) -> Outcome:
        return self._outcome_in(EVERYWHERE)

    def _outcome_in(self, region: str) -> Outcome:
        if not self.search.trials:
            return "incomplete"
        if (search := self._searches.get(region)) is None:
            return "no-rule"
        if search.rise_db < -FLAT_DB:
            return "wrong-direction"
        if search.too_high == 0:
            return "too-high"
        if len(search.trials) > 1 and search.top in search.trials and search.rise_db < FLAT_DB:
            return "ignores-setting"
        if (step := self._confirmed_in(region)) is None or step != search.best:
            return "incomplete"
        if step == search.top:
            return "at-maximum"
        return "trimmed" if step + 1 == search.too_high else "bench-limited"

    def _confirmed_in(self, region: str) -> int | None:
        """The confirmation for all regions comes last, so it marks the end of every search."""
        if region == EVERYWHERE or self.confirmed is None:
            return self.confirmed
        step = self._searches[region].best or 0
        return step if step == self.confirmed or self._times_read[step] >= 2 else None

    def result(self, region: str = EVERYWHERE) -> Trimmed:
        e, outcome = self._channel.emission, self._outcome_in(region)
        setting = target_dbm = headroom = None
        if region in self._searches and (step := self._confirmed_in(region)) is not None:
            headroom = self._headrooms[step][region]
            if outcome in FOUND:
                setting = self.settings[step]
                # Rounded down, so that target plus tolerance stays within what was confirmed.
                levels_dbm = self._chains_dbm[step].values()
                target_dbm = tuple(math.floor(100 * dbm + 1e-6) / 100 for dbm in levels_dbm)
        return Trimmed(
            radio=e.radio,
            mode=e.mode,
            channel=e.channel,
            frequency_mhz=e.frequency_mhz,
            outcome=outcome,
            setting=setting,
            chains=e.chains,
            target_dbm=target_dbm,
            tolerance_db=e.tolerance_db,
            headroom_db=headroom.db if headroom else None,
            settings_tried=len(self.tried),
            limited_by=headroom.limit if headroom else None,
        )


def is_searched(channel: Channel) -> bool:
    return channel.setting_range is not None and channel.emission.origin == "measured"


def limits_of(
    device: Device, emissions: Sequence[Emission], margin_db: float, per_region: bool
) -> TrimLimits:
    """`emissions` are the device's channels, with such readings as there are."""
    pairs = list(zip(device.channels, emissions, strict=True))
    fixed = [emission for channel, emission in pairs if not is_searched(channel)]
    trimmed = {emission.radio for channel, emission in pairs if is_searched(channel)}
    exposure = ExposureBudget(device.conditions, fixed, trimmed, margin_db)
    return TrimLimits(device, exposure, margin_db, per_region)


def channel_trims(run: Run) -> list[ChannelTrim]:
    assert run.plan.margin_db is not None
    limits = limits_of(run.device, assess(run).emissions, run.plan.margin_db, run.plan.per_region)
    readings: dict[int, list[Reading]] = {
        index: [] for index, channel in enumerate(run.device.channels) if is_searched(channel)
    }
    for reading in run.readings:
        if reading.channel in readings:
            readings[reading.channel].append(reading)
    return [ChannelTrim(run, index, of_channel, limits) for index, of_channel in readings.items()]
