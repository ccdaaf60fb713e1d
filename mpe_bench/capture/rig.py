"""The bench in use: connected, zeroed, switched and keyed, and left with the radio off."""

import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple, Self, TypeVar, cast

from mpe_bench.capture.feasibility import check_limits
from mpe_bench.capture.keying import Radios
from mpe_bench.capture.locks import address_of, locked
from mpe_bench.capture.plan import Leg, by_instrument
from mpe_bench.capture.station import Station, Traffic, connection_to, equipment_of
from mpe_bench.errors import BenchError, InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.log.records import Equipment
from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.operator import CableMover
from mpe_instruments.roles import ChainSelector, Limits, Operator, PowerReader, Sample

T = TypeVar("T")


class Answer(NamedTuple):
    """What came of trying to read one leg."""

    leg: Leg
    sample: Sample | InstrumentError
    transcript: str


def floor_key(leg: Leg) -> Hashable:
    """Legs with the same key share a noise floor. An analyser's grows with the bandwidth."""
    analyser = leg.model.role == "analyser"
    return leg.path.instrument, leg.path.input, leg.signal.bandwidth_mhz if analyser else None


class Rig:
    """Building one touches nothing. Entering it locks the instruments; leaving it closes them."""

    def __init__(self, bench: Bench, legs: Sequence[Leg], operator: Operator) -> None:
        self.bench, self._legs = bench, legs
        self.positions: dict[str, str] = {}
        self._set_up_traffic = Traffic()
        names = dict.fromkeys(leg.channel.emission.radio for leg in legs)
        self.radios = Radios(bench, names, operator, self._set_up_traffic)
        self._traffic = {name: Traffic() for name in by_instrument(legs)}
        self._readers = {name: self._reader(name) for name in self._traffic}
        routed = {leg.selector: leg for leg in legs if leg.selector}
        self._selectors = {name: self._selector(name, leg, operator) for name, leg in routed.items()}
        self._limits: dict[tuple[str, str], Limits] = {}
        self._floors_dbm: dict[Hashable, float] = {}
        self._threads = ThreadPoolExecutor(max(len(self._readers), 1))
        self._held = ExitStack()

    def _reader(self, name: str) -> Station[PowerReader]:
        instrument = self.bench.instruments[name]
        driver = instrument.model.build(connection_to(instrument, self.bench, self._traffic[name]))
        return Station(name, cast(PowerReader, driver))

    def _selector(self, name: str, leg: Leg, operator: Operator) -> Station[ChainSelector]:
        if leg.path.by_hand:
            return Station(name, CableMover(operator, leg.path.instrument, leg.path.input))
        instrument = self.bench.instruments[name]
        connection = connection_to(instrument, self.bench, self._set_up_traffic)
        return Station(name, cast(ChainSelector, instrument.model.build(connection, self.bench.ports(name))))

    def __enter__(self) -> Self:
        names = {address_of(self.bench.instruments[name].resource): name for name in self.instruments}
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
            for station in self._stations().values():
                station.driver.close()

    def _stations(self) -> dict[str, Station[PowerReader] | Station[ChainSelector]]:
        return {**self._readers, **self._selectors}

    @property
    def unreachable(self) -> bool:
        """Whether something failed to connect when it was last tried."""
        return self.radios.unreachable or any(each.unreachable for each in self._stations().values())

    @property
    def instruments(self) -> list[str]:
        return [name for name in self._stations() if name in self.bench.instruments]

    def identify(self, name: str) -> Equipment:
        """Connect to one instrument, and ask a meter for its sensors."""
        station, sensors = self._stations()[name], []
        self.persist(lambda: station.do(lambda _: None))
        for input in dict.fromkeys(leg.path.input for leg in self._legs if leg.path.instrument == name):
            limits = self._limits[name, input] = self._ask(name, lambda reader: reader.read_limits(input))  # noqa: B023
            sensors += [f"{input}: {limits.sensor}"] if limits.sensor else []
        assert station.identity
        return equipment_of(self.bench.instruments[name], station.identity, "; ".join(sensors))

    def connect(self) -> list[Equipment]:
        equipment = [self.identify(name) for name in self.instruments]
        simulated = [each.simulated for each in equipment] + [True] * bool(self.bench.operator)
        if any(simulated) and not all(simulated):
            real = ", ".join(f"'{each.name}'" for each in equipment if not each.simulated)
            raise InputError(f"real and simulated parts never mix on a bench, but only {real} is real")
        check_limits(self._legs, self.limits)
        return equipment

    def limits(self, leg: Leg) -> Limits:
        return self._limits[leg.path.instrument, leg.path.input]

    def floor_dbm(self, leg: Leg) -> float:
        return self._floors_dbm[floor_key(leg)]

    def prepare(self, legs: Iterable[Leg]) -> None:
        """Zero each input and measure its floor. The radio is off."""
        self._on_each_instrument(self._prepare, legs)

    def _prepare(self, legs: Sequence[Leg]) -> None:
        for input in dict.fromkeys(leg.path.input for leg in legs) if self.bench.zero else ():
            self._ask(legs[0].path.instrument, lambda reader: reader.zero(input))  # noqa: B023
        for key, leg in {floor_key(leg): leg for leg in legs}.items():
            self._floors_dbm[key] = self._ask(
                leg.path.instrument,
                lambda reader: reader.read_floor(leg.path.input, leg.signal),  # noqa: B023
            )

    def _ask(self, name: str, action: Callable[[PowerReader], T]) -> T:
        return self.persist(partial(self._readers[name].do, action))

    def persist(self, action: Callable[[], T]) -> T:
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

    def may_move_hot(self, leg: Leg) -> bool:
        return self.bench.hot_switching and not leg.path.by_hand

    def measure(self, step: Sequence[Leg], setting: str | None = None) -> list[Answer]:
        """Route and key a step, then read each of its legs once."""
        try:
            for leg in step:
                if leg.selector and leg.needs_move(self.positions):
                    self._move(leg, leg.selector)
            self.radios.key(step[0].transmission(self.radios.control(step[0]).per_chain, setting))
        except InstrumentError as error:
            transcript = self._set_up_traffic.take()
            return [Answer(leg, error, transcript) for leg in step]
        read = partial(self._read, self._set_up_traffic.take())
        return [answer for answers in self._on_each_instrument(read, step) for answer in answers]

    def _move(self, leg: Leg, selector: str) -> None:
        if not self.may_move_hot(leg):
            self.radios.off()
        self.positions.pop(selector, None)
        self._selectors[selector].do(lambda driver: driver.select(leg.port))
        self.positions[selector] = leg.port

    def _read(self, set_up: str, legs: Sequence[Leg]) -> list[Answer]:
        name, answers = legs[0].path.instrument, []
        for leg in legs:
            sample: Sample | InstrumentError
            try:
                sample = self._readers[name].do(lambda reader: reader.read_power(leg.path.input, leg.signal))  # noqa: B023
            except InstrumentError as error:
                sample = error
            answers.append(Answer(leg, sample, set_up + self._traffic[name].take()))
        return answers

    def read_as_it_is(self, leg: Leg) -> Sample:
        """Through the leg's switch, leaving the radio and the cables as the user has them."""
        if switch := leg.path.switch:
            self.persist(lambda: self._move(leg, switch))
        return self._ask(leg.path.instrument, lambda reader: reader.read_power(leg.path.input, leg.signal))

    def doubt(self, leg: Leg) -> None:
        """After a bad reading, its switch is set and its radio keyed afresh."""
        self.radios.doubt()
        if leg.path.switch:
            self.positions.pop(leg.path.switch, None)

    def _on_each_instrument(self, work: Callable[[list[Leg]], T], legs: Iterable[Leg]) -> list[T]:
        first, *others = by_instrument(legs).values()
        running = [self._threads.submit(work, each) for each in others]
        return [work(first), *(each.result() for each in running)]
