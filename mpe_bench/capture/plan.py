"""What is to be measured, and the order that costs least: cable moves, then retunes, then switch moves."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench, SignalPath
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.log.records import Point
from mpe_instruments.model import Model
from mpe_instruments.roles import Signal, Transmission

Positions = Mapping[str, str]
"""The port that each switch, or each hand-moved cable, stands at."""


@dataclass(frozen=True, slots=True, eq=False)
class Leg:
    """A point with all that it takes to measure it."""

    point: Point
    channel: Channel
    path: SignalPath
    model: Model  # of the meter or analyser
    signal: Signal
    target_dbm: float | None
    selector: str | None  # the switch or cable that must stand at `port`
    port: str

    def __str__(self) -> str:
        return f"{self.channel.emission}, chain {self.point.chain}"

    def needs_move(self, positions: Positions) -> bool:
        return self.selector is not None and positions.get(self.selector) != self.port

    def transmission(self, per_chain: bool, setting: str | None = None) -> Transmission:
        return transmission_of(self.channel, self.point.chain, per_chain, setting)


def transmission_of(channel: Channel, chain: int, per_chain: bool, setting: str | None) -> Transmission:
    """What the radio is to send while `chain` is read. `setting` replaces the channel's own."""
    emission = channel.emission
    return Transmission(
        radio=emission.radio,
        mode=emission.mode,
        channel=emission.channel,
        frequency_mhz=emission.frequency_mhz,
        chains=(chain,) if per_chain else emission.chains,
        bandwidth_mhz=channel.bandwidth_mhz,
        setting=channel.setting if setting is None else setting,
        phy=channel.phy,
    )


def legs_of(device: Device, bench: Bench) -> list[Leg]:
    """Every chain of every measured channel, in file order."""
    return [
        _leg(index, channel, position, bench)
        for index, channel in enumerate(device.channels)
        if channel.emission.origin == "measured"
        for position in range(len(channel.emission.chains))
    ]


def _leg(index: int, channel: Channel, position: int, bench: Bench) -> Leg:
    emission = channel.emission
    if emission.frequency_high_mhz is not None:
        raise InputError(
            f"{emission}: a range can't be measured. List frequencies in it, or give the radio "
            "'measure: false' to evaluate it as declared"
        )
    chain = emission.chains[position]
    path = bench.path(emission.radio, chain)
    try:
        loss_db = path.loss_db(emission.frequency_mhz)
    except InputError as error:
        raise InputError(f"{emission}, chain {chain}: {error}") from None
    target_dbm = emission.target_dbm[position] if emission.target_dbm else None
    expected_dbm = None if target_dbm is None else target_dbm - loss_db
    selector, port = path.switch, path.port or ""
    if path.by_hand:
        selector, port = f"the cable to {path.instrument} {path.input}", f"{emission.radio}:{chain}"
    return Leg(
        Point(index, chain, path.instrument, path.input, loss_db),
        channel,
        path,
        bench.instruments[path.instrument].model,
        Signal(
            emission.frequency_mhz, bench.method, channel.bandwidth_mhz, expected_dbm, channel.test_duty_cycle
        ),
        target_dbm,
        selector,
        port,
    )


def by_channel(legs: Iterable[Leg]) -> dict[int, list[Leg]]:
    channels: dict[int, list[Leg]] = {}
    for leg in legs:
        channels.setdefault(leg.point.channel, []).append(leg)
    return channels


def visits(legs: Iterable[Leg], positions: Positions) -> list[list[Leg]]:
    """The legs, grouped into what can be read on one channel without touching a cable."""
    radios: dict[str, list[Leg]] = {}
    for leg in legs:
        radios.setdefault(leg.channel.emission.radio, []).append(leg)
    return [visit for of_radio in radios.values() for visit in _visits_of_radio(of_radio, positions)]


def _visits_of_radio(legs: Sequence[Leg], positions: Positions) -> list[list[Leg]]:
    """Each round connects every hand-moved cable to its next chain, then goes through the channels."""
    ports: dict[str | None, dict[str, int]] = {}
    for leg in sorted((leg for leg in legs if leg.path.by_hand), key=lambda leg: leg.needs_move(positions)):
        of_cable = ports.setdefault(leg.selector, {})
        of_cable.setdefault(leg.port, len(of_cable))
    rounds: list[list[list[Leg]]] = [[] for _ in range(max(map(len, ports.values()), default=1))]
    for of_channel in by_channel(legs).values():
        turns = {leg: ports[leg.selector][leg.port] for leg in of_channel if leg.path.by_hand}
        first = min(turns.values(), default=0)
        for turn in {first, *turns.values()}:
            rounds[turn].append([leg for leg in of_channel if turns.get(leg, first) == turn])
    # Every other round runs backwards, so it starts on the channel that the radio is tuned to.
    return [visit for turn, each in enumerate(rounds) for visit in (each[::-1] if turn % 2 else each)]


def next_step(legs: Sequence[Leg], positions: Positions, per_chain: bool) -> list[Leg]:
    """Those of a visit's legs that are read together next, beginning where the switches already stand."""
    step = []
    taken: set[Hashable] = set()
    for leg in sorted(legs, key=lambda leg: leg.needs_move(positions)):
        needs = {(leg.path.instrument, leg.path.input), leg.selector or leg}
        if not needs & taken:
            step.append(leg)
            taken |= needs
    return step[:1] if per_chain else step


def by_instrument(legs: Iterable[Leg]) -> dict[str, list[Leg]]:
    """Instruments work at the same time; the inputs of one are read in turn."""
    instruments: dict[str, list[Leg]] = {}
    for leg in legs:
        instruments.setdefault(leg.path.instrument, []).append(leg)
    return instruments
