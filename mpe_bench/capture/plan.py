"""What is to be measured, and the order that costs least: cable moves, then retunes, then switch moves."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench, SignalPath
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.log.records import Point, PointKey
from mpe_instruments.model import Model
from mpe_instruments.roles import Signal, Transmission

Positions = Mapping[str, str]
"""The port that each switch, or each hand-moved cable, stands at."""


@dataclass(frozen=True, slots=True, eq=False)
class RoutedPoint:
    """One chain of one channel, with all that it takes to measure it."""

    channel_index: int  # into Device.channels
    chain: int
    loss_db: float
    channel: Channel
    path: SignalPath
    model: Model  # of the meter or analyser
    signal: Signal
    target_dbm: float | None
    selector: str | None  # the switch or cable that must stand at `port`
    port: str

    def __str__(self) -> str:
        return f"{self.channel.emission}, chain {self.chain}"

    def for_log(self) -> Point:
        return Point(
            channel=self.channel_index,
            chain=self.chain,
            instrument=self.path.instrument,
            input=self.path.input,
            loss_db=self.loss_db,
        )

    def needs_move(self, positions: Positions) -> bool:
        return self.selector is not None and positions.get(self.selector) != self.port

    def transmission(self, per_chain: bool, setting: str | None = None) -> Transmission:
        return transmission_of(self.channel, self.chain, per_chain, setting)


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
        values=channel.values,
    )


def plan_points(device: Device, bench: Bench, only: Collection[PointKey] | None = None) -> list[RoutedPoint]:
    """Every chain of every measured channel, or `only` some, in file order."""
    return [
        _point(index, channel, position, bench)
        for index, channel in enumerate(device.channels)
        if channel.emission.origin == "measured"
        for position, chain in enumerate(channel.emission.chains)
        if only is None or (index, chain) in only
    ]


def _point(index: int, channel: Channel, position: int, bench: Bench) -> RoutedPoint:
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
    return RoutedPoint(
        channel_index=index,
        chain=chain,
        loss_db=loss_db,
        channel=channel,
        path=path,
        model=bench.instruments[path.instrument].model,
        signal=Signal(
            frequency_mhz=emission.frequency_mhz,
            method=bench.method,
            bandwidth_mhz=channel.bandwidth_mhz,
            expected_dbm=expected_dbm,
            duty_cycle=channel.test_duty_cycle,
        ),
        target_dbm=target_dbm,
        selector=selector,
        port=port,
    )


def by_channel(points: Iterable[RoutedPoint]) -> dict[int, list[RoutedPoint]]:
    channels: dict[int, list[RoutedPoint]] = {}
    for point in points:
        channels.setdefault(point.channel_index, []).append(point)
    return channels


def visits(points: Iterable[RoutedPoint], positions: Positions) -> list[list[RoutedPoint]]:
    """The points, grouped into what can be read on one channel without touching a cable."""
    radios: dict[str, list[RoutedPoint]] = {}
    for point in points:
        radios.setdefault(point.channel.emission.radio, []).append(point)
    return [visit for of_radio in radios.values() for visit in _visits_of_radio(of_radio, positions)]


def _visits_of_radio(points: Sequence[RoutedPoint], positions: Positions) -> list[list[RoutedPoint]]:
    """Each round connects every hand-moved cable to its next chain, then goes through the channels."""
    ports: dict[str | None, dict[str, int]] = {}
    for point in sorted(
        (point for point in points if point.path.by_hand), key=lambda point: point.needs_move(positions)
    ):
        of_cable = ports.setdefault(point.selector, {})
        of_cable.setdefault(point.port, len(of_cable))
    rounds: list[list[list[RoutedPoint]]] = [[] for _ in range(max(map(len, ports.values()), default=1))]
    for of_channel in by_channel(points).values():
        turns = {point: ports[point.selector][point.port] for point in of_channel if point.path.by_hand}
        first = min(turns.values(), default=0)
        for turn in {first, *turns.values()}:
            rounds[turn].append([point for point in of_channel if turns.get(point, first) == turn])
    # Every other round runs backwards, so it starts on the channel that the radio is tuned to.
    return [visit for turn, each in enumerate(rounds) for visit in (each[::-1] if turn % 2 else each)]


def next_step(points: Sequence[RoutedPoint], positions: Positions, per_chain: bool) -> list[RoutedPoint]:
    """Those of a visit's points that are read together next, beginning where the switches already stand."""
    step = []
    taken: set[Hashable] = set()
    for point in sorted(points, key=lambda point: point.needs_move(positions)):
        needs = {(point.path.instrument, point.path.input), point.selector or point}
        if not needs & taken:
            step.append(point)
            taken |= needs
    return step[:1] if per_chain else step


def by_instrument(points: Iterable[RoutedPoint]) -> dict[str, list[RoutedPoint]]:
    """Instruments work at the same time."""
    instruments: dict[str, list[RoutedPoint]] = {}
    for point in points:
        instruments.setdefault(point.path.instrument, []).append(point)
    return instruments
