"""What the log holds about a run, as plain values."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.exposure.uncertainty import Contribution
from mpe_bench.inputs.device import Device
from mpe_bench.inputs.input_file import InputFile

Kind = Literal["run", "evaluate", "trim"]
Status = Literal["valid", "void", "superseded"]
PointKey = tuple[int, int]
"""An index into Device.channels, and a chain."""
Cause = Literal["bad", "unrepeated", "trial", "replaced"]
"""Why a reading is not valid.

bad: a guard voided it. unrepeated: it is sound but was not repeated, so later ones must still reach it.
trial: a step of a trim's search, which a resumed trim goes on from. replaced: it was set aside for another.
"""


@dataclass(frozen=True, slots=True)
class Equipment:
    """An instrument, as it identified itself."""

    name: str
    vendor: str
    model: str
    serial: str
    firmware: str
    simulated: bool
    sensors: str = ""
    calibration_due: str | None = None  # ISO date
    overdue: bool = False


@dataclass(frozen=True, slots=True)
class Point:
    """One chain of one channel, and the path that it is measured through."""

    channel: int  # index into Device.channels
    chain: int
    instrument: str
    input: str
    loss_db: float


@dataclass(frozen=True, slots=True)
class LoggedTrace:
    """What an analyser showed."""

    start_mhz: float
    stop_mhz: float
    rbw_mhz: float
    levels_dbm: tuple[float, ...]  # at the analyser's input


class Reading(NamedTuple):
    """One answer from an instrument. The raw value and each correction are kept apart."""

    channel: int  # index into Device.channels
    chain: int
    time: str
    instrument: str
    input: str
    method: str  # the standard's name: AVGPM, AVGSA-2, …
    raw_dbm: float | None
    loss_db: float
    duty_db: float = 0.0
    test_duty_cycle: float | None = None
    floor_dbm: float | None = None
    setting: str | None = None
    status: Status = "valid"
    reason: str | None = None  # why it is not valid, for people; programs go by `cause`
    notes: tuple[Note, ...] = ()
    trace: LoggedTrace | None = None
    transcript: str = ""
    id: int | None = None  # given by the log
    cause: Cause | None = None

    @property
    def power_dbm(self) -> float | None:
        """At the antenna port, during a burst."""
        return None if self.raw_dbm is None else self.raw_dbm + self.loss_db + self.duty_db


@dataclass(frozen=True, slots=True)
class TableSource:
    """Power tables that were read together, and the options that they were read with."""

    paths: tuple[str, ...]  # of the run's files
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class SourceRun:
    """An earlier run that an evaluation draws on."""

    id: int
    days: tuple[str, ...]  # of its readings, as ISO dates
    channels: tuple[int, ...]  # that its readings count for: indices into the evaluation's Device.channels
    equipment: tuple[Equipment, ...]
    budget: tuple[Contribution, ...]
    repeats: int


@dataclass(frozen=True, slots=True)
class Plan:
    """What a run sets out to measure, and how."""

    points: tuple[Point, ...] = ()
    method: str | None = None  # average, gated or peak
    budget: tuple[Contribution, ...] = ()
    twin: bool = False  # the run serves its own simulated bench
    margin_db: float | None = None  # what a trim keeps
    repeats: int = 1  # the valid readings that a point needs
    tables: tuple[TableSource, ...] = ()  # that its imported powers came from
    sources: tuple[SourceRun, ...] = ()
    per_region: bool = False  # a trim finds each region's settings too


@dataclass(frozen=True, slots=True)
class Run:
    """A device, what was planned for it, and all that was measured."""

    id: int
    kind: Kind
    started: str  # times are ISO 8601, in UTC
    finished: str | None
    software: str
    simulated: bool
    device: Device
    plan: Plan = field(default_factory=Plan)
    source_run: int | None = None  # whose readings these are, when evaluated anew
    equipment: tuple[Equipment, ...] = ()
    readings: tuple[Reading, ...] = ()
    files: tuple[InputFile, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def source_runs(self) -> list[int]:
        """The runs whose readings an evaluation took."""
        if self.source_run is not None:
            return [self.source_run]
        return sorted({each.id for each in self.plan.sources})

    @property
    def trimmed_regions(self) -> tuple[str, ...]:
        """The regions that have a power table of their own."""
        return self.device.power_limits if self.plan.per_region else ()

    def file(self, role: str) -> InputFile | None:
        """The latest input file in that role."""
        return next((file for file in reversed(self.files) if file.role == role), None)
