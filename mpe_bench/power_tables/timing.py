"""The duty cycle that a column of on-times states, with the period or the off-time beside it."""

import math
import re

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import words_of
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import decimal_marks, is_empty

_ON = re.compile(
    r"\b(on ?time|t ?on|time on|tx on|(tx|transmit) time|(pulse|burst) (width|length|duration))\b"
)
_OFF = re.compile(r"\b(off ?time|t ?off|time off|tx off|idle time)\b")
_PERIOD = re.compile(r"\b(period|pri|interval|(total|cycle) time|t total)\b|\bt? ?on( time)? \+")
_TIME_UNIT = re.compile(r"(?<![a-z])([mnuµμ]?)s(?:ec(?:onds?)?)?(?![a-z])", re.IGNORECASE)


def timed_duty_cycles(table: SheetTable, column: TableColumn) -> list[float | None]:
    """For each row. Nothing, unless the column holds on-times and another says how often they come.

    Where the times leave a doubt, the highest duty cycle that they allow counts.
    """
    if _kind(column) != "on" or not (on_times_s := _times_s(table, column, if_unreadable=math.inf)):
        return []
    partners = [
        (kind, times_s)
        for each in table.columns
        if (kind := _kind(each)) in ("period", "off") and (times_s := _times_s(table, each, if_unreadable=0))
    ]
    if not partners:
        return []
    return [
        _duty_cycle(on_s, [(kind, times_s[row]) for kind, times_s in partners])
        for row, on_s in enumerate(on_times_s)
    ]


def _duty_cycle(on_s: float | None, others: list[tuple[str | None, float | None]]) -> float | None:
    if not on_s:
        return None
    if math.isinf(on_s):
        return 1.0
    periods_s = [
        time_s if kind == "period" else on_s + time_s for kind, time_s in others if time_s is not None
    ]
    return on_s / max(min(periods_s), on_s) if periods_s else None


def _kind(column: TableColumn) -> str | None:
    if column.chosen or column.meaning.units:
        return None
    words = words_of(column.heading)
    kinds = (("period", _PERIOD), ("off", _OFF), ("on", _ON))  # "On time + off time" is a period
    return next((kind for kind, pattern in kinds if pattern.search(words)), None)


def _times_s(table: SheetTable, column: TableColumn, if_unreadable: float) -> list[float | None]:
    """Nothing, unless the heading or a cell has a unit of time."""
    found = _TIME_UNIT.search(column.heading)
    unit = f"{found[1].lower()}s" if found else None
    cells = table.cells(column)
    if not unit and not any(map(_TIME_UNIT.search, cells)):
        return []
    mark = decimal_marks(table, column, cells)
    times_s: list[float | None] = []
    for cell in cells:
        try:
            times_s.append(
                None if is_empty(cell) else units.parse_time_s(cell, unit=unit, decimal=mark(cell))
            )
        except InputError:
            times_s.append(if_unreadable)
    return times_s
