"""What an audit finds. Field names are the keys of its JSON."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

from mpe_bench.core.note import Note

RowStatus = Literal["agrees", "disagrees", "unchecked"]
PassOrFail = Literal["pass", "fail"]


@dataclass(frozen=True, slots=True)
class Slip:
    """A mistake that gives the printed figure. Programs match on `code`."""

    code: str
    text: str


@dataclass(frozen=True, slots=True)
class FigureCheck:
    """One printed figure against its recomputed value, both in `unit`."""

    quantity: str
    column: str
    printed: float
    printed_text: str
    recomputed: float
    unit: str
    rules: str
    agrees: bool
    direction: Literal["high", "low"] | None = None  # of the printed figure
    difference_percent: float | None = None  # in linear terms, also for a figure in dB
    unsafe: bool = False  # the error flatters the device
    slips: tuple[Slip, ...] = ()
    implied_gain_dbi: float | None = None


@dataclass(frozen=True, slots=True)
class AuditRow:
    """What the audit found on one row."""

    where: str
    label: str
    status: RowStatus
    checks: tuple[FigureCheck, ...] = ()
    unchecked: tuple[str, ...] = ()  # what could not be checked, and why
    printed_verdict: PassOrFail | None = None  # as stated, or as its printed figures imply
    verdict: PassOrFail | None = None
    verdict_changes: bool = False
    notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return self.status == "agrees"


@dataclass(frozen=True, slots=True)
class Audit:
    """What the audit found in one file."""

    table: str
    rows: tuple[AuditRow, ...]
    columns: tuple[str, ...]  # which column was read as what
    notes: tuple[Note, ...]

    @property
    def agrees(self) -> bool:
        """Only if every row was checked in full."""
        return bool(self.rows) and all(row.agrees for row in self.rows)

    def count(self, status: RowStatus) -> int:
        return sum(row.status == status for row in self.rows)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "table": self.table,
            "agrees": self.agrees,
            "counts": {status: self.count(status) for status in get_args(RowStatus)},
            "columns": list(self.columns),
            "rows": [{"agrees": row.agrees, **asdict(row, dict_factory=_with_lists)} for row in self.rows],
            "notes": [{"code": note.code, "text": note.text} for note in self.notes],
        }


def _with_lists(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in fields}
