"""The roles on a bench, and the values that pass through them.

Constructors touch nothing; every method that is a verb may talk on the bus and raises
`InstrumentError`. Levels are at the instrument's input, with its own corrections off.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol

from mpe_instruments.errors import BadReading, SetupError

Method = Literal["average", "gated", "peak"]
Choice = Literal["retry", "skip", "stop"]
Recorder = Callable[[str], None]
"""Takes one line of traffic: "> command" or "< reply"."""


@dataclass(frozen=True, slots=True)
class Connection:
    """How to reach an instrument."""

    resource: str
    timeout_s: float = 10.0  # on top of the time that a measurement needs
    visa_library: str = "@py"
    baud_rate: int | None = None
    record: Recorder = lambda line: None
    adapter: str | None = None  # the Prologix adapter in front of a GPIB resource


@dataclass(frozen=True, slots=True)
class Identity:
    """What an instrument says of itself."""

    vendor: str
    model: str
    serial: str
    firmware: str

    @property
    def simulated(self) -> bool:
        return self.serial.startswith("SIM")


@dataclass(frozen=True, slots=True)
class Limits:
    """What one input can measure. None: not known."""

    methods: frozenset[Method]
    min_mhz: float | None = None
    max_mhz: float | None = None
    min_dbm: float | None = None
    max_dbm: float | None = None
    max_peak_bandwidth_mhz: float | None = None  # widest RBW, or the sensor's video bandwidth
    sensor: str = ""
    cw_only: bool = False  # it misreads a signal whose envelope varies


@dataclass(frozen=True, slots=True)
class Signal:
    """What to measure."""

    frequency_mhz: float
    method: Method = "average"
    bandwidth_mhz: float | None = None  # analysers need it
    expected_dbm: float | None = None  # a hint for trigger and reference levels; may be wrong
    duty_cycle: float | None = None  # as stated, if it is


@dataclass(frozen=True, slots=True)
class Spectrum:
    """The trace that an analyser's reading came from."""

    start_mhz: float
    stop_mhz: float
    rbw_mhz: float
    levels_dbm: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Sample:
    """A fresh, finite reading. Duty cycle and path loss are the caller's to add."""

    power_dbm: float
    method: str  # the standard's name: AVGPM, AVGPM-G, PKPM1, AVGSA-1, AVGSA-2, PKSA
    duty_cycle: float | None = None  # measured, for an average reading; 1.0 when continuous
    spectrum: Spectrum | None = None


@dataclass(frozen=True, slots=True)
class Transmission:
    """What a radio is to send."""

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    chains: tuple[int, ...] = (0,)  # one chain, when the control is `per_chain`
    bandwidth_mhz: float | None = None
    setting: str | None = None
    phy: str | None = None  # Bluetooth LE: 1M, 2M, S8 or S2
    values: tuple[tuple[str, str], ...] = ()  # the user's own names for the templates, such as a rate


@dataclass(frozen=True, slots=True)
class Tone:
    """What a generator is to send: an unmodulated carrier."""

    frequency_mhz: float
    level_dbm: float
    ceiling_dbm: float  # the most that the sensor may get with no path in front of it

    def require_safe(self) -> None:
        if not self.level_dbm <= self.ceiling_dbm:
            raise SetupError(
                f"{self.level_dbm:g} dBm is more than the {self.ceiling_dbm:g} dBm that the sensor may get"
            )


class PowerReader(Protocol):
    """A power meter or a spectrum analyser."""

    def connect(self) -> Identity:
        """Open a new link, dropping any old one; check identity; undo the last user's settings."""

    def read_limits(self, input: str) -> Limits: ...

    def zero(self, input: str) -> None:
        """With the radio off. Does nothing where there is nothing to zero."""

    def read_floor(self, input: str, signal: Signal) -> float:
        """The level in dBm with the radio off, untriggered. Under range gives the sensor's minimum."""

    def read_power(self, input: str, signal: Signal) -> Sample: ...

    def close(self) -> None:
        """Never raises."""


class MultiInputReader(PowerReader, Protocol):
    """A meter whose inputs measure at the same time. Optional: see `Model.simultaneous_methods`."""

    def read_powers(self, signals: Mapping[str, Signal]) -> Mapping[str, Sample | BadReading]:
        """By input. A fault of one input is its result; any other is raised."""


class ChainSelector(Protocol):
    """An RF switch, or the operator moving a cable."""

    def connect(self) -> Identity | None: ...

    def select(self, port: str) -> None:
        """Returns once the position is read back and has settled."""

    def close(self) -> None: ...


class RadioControl(Protocol):
    """Keys the device under test."""

    @property
    def per_chain(self) -> bool:
        """Whether it keys one chain at a time. Otherwise all chains transmit at once."""

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        """What `start` would send, without sending it. Raises SetupError if it can't be sent."""

    def duty_cycle(self, transmission: Transmission) -> float | None:
        """The test signal's duty cycle, where the protocol fixes it."""

    def connect(self) -> None: ...

    def start(self, transmission: Transmission) -> None:
        """The radio is off when this is called. The caller waits for it to settle."""

    def stop(self) -> None:
        """Safe to call when the radio is already off."""

    def close(self) -> None: ...


class Generator(Protocol):
    """A signal generator, or the operator setting one."""

    def connect(self) -> Identity | None:
        """Open a new link; check identity; switch the output off; undo modulation and offsets."""

    def read_limits(self) -> Limits:
        """Its top frequency, and the level that it is limited to, where they are known."""

    def start(self, tone: Tone) -> None:
        """Returns once the settings are read back and the output is levelled."""

    def stop(self) -> None:
        """Safe to call when the output is already off."""

    def close(self) -> None: ...


class Operator(Protocol):
    """Whoever stands at the bench. Each method returns when it is done, or raises OperatorStopped."""

    def move_cable(self, radio: str, chain: int, instrument: str, input: str) -> None: ...

    def start_radio(self, transmission: Transmission) -> None: ...

    def stop_radio(self) -> None: ...

    def choose(self, problem: str) -> Choice: ...


class GeneratorOperator(Operator, Protocol):
    """The operator, while a generator stands in for the radio."""

    def disconnect_radio(self) -> None: ...

    def connect_generator_to_input(self, instrument: str, input: str) -> None: ...

    def connect_generator_to_path(self, radio: str, chain: int, instrument: str, input: str) -> None: ...

    def disconnect_generator(self) -> None: ...

    def start_generator(self, tone: Tone) -> None: ...

    def stop_generator(self) -> None: ...
