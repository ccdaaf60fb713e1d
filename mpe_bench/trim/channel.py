"""One channel's search and its outcome, read back from the log."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from mpe_bench.assessment import assess, with_readings
from mpe_bench.exposure.emission import Emission
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.log.records import Reading, Run
from mpe_bench.trim.budget import ExposureBudget
from mpe_bench.trim.search import FLAT_DB, Search, Trial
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


class ChannelTrim:
    """One channel's search, as far as its readings take it."""

    def __init__(self, run: Run, index: int, readings: Iterable[Reading], budget: ExposureBudget) -> None:
        channel = run.device.channels[index]
        assert channel.setting_range
        self.index, self.settings, self._budget = index, channel.setting_range.settings(), budget
        self.search = Search(len(self.settings) - 1)
        self.tried: set[str | None] = set()
        self.confirmed: int | None = None
        self._emission = channel.emission
        self._chains_dbm: dict[int, dict[int, float]] = {}  # by step
        latest: dict[str | None, dict[int, list[Reading]]] = {}
        for reading in readings:
            self.tried.add(reading.setting)
            if reading.status == "valid" or reading.cause == "trial":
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
        self.search.trials[step] = Trial(total_dbm, self._budget.headroom_db(emission), input_room_db)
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
            radio=e.radio,
            mode=e.mode,
            channel=e.channel,
            frequency_mhz=e.frequency_mhz,
            outcome=outcome,
            setting=setting,
            chains=e.chains,
            target_dbm=target_dbm,
            tolerance_db=e.tolerance_db,
            headroom_db=headroom_db,
            settings_tried=len(self.tried),
        )


def is_searched(channel: Channel) -> bool:
    return channel.setting_range is not None and channel.emission.origin == "measured"


def budget_of(device: Device, emissions: Sequence[Emission], margin_db: float) -> ExposureBudget:
    """`emissions` are the device's channels, with such readings as there are."""
    pairs = list(zip(device.channels, emissions, strict=True))
    fixed = [emission for channel, emission in pairs if not is_searched(channel)]
    trimmed = {emission.radio for channel, emission in pairs if is_searched(channel)}
    return ExposureBudget(device.conditions, fixed, trimmed, margin_db)


def channel_trims(run: Run) -> list[ChannelTrim]:
    assert run.plan.margin_db is not None
    budget = budget_of(run.device, assess(run).emissions, run.plan.margin_db)
    readings: dict[int, list[Reading]] = {
        index: [] for index, channel in enumerate(run.device.channels) if is_searched(channel)
    }
    for reading in run.readings:
        if reading.channel in readings:
            readings[reading.channel].append(reading)
    return [ChannelTrim(run, index, of_channel, budget) for index, of_channel in readings.items()]
