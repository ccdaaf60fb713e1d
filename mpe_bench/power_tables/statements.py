"""What a file states beside the powers that are read from it.

One rule holds for every cell. It is read as a power or as what a row is about; or its heading shows that it
can't matter; or the user has set it aside; or it becomes a statement, which the verdict must withstand.
"""

import math
import re
from functools import cache
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.errors import InputError
from mpe_bench.formats.workbook.cells import UNCALCULATED
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import POWER_UNITS, HeadingMeaning, meaning_of, words_of
from mpe_bench.power_tables.prose import TextFigure, figures_in
from mpe_bench.power_tables.quantities import Quantity, is_irrelevant, quantity_of, subject_of, value_of
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.timing import timed_duty_cycles
from mpe_bench.power_tables.tune_up import has_tolerance, is_top_of_tolerance, role_by_cells
from mpe_bench.power_tables.values import decimal_marks, is_empty

ROUNDING_DB = 0.1  # what rounding the chains and the total to one decimal can add up to
_TEST_SITE_CM = 300.0  # where a field strength in dBµV/m is measured, unless the table says otherwise
_MAY_HIDE_A_VALUE = re.compile(rf"[1-9]|^#(?:[A-Z/0]+[!?]|DATE)$|^{UNCALCULATED}$")
_REFERENCE = re.compile(r"\(?(see |notes? ?\d)", re.IGNORECASE)
_LARGEST_DUTY_FACTOR_DB = 20
_SAR_LIMITS_W_KG = {"1 g": 1.6, "10 g": 4.0}
_OF_EXPOSURE = re.compile(r"\b(mpe|exposure|sar)\b")
_FAILS = re.compile(r"fail(s|ed)?|ng|exceed\w*|(no[nt]|does not)[- ]?compl\w*", re.IGNORECASE)
# Beside a column of powers, these head more of them: by rate, by test condition or by try.
_FURTHER_READING = re.compile(
    r"\d+( \d+)? mbps|mcs \d+|[nlh][tv] ?[nlh][tv]|re ?test( \d+)?|(run|trial|try|reading) \d+"
)
_EXTREME_CONDITION = re.compile(r"(high|low) (temp|volt)\w*|[tv] ?(min|max|nom)")
_LEVEL_WITH_DECIMALS = re.compile(r"-?[0-9]{1,2}[.,][0-9]+")
_NEAR_THE_POWER_DB = 10
_READ_FROM_AN_INSTRUMENT = re.compile(r"(\w+ )?(meter|sensor|analy[sz]er)( (reading|level|power))? dbm")


class StatedFigure(NamedTuple):
    """A figure that bears on exposure, and is not itself evaluated."""

    quantity: Quantity
    value: float
    where: str
    text: str  # the cell
    column: TableColumn | None = None  # None: it stands in no table
    chains: tuple[int, ...] = ()  # that each have this value; none: it is of all together
    added: tuple[TableColumn, ...] = ()  # tolerances and corrections that are part of the value
    distance_cm: float | None = None  # at which a density holds, if that is stated
    window_mhz: float | None = None  # in which a spectral density holds
    read_as: str | None = None  # the role with which --column would have its column evaluated


def column_statements(
    table: SheetTable, column: TableColumn, distances_cm: list[float | None]
) -> list[list[StatedFigure]]:
    """For each row, what its cell states."""
    meaning = _meaning(table, column)
    if is_set_aside(column):
        return []
    if _OF_EXPOSURE.search(meaning.stem) and (verdicts := _failures(table, column)):
        return verdicts
    by_row = _timed_duty_cycles(table, column) or _figures(table, column, meaning, distances_cm)
    if by_row and column in table.unused():
        table.use(column, "compared with what is evaluated")
    return by_row


def _timed_duty_cycles(table: SheetTable, column: TableColumn) -> list[list[StatedFigure]]:
    duty_cycles = timed_duty_cycles(table, column)
    if not any(duty_cycles):
        return []
    return [
        [StatedFigure(quantity="duty", value=duty, where=where, text=cell, column=column)] if duty else []
        for where, cell, duty in zip(table.places, table.cells(column), duty_cycles, strict=True)
    ]


def _figures(
    table: SheetTable, column: TableColumn, meaning: HeadingMeaning, distances_cm: list[float | None]
) -> list[list[StatedFigure]]:
    if is_irrelevant(meaning) and not column.chosen:
        return []
    cells, quantity = table.cells(column), quantity_of(meaning)
    if quantity is None and not any(re.search(r"\d ?[^\d.,]|±", cell) for cell in set(cells)):
        return []
    mark = decimal_marks(table, column, cells)

    @cache
    def figures(cell: str, decimal: str | None) -> list[TextFigure]:
        return _cell_figures(cell, quantity, meaning, decimal)

    by_row = [
        [statement(each, where, cell, column, at_cm) for each in figures(cell, mark(cell))]
        for where, cell, at_cm in zip(table.places, cells, distances_cm, strict=True)
    ]
    return by_row if any(by_row) else []


def says_fail(cell: str) -> bool:
    return _FAILS.fullmatch(cell) is not None


def _failures(table: SheetTable, column: TableColumn) -> list[list[StatedFigure]]:
    """For each row, a cell that shows a failure. Nothing, if no row has one."""
    by_row = [
        [StatedFigure(quantity="failure", value=0.0, where=where, text=cell, column=column)]
        if _shows_failure(cell, column.meaning)
        else []
        for where, cell in zip(table.places, table.cells(column), strict=True)
    ]
    return by_row if any(by_row) and not table.is_export else []


def _shows_failure(cell: str, meaning: HeadingMeaning) -> bool:
    """ "Fail", a margin below zero, or a SAR over the FCC's limit for the public."""
    try:
        number = units.parse_number(cell)
    except InputError:
        return says_fail(cell)
    if meaning.role == "margin":
        return number < 0
    is_sar = re.search(r"\bsar\b.*\bkg\b", meaning.stem) and "limit" not in meaning.stem
    return bool(is_sar) and number > _SAR_LIMITS_W_KG["10 g" if "10 g" in meaning.stem else "1 g"]


def stated_distances_cm(table: SheetTable) -> list[float | None]:
    """For each row, the distance at which its density or field strength holds."""
    distances_cm: list[float | None] = [None] * len(table.rows)
    if table.having("density", "field"):
        for column in (*table.having("distance"), *table.having("field-distance")):
            cells = table.cells(column)
            values = {cell: value_of("distance", column.meaning, cell, None) for cell in set(cells)}
            last = None  # a blank is as above
            distances_cm = [last := values[cell] or last for cell in cells]
    return distances_cm


def statement(
    figure: TextFigure, where: str, text: str, column: TableColumn | None = None, row_cm: float | None = None
) -> StatedFigure:
    """A field strength becomes the EIRP or the density that it implies."""
    quantity, value, meaning = figure
    own_cm = _distance_cm(meaning)
    if quantity == "field" and meaning.unit in ("dBuV/m", "uV/m", "mV/m"):
        at_cm = own_cm or (row_cm if row_cm and row_cm >= 100 else _TEST_SITE_CM)
        quantity, value = "eirp", units.mw_to_dbm(1000 * (value * at_cm / 100) ** 2 / 30)
    elif quantity == "field":
        quantity, value = "density", value * value / (1200 * math.pi)
    return StatedFigure(
        quantity=quantity, value=value, where=where, text=text, column=column, distance_cm=own_cm or row_cm
    )


def _cell_figures(
    cell: str, quantity: Quantity | None, meaning: HeadingMeaning, decimal: str | None
) -> list[TextFigure]:
    if is_empty(cell):
        return []
    if quantity and (value := value_of(quantity, meaning, cell, decimal)) is not None:
        if quantity == "target" and has_tolerance(cell):
            quantity = "power"
        elif meaning.role == "loss":  # it is written with either sign
            value = abs(value)
        elif meaning.role == "duty" and value < 0:
            quantity, value = "duty", units.dbm_to_mw(value)
        return [TextFigure(quantity=quantity, value=value, meaning=meaning)]
    found = list(figures_in(cell, meaning))
    is_sure = meaning.role not in (None, "verdict") or quantity in ("unclear", "field")
    if quantity and is_sure and not found and _MAY_HIDE_A_VALUE.search(cell) and not _REFERENCE.match(cell):
        return [TextFigure(quantity="unclear", value=0.0, meaning=meaning)]
    return found


def is_set_aside(column: TableColumn) -> bool:
    return column.chosen and column.meaning.role == "ignore"


def _meaning(table: SheetTable, column: TableColumn) -> HeadingMeaning:
    """What the heading leaves open, and the cells or the other columns settle."""
    meaning = column.meaning._replace(role=role_by_cells(table, column))
    if not column.chosen and (subject := subject_of(column.heading)) != meaning_of(column.heading):
        meaning = subject
    if not column.chosen and table.having("power") and _holds_more_readings(table, column):
        return HeadingMeaning(
            units=meaning.units[-1:], role="power" if meaning.units else None, stem="reading"
        )
    if is_top_of_tolerance(table, column):
        return meaning._replace(role="tune-up")
    if meaning.role == "field-distance" and not table.having("field"):
        return meaning._replace(role="distance")
    if meaning.units:
        return meaning
    if meaning.role == "duty" and re.search(r"\b(factor|corr\w*)\b", meaning.stem):
        factors = [value_of("correction", meaning, cell, None) or 0.0 for cell in set(table.cells(column))]
        if 1 < max(map(abs, factors), default=0) <= _LARGEST_DUTY_FACTOR_DB:
            return meaning._replace(units=("dB",))
    if meaning.role == "ratio" and not re.search(r"^(ratio|(mpe|exposure|s|pd) .*)$|limit", meaning.stem):
        return meaning._replace(role="ignore")
    return meaning


def _holds_more_readings(table: SheetTable, column: TableColumn) -> bool:
    meaning = column.meaning
    if _READ_FROM_AN_INSTRUMENT.fullmatch(words_of(column.heading)):
        return True
    is_level = not meaning.units or meaning.unit in POWER_UNITS
    if is_level and _FURTHER_READING.fullmatch(meaning.stem):
        return True
    is_unknown = not meaning.role and not meaning.units and bool(meaning.stem)
    may_be_power = not is_irrelevant(meaning) or _EXTREME_CONDITION.fullmatch(meaning.stem) is not None
    return is_unknown and may_be_power and _follows_the_power(table, column)


def _follows_the_power(table: SheetTable, column: TableColumn) -> bool:
    """Whether its numbers look like more readings of their rows: 24.6 beside 24.1 dBm."""
    power = table.having("power")[0]
    pairs = [
        (value_of("power", column.meaning, cell, None), value_of("power", power.meaning, beside, None))
        for cell, beside in zip(table.cells(column), table.cells(power), strict=True)
        if _LEVEL_WITH_DECIMALS.fullmatch(cell)
    ]
    steps_db = [abs(dbm - own_dbm) for dbm, own_dbm in pairs if dbm is not None and own_dbm is not None]
    return bool(steps_db) and max(steps_db) <= _NEAR_THE_POWER_DB


def _distance_cm(meaning: HeadingMeaning) -> float | None:
    try:
        return units.parse_distance_cm(meaning.distance) if meaning.distance else None
    except InputError:
        return None
