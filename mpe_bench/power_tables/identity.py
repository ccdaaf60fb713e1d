"""What each row of a table is about: its radio, mode, channel and frequency."""

import re
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.power_tables.labels import continued, section_labels
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import Span, cell_error, is_empty, read_cells, read_spans_mhz


class RowIdentities(NamedTuple):
    """What each of a table's rows is about. What the table does not say is empty."""

    radios: list[str]
    modes: list[str]
    channels: list[str]
    spans_mhz: list[Span | None]


def read_identities(table: SheetTable, row_per_chain: bool) -> RowIdentities:
    blank = [""] * len(table.rows)
    channels = blank
    if column := table.only("channel"):
        channels = continued(table, column) if row_per_chain else table.cells(column)
        channels = _as_typed(table, channels) if table.is_export else [_label(cell) for cell in channels]
        table.use(column, "channel")
    spans_mhz = _spans_mhz(table, channels, row_per_chain)
    order = [span and span[0] for span in spans_mhz]
    radios = blank
    if column := table.only("radio"):
        radios = _as_typed(table, continued(table, column, order))
        table.use(column, "radio")
    return RowIdentities(
        radios=radios, modes=_modes(table, order, radios), channels=channels, spans_mhz=spans_mhz
    )


def _label(cell: str) -> str:
    return "" if is_empty(cell) else re.sub(r"^([0-9]+)[.,]0+$", r"\1", cell)


def _modes(table: SheetTable, order: list[float | None], radios: list[str]) -> list[str]:
    """Several columns that were each chosen as the mode are joined, as in "802.11n" and "HT40"."""
    columns = [column for column in table.having("mode") if column.chosen]
    if not columns and (column := table.only("mode")):
        columns = [column]
    if not columns:
        return section_labels(table)
    parts = []
    for column in columns:
        parts.append(_as_typed(table, continued(table, column, order, radios)))
        table.use(column, "mode")
    return (
        parts[0] if len(parts) == 1 else [" ".join(filter(None, names)) for names in zip(*parts, strict=True)]
    )


def _spans_mhz(table: SheetTable, channels: list[str], row_per_chain: bool) -> list[Span | None]:
    column = table.only("frequency") or (None if any(channels) else table.only("band"))
    if column is None:
        return [None] * len(table.rows)
    table.use_quantity(column, "frequency")
    cells = continued(table, column, under=channels) if row_per_chain else table.cells(column)
    spans_mhz = read_spans_mhz(table, column, cells)
    if top := table.only("frequency-high"):
        table.use_quantity(top, "top of the frequency range")
        for index, high_mhz in enumerate(read_cells(table, top, units.parse_frequency_mhz)):
            if high_mhz is not None:
                if not (span := spans_mhz[index]) or high_mhz < span[0]:
                    raise cell_error(table, table.rows[index].line, top, "the range needs a lower start")
                spans_mhz[index] = span[0], high_mhz
    return spans_mhz


def _as_typed(table: SheetTable, cells: list[str]) -> list[str]:
    """Our CSV export puts an apostrophe before text that a spreadsheet would run."""
    escaped = table.is_export and table.grid.sheet is None
    # One string for each name, not one for each row.
    names = {cell: " ".join(cell.removeprefix("'" if escaped else "").splitlines()) for cell in set(cells)}
    return [names[cell] for cell in cells]
