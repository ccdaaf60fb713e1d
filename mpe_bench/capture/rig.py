"""The bench in use: connected, zeroed, switched and keyed, and left with the radio off."""

import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple, Self, TypeVar, cast

from mpe_bench.capture.connection import ConnectedDriver, Traffic, connection_to, equipment_of
from mpe_bench.capture.feasibility import check_limits
from mpe_bench.capture.keying import Radios
from mpe_bench.capture.locks import address_of, locked
from mpe_bench.capture.plan import RoutedPoint, by_instrument
from mpe_bench.errors import BenchError, InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.records import Equipment
from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.operator import CableMover
from mpe_instruments.roles import ChainSelector, Limits, MultiInputReader, Operator, PowerReader, Sample

T = TypeVar("T")


class Answer(NamedTuple):
    """What came of trying to read one point."""

    point: RoutedPoint
    sample: Sample | InstrumentError
    transcript: str


def floor_key(point: RoutedPoint) -> Hashable:
    """Points with the same key share a noise floor. An analyser's grows with the bandwidth."""
    analyser = point.model.role == "analyser"
    return point.path.instrument, point.path.input, point.signal.bandwidth_mhz if analyser else None


def _read_power(point: RoutedPoint, reader: PowerReader) -> Sample:
    return reader.read_power(point.path.input, point.signal)


class Rig:
    """Building one touches nothing. Entering it locks the instruments; leaving it closes them."""

    def __init__(self, bench: Bench, points: Sequence[RoutedPoint], operator: Operator) -> None:
        self.bench, self._points = bench, points
        self.positions: dict[str, str] = {}
        self._set_up_traffic = Traffic()
        names = dict.fromkeys(point.channel.emission.radio for point in points)
        self.radios = Radios(bench, names, operator, self._set_up_traffic)
        self._traffic = {name: Traffic() for name in by_instrument(points)}
        self._readers = {name: self._reader(name) for name in self._traffic}
        routed = {point.selector: point for point in points if point.selector}
        self._selectors = {name: self._selector(name, point, operator) for name, point in routed.items()}
        self._limits: dict[tuple[str, str], Limits] = {}
        self._floors_dbm: dict[Hashable, float] = {}
        self._read_alone: set[RoutedPoint] = set()
        self._threads = ThreadPoolExecutor(max(len(self._readers), 1))
        self._held = ExitStack()

    def _reader(self, name: str) -> ConnectedDriver[PowerReader]:
        instrument = self.bench.instruments[name]
        driver = instrument.model.build(connection_to(instrument, self.bench, self._traffic[name]))
        return ConnectedDriver(name, cast(PowerReader, driver))

    def _selector(self, name: str, point: RoutedPoint, operator: Operator) -> ConnectedDriver[ChainSelector]:
        if point.path.by_hand:
            return ConnectedDriver(name, CableMover(operator, point.path.instrument, point.path.input))
        instrument = self.bench.instruments[name]
        connection = connection_to(instrument, self.bench, self._set_up_traffic)
        return ConnectedDriver(
            name, cast(ChainSelector, instrument.model.build(connection, self.bench.ports(name)))
        )

    def __enter__(self) -> Self:
        names = {address_of(self.bench.instruments[name].port): name for name in self.instruments}
        names |= {address_of(each.resource): each.name for each in self.radios.specs if each.resource}
        with ExitStack() as locks:
            for address, name in names.items():
                locks.enter_context(locked(address, f"'{name}'"))
            self._held = locks.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        with self._held:
            self._threads.shutdown(wait=False, cancel_futures=True)
            self.radios.close()
            for connected in self._drivers().values():
                connected.driver.close()

    def _drivers(self) -> dict[str, ConnectedDriver[PowerReader] | ConnectedDriver[ChainSelector]]:
        return {**self._readers, **self._selectors}

    @property
    def unreachable(self) -> bool:
        """Whether something failed to connect when it was last tried."""
        return self.radios.unreachable or any(each.unreachable for each in self._drivers().values())

    @property
    def instruments(self) -> list[str]:
        return [name for name in self._drivers() if name in self.bench.instruments]

    def identify(self, name: str) -> Equipment:
        """Connect to one instrument, and ask a meter for its sensors."""
        connected, sensors = self._drivers()[name], []
        self.with_retries(lambda: connected.do(lambda _: None))
        for input in dict.fromkeys(
            point.path.input for point in self._points if point.path.instrument == name
        ):
            limits = self._limits[name, input] = self._ask(name, lambda reader: reader.read_limits(input))  # noqa: B023
            sensors += [f"{input}: {limits.sensor}"] if limits.sensor else []
        assert connected.identity
        return equipment_of(self.bench.instruments[name], connected.identity, "; ".join(sensors))

    def connect(self) -> list[Equipment]:
        equipment = [self.identify(name) for name in self.instruments]
        simulated = [each.simulated for each in equipment]
        if self.bench.operator:
            simulated.append(True)
        if any(simulated) and not all(simulated):
            real = ", ".join(f"'{each.name}'" for each in equipment if not each.simulated)
            raise InputError(f"a bench can't mix real and simulated parts, and only {real} is real")
        check_limits(self._points, self.limits)
        return equipment

    def limits(self, point: RoutedPoint) -> Limits:
        return self._limits[point.path.instrument, point.path.input]

    def floor_dbm(self, point: RoutedPoint) -> float:
        return self._floors_dbm[floor_key(point)]

    def prepare(self, points: Iterable[RoutedPoint]) -> None:
        """Zero each input and measure its floor. The radio is off."""
        self._on_each_instrument(self._prepare, points)

    def _prepare(self, points: Sequence[RoutedPoint]) -> None:
        for input in dict.fromkeys(point.path.input for point in points) if self.bench.zero else ():
            self._ask(points[0].path.instrument, lambda reader: reader.zero(input))  # noqa: B023
        for key, point in {floor_key(point): point for point in points}.items():
            self._floors_dbm[key] = self._ask(
                point.path.instrument,
                lambda reader: reader.read_floor(point.path.input, point.signal),  # noqa: B023
            )

    def _ask(self, name: str, action: Callable[[PowerReader], T]) -> T:
        return self.with_retries(partial(self._readers[name].do, action))

    def with_retries(self, action: Callable[[], T]) -> T:
        """For a step without which there is no run."""
        tries = 0
        while True:
            try:
                return action()
            except InstrumentError as error:
                tries += 1
                if tries > self.bench.retries or isinstance(error, SetupError):
                    raise BenchError(str(error)) from error
                self.pause()

    def pause(self) -> None:
        """A refused connection fails at once, and a LAN needs a moment to come back."""
        if self.unreachable:
            time.sleep(min(self.bench.timeout_s / 10, 1.0))

    def may_move_hot(self, point: RoutedPoint) -> bool:
        return self.bench.hot_switching and not point.path.by_hand

    def measure(self, step: Sequence[RoutedPoint], setting: str | None = None) -> list[Answer]:
        """Route and key a step, then read each of its points once."""
        try:
            for point in step:
                if point.selector and point.needs_move(self.positions):
                    self._move(point, point.selector)
            self.radios.key(step[0].transmission(self.radios.control(step[0]).per_chain, setting))
        except InstrumentError as error:
            transcript = self._set_up_traffic.take()
            return [Answer(point, error, transcript) for point in step]
        read = partial(self._read, self._set_up_traffic.take())
        return [answer for answers in self._on_each_instrument(read, step) for answer in answers]

    def _move(self, point: RoutedPoint, selector: str) -> None:
        if not self.may_move_hot(point):
            self.radios.off()
        self.positions.pop(selector, None)
        self._selectors[selector].do(lambda driver: driver.select(point.port))
        self.positions[selector] = point.port

    def reads_at_once(self, points: Sequence[RoutedPoint]) -> bool:
        """Never without a retry: a fault of one input could then cost another its reading."""
        able = points[0].model.reads_at_once([point.signal for point in points])
        return able and self.bench.retries > 0 and self._read_alone.isdisjoint(points)

    def _read(self, set_up: str, points: Sequence[RoutedPoint]) -> list[Answer]:
        read = self._read_at_once if self.reads_at_once(points) else self._read_in_turn
        return read(set_up, points)

    def _read_at_once(self, set_up: str, points: Sequence[RoutedPoint]) -> list[Answer]:
        meter = self._readers[points[0].path.instrument]
        signals = {point.path.input: point.signal for point in points}
        samples: Mapping[str, Sample | InstrumentError]
        try:
            samples = meter.do(lambda reader: cast(MultiInputReader, reader).read_powers(signals))
        except InstrumentError as error:
            samples = dict.fromkeys(signals, error)
            self._read_alone.update(points)  # the next try shows whose fault it is
        else:
            for sample in samples.values():
                if isinstance(sample, InstrumentError):
                    meter.note_failure(sample)
        transcript = set_up + self._traffic[meter.name].take()
        return [Answer(point, samples[point.path.input], transcript) for point in points]

    def _read_in_turn(self, set_up: str, points: Sequence[RoutedPoint]) -> list[Answer]:
        name, answers = points[0].path.instrument, []
        for point in points:
            sample: Sample | InstrumentError
            try:
                sample = self._readers[name].do(partial(_read_power, point))
            except InstrumentError as error:
                sample = error
            answers.append(Answer(point, sample, set_up + self._traffic[name].take()))
        return answers

    def read_as_it_is(self, point: RoutedPoint) -> Sample:
        """Through the point's switch, leaving the radio and the cables as the user has them."""
        if switch := point.path.switch:
            self.with_retries(lambda: self._move(point, switch))
        return self._ask(point.path.instrument, partial(_read_power, point))

    def route_afresh(self, point: RoutedPoint) -> None:
        """After a bad reading, its switch is set and its radio keyed afresh."""
        self.radios.key_afresh()
        if point.path.switch:
            self.positions.pop(point.path.switch, None)

    def _on_each_instrument(
        self, work: Callable[[list[RoutedPoint]], T], points: Iterable[RoutedPoint]
    ) -> list[T]:
        first, *others = by_instrument(points).values()
        running = [self._threads.submit(work, each) for each in others]
        return [work(first), *(each.result() for each in running)]
