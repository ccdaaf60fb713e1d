"""Columns of spectral density and measured bandwidth. They bear on the power limits alone."""

import re
from contextlib import suppress

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import words_of
from mpe_bench.power_tables.quantities import Quantity, is_asked
from mpe_bench.power_tables.statements import StatedFigure, is_set_aside
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import decimal_marks

DENSITIES: tuple[Quantity, ...] = ("psd", "eirp-psd")
SPECTRAL: tuple[Quantity, ...] = (*DENSITIES, "bandwidth-26db", "bandwidth-99")

_PER_WINDOW = re.compile(r"(dbm|mw)[ _]*(?:/|per)[ _]*(\d+(?:\.\d+)?)? ?([km]?hz)", re.IGNORECASE)
_NOT_THE_SIGNAL = re.compile(r"\b(noise|spurious|unwanted|band ?edge|out of band|harmonics?|rx)\b")
_WIDEST_WINDOW_MHZ = 1.0  # it holds at least as much as the window that a heading leaves unsaid


def spectral_statements(table: SheetTable, column: TableColumn) -> list[list[StatedFigure]]:
    """For each row, what its cell states. Nothing for a column of another kind."""
    words = words_of(column.heading)
    if is_set_aside(column) or is_asked(words) or _NOT_THE_SIGNAL.search(words):
        return []
    if not (quantity := _quantity(column.heading, words)):
        return []
    cells = table.cells(column)
    mark = decimal_marks(table, column, cells)
    window_mhz = _window_mhz(column.heading) if quantity in DENSITIES else None
    by_row: list[list[StatedFigure]] = []
    for where, cell in zip(table.places, cells, strict=True):
        by_row.append([])
        with suppress(InputError):  # a density that is missing was not measured
            value = _value(quantity, column, cell, mark(cell))
            by_row[-1].append(StatedFigure(quantity, value, where, cell, column, window_mhz=window_mhz))
    if any(by_row) and column in table.unused():
        table.use(column, "compared with the power limits, if they are judged")
    return by_row


def _quantity(heading: str, words: str) -> Quantity | None:
    if _PER_WINDOW.search(heading) or re.search(r"\b(p?psd|spectral density)\b", words):
        return "eirp-psd" if re.search(r"\be ?i ?r ?p\b", words) else "psd"
    if re.search(r"\b26 db\b.*\b(bandwidth|e?bw)\b|\bbandwidth 26 db\b|\bebw\b", words):
        return "bandwidth-26db"
    if re.search(r"\b(99|occupied) (\w+ )?(bandwidth|bw)\b|\bbandwidth 99\b|\bobw\b", words):
        return "bandwidth-99"
    return None


def _window_mhz(heading: str) -> float:
    if found := _PER_WINDOW.search(heading):
        return units.parse_frequency_mhz(f"{found[2] or 1} {found[3].lower().replace('m', 'M')}")
    return _WIDEST_WINDOW_MHZ


def _value(quantity: Quantity, column: TableColumn, cell: str, decimal: str | None) -> float:
    """In dBm or in MHz."""
    if quantity not in DENSITIES:
        unit = "kHz" if "kHz" in column.meaning.units else "MHz"
        return units.parse_frequency_mhz(cell, unit=unit, decimal=decimal)
    unit = "mW" if "mW" in column.meaning.units else "dBm"
    return units.parse_power_dbm(re.sub(r"/ ?\d* ?[kM]?Hz$", "", cell), unit=unit, decimal=decimal)
