"""Figures that stand beside a table, after a label or in a sentence."""

import re

from mpe_bench.audit.cells import HeadedCell
from mpe_bench.audit.checks import CheckedRow, row_found
from mpe_bench.audit.columns import SOURCES, SUM_WORDS
from mpe_bench.audit.figures import read_figures
from mpe_bench.audit.recompute import recompute
from mpe_bench.audit.results import AuditRow
from mpe_bench.audit.statement import verdict_in
from mpe_bench.errors import InputError
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.headings import HeadingMeaning, meaning_of, words_of
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.table import SheetTable

_ABOUT_EXPOSURE = re.compile(r"\b(ratios?|mpe|exposure|density|simultaneous\w*|co ?locat\w+)\b")
# The end of a sentence such as "0.3 + 0.4 = 0.7 < 1".
_STATED_SUM = re.compile(
    r"(?<![<>])(?:[=:]|\bis)\s*(\d+(?:[.,]\d+)?\s*(?:%|m?W/c?m\^?[2²])?)\s*(?:[<>≤≥(,;]|\.?$|\.\s)"
)


def loose_figure(table: SheetTable, row: GridRow, label: str, is_under_table: bool) -> list[HeadedCell]:
    """The sum in a line such as "Total ratio | 0.7" or "Simultaneous: 0.3 + 0.4 = 0.7"."""
    words = words_of(label)
    is_addition = " + " in words and (is_under_table or "=" in label)
    is_bare_total = is_under_table and SUM_WORDS.fullmatch(words)
    if not (is_addition or is_bare_total or (SUM_WORDS.search(words) and _ABOUT_EXPOSURE.search(words))):
        return []
    numbers = [cell for cell in row.filled if is_numeric(cell)]
    texts = numbers[:1] if 0 < len(numbers) <= 2 else _STATED_SUM.findall(label)[-1:]
    said = meaning_of(label)
    if not texts or (said.role in SOURCES and (said.units or "power" in words) and "density" not in words):
        return []
    if "W/" in texts[0] or (numbers and said.role == "density" and said.units):
        meaning = HeadingMeaning(role="density", units=said.units[:1], stem="total")
    else:
        meaning = HeadingMeaning(role="ratio", units=("%",) if numbers and "%" in label else (), stem="total")
    return [HeadedCell(text=texts[0], meaning=meaning, decimal=table.decimal_mark, column=None)]


def check_stated_maximum(where: str, row: GridRow, rows: list[CheckedRow]) -> AuditRow | None:
    """A line such as "Maximum EIRP: 40 dBm" that says more than any row. None for any other line."""
    parts: list[str] = row.filled if len(row.filled) > 1 else re.split("[:=]", row.filled[0])
    if len(parts) != 2:
        return None
    label, value = parts
    meaning = meaning_of(label)
    if meaning.role not in (*SOURCES, "density") or not is_numeric(value.strip()[:1]):
        return None
    quantity = meaning.role if meaning.role in ("eirp", "erp", "density") else "power"
    values = [each for one in rows if one.inputs for each in recompute(one.inputs).values.get(quantity, ())]
    try:
        figure = read_figures(quantity, value.strip(), meaning.units, None)[0]
    except InputError:
        return None
    if not values or figure.linear < max(values) or figure.matches(max(values)):
        return None
    reason = (
        f"'{label.strip()}' is higher here than on any row of the table. Add a row for it, or remove the line"
    )
    return row_found(where, "", [], [reason])


def verdict_in_words(row: GridRow) -> bool | None:
    last = HeadedCell(text=row.filled[-1], meaning=HeadingMeaning(role="verdict"), decimal=None, column=None)
    try:
        return verdict_in([last])
    except InputError:
        return None
