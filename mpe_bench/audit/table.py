"""From a file to its audit."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from mpe_bench.audit.checks import CheckedRow
from mpe_bench.audit.columns import fits
from mpe_bench.audit.options import AuditOptions, parse_options
from mpe_bench.audit.results import Audit
from mpe_bench.audit.sheet import SheetAudit
from mpe_bench.audit.unused import with_unused_inputs
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, require_kind
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.formats.text import read_bytes
from mpe_bench.power_tables.header import ColumnChoices
from mpe_bench.power_tables.layout import SheetLayout, read_layouts, skipped_note

MAX_AUDIT_ROWS = 100_000


def audit_table(
    path: Path | str,
    *,
    sheet: str | Sequence[str] | None = None,
    columns: Sequence[str] = (),
    frequency: str | None = None,
    gain: str | Sequence[str] | None = None,
    distance: str | None = None,
    tolerance: str | None = None,
    duty: str | None = None,
    feed_loss: str | None = None,
    combining: str | None = None,
    population: str | None = None,
    reflection: str | None = None,
    limit: str | None = None,
    rules: str | Sequence[str] | None = None,
) -> Audit:
    """Recomputes each row. The options, typed with their units, fill in what a row does not state."""
    options = parse_options(
        {
            "frequency": frequency,
            "gain": gain,
            "distance": distance,
            "tolerance": tolerance,
            "duty": duty,
            "feed-loss": feed_loss,
            "combining": combining,
            "population": population,
            "reflection": reflection,
            "limit": limit,
            "rules": rules,
        }
    )
    require_kind(path, str | PathLike, "the table as a path")
    name = str(path)
    sheets = [sheet] if isinstance(sheet, str) else sheet or ()
    choices = ColumnChoices([columns] if isinstance(columns, str) else columns or ())
    layouts = read_layouts([(name, read_bytes(path))], sheets, choices, fits, "a power and a result")
    if sum(len(table.rows) for layout in layouts for table in layout.tables) > MAX_AUDIT_ROWS:
        raise InputError(f"{name}: more than the limit of {MAX_AUDIT_ROWS:,} rows for an audit")
    return _audit(name, layouts, options)


def _audit(name: str, layouts: list[SheetLayout], options: AuditOptions) -> Audit:
    sheets = [SheetAudit(layout, options) for layout in layouts]
    for sheet in sheets:
        sheet.check_tables()
    checked = [row for sheet in sheets for row in sheet.checked]
    for sheet in sheets:
        sheet.check_summaries(checked)
    rows = [row for sheet in sheets for row in sheet.rows]
    if not any(row.inputs for row in checked) and all(row.unchecked and not row.checks for row in rows):
        raise InputError(f"{rows[0].where}, {rows[0].unchecked[0]}")
    rows = with_unused_inputs(rows, layouts, checked, options)
    notes = [note for sheet in sheets for note in _sheet_notes(sheet)]
    if options.limit_mw_cm2 is None:
        notes += _limits_note(checked)
    columns = dict.fromkeys(line for layout in layouts for line in layout.report())
    return Audit(table=name, rows=tuple(rows), columns=tuple(columns), notes=tuple(notes))


def _sheet_notes(sheet: SheetAudit) -> list[Note]:
    return [*sheet.layout.notes, *skipped_note(sheet.layout.grid, sheet.skipped)]


def _limits_note(rows: list[CheckedRow]) -> list[Note]:
    used = (claim.inputs for row in rows for claim in row.claims if claim.inputs.span_mhz)
    tiers = dict.fromkeys(f"{RULE_SETS[inputs.rules].title}, {inputs.population}" for inputs in used)
    return [Note(code="audit-limits", text=f"Limits used: {'; '.join(tiers)}.")] if tiers else []
