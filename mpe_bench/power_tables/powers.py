"""Tables of conducted powers: wide, with a column per chain, or long, with a row per chain."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.power_tables.chain_powers import read_chain_powers
from mpe_bench.power_tables.header import ColumnChoices
from mpe_bench.power_tables.layout import SheetLayout, read_layouts, skipped_note
from mpe_bench.power_tables.power_rows import PowerRow, RowGatherer
from mpe_bench.power_tables.quantities import is_irrelevant, value_of
from mpe_bench.power_tables.statements import StatedFigure, says_fail
from mpe_bench.power_tables.surroundings import OutsideFigure, remarks_of
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.tune_up import stand_ins, use_stand_ins
from mpe_bench.power_tables.values import is_empty

__all__ = ["PowerRow", "PowerTable", "read_power_table", "read_power_tables"]

_RECEIVER = re.compile(r"\b(rx|receiv\w+|sensitivity|rssi|packet error)\b|^[pb]er\b", re.IGNORECASE)
_STRONGEST_TEST_SIGNAL_DBM = -15.0


class PowerTable(NamedTuple):
    """All that the files of one evaluation hold."""

    rows: list[PowerRow]
    columns: list[str]  # which column was read as what
    notes: list[Note]
    simulated: bool
    statements: list[tuple[PowerRow, StatedFigure]]  # from the other cells of its rows
    remarks: list[OutsideFigure]  # from everywhere else


def read_power_table(
    content: bytes, name: str, *, sheet: str | None = None, columns: Sequence[str] = ()
) -> PowerTable:
    """Of a single file."""
    return read_power_tables([(name, content)], sheets=[sheet] if sheet else [], columns=columns)


def read_power_tables(
    files: Sequence[tuple[str, bytes]], *, sheets: Sequence[str] = (), columns: Sequence[str] = ()
) -> PowerTable:
    """`columns` holds overrides such as "Avg=chain0:dBm". Rows about the same channel become one."""
    names = [name for name, _ in files]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is given twice: give each table once")
    layouts = read_layouts(
        files, sheets, ColumnChoices(columns), _fits, "a frequency or a channel, and a power"
    )
    tables = [table for layout in layouts for table in layout.tables]
    is_tune_up = [use_stand_ins(table) for table in tables]
    chain_powers = read_chain_powers(tables)
    chain_columns = {
        column: chain
        for powers in chain_powers
        for chain, column in powers.columns.items()
        if len(powers.columns) > 1
    }
    gatherer = RowGatherer()
    for index in sorted(range(len(tables)), key=is_tune_up.__getitem__):  # the measured ones first
        gatherer.add(
            tables[index], chain_powers[index], beside_measured=is_tune_up[index] and not all(is_tune_up)
        )
    marks = [_is_simulated(layout) for layout in layouts]
    notes = [
        *(note for layout in layouts for note in layout.notes),
        *(note for layout in layouts if layout.tables for note in skipped_note(layout.grid, layout.outside)),
        *gatherer.notes(),
        *dict.fromkeys(
            note for table in tables for note in (*table.notes, *_unapplied(table), *_failed(table))
        ),
    ]
    return PowerTable(
        rows=list(gatherer.rows.values()),
        columns=list(dict.fromkeys(line for layout in layouts for line in layout.report())),
        notes=notes,
        simulated=any(marks),
        statements=gatherer.statements(),
        remarks=[remark for layout in layouts for remark in remarks_of(layout, chain_columns)],
    )


def _fits(table: SheetTable) -> bool:
    has_powers = table.having("frequency", "channel", "band") and (table.having("power") or stand_ins(table))
    return bool(has_powers) and not _is_receiver_test(table)


def _is_receiver_test(table: SheetTable) -> bool:
    """Its powers are the levels that a generator sent to the device."""
    words = (table.title, table.grid.sheet or "", *(column.meaning.stem for column in table.columns))
    columns = table.having("power")
    if not columns or not any(map(_RECEIVER.search, words)) or table.is_export:
        return False
    if any(re.search(r"\b(tx|transmit\w*|output|conducted)\b", column.meaning.stem) for column in columns):
        return False
    levels_dbm = [
        value_of("power", column.meaning, cell, None)
        for column in columns
        for cell in set(table.cells(column))
        if not is_empty(cell)
    ]
    return all(dbm is not None and dbm < _STRONGEST_TEST_SIGNAL_DBM for dbm in levels_dbm)


def _is_simulated(layout: SheetLayout) -> bool:
    simulated = any("SIMULATED" in cell for row in layout.outside for cell in row.cells)
    for table in layout.tables:
        for column in table.having("simulated"):
            table.use(column, "simulated")
            marks = {cell.lower() for cell in table.cells(column) if not is_empty(cell)}
            simulated |= bool(marks - {"no", "n", "false", "0"})
    return simulated


def _failed(table: SheetTable) -> Iterator[Note]:
    """A bare "Fail" is as often about signal quality or a limit on power as about exposure."""
    for column in [] if table.is_export else table.having("verdict"):
        cells = zip(table.places, table.cells(column), strict=True)
        if places := [where for where, cell in cells if says_fail(cell)]:
            text = (
                f"{places[0]}: '{column.title}' says that a test failed, on {len(places):,} row(s) in all. "
                "That was not taken as a verdict on exposure."
            )
            yield Note("table-says-fail", text, prominent=True)


def _unapplied(table: SheetTable) -> Iterator[Note]:
    """A correction beside the powers may or may not be in them already."""
    for column in [] if table.is_export else table.columns:
        meaning = column.meaning
        if meaning.role in ("duty", "loss") or (
            meaning.role is None and meaning.unit == "dB" and not is_irrelevant(meaning)
        ):
            text = f"{table.grid.name}: '{column.title}' was not applied. The powers are taken as corrected."
            yield Note("table-correction-ignored", text, prominent=True)
