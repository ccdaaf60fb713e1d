"""From a file to its audit."""

import re
from collections.abc import Sequence
from pathlib import Path

from mpe_bench.audit.cells import ExposureRow, common_value, fits, table_rows
from mpe_bench.audit.checks import check_row
from mpe_bench.audit.options import parse_options
from mpe_bench.audit.results import Audit, AuditRow
from mpe_bench.audit.statement import TitleConditions, read_statement
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.inputs.reading.text import read_bytes
from mpe_bench.inputs.tables.header import Choices
from mpe_bench.inputs.tables.headings import population_named, rules_named, words_of
from mpe_bench.inputs.tables.layout import Layout, read_layout, skipped_note

MAX_AUDIT_ROWS = 100_000
_TITLE_LINES = 3


def audit_table(
    path: Path | str,
    *,
    sheet: str | None = None,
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
    name = str(path)
    layout = read_layout(read_bytes(path), name, sheet, Choices(columns), fits, "a power and a result")
    if sum(len(table.rows) for table in layout.tables) > MAX_AUDIT_ROWS:
        raise InputError(f"{name}: more than the limit of {MAX_AUDIT_ROWS:,} rows for an audit")
    titles = _titles(layout)
    rows, unreadable = [], []
    tiers: dict[str, None] = {}
    for row in table_rows(layout, has_distance=options.distance_cm is not None):
        try:
            statement = read_statement(row, options, titles)
        except InputError as error:
            unreadable.append(f"{row.where}, {error}")
            rows.append(AuditRow(row.where, _label(row), "unchecked", unchecked=(str(error),)))
            continue
        rows.append(check_row(row.where, _label(row), statement))
        for inputs in [claim.inputs for claim in statement.claims if claim.inputs.span_mhz and not limit]:
            tiers[f"{RULE_SETS[inputs.rules].title}, {inputs.population}"] = None
    if len(unreadable) == len(rows):
        raise InputError(unreadable[0])
    notes = [
        *layout.notes,
        *skipped_note(layout.grid, [row for row in layout.outside if not common_value(row)]),
    ]
    if tiers:
        notes.append(Note("audit-limits", f"Limits used: {'; '.join(tiers)}."))
    return Audit(name, tuple(rows), tuple(layout.report()), tuple(notes))


def _titles(layout: Layout) -> TitleConditions:
    first = layout.tables[0]
    top = (first.header or first.rows)[0].line
    above = [row for row in layout.outside if layout.tables[0].grid.turned or row.line < top]
    words = words_of(" ".join(cell[:300] for row in above[-_TITLE_LINES:] for cell in row.filled[:10]))
    # "FCC ID" and "IC: 1234A" name the product, not the rules.
    return TitleConditions(
        rules_named(re.sub(r"\bfcc id\b|\bic (id|\d)", "", words)), population_named(words)
    )


def _label(row: ExposureRow) -> str:
    roles = ("radio", "mode", "chain", "channel", "frequency" if "frequency" in row.own else "band")
    cells = [cell for role in roles for cell in row.own.get(role, ())[:1]]
    texts = [
        f"{cell.text} {cell.meaning.unit}" if cell.meaning.unit and cell.text[-1].isdigit() else cell.text
        for cell in cells
    ]
    return " ".join(", ".join(texts).split())
