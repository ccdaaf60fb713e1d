"""Writing runs to the log and reading them back. Each write is one durable transaction."""

import datetime
import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import TypeAdapter, ValidationError

from mpe_bench.core.note import Note
from mpe_bench.core.verdict import Verdict
from mpe_bench.errors import InputError, LogError, require_kind
from mpe_bench.inputs.device import Device
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.log import schema
from mpe_bench.log.path_tests import TITLES, PathTestStore, TestKind
from mpe_bench.log.records import Cause, Equipment, Kind, LoggedTrace, Plan, Reading, Run

DEFAULT_LOG = "mpe-bench.sqlite"
_DEVICE, _PLAN, _TRACE = TypeAdapter(Device), TypeAdapter(Plan), TypeAdapter(LoggedTrace)
_RUN_COLUMNS = ("kind", "started", "finished", "software", "simulated", "source_run")


class Listing(NamedTuple):
    """A line of the list of runs. The verdict is a copy, made when the run ended."""

    run: int
    kind: Kind | TestKind
    started: str
    finished: str | None
    software: str
    simulated: bool
    name: str
    verdict: Verdict | None
    worst_ratio: float | None  # of exposure
    exposure_verdict: Verdict | None = None  # these two are not stored
    power_verdict: Verdict | None = None


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds")


def log_path(given: PathArg | None) -> Path:
    require_kind(given, str | os.PathLike | None, "the log as a path")
    return Path(given or os.environ.get("MPE_BENCH_LOG") or DEFAULT_LOG)


class Log:
    """An open log file."""

    def __init__(self, path: PathArg | None = None, *, write: bool = False) -> None:
        self.path = log_path(path)
        try:
            self._db = schema.connect(self.path, write=write)
        except (sqlite3.Error, OSError) as error:
            raise LogError(f"cannot open the log {self.path}: {error}") from error
        self._db.row_factory = sqlite3.Row
        self.path_tests = PathTestStore(self._transaction)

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
        with self._transaction():
            row = {name: getattr(run, name) for name in _RUN_COLUMNS}
            number = self._add("runs", row | {"name": run.device.product.name})
            self._add_plan(number, run)
            self._append(number, run.files, run.equipment, run.notes)
            return replace(run, id=number, readings=self._insert(number, run.readings))

    def reopen(self, run: Run, plan: Plan, files: Sequence[InputFile], equipment: Sequence[Equipment],
               notes: Sequence[Note], changed: Sequence[Reading]) -> None:  # fmt: skip
        """Take a run up again, adding what is new about its bench."""
        with self._transaction() as db:
            db.execute("UPDATE runs SET finished = NULL, verdict = NULL WHERE id = ?", (run.id,))
            db.execute("UPDATE plans SET plan = ? WHERE run = ?", (_PLAN.dump_json(plan).decode(), run.id))
            # Only the latest of each counts as known: a bench may change, and change back.
            known_files = {_slot(each): each for each in run.files}.values()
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
            stored = ", ".join(name for name in Listing._fields[1:] if name not in Listing._field_defaults)
            listed = [Listing(*row) for row in db.execute(f"SELECT id, {stored} FROM runs ORDER BY id")]
        return [each._replace(simulated=bool(each.simulated)) for each in listed]

    def runs_with_power_limits(self) -> set[int]:
        """Found in the text of the stored devices, which is far quicker than reading them."""
        with self._transaction("BEGIN") as db:
            query = "SELECT run FROM plans WHERE instr(device, ?) OR instr(device, ?)"
            return {run for (run,) in db.execute(query, ('"power_limits":["', '"power_limit":{'))}

    def latest(self) -> int | None:
        """The last number that was given to a run, a calibration or a verification."""
        with self._transaction("BEGIN") as db:
            row = db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'runs'").fetchone()
            return row[0] if row else None

    def read_run(self, number: int | None = None) -> Run:
        """A consistent picture of one run, by default the latest, even while it is being measured."""
        if number is not None and (kind := self.path_tests.kinds().get(number)):
            raise InputError(
                f"run {number} is a {TITLES[kind]}, and has no readings of a device. "
                f"'mpe-bench show {number}' shows it, and 'mpe-bench {kind}' makes a new one"
            )
        with self._transaction("BEGIN") as db:
            if (latest := db.execute("SELECT max(id) FROM runs").fetchone()[0]) is None:
                raise InputError(f"the log {self.path} holds no runs of a device yet")
            number = latest if number is None else number
            row = db.execute(
                "SELECT * FROM runs JOIN plans ON run = id WHERE id = ?", (min(max(number, 0), latest + 1),)
            ).fetchone()
            if row is None:
                raise InputError(f"there is no run {number} in {self.path}: the latest is {latest}")
            return Run(
                id=number,
                kind=row["kind"],
                started=row["started"],
                finished=row["finished"],
                software=row["software"],
                simulated=bool(row["simulated"]),
                device=_DEVICE.validate_json(row["device"]),
                plan=_PLAN.validate_json(row["plan"]),
                source_run=row["source_run"],
                equipment=tuple(map(_equipment, self._rows("equipment", number))),
                readings=tuple(map(_reading, self._rows("readings", number))),
                files=tuple(InputFile(**each) for each in self._rows("files", number)),
                notes=tuple(map(_note, self._rows("notes", number))),
            )

    def _rows(self, table: str, run: int) -> Iterator[dict[str, Any]]:
        """A run's rows by column, without the column that names the run."""
        cursor = self._db.execute(f"SELECT * FROM {table} WHERE run = ? ORDER BY rowid", (run,))
        columns = [each[0] for each in cursor.description]
        for values in cursor:
            row = dict(zip(columns, values, strict=True))
            del row["run"]
            yield row

    def _add(self, table: str, row: Mapping[str, Any]) -> int:
        statement = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' for _ in row)})"
        number = self._db.execute(statement, tuple(row.values())).lastrowid
        assert number is not None
        return number

    def _add_plan(self, number: int, run: Run) -> None:
        """Defaults are written out, so that a later change of default can't change a stored run."""
        # A large device is 100 MB. As a parameter it would stay in memory beside SQLite's two copies.
        device = [_DEVICE.dump_json(run.device).decode()]
        self._db.create_function("take_device", 0, device.pop)
        self._db.execute(
            "INSERT INTO plans (run, plan, device) VALUES (?, ?, take_device())",
            (number, _PLAN.dump_json(run.plan).decode()),
        )

    def _append(
        self, run: int, files: Sequence[InputFile], equipment: Sequence[Equipment], notes: Sequence[Note]
    ) -> None:
        for file in files:
            self._add("files", {"run": run, **asdict(file)})
        for instrument in equipment:
            self._add("equipment", {"run": run, **asdict(instrument)})
        for note in notes:
            self._add("notes", {"run": run, **note._asdict()})

    def _insert(self, run: int, readings: Sequence[Reading]) -> tuple[Reading, ...]:
        stored = []
        for reading in readings:
            row = reading._asdict() | {
                "run": run,
                "id": None,
                "notes": json.dumps(reading.notes) if reading.notes else None,
                "trace": _TRACE.dump_json(reading.trace).decode() if reading.trace else None,
            }
            stored.append(reading._replace(id=self._add("readings", row)))
        return tuple(stored)

    def _update(self, readings: Sequence[Reading]) -> None:
        for each in readings:
            self._db.execute(
                "UPDATE readings SET status = ?, cause = ?, reason = ? WHERE id = ?",
                (each.status, each.cause, each.reason, each.id),
            )


def _slot(file: InputFile) -> tuple[str, str]:
    """A run has one bench file and one scenario at a time, and any number of files that they name."""
    return file.role, "" if file.role in ("bench", "scenario") else file.path


def _note(row: dict[str, Any]) -> Note:
    return Note(code=row["code"], text=row["text"], prominent=bool(row["prominent"]))


def _equipment(row: dict[str, Any]) -> Equipment:
    row.update(simulated=bool(row["simulated"]), overdue=bool(row["overdue"]))
    return Equipment(**row)


def _reading(row: dict[str, Any]) -> Reading:
    row["notes"] = tuple(Note(*note) for note in json.loads(row["notes"])) if row["notes"] else ()
    row["trace"] = _TRACE.validate_json(row["trace"]) if row["trace"] else None
    row["cause"] = row.get("cause") or _cause_in_an_old_log(row["status"], row["reason"] or "")
    return Reading(**row)


def _cause_in_an_old_log(status: str, reason: str) -> Cause | None:
    """The first release kept no cause, and wrote exactly these words."""
    if status == "void":
        return "unrepeated" if reason.startswith("not repeatable: ") else "bad"
    if status == "superseded":
        return "trial" if reason == "a trial setting" else "replaced"
    return None
