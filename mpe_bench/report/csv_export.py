"""The CSV export: UTF-8 with a byte order mark, which is how Excel knows the encoding."""

import codecs
import csv
import io
from collections.abc import Iterable

from mpe_bench.assessment import Assessment
from mpe_bench.report.result_rows import Value, result_rows

# A spreadsheet would run these as formulas. The apostrophe is escaped too, so that a reader can undo it.
_ESCAPED = ("=", "+", "-", "@", "\t", "\r", "'")


def render(assessment: Assessment) -> bytes:
    return as_csv(result_rows(assessment))


def as_csv(rows: Iterable[Iterable[Value]]) -> bytes:
    content = io.BytesIO()
    content.write(codecs.BOM_UTF8)
    with io.TextIOWrapper(content, encoding="utf-8", errors="replace", newline="") as text:
        csv.writer(text).writerows(
            ["'" + cell if type(cell) is str and cell.startswith(_ESCAPED) else cell for cell in row]
            for row in rows
        )
        text.flush()
        return content.getvalue()
