"""The log's tables, and how a file is recognised as a log before anything is written to it."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from mpe_bench import system
from mpe_bench.errors import InputError

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"MPEB", "big")
BUSY_S = 30.0  # how long to wait for another run's commit
TABLES = (
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, started TEXT NOT NULL, finished TEXT,
        software TEXT NOT NULL, simulated INTEGER NOT NULL, source_run INTEGER REFERENCES runs,
        name TEXT NOT NULL, verdict TEXT, worst_ratio REAL)""",
    "CREATE TABLE plans (run INTEGER PRIMARY KEY REFERENCES runs, plan TEXT NOT NULL, device TEXT NOT NULL)",
    """CREATE TABLE files (
        run INTEGER NOT NULL REFERENCES runs, role TEXT NOT NULL, path TEXT NOT NULL,
        content BLOB NOT NULL)""",
    """CREATE TABLE equipment (
        run INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, vendor TEXT NOT NULL, model TEXT NOT NULL,
        serial TEXT NOT NULL, firmware TEXT NOT NULL, simulated INTEGER NOT NULL, sensors TEXT NOT NULL,
        calibration_due TEXT, overdue INTEGER NOT NULL)""",
    """CREATE TABLE notes (
        run INTEGER NOT NULL REFERENCES runs, code TEXT NOT NULL, text TEXT NOT NULL,
        prominent INTEGER NOT NULL)""",
    """CREATE TABLE readings (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, channel INTEGER NOT NULL,
        chain INTEGER NOT NULL, time TEXT NOT NULL, instrument TEXT NOT NULL, input TEXT NOT NULL,
        method TEXT NOT NULL, raw_dbm REAL, loss_db REAL NOT NULL, duty_db REAL NOT NULL,
        test_duty_cycle REAL, floor_dbm REAL, setting TEXT, status TEXT NOT NULL, reason TEXT, notes TEXT,
        trace TEXT, transcript TEXT NOT NULL)""",
    *(
        f"CREATE INDEX {table}_of_run ON {table} (run)"
        for table in ("files", "equipment", "notes", "readings")
    ),
)


def connect(path: Path, *, write: bool) -> sqlite3.Connection:
    """Open a log, creating it if need be. Somebody else's file, or a newer log, is refused untouched."""
    if path.is_dir() or not path.absolute().parent.is_dir():
        raise InputError(f"{path}: the log must be a file in a folder that exists")
    if path.exists():
        _peek(path)
    elif not write:
        raise InputError(f"there is no log at {path}: nothing has been run here yet, or give --log")
    db = _open(path, "mode=rwc")
    try:
        if write:
            _prepare(db, path)
        elif not _is_log(db, path):
            raise InputError(f"the log {path} holds no runs yet")
    except sqlite3.OperationalError:
        db.close()
        if write or Path(f"{path}-wal").exists():
            raise
        return _open(path, "immutable=1")  # on read-only media, where no journal can be made
    except BaseException:
        db.close()
        raise
    return db


def _open(path: Path, how: str) -> sqlite3.Connection:
    # The empty authority keeps a Windows network path's server out of the URI's host part.
    uri = path.absolute().as_uri()
    if path.absolute().drive.startswith("\\\\"):
        uri = uri.replace("file://", "file:////", 1)
    return sqlite3.connect(f"{uri}?{how}", uri=True, timeout=BUSY_S, isolation_level=None)


def _peek(path: Path) -> None:
    """Looks without locks or journals, since a normal open may roll back or checkpoint the file."""
    try:
        with closing(_open(path, "immutable=1")) as db:
            # SQLite takes a file of one byte for an empty database.
            if not _is_log(db, path) and 0 < path.stat().st_size < 512:
                raise _not_ours(path)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise _not_ours(path) from None
        # Anything else may be another run in mid-commit; the real open decides.


def _is_log(db: sqlite3.Connection, path: Path) -> bool:
    """False for an empty database."""
    application, version, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if (application, version, tables) == (0, 0, 0):
        return False
    if application != APPLICATION_ID:
        raise _not_ours(path)
    if version > FORMAT:
        raise InputError(
            f"{path} is a log of format {version}, from a newer mpe-bench; this one reads {FORMAT}"
        )
    return True


def _has_causes(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM pragma_table_info('readings') WHERE name = 'cause'").fetchall())


def _not_ours(path: Path) -> InputError:
    return InputError(f"{path} is not an mpe-bench log. It was left untouched; give another with --log")


def _prepare(db: sqlite3.Connection, path: Path) -> None:
    db.execute("PRAGMA synchronous = FULL")  # a commit outlives a power cut
    with db:
        db.execute("BEGIN IMMEDIATE")
        if not _is_log(db, path):
            for statement in TABLES:
                db.execute(statement)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {FORMAT}")
        if not _has_causes(db):
            # No new format: every release names the columns that it reads and writes.
            db.execute("ALTER TABLE readings ADD COLUMN cause TEXT")
    # Write-ahead logging lets others read during a run, but needs memory that a network share can't share.
    journal = "DELETE" if system.is_on_network(path) else "WAL"
    # Changing the journal does not wait for a busy file.
    deadline = time.monotonic() + BUSY_S
    while True:
        try:
            db.execute(f"PRAGMA journal_mode = {journal}")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
