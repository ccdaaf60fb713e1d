"""Rows from text or a workbook, and the makers' own layouts, each reduced to a plain table."""

import re
from collections.abc import Iterable

from mpe_bench.errors import InputError
from mpe_bench.formats import workbook
from mpe_bench.formats.delimited import DelimitedRow, check_line_lengths, split_rows
from mpe_bench.formats.limits import MAX_LOSS_LINES, MAX_LOSS_VALUES
from mpe_bench.inputs.loss.curve import LossCurve
from mpe_bench.inputs.loss.table import LossTable, find_table, read_table
from mpe_bench.units import normalise

# Not the heading of a column of row numbers, nor a spreadsheet's #VALUE! or #N/A.
_COMMENT = re.compile(r"^[ \t]*(?!#[,;\t]|#[A-Z/0]+[!?]|#N/A)(?:[#!%]|//).*", re.MULTILINE)
_COMMENTED_HEADINGS = re.compile(
    r"(?im)^[ \t]*(?:[#!%]|//)[ \t]*(?=freq[a-z.]*(?:[ _/]?[(\[]?[kmg]?hz|[,;\t]))"
)
_SPACED_ROW = re.compile(r"^ *[0-9][-+0-9.,eE]*(?<!,)(?: +[-+]?[0-9.][-+0-9.,eE]*)++ *$", re.MULTILINE)
_DELIMITED_ROW = re.compile(r"^ *[0-9](?:.*(?:[;\t]|, )|[^ \n,]*,[^ \n]* *$)", re.MULTILINE)


def text_rows(text: str, name: str) -> list[DelimitedRow]:
    """The rows without comments. Columns may also be set apart by spaces alone."""
    _check_counts(text.count("\n"), max(map(text.count, ",;\t")), name)
    check_line_lengths(text.split("\n"), name)
    text = _COMMENT.sub("", _COMMENTED_HEADINGS.sub("", text))
    if _SPACED_ROW.search(text) and not _DELIMITED_ROW.search(text):
        text = "\n".join(re.sub(r" (?![(\[])", "\t", normalise(line)) for line in text.split("\n"))
        _check_counts(0, text.count("\t"), name)
    return _trimmed(split_rows(text, name))


def sheet_rows(content: bytes, name: str) -> list[DelimitedRow]:
    sheets = (
        workbook.read_rows(sheet, name) for sheet in workbook.open_sheets(content, name) if not sheet.hidden
    )
    filled = filter(None, sheets)
    rows = next(filled, [])
    if next(filled, None):
        raise InputError(f"{name}: several sheets are filled: save the loss table in a file of its own")
    _check_counts(len(rows), sum(len(row.cells) for row in rows), name)
    return _trimmed(DelimitedRow(line, tuple(map(str.strip, cells))) for line, cells in rows)


def read_layout(
    rows: list[DelimitedRow], name: str, column: int | str | None, frequency_unit: str | None
) -> LossCurve:
    keys = [_key(row) for row in rows]
    if keys[:1] == ["amplitude correction"]:
        table = _keysight(rows, keys, name)
    elif any(cell.lower() == "rs_transducerfactor" for row in rows[:10] for cell in row.cells):
        table = _transducer(rows, name)
    elif keys[:1] == ["[header]"] and {"[tx]", "[rx]"} & set(keys):
        return _anritsu(rows, name, column, frequency_unit)
    else:
        table = find_table(rows, name)
    return read_table(table, column, frequency_unit)


def _check_counts(rows: int, values: int, name: str) -> None:
    for count, limit, noun in ((rows, MAX_LOSS_LINES, "rows"), (values, MAX_LOSS_VALUES, "values")):
        if count > limit:
            raise InputError(f"{name}: more than the limit of {limit:,} {noun}")


def _trimmed(rows: Iterable[DelimitedRow]) -> list[DelimitedRow]:
    """Without the empty cells that a spreadsheet leaves at the end of a row, or before every row."""
    filled = [(row, used) for row in rows if (used := [i for i, cell in enumerate(row.cells) if cell])]
    margin = min((used[0] for _, used in filled), default=0)
    return [DelimitedRow(row.line, row.cells[margin : used[-1] + 1]) for row, used in filled]


def _key(row: DelimitedRow) -> str:
    return normalise(row.cells[0]).lower()


def _settings(rows: list[DelimitedRow]) -> dict[str, DelimitedRow]:
    return {_key(row): row for row in rows if len(row.cells) > 1}


def _choice(
    settings: dict[str, DelimitedRow], key: str, choices: tuple[str, ...], name: str, cause: str = ""
) -> str:
    """The setting's value; the first choice if it is absent."""
    if not (row := settings.get(key)):
        return choices[0]
    for choice in choices:
        if choice.lower() == normalise(row.cells[1]).lower():
            return choice
    cause = cause or f"expected {' or '.join(choices)}"
    raise InputError(f"{name}, line {row.line}: {row.cells[0]} is {row.cells[1][:40]!r}: {cause}")


def _keysight(rows: list[DelimitedRow], keys: list[str], name: str) -> LossTable:
    if "data" not in keys:
        raise InputError(f"{name}: an amplitude correction needs a line 'DATA' above its values")
    start = len(keys) - keys[::-1].index("data")
    settings = _settings(rows[:start])
    for key in ("antenna unit", "transducer unit"):
        _choice(settings, key, ("None",), name, "these are antenna factors, not a path loss")
    unit = _choice(settings, "frequency unit", ("Hz", "kHz", "MHz", "GHz"), name)
    axis = _choice(settings, "frequency interpolation", ("Linear", "Logarithmic", "Lin", "Log"), name)
    return LossTable(
        name=name,
        headings=(f"Frequency ({unit})", "Correction (dB)"),
        rows=rows[start:],
        logarithmic=axis.startswith("Log"),
    )


def _transducer(rows: list[DelimitedRow], name: str) -> LossTable:
    start = next((index for index, row in enumerate(rows) if re.match("[-+.0-9]", row.cells[0])), len(rows))
    settings = _settings(rows[:start])
    _choice(settings, "yaxisunit", ("LEVEL_DB", "dB"), name, "only a factor in dB is a path loss")
    _choice(settings, "xaxisunit", ("FREQ_HZ", "Hz"), name)
    axis = _choice(settings, "xaxisscaling", ("LINEAR", "LOGARITHMIC", "LIN", "LOG"), name)
    count = len(rows) - start
    _choice(settings, "noofpoints", (str(count),), name, f"{count} points follow")
    return LossTable(
        name=name,
        headings=("Frequency (Hz)", "Factor (dB)"),
        rows=rows[start:],
        logarithmic=axis.startswith("LOG"),
    )


def _anritsu(
    rows: list[DelimitedRow], name: str, column: int | str | None, frequency_unit: str | None
) -> LossCurve:
    sections: dict[str, list[DelimitedRow]] = {}
    for row in rows:
        if re.fullmatch(r"\[.*\]", key := _key(row)):
            section = sections.setdefault(key[1:-1], [])
        else:
            section.append(row)
    curves = {
        key: read_table(find_table(sections[key], name), None, frequency_unit)
        for key in ("tx", "rx")
        if key in sections and column in (None, key, key.upper(), key.title())
    }
    if len({tuple(point[:2] for point in curve.points) for curve in curves.values()}) != 1:
        raise InputError(f"{name}: choose its [Tx] or its [Rx] table, as in 'column: Tx'")
    return next(iter(curves.values()))
