"""The RF side of the bench: what is keyed, what is connected, and what reaches each input."""

import math
import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpe_sim import transmitter
from mpe_sim.generators.source import GeneratedTone, GeneratorOutput
from mpe_sim.spec import BenchSpec, ChannelSpec, Fault, FaultKind, PathSpec, Scenario
from mpe_sim.wiring import Input, Wiring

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
    hot_plugs: int = 0
    """Moves of the generator's cable while the generator or a radio was on."""
    highest_direct_dbm: float = -math.inf
    """The most that the generator sent straight into an input."""


class ChainOnChannel(NamedTuple):
    """One chain on one channel."""

    channel: ChannelSpec
    chain: int


class ChainSignal(NamedTuple):
    """One chain's emission. `power_dbm` is the power during a burst."""

    point: ChainOnChannel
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
    """The timing of a signal that is not always on."""

    duty_cycle: float
    period_s: float


class RfModel:
    """The state that all twins share. Only the serving thread changes it."""

    def __init__(self, spec: BenchSpec, scenario: Scenario) -> None:
        self.spec = spec
        self.scenario = scenario
        self.counts = Counts()
        self.wiring = Wiring(spec.paths, scenario)
        self.source = GeneratorOutput(scenario.generator, self.rng("generator's level"))
        self.power_scales: dict[str, Callable[[ChannelSpec], transmitter.PowerScale]] = {}
        """By radio, where its firmware gives the power setting a meaning."""
        self.last_channel: ChannelSpec | None = None
        self.changes = 0
        """Goes up whenever a radio, the generator, a switch or a cable is touched."""
        self.changed_at = 0.0
        self._emissions: dict[str, dict[int, ChainSignal]] = {}
        self._fired: Counter[int] = Counter()
        self._keying_rng = self.rng("keying")
        self._channels: dict[tuple[str, str], list[ChannelSpec]] = defaultdict(list)
        for channel in spec.channels:
            self._channels[channel.radio, channel.mode].append(channel)

    def rng(self, name: str) -> random.Random:
        """A stream of its own for each user, so that the order of traffic changes no number."""
        return random.Random(f"{self.scenario.seed}/{name}")

    @property
    def transmitting(self) -> bool:
        return any(self._emissions.values())

    @property
    def generating(self) -> bool:
        return self.source.tone is not None

    def keyed_points(self) -> list[ChainOnChannel]:
        signals = [signal for chains in self._emissions.values() for signal in chains.values()]
        return [signal.point for signal in (*signals, *self._generated())]

    def generator_point(self, frequency_mhz: float) -> ChainOnChannel:
        """What a fault's filters see of the generator: the radio and chain that it stands in for, if any."""
        place = self.wiring.generator_at
        radio, chain = (place.radio, place.chain) if isinstance(place, PathSpec) else ("", -1)
        channel = ChannelSpec(radio, "", "", frequency_mhz, chains=(chain,), power_dbm=())
        return ChainOnChannel(channel, chain)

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

    def generate(self, tone: GeneratedTone | None) -> None:
        if tone != self.source.tone:
            self.source.tone = tone
            self._touch()

    def move_generator(self, place: PathSpec | Input | None) -> None:
        self.wiring.move_generator(place)
        self.source.moves += 1
        self.counts.cable_moves += 1
        self.counts.hot_plugs += self.transmitting or self.generating
        self._touch()

    def move_cable(self, path: PathSpec) -> None:
        self.wiring.move_cable(path)
        self.counts.cable_moves += 1
        self._touch()

    def switch_moved(self) -> None:
        self.counts.switch_moves += 1
        self.counts.hot_switches += self.transmitting or bool(self._generated())
        self._touch()

    def arriving(self, instrument: str, input_name: str | None) -> list[ChainSignal]:
        """The signals at an input, after their paths' loss. None stands for the only input."""
        where = Input(instrument, input_name)
        signals = self._generated() if self.wiring.has_generator(where) else []
        for path in self.wiring.paths_into(where):
            for signal in self._entering(path):
                loss_db = self.wiring.loss_db(path, signal.point.channel.frequency_mhz)
                signals.append(signal._replace(power_dbm=signal.power_dbm - loss_db))
        return signals

    def draw(
        self, kind: FaultKind, instrument: str | None, points: Sequence[ChainOnChannel], rng: random.Random
    ) -> Fault | None:
        """One opportunity for a fault of this kind. Returns the fault if it fires."""
        return self.draw_among((kind,), (None, instrument), points, rng)

    def draw_among(
        self,
        kinds: Sequence[FaultKind],
        instruments: Sequence[str | None],
        points: Sequence[ChainOnChannel],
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
        if isinstance(self.wiring.generator_at, Input):
            for signal in self._generated():
                self.counts.highest_direct_dbm = max(self.counts.highest_direct_dbm, signal.power_dbm)

    def _signals(
        self, channel: ChannelSpec, chains: Iterable[int], setting: str | float | None, bursts: Bursts | None
    ) -> dict[int, ChainSignal]:
        rule = transmitter.rule_for(self.scenario, channel)
        bursts = bursts or Bursts(transmitter.duty_cycle(rule, channel), BURST_PERIOD_S)
        return {
            chain: ChainSignal(
                ChainOnChannel(channel, chain), self.power_dbm(channel, chain, setting), *bursts
            )
            for chain in chains
        }

    def _entering(self, path: PathSpec) -> list[ChainSignal]:
        if path is self.wiring.generator_at:
            return self._generated()
        signal = self._emissions.get(path.radio, {}).get(path.chain)
        return [signal] if signal else []

    def _generated(self) -> list[ChainSignal]:
        """The generator's signal at the end of its cable, if it is on and plugged in."""
        tone = self.source.tone
        if tone is None or self.wiring.generator_at is None:
            return []
        level_dbm = tone.level_dbm + self.source.error_db(tone.frequency_mhz)
        return [
            ChainSignal(self.generator_point(tone.frequency_mhz), level_dbm, tone.duty_cycle, BURST_PERIOD_S)
        ]


def _aimed_at(fault: Fault, points: Sequence[ChainOnChannel]) -> bool:
    if all(f is None for f in (fault.radio, fault.mode, fault.channel, fault.frequency_mhz, fault.chain)):
        return True
    return any(
        transmitter.applies(fault, channel) and fault.chain in (None, chain) for channel, chain in points
    )
