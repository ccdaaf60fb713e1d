"""The duty cycle that a column of on-times states, with the period or the off-time beside it."""

import re

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import words_of
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import decimal_marks

_ON = re.compile(
    r"\b(on ?time|t ?on|time on|tx on|(tx|transmit) time|(pulse|burst) (width|length|duration))\b"
)
_OFF = re.compile(r"\b(off ?time|t ?off|time off|tx off|idle time)\b")
_PERIOD = re.compile(r"\b(period|pri|interval|(total|cycle) time|t total)\b|\bt? ?on( time)? \+")
_TIME_UNIT = re.compile(r"(?<![a-z])([mnuµμ]?)s(?:ec(?:onds?)?)?(?![a-z])", re.IGNORECASE)


def timed_duty_cycles(table: SheetTable, column: TableColumn) -> list[float | None]:
    """For each row. Nothing, unless the column holds on-times and another says how often they come."""
    if _kind(column) != "on":
        return []
    partners = {_kind(each): each for each in table.columns}
    partner = partners.get("period") or partners.get("off")
    if partner is None:
        return []
    duty_cycles: list[float | None] = []
    for on_s, other_s in zip(_times_s(table, column), _times_s(table, partner), strict=True):
        if not on_s or other_s is None:
            duty_cycles.append(None)
        else:
            period_s = other_s if _kind(partner) == "period" else on_s + other_s
            duty_cycles.append(on_s / max(period_s, on_s))
    return duty_cycles if any(duty_cycles) else []


def _kind(column: TableColumn) -> str | None:
    if column.chosen or column.meaning.units:
        return None
    words = words_of(column.heading)
    kinds = (("period", _PERIOD), ("off", _OFF), ("on", _ON))  # "On time + off time" is a period
    return next((kind for kind, pattern in kinds if pattern.search(words)), None)


def _times_s(table: SheetTable, column: TableColumn) -> list[float | None]:
    found = _TIME_UNIT.search(column.heading)
    unit = f"{found[1].lower()}s" if found else None
    cells = table.cells(column)
    mark = decimal_marks(table, column, cells)
    times_s: list[float | None] = []
    for cell in cells:
        try:
            times_s.append(units.parse_time_s(cell, unit=unit, decimal=mark(cell)))
        except InputError:
            times_s.append(None)
    return times_s
