"""The makers' own loss files, each reduced to a plain table."""

import io
import re

from mpe_bench.errors import InputError
from mpe_bench.inputs.loss.curve import LossCurve
from mpe_bench.inputs.loss.table import Table, find_table, read_table
from mpe_bench.inputs.reading.delimited import Row, split_rows
from mpe_bench.inputs.reading.limits import MAX_LOSS_POINTS
from mpe_bench.units import normalise


def read_layout(text: str, name: str, column: int | str | None, frequency_unit: str | None) -> LossCurve:
    if text.count("\n") > MAX_LOSS_POINTS:
        raise InputError(f"{name}: more than the limit of {MAX_LOSS_POINTS:,} rows")
    rows = _rows(text, name)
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


def _rows(text: str, name: str) -> list[Row]:
    """Without comments and empty cells at the end. Columns may also be set apart by spaces alone."""
    # Some programs write the headings as a comment.
    text = re.sub(r"(?im)^[ \t]*(?:[#!%]|//)[ \t]*(?=freq\w*[ _]?[(\[]?[kmg]?hz|freq\w*[,;\t])", "", text)
    text = re.sub(r"(?m)^[ \t]*(?:[#!%](?![,;\t])|//).*", "", text)
    if re.search(r"(?m)^ *[0-9][-+0-9.,eE]*(?<!,)(?: +[-+]?[0-9.][-+0-9.,eE]*)+ *$", text) and not re.search(
        r"(?m)^ *[0-9].*(?:[;\t]|, )|^ *[0-9][^ \n]*,[^ \n]* *$", text
    ):
        words = (re.split(r" (?![(\[])", normalise(line)) for line in io.StringIO(text))
        text = "\n".join(["\t".join(cells) for cells in words])
    rows = []
    for line, cells in split_rows(text, name):
        last = max(index for index, cell in enumerate(cells) if cell)
        rows.append(Row(line, cells[: last + 1]))
    return rows


def _key(row: Row) -> str:
    return normalise(row.cells[0]).lower()


def _settings(rows: list[Row]) -> dict[str, Row]:
    return {_key(row): row for row in rows if len(row.cells) > 1}


def _choice(settings: dict[str, Row], key: str, choices: tuple[str, ...], name: str, cause: str = "") -> str:
    """The setting's value; the first choice if it is absent."""
    if not (row := settings.get(key)):
        return choices[0]
    for choice in choices:
        if choice.lower() == normalise(row.cells[1]).lower():
            return choice
    cause = cause or f"expected {' or '.join(choices)}"
    raise InputError(f"{name}, line {row.line}: {row.cells[0]} is {row.cells[1][:40]!r}: {cause}")


def _keysight(rows: list[Row], keys: list[str], name: str) -> Table:
    if "data" not in keys:
        raise InputError(f"{name}: an amplitude correction needs a line 'DATA' above its values")
    start = len(keys) - keys[::-1].index("data")
    settings = _settings(rows[:start])
    for key in ("antenna unit", "transducer unit"):
        _choice(settings, key, ("None",), name, "these are antenna factors, not a path loss")
    unit = _choice(settings, "frequency unit", ("Hz", "kHz", "MHz", "GHz"), name)
    axis = _choice(settings, "frequency interpolation", ("Linear", "Logarithmic", "Lin", "Log"), name)
    return Table(name, (f"Frequency ({unit})", "Correction (dB)"), rows[start:], axis.startswith("Log"))


def _transducer(rows: list[Row], name: str) -> Table:
    start = next((index for index, row in enumerate(rows) if re.match("[-+.0-9]", row.cells[0])), len(rows))
    settings = _settings(rows[:start])
    _choice(settings, "yaxisunit", ("LEVEL_DB", "dB"), name, "only a factor in dB is a path loss")
    _choice(settings, "xaxisunit", ("FREQ_HZ", "Hz"), name)
    axis = _choice(settings, "xaxisscaling", ("LINEAR", "LOGARITHMIC", "LIN", "LOG"), name)
    count = len(rows) - start
    _choice(settings, "noofpoints", (str(count),), name, f"{count} points follow")
    return Table(name, ("Frequency (Hz)", "Factor (dB)"), rows[start:], axis.startswith("LOG"))


def _anritsu(rows: list[Row], name: str, column: int | str | None, frequency_unit: str | None) -> LossCurve:
    sections: dict[str, list[Row]] = {}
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
