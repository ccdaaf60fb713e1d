"""A bench as its file describes it: instruments, the cabling of each chain, and how radios are keyed."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.exposure.uncertainty import Contribution
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.inputs.loss import LossCurve
from mpe_bench.inputs.schema.bench import ControlKind
from mpe_instruments.dialogue import Login
from mpe_instruments.meters.description import Description
from mpe_instruments.prologix import port_of
from mpe_instruments.registry import Model
from mpe_instruments.roles import Method

T = TypeVar("T")


@dataclass(frozen=True)
class Instrument:
    """A meter, analyser, switch or generator, under the name that the file gives it."""

    name: str
    model: Model
    resource: str
    calibration_due: datetime.date | None = None
    baud_rate: int | None = None
    sensor: str | None = None
    adapter: str | None = None

    @property
    def port(self) -> str:
        """What the computer opens: the instrument itself, or the adapter in front of it."""
        return port_of(self.adapter) if self.adapter else self.resource

    description: Description | None = None  # from the user's own meter file

    @property
    def overdue(self) -> bool:
        return self.calibration_due is not None and self.calibration_due < datetime.date.today()


@dataclass(frozen=True, eq=False)
class SignalPath:
    """From one antenna port to one instrument input. Radios that share a port share the object."""

    instrument: str
    input: str
    fixed_db: float
    curves: tuple[LossCurve, ...] = ()
    switch: str | None = None
    port: str | None = None
    by_hand: bool = False  # it shares its input and has no switch

    def loss_db(self, frequency_mhz: float) -> float:
        return self.fixed_db + sum(curve.at(frequency_mhz) for curve in self.curves)


@dataclass(frozen=True, eq=False)
class Control:
    """How one or more radios are keyed."""

    name: str
    kind: ControlKind = "manual"
    resource: str | None = None
    baud_rate: int | None = None
    start: tuple[tuple[str, ...], ...] = ()  # argument lists; a console's line is a list of one
    stop: tuple[tuple[str, ...], ...] = ()
    expect: str | None = None
    line_ending: str = "\n"
    packet_bytes: int = 37
    settle_s: float = 0.0
    setup: tuple[tuple[str, ...], ...] = ()
    prompt: str | None = None
    refuse: str | None = None
    login: Login | None = None


@dataclass(frozen=True)
class Guards:
    """A reading is void when it comes closer to the floor, or strays further, than this."""

    above_floor_db: float = 10.0
    under_target_db: float = 6.0
    under_strongest_db: float = 6.0
    repeat_spread_db: float = 0.5


@dataclass(frozen=True)
class Bench:
    """A bench file, validated and with the files that it names read."""

    instruments: Mapping[str, Instrument]
    paths: Mapping[str | None, tuple[SignalPath, ...]]  # by radio; None: for every radio
    controls: Mapping[str | None, Control]
    method: Method
    timeout_s: float
    visa_library: str
    zero: bool
    hot_switching: bool
    repeats: int
    near_repeats: int
    retries: int
    guards: Guards
    budget: tuple[Contribution, ...]
    operator: str | None
    notes: tuple[Note, ...]
    files: tuple[InputFile, ...] = field(repr=False)  # the bench file, then the files that it names
    document: Mapping[str, Any] = field(repr=False)  # the file's keys, with absolute paths
    verify_within_s: float | None = None
    losses_guessed: bool = False  # it was read for `calibrate`, and is good for nothing else

    @property
    def generator(self) -> Instrument | None:
        return next((each for each in self.instruments.values() if each.model.role == "generator"), None)

    def path(self, radio: str, chain: int) -> SignalPath:
        paths = self._of_radio("chains", self.paths, radio)
        if chain >= len(paths):
            raise InputError(
                f"{self.files[0].name}: 'chains' has {len(paths)} entries, but {radio} uses chain {chain}"
            )
        return paths[chain]

    def control(self, radio: str) -> Control:
        return self._of_radio("dut", self.controls, radio)

    def ports(self, switch: str) -> tuple[str, ...]:
        """All that the bench uses of one switch."""
        paths = (path for of_radio in self.paths.values() for path in of_radio)
        return tuple(dict.fromkeys(path.port for path in paths if path.switch == switch and path.port))

    def _of_radio(self, key: str, entries: Mapping[str | None, T], radio: str) -> T:
        if (entry := entries.get(radio, entries.get(None))) is None:
            known = ", ".join(map(str, entries))
            raise InputError(f"{self.files[0].name}: '{key}' has no entry for radio '{radio}', only {known}")
        return entry
