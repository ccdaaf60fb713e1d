"""The RF side of the bench: what is keyed, what is connected, and what reaches each input."""

import math
import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpe_sim import transmitter
from mpe_sim.spec import BenchSpec, ChannelSpec, Fault, FaultKind, PathSpec, Scenario

# Not a round number, so that a round sweep time holds no whole number of bursts.
BURST_PERIOD_S = 2.1e-3


@dataclass
class Counts:
    """What has happened on the bench. A radio that was left on at power-up is not counted."""

    keyings: int = 0
    retunes: int = 0
    switch_moves: int = 0
    hot_switches: int = 0
    cable_moves: int = 0
    prompts: int = 0
    readings: int = 0
    faults: int = 0
    highest_power_dbm: float = -math.inf


class Point(NamedTuple):
    channel: ChannelSpec
    chain: int


class Signal(NamedTuple):
    """One chain's emission. `power_dbm` is the power during a burst."""

    point: Point
    power_dbm: float
    duty_cycle: float
    period_s: float

    @property
    def frequency_hz(self) -> float:
        return self.point.channel.frequency_mhz * 1e6

    @property
    def bandwidth_hz(self) -> float:
        return (self.point.channel.bandwidth_mhz or 0.0) * 1e6


class Bursts(NamedTuple):
    duty_cycle: float
    period_s: float


class RfModel:
    """The state that all twins share. Only the serving thread changes it."""

    def __init__(self, spec: BenchSpec, scenario: Scenario) -> None:
        self.spec = spec
        self.scenario = scenario
        self.counts = Counts()
        self.switches: dict[str, Callable[[str], bool]] = {}
        """By name: whether that switch connects a port."""
        self.power_scales: dict[str, Callable[[ChannelSpec], transmitter.PowerScale]] = {}
        """By radio, where its firmware gives the power setting a meaning."""
        self.last_channel: ChannelSpec | None = None
        self.changes = 0
        """Goes up whenever a radio, a switch or a cable is touched."""
        self.changed_at = 0.0
        self._emissions: dict[str, dict[int, Signal]] = {}
        self._cables: dict[tuple[str, str], PathSpec] = {}
        self._fired: Counter[int] = Counter()
        self._keying_rng = self.rng("keying")
        self._paths: dict[str, list[PathSpec]] = defaultdict(list)
        self._channels: dict[tuple[str, str], list[ChannelSpec]] = defaultdict(list)
        for path in spec.paths:
            self._paths[path.instrument].append(path)
        for channel in spec.channels:
            self._channels[channel.radio, channel.mode].append(channel)

    def rng(self, name: str) -> random.Random:
        """A stream of its own for each user, so that the order of traffic changes no number."""
        return random.Random(f"{self.scenario.seed}/{name}")

    @property
    def transmitting(self) -> bool:
        return any(self._emissions.values())

    def keyed_points(self) -> list[Point]:
        return [signal.point for chains in self._emissions.values() for signal in chains.values()]

    def find_channel(
        self, radio: str, mode: str, frequency_mhz: float, label: str | None = None
    ) -> ChannelSpec:
        found = [
            channel
            for channel in self._channels.get((radio, mode), ())
            if transmitter.same_frequency(channel.frequency_mhz, frequency_mhz)
        ]
        if not found:
            raise ValueError(f"the simulated radio '{radio}' has no mode '{mode}' at {frequency_mhz} MHz")
        return next((channel for channel in found if channel.channel == label), found[0])

    def power_dbm(self, channel: ChannelSpec, chain: int, setting: str | float | None) -> float:
        rule = transmitter.rule_for(self.scenario, channel)
        scale = self.power_scales[channel.radio](channel) if channel.radio in self.power_scales else None
        return transmitter.power_dbm(rule, channel, chain, setting, scale)

    def key(
        self,
        channel: ChannelSpec,
        chains: Iterable[int],
        setting: str | float | None = None,
        bursts: Bursts | None = None,
    ) -> None:
        signals = self._signals(channel, chains, setting, bursts)
        self.counts.keyings += 1
        self.counts.retunes += channel != self.last_channel
        self.last_channel = channel
        control = next((c.name for c in self.spec.controls if channel.radio in c.radios), None)
        if fault := self.draw("radio-off", control, [s.point for s in signals.values()], self._keying_rng):
            signals = {chain: s for chain, s in signals.items() if fault.chain not in (None, chain)}
        for signal in signals.values():
            self.counts.highest_power_dbm = max(self.counts.highest_power_dbm, signal.power_dbm)
        self._emissions[channel.radio] = signals
        self._touch()

    def leave_on(self, channel: ChannelSpec) -> None:
        """As the bench's last user left it."""
        self._emissions[channel.radio] = self._signals(channel, channel.chains, None, None)

    def unkey(self, radios: Iterable[str]) -> None:
        for radio in radios:
            self._emissions.pop(radio, None)
        self._touch()

    def move_cable(self, path: PathSpec) -> None:
        self._cables[path.instrument, path.input] = path
        self.counts.cable_moves += 1
        self._touch()

    def switch_moved(self) -> None:
        self.counts.switch_moves += 1
        self.counts.hot_switches += self.transmitting
        self._touch()

    def arriving(self, instrument: str, input_name: str | None) -> list[Signal]:
        """The signals at an input, after their paths' loss. None stands for the only input."""
        signals = []
        for path in self._paths[instrument]:
            signal = self._emissions.get(path.radio, {}).get(path.chain)
            if signal and input_name in (None, path.input) and self._connected(path):
                signals.append(signal._replace(power_dbm=signal.power_dbm - self._loss_db(path, signal)))
        return signals

    def draw(
        self, kind: FaultKind, instrument: str | None, points: Sequence[Point], rng: random.Random
    ) -> Fault | None:
        """One opportunity for a fault of this kind. Returns the fault if it fires."""
        return self.draw_among((kind,), (None, instrument), points, rng)

    def draw_among(
        self,
        kinds: Sequence[FaultKind],
        instruments: Sequence[str | None],
        points: Sequence[Point],
        rng: random.Random,
    ) -> Fault | None:
        for number, fault in enumerate(self.scenario.faults):
            if (
                fault.kind in kinds
                and fault.instrument in instruments
                and (fault.times is None or self._fired[number] < fault.times)
                and _aimed_at(fault, points)
                and (fault.rate is None or rng.random() < fault.rate)
            ):
                self._fired[number] += 1
                self.counts.faults += 1
                return fault
        return None

    def _touch(self) -> None:
        self.changes += 1
        self.changed_at = time.monotonic()

    def _signals(
        self, channel: ChannelSpec, chains: Iterable[int], setting: str | float | None, bursts: Bursts | None
    ) -> dict[int, Signal]:
        rule = transmitter.rule_for(self.scenario, channel)
        bursts = bursts or Bursts(transmitter.duty_cycle(rule, channel), BURST_PERIOD_S)
        return {
            chain: Signal(Point(channel, chain), self.power_dbm(channel, chain, setting), *bursts)
            for chain in chains
        }

    def _connected(self, path: PathSpec) -> bool:
        if path.by_hand and self._cables.get((path.instrument, path.input)) is not path:
            return False
        return path.switch is None or self.switches[path.switch](path.port or "")

    def _loss_db(self, path: PathSpec, signal: Signal) -> float:
        if self.scenario.path_loss_db:
            return transmitter.of_chain(self.scenario.path_loss_db, path.chain, "path loss")
        return path.loss_db(signal.point.channel.frequency_mhz)


def _aimed_at(fault: Fault, points: Sequence[Point]) -> bool:
    if all(f is None for f in (fault.radio, fault.mode, fault.channel, fault.frequency_mhz, fault.chain)):
        return True
    return any(
        transmitter.applies(fault, channel) and fault.chain in (None, chain) for channel, chain in points
    )
