"""What a simulated bench is made of, and what happens on it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Transport = Literal["socket", "vxi11", "serial", "hislip"]
ControlKind = Literal[
    "console",
    "command",
    "manual",
    "ble-hci",
    "ble-2wire",
    "nordic-radio-test",
    "nrf70",
    "esp-cert-test",
    "railtest",
    "openthread-diag",
    "stm32wl",
]
FaultKind = Literal[
    "late-reply",
    "no-reply",
    "drop",
    "garbage",
    "sentinel",
    "overload",
    "loose-cable",
    "stuck-switch",
    "radio-off",
    "unlevelled",
    "reverse-power",
]


@dataclass(frozen=True)
class MeterSpec:
    """The lines and patterns of a user's meter file."""

    identity_query: str
    identity: str
    serial_queries: tuple[str, ...]
    setup: tuple[str, ...]
    frequency_command: str
    frequency_per_mhz: float
    frequency_query: str | None
    zero_command: str | None
    zero_time_s: float
    reading_query: str
    reading_reply: str
    reading_unit: str
    reading_time_s: float
    acknowledge: str | None
    error_query: str | None
    no_error: str
    least_dbm: float
    most_dbm: float
    top_mhz: float


@dataclass(frozen=True)
class InstrumentSpec:
    """A meter, analyser, switch or generator. `sensor` replaces a meter's default sensor."""

    name: str
    model: str
    transport: Transport = "socket"
    sensor: str | None = None
    answers_as: str | None = None
    """The model name that it gives when asked, if that is not `model`."""
    described: MeterSpec | None = None
    adapter: str | None = None
    """Instruments with the same name here share a Prologix adapter: on USB if `transport` is serial."""


@dataclass(frozen=True)
class PathSpec:
    """The cabling from one chain of a radio to one input of an instrument.

    `loss_db` is a function of the frequency in MHz. A `by_hand` path is connected only
    after the operator has moved the cable to it.
    """

    radio: str
    chain: int
    instrument: str
    input: str
    loss_db: Callable[[float], float]
    switch: str | None = None
    port: str | None = None
    by_hand: bool = False


@dataclass(frozen=True)
class ChannelSpec:
    """One channel of one mode that a radio can be keyed on.

    `power_dbm` holds what each of `chains` sends when the scenario says nothing.
    `setting_range` is the setting that gives least power, then the one that gives most.
    `values` are the device file's, as pairs of name and text.
    """

    radio: str
    mode: str
    channel: str
    frequency_mhz: float
    chains: tuple[int, ...]
    power_dbm: tuple[float, ...]
    bandwidth_mhz: float | None = None
    duty_cycle: float = 1.0
    setting: str | None = None
    setting_range: tuple[float, float] | None = None
    phy: str | None = None
    values: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class ControlSpec:
    """How some radios are keyed. `start` and `stop` are the bench file's templates."""

    name: str
    control: ControlKind
    radios: tuple[str, ...]
    start: tuple[str, ...] = ()
    stop: tuple[str, ...] = ()
    expect: str | None = None
    transport: Literal["socket", "serial", "telnet", "resetting-serial"] = "socket"
    setup: tuple[str, ...] = ()
    prompt: str | None = None
    refuse: str | None = None
    user: str | None = None  # whom telnet lets in
    password: str | None = None
    boot_s: float = 1.5  # how long a board is deaf after its port is opened


@dataclass(frozen=True)
class BenchSpec:
    """Everything on the bench."""

    instruments: tuple[InstrumentSpec, ...] = ()
    paths: tuple[PathSpec, ...] = ()
    channels: tuple[ChannelSpec, ...] = ()
    controls: tuple[ControlSpec, ...] = ()


@dataclass(frozen=True)
class Amplifier:
    """How a radio's power follows its setting.

    At `setting` the output, were it linear, would be the `Transmit`'s power. `db_per_unit`
    is negative for a back-off, and 0 for a radio that ignores its setting.
    """

    setting: float
    db_per_unit: float
    saturation_dbm: float | None = None


@dataclass(frozen=True)
class Transmit:
    """What the radio really sends wherever the filters match. The last match wins.

    `power_dbm` is one value for all chains, or is indexed by chain number.
    """

    power_dbm: tuple[float, ...]
    radio: str | None = None
    mode: str | None = None
    channel: str | None = None
    frequency_mhz: float | None = None
    duty_cycle: float | None = None
    amplifier: Amplifier | None = None


@dataclass(frozen=True)
class Fault:
    """Something that goes wrong wherever the filters match.

    It fires with probability `rate` at each opportunity (None: always), at most `times`
    times (None: no bound). `delay_s` is for a late reply, `loss_db` for a loose cable.
    """

    kind: FaultKind
    radio: str | None = None
    mode: str | None = None
    channel: str | None = None
    frequency_mhz: float | None = None
    chain: int | None = None
    instrument: str | None = None
    rate: float | None = None
    times: int | None = None
    delay_s: float = 3.0
    loss_db: float = 40.0


@dataclass(frozen=True)
class ExtraLoss:
    """What the paths that match lose beyond their stated loss: `loss_db`, and `per_ghz_db` for each GHz."""

    loss_db: float = 0.0
    per_ghz_db: float = 0.0
    radio: str | None = None
    chain: int | None = None


@dataclass(frozen=True)
class GeneratorErrors:
    """How the level at the end of the generator's cable differs from its setting. None is seeded.

    `drift_db` is added with each move of that cable after the first.
    """

    level_error_db: float | None = None
    drift_db: float | None = None
    cable_loss_db: float = 0.0


@dataclass(frozen=True)
class Scenario:
    """The truth behind the readings.

    `reading_time_s` None gives each model its real time, also for zeroing and sweeps.
    `path_loss_db`, indexed by chain number, replaces the loss that the paths state.
    The cables of `swapped_chains` end at each other's port or input. The switch of
    `stuck_on_chain` stays on that chain's port, and reports whatever it was told.
    """

    seed: int = 1
    noise_db: float = 0.02
    reading_time_s: float | None = 0.0
    transmit: tuple[Transmit, ...] = ()
    path_loss_db: tuple[float, ...] | None = None
    faults: tuple[Fault, ...] = ()
    extra_loss: tuple[ExtraLoss, ...] = ()
    swapped_chains: tuple[int, int] | None = None
    stuck_on_chain: int | None = None
    generator: GeneratorErrors = GeneratorErrors()
