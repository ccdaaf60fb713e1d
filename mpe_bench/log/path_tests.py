"""Calibrations and verifications in the log. Both test the paths with a generator, and keep its readings.

They have tables of their own, so a release that doesn't know them reads the log's runs as before.
"""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from mpe_bench.core.note import Note
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.log.records import Equipment

TestKind = Literal["calibrate", "verify"]
Step = Literal["reference", "path", "isolation", "drift"]
"""The generator is on the input; in the path; in the path while another is read; on the input again."""
TITLES: dict[TestKind, str] = {"calibrate": "calibration", "verify": "verification"}
TABLES = (
    "CREATE TABLE IF NOT EXISTS path_tests (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, test TEXT NOT NULL)",
    """CREATE TABLE IF NOT EXISTS path_readings (
        test INTEGER NOT NULL REFERENCES path_tests, reading TEXT NOT NULL, transcript TEXT NOT NULL)""",
    """CREATE TABLE IF NOT EXISTS path_files (
        test INTEGER NOT NULL REFERENCES path_tests, role TEXT NOT NULL, path TEXT NOT NULL,
        content BLOB NOT NULL)""",
    "CREATE INDEX IF NOT EXISTS path_readings_of_test ON path_readings (test)",
)


@dataclass(frozen=True, slots=True)
class PathRecord:
    """One path, and the frequencies that it is tested at."""

    radio: str | None  # None: the bench file gives it to every radio
    chain: int
    instrument: str
    input: str
    switch: str | None
    port: str | None
    identity: str  # its instruments by serial number, with input and port
    on_analyser: bool
    frequencies_mhz: tuple[float, ...]
    declared_db: tuple[tuple[float, ...], ...] = ()  # by frequency: the parts that add up to its loss

    def __str__(self) -> str:
        return f"{self.radio} chain {self.chain}" if self.radio else f"chain {self.chain}"

    @property
    def end(self) -> tuple[str, str]:
        return self.instrument, self.input

    @property
    def switch_port(self) -> str | None:
        """The part of `identity` that stays when the sensor is changed."""
        return self.identity.rpartition(" through ")[2] if self.switch else None

    @property
    def route(self) -> str:
        end = f"'{self.instrument}' input {self.input}"
        return f"port {self.port} of '{self.switch}' to {end}" if self.switch else end


@dataclass(frozen=True, slots=True)
class PathReading:
    """One try to read the generator's signal."""

    step: Step
    path: int  # the generator is in this path, or on its input: an index into PathTest.paths
    read_through: int  # the same, except in an isolation check
    frequency_mhz: float
    time: str
    status: Literal["valid", "no-signal", "void"]  # no-signal: after every retry
    method: str = ""
    raw_dbm: float | None = None
    duty_db: float = 0.0
    floor_dbm: float | None = None
    reason: str | None = None
    transcript: str = ""


@dataclass(frozen=True, slots=True)
class PathTest:
    """A calibration or a verification: what was planned, and all that was read."""

    id: int  # from the same sequence as the runs'
    kind: TestKind
    started: str
    software: str
    simulated: bool
    name: str  # of the device
    method: str
    level_dbm: float
    generator_loss_db: float
    tolerance_db: float | None  # of a verification
    repeat_spread_db: float
    paths: tuple[PathRecord, ...]
    equipment: tuple[Equipment, ...]
    finished: str | None = None  # only if every step was taken
    stopped: str | None = None  # why they were not, or what went wrong after them
    notes: tuple[Note, ...] = ()
    readings: tuple[PathReading, ...] = ()
    files: tuple[InputFile, ...] = ()

    @property
    def title(self) -> str:
        return f"{TITLES[self.kind]} {self.id}"


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _as_json(test: PathTest) -> str:
    return _adapter(PathTest).dump_json(test, exclude={"readings", "files"}).decode()


class PathTestStore:
    """The calibrations and verifications of an open log."""

    def __init__(self, transaction: Callable[..., AbstractContextManager[sqlite3.Connection]]) -> None:
        self._transaction = transaction

    def add(self, test: PathTest) -> PathTest:
        with self._transaction() as db:
            for statement in TABLES:
                db.execute(statement)
            test = replace(test, id=_take_run_number(db))
            db.execute("INSERT INTO path_tests VALUES (?, ?, ?)", (test.id, test.kind, _as_json(test)))
            for file in test.files:
                db.execute(
                    "INSERT INTO path_files VALUES (:test, :role, :path, :content)",
                    {"test": test.id, **asdict(file)},
                )
        return test

    def add_reading(self, test: int, reading: PathReading) -> None:
        text = _adapter(PathReading).dump_json(reading, exclude={"transcript"}).decode()
        with self._transaction() as db:
            db.execute("INSERT INTO path_readings VALUES (?, ?, ?)", (test, text, reading.transcript))

    def update(self, test: PathTest) -> None:
        """All but its readings and files."""
        with self._transaction() as db:
            db.execute("UPDATE path_tests SET test = ? WHERE id = ?", (_as_json(test), test.id))

    def kinds(self) -> dict[int, TestKind]:
        """By number, oldest first."""
        with self._transaction("BEGIN") as db:
            if not db.execute("SELECT 1 FROM sqlite_master WHERE name = 'path_tests'").fetchall():
                return {}
            return dict(map(tuple, db.execute("SELECT id, kind FROM path_tests ORDER BY id")))

    def read(self, number: int) -> PathTest:
        """`number` is among `kinds`."""
        with self._transaction("BEGIN") as db:
            (text,) = db.execute("SELECT test FROM path_tests WHERE id = ?", (number,)).fetchone()
            of_test = "WHERE test = ? ORDER BY rowid"
            readings = db.execute(f"SELECT reading, transcript FROM path_readings {of_test}", (number,))
            files = db.execute(f"SELECT role, path, content FROM path_files {of_test}", (number,))
            test: PathTest = _adapter(PathTest).validate_json(text)
            return replace(
                test,
                readings=tuple(
                    replace(_adapter(PathReading).validate_json(reading), transcript=transcript)
                    for reading, transcript in readings
                ),
                files=tuple(InputFile(*each) for each in files),
            )

    def verifications(self, after: int = 0) -> Iterator[PathTest]:
        """Newest first, each read when it is reached."""
        kinds = reversed(self.kinds().items())
        return (self.read(number) for number, kind in kinds if kind == "verify" and number > after)


def _take_run_number(db: sqlite3.Connection) -> int:
    """AUTOINCREMENT never gives a number twice, even when its row is gone."""
    row = "INSERT INTO runs (kind, started, software, simulated, name) VALUES ('', '', '', 0, '')"
    number = db.execute(row).lastrowid
    assert number is not None
    db.execute("DELETE FROM runs WHERE id = ?", (number,))
    return number
