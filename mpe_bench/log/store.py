"""Writing runs to the log and reading them back. Each write is one durable transaction."""

import datetime
import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import TypeAdapter, ValidationError

from mpe_bench.errors import InputError, LogError
from mpe_bench.exposure.emission import Note
from mpe_bench.exposure.results import Verdict
from mpe_bench.inputs.device import Device
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.log import schema
from mpe_bench.log.records import Equipment, Kind, Plan, Reading, Run, Trace

DEFAULT_LOG = "mpe-bench.sqlite"
_DEVICE, _PLAN, _TRACE = TypeAdapter(Device), TypeAdapter(Plan), TypeAdapter(Trace)
_READING_COLUMNS = ", ".join(Reading._fields)
_INSERT_READING = f"INSERT INTO readings (run, {_READING_COLUMNS}) VALUES (?{', ?' * len(Reading._fields)})"


class Listing(NamedTuple):
    """A line of the list of runs. The verdict is a copy, made when the run ended."""

    run: int
    kind: Kind
    started: str
    finished: str | None
    software: str
    simulated: bool
    name: str
    verdict: Verdict | None
    worst_ratio: float | None


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds")


def log_path(given: PathArg | None) -> Path:
    return Path(given or os.environ.get("MPE_BENCH_LOG") or DEFAULT_LOG)


class Log:
    def __init__(self, path: PathArg | None = None, *, write: bool = False) -> None:
        self.path = log_path(path)
        try:
            self._db = schema.connect(self.path, write=write)
        except (sqlite3.Error, OSError) as error:
            raise LogError(f"cannot open the log {self.path}: {error}") from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._db.close()

    @contextmanager
    def _transaction(self, begin: str = "BEGIN IMMEDIATE") -> Iterator[sqlite3.Connection]:
        try:
            with self._db:
                self._db.execute(begin)
                yield self._db
        except (sqlite3.Error, ValidationError, json.JSONDecodeError) as error:
            raise LogError(f"the log {self.path} failed: {error}. What it already holds is kept") from error

    def add_run(self, run: Run) -> Run:
        """Store a run with all that it has so far. The log gives it its id."""
        with self._transaction() as db:
            number = db.execute(
                "INSERT INTO runs (kind, started, finished, software, simulated, source_run, name)"
                " VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
                (run.kind, run.started, run.finished, run.software, run.simulated, run.source_run,
                 run.device.product.name),
            ).fetchall()[0][0]  # fmt: skip
            # Defaults are written out, so that a later change of default can't change a stored run.
            device = _DEVICE.dump_json(run.device).decode()
            db.execute(
                "INSERT INTO plans VALUES (?, ?, ?)", (number, _PLAN.dump_json(run.plan).decode(), device)
            )
            self._append(number, run.files, run.equipment, run.notes)
            return replace(run, id=number, readings=self._insert(number, run.readings))

    def reopen(self, run: Run, plan: Plan, files: Sequence[InputFile], equipment: Sequence[Equipment],
               notes: Sequence[Note], changed: Sequence[Reading]) -> None:  # fmt: skip
        """Take a run up again, adding what is new about its bench."""
        with self._transaction() as db:
            db.execute("UPDATE runs SET finished = NULL, verdict = NULL WHERE id = ?", (run.id,))
            db.execute("UPDATE plans SET plan = ? WHERE run = ?", (_PLAN.dump_json(plan).decode(), run.id))
            # Only the latest of each counts as known: a bench may change, and change back.
            known_files = {
                (each.role, each.role == "loss" and each.path): each for each in run.files
            }.values()
            known_equipment = {each.name: each for each in run.equipment}.values()
            new_files = [each for each in files if each not in known_files]
            new_equipment = [each for each in equipment if each not in known_equipment]
            self._append(run.id, new_files, new_equipment, notes)
            self._update(changed)

    def add_readings(
        self, run: int, new: Sequence[Reading], changed: Sequence[Reading] = ()
    ) -> tuple[Reading, ...]:
        """Commit new readings together with the changes of status that they cause."""
        with self._transaction():
            self._update(changed)
            return self._insert(run, new)

    def add_notes(self, run: int, notes: Sequence[Note]) -> None:
        with self._transaction():
            self._append(run, (), (), notes)

    def finish(self, run: Run, verdict: Verdict, worst_ratio: float | None) -> None:
        with self._transaction() as db:
            db.execute(
                "UPDATE runs SET finished = ?, verdict = ?, worst_ratio = ? WHERE id = ?",
                (run.finished, verdict, worst_ratio, run.id),
            )

    def listing(self) -> list[Listing]:
        with self._transaction("BEGIN") as db:
            rows = db.execute(f"SELECT id, {', '.join(Listing._fields[1:])} FROM runs ORDER BY id").fetchall()
        return [each._replace(simulated=bool(each.simulated)) for each in map(Listing._make, rows)]

    def read_run(self, number: int | None = None) -> Run:
        """A consistent picture of one run, by default the latest, even while it is being measured."""
        with self._transaction("BEGIN") as db:
            if (latest := db.execute("SELECT max(id) FROM runs").fetchone()[0]) is None:
                raise InputError(f"the log {self.path} holds no runs yet")
            number = latest if number is None else number
            row = db.execute(
                "SELECT kind, started, finished, software, simulated, source_run, plan, device"
                " FROM runs JOIN plans ON run = id WHERE id = ?",
                (min(max(number, 0), latest + 1),),
            ).fetchone()
            if row is None:
                raise InputError(f"there is no run {number} in {self.path}: the latest is {latest}")
            kind, started, finished, software, simulated, source_run, plan, device = row

            def rows(table: str, columns: str = "*") -> Iterable[Any]:
                return db.execute(f"SELECT {columns} FROM {table} WHERE run = ? ORDER BY rowid", (number,))

            return Run(
                number, kind, started, finished, software, bool(simulated),
                _DEVICE.validate_json(device),
                _PLAN.validate_json(plan),
                source_run,
                tuple(_equipment(*row[1:]) for row in rows("equipment")),
                tuple(map(_reading, rows("readings", _READING_COLUMNS))),
                tuple(InputFile(*row[1:]) for row in rows("files")),
                tuple(Note(code, text, bool(prominent)) for _, code, text, prominent in rows("notes")),
            )  # fmt: skip

    def _append(
        self, run: int, files: Sequence[InputFile], equipment: Sequence[Equipment], notes: Sequence[Note]
    ) -> None:
        tables = {"files": map(astuple, files), "equipment": map(astuple, equipment), "notes": iter(notes)}
        for table, rows in tables.items():
            for row in rows:
                self._db.execute(f"INSERT INTO {table} VALUES (?{', ?' * len(row)})", (run, *row))

    def _insert(self, run: int, readings: Sequence[Reading]) -> tuple[Reading, ...]:
        stored = []
        for reading in readings:
            notes = json.dumps(reading.notes) if reading.notes else None
            trace = _TRACE.dump_json(reading.trace).decode() if reading.trace else None
            row = (run, *reading[:-4], notes, trace, reading.transcript, None)
            stored.append(reading._replace(id=self._db.execute(_INSERT_READING, row).lastrowid))
        return tuple(stored)

    def _update(self, readings: Sequence[Reading]) -> None:
        for each in readings:
            self._db.execute(
                "UPDATE readings SET status = ?, reason = ? WHERE id = ?", (each.status, each.reason, each.id)
            )


def _equipment(*row: Any) -> Equipment:
    stored = Equipment(*row)
    return replace(stored, simulated=bool(stored.simulated), overdue=bool(stored.overdue))


def _reading(row: Sequence[Any]) -> Reading:
    *_, notes, trace, _, _ = row
    return Reading._make(row)._replace(
        notes=tuple(Note(*note) for note in json.loads(notes)) if notes else (),
        trace=_TRACE.validate_json(trace) if trace else None,
    )
