"""A table with a column of frequencies and one or more columns of loss."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from mpe_bench import units
from mpe_bench.errors import InputError, suggest
from mpe_bench.formats.delimited import DelimitedRow
from mpe_bench.inputs.loss.curve import NOISE_DB, LossAtFrequency, LossCurve, make_curve

_NUMERIC = re.compile(r"[-+~]? ?[.,]?[0-9][-+0-9.,' e]*(?:[kmg]?hz|db)?", re.IGNORECASE)
_EMPTY = re.compile(r"[-/]*|n/?a|n\.a\.|#n/a", re.IGNORECASE)
_FREQUENCY = re.compile(r"fr[eé][qck]|stimulus|^f$")
_LOSS = re.compile(
    r"loss|\batt|\bil\b|s21|s12|gain|corr|offset|cable|path|\b(?:chain|ant|antenna|port|rf) ?[0-9a-h]\b"
)
_NOT_LOSS = re.compile(
    r"phase|angle|\bdeg|°|\brad\b|swr|return|\brl\b|reflect|\bs([0-9])\1\b|isolation|uncert|\btol|deviation"
    r"|\blimit|\bre(?:al)?\b|\bim(?:ag\w*)?\b|\blin|delay|length|\btemp|\bdate|serial|\b(?:id|no|name|type)\W*$"
    r"|antenna (?:factor|gain)|db ?(?:/|per)|\bper\b|\bdb[a-zµ]"
)
_EXAMPLE = "'Frequency (MHz),Loss (dB)'"


@dataclass(frozen=True)
class LossTable:
    """The headings and data rows of a loss file."""

    name: str
    headings: tuple[str, ...]  # none, if the file has none
    rows: list[DelimitedRow]
    logarithmic: bool = False

    def error(self, row: DelimitedRow, message: str) -> InputError:
        return InputError(f"{self.name}, line {row.line}: {message}")


def find_table(rows: list[DelimitedRow], name: str) -> LossTable:
    """The headings and the data, without the titles above and the footnotes below."""
    first = next((index for index, row in enumerate(rows) if _count_numbers(row) > 1), None)
    if first is None:
        raise InputError(f"{name}: found no rows of frequency and loss: expected a table headed {_EXAMPLE}")
    headings: tuple[str, ...] = ()
    heads = [index for index, row in enumerate(rows[:first]) if _is_heading(row)]
    if heads:
        top = heads[-1]
        # Of headings over two rows, the lower one holds units or the names of chains.
        if top - 1 in heads and not any(_FREQUENCY.search(_words(cell)) for cell in rows[top].cells):
            top -= 1
        first = top + (1 if _count_numbers(rows[top + 1]) else 2)
        parts = zip_longest(*(row.cells for row in rows[top:first]), fillvalue="")
        headings = tuple(units.normalise(" ".join(cells)) for cells in parts)
    elif first and (len(rows[first - 1].cells) > 1 or _count_numbers(rows[first - 1])):
        raise InputError(f"{name}, line {rows[first - 1].line}: found no headings such as {_EXAMPLE}")
    last = max(index for index, row in enumerate(rows) if _count_numbers(row))
    repeats = {row.cells for row in rows[:first]} & {rows[index].cells for index in heads}
    return LossTable(
        name=name, headings=headings, rows=[row for row in rows[first : last + 1] if row.cells not in repeats]
    )


def read_table(table: LossTable, column: int | str | None, frequency_unit: str | None) -> LossCurve:
    if not table.rows:
        raise InputError(f"{table.name}: the file holds no loss values")
    width = len(table.headings) or len(table.rows[0].cells)
    for row in table.rows:
        if len(row.cells) > width or (len(row.cells) < width and not table.headings):
            raise table.error(
                row,
                f"{len(row.cells)} cells in a table of {width} columns "
                "(decimal commas need semicolons between the columns)",
            )
    notes: list[str] = []
    across = _frequency_column(table)
    down = _loss_column(table, across, column, notes)
    decimal = units.decimal_mark(_cell(row, index) for row in table.rows for index in (across, down))
    frequencies_mhz = _frequencies_mhz(table, across, frequency_unit, decimal, notes)
    points, blanks = [], []
    for row, frequency_mhz in zip(table.rows, frequencies_mhz, strict=True):
        if _EMPTY.fullmatch(cell := _cell(row, down)):
            blanks.append(row.line)
            continue
        try:
            points.append(
                LossAtFrequency(
                    frequency_mhz=frequency_mhz,
                    loss_db=units.parse_db(cell, unit="dB", decimal=decimal),
                    line=row.line,
                )
            )
        except units.QuantityError as error:
            raise table.error(row, str(error)) from None
    if blanks:
        more = f" and {len(blanks) - 1} more" if blanks[1:] else ""
        notes.append(f"no loss is given in line {blanks[0]}{more}, so the other rows are used")
    heading = table.headings[down] if table.headings else ""
    return make_curve(table.name, _as_losses(points, heading, table.name, notes), notes, table.logarithmic)


def _cell(row: DelimitedRow, index: int) -> str:
    return units.normalise(row.cells[index]) if index < len(row.cells) else ""


def _words(heading: str) -> str:
    return units.normalise(heading).lower().replace("_", " ")


def _kind(heading: str) -> str | None:
    unit = units.unit_of(heading)
    return unit[0] if unit else None


def _count_numbers(row: DelimitedRow) -> int:
    return sum(bool(_NUMERIC.fullmatch(units.normalise(cell))) for cell in row.cells)


def _is_frequency(heading: str) -> bool:
    return bool(_FREQUENCY.search(_words(heading))) or _kind(heading) == "frequency"


def _is_heading(row: DelimitedRow) -> bool:
    return len(row.cells) > 1 and not _count_numbers(row) and any(map(_is_frequency, row.cells))


def _frequency_column(table: LossTable) -> int:
    found = [index for index, heading in enumerate(table.headings) if _is_frequency(heading)]
    if len(found) > 1:
        listed = " and ".join(repr(table.headings[index][:40]) for index in found[:2])
        raise InputError(f"{table.name}: both {listed} look like frequencies: keep one such column")
    return found[0] if found else 0


def _loss_column(table: LossTable, across: int, column: int | str | None, notes: list[str]) -> int:
    if table.headings:
        usable = {
            index: heading
            for index, heading in enumerate(table.headings)
            if index != across and _kind(heading) in (None, "db") and not _NOT_LOSS.search(_words(heading))
        }
        found = [index for index, each in usable.items() if _kind(each) or _LOSS.search(_words(each))]
    else:
        usable, found = {}, list(range(1, len(table.rows[0].cells)))
        if len(found) == 2 and _is_phase(table, found[1]):
            notes.append("the third column is taken as phase and is not used")
            found.pop()
    if isinstance(column, str):
        return _named_column(table, usable, column)
    if not found:
        listed = ", ".join(repr(heading[:40]) for heading in table.headings[:10])
        raise InputError(f"{table.name}: none of {listed} is a loss in dB: head its column 'Loss (dB)'")
    if column is not None and not 0 <= column < len(found):
        raise InputError(f"{table.name}: no column {column}: its loss columns are 0 to {len(found) - 1}")
    if column is None and any(_differ({_cell(row, index) for index in found}) for row in table.rows):
        listed = "".join(f", {number} is {usable[i][:40]!r}" for number, i in enumerate(found[:10]) if usable)
        raise InputError(
            f"{table.name} has {len(found)} loss columns that differ{listed}: choose one, as in 'column: 0'"
        )
    chosen = found[column or 0]
    if len(table.headings) > 2:
        notes.append(f"the loss is read from the column {table.headings[chosen]!r}")
    return chosen


def _differ(cells: set[str]) -> bool:
    try:
        return len(cells) > 1 and len({units.parse_db(cell, unit="dB") for cell in cells}) > 1
    except units.QuantityError:
        return True


def _named_column(table: LossTable, usable: dict[int, str], column: str) -> int:
    if not table.headings:
        raise InputError(f"{table.name}: the table has no headings: give 'column' as a number from 0")
    # The unit may be left out of the name.
    for ignored in (r"[\s_]", r"[\W_]|db\W*$"):
        wanted = re.sub(ignored, "", _words(column))
        found = [index for index, each in usable.items() if re.sub(ignored, "", _words(each)) == wanted]
        if len(found) > 1:
            raise InputError(f"{table.name}: several columns are headed {column!r}: give a number from 0")
        if found:
            return found[0]
    raise InputError(
        f"{table.name}: no column of loss is headed {column!r}: {suggest(column, usable.values())}"
    )


def _is_phase(table: LossTable, index: int) -> bool:
    """Only a phase wraps around."""
    try:
        values = [units.parse_number(_cell(row, index)) for row in table.rows]
    except units.QuantityError:
        return False
    return -180 <= min(values) < -45 and 45 < max(values) <= 180


def _frequencies_mhz(
    table: LossTable, index: int, given: str | None, decimal: str | None, notes: list[str]
) -> list[float]:
    heading = table.headings[index] if table.headings else ""
    stated = re.search(r"(?i)(?<![kmg])[kmg]?hz", heading)
    unit = stated[0] if stated else given
    if given and (_kind(given) != "frequency" or units.unit_of(given) != units.unit_of(unit or "")):
        expected = f"the file says {unit}" if stated else "expected Hz, kHz, MHz or GHz"
        raise InputError(f"{table.name}: 'frequency_unit' is {given!r}, but {expected}")
    if not unit and not any(_cell(row, index).lower().endswith("hz") for row in table.rows):
        unit = _evident_unit(table, index, decimal)
        notes.append(f"the frequencies have no unit and are taken as {unit}")
    frequencies_mhz = []
    for row in table.rows:
        cell = _cell(row, index)
        try:
            is_dc = re.fullmatch(r"(?i)0+(?:[.,]0*)?(?:e[-+]?[0-9]+)? ?(?:[kmg]?hz)?", cell)
            frequencies_mhz.append(
                0.0 if is_dc else units.parse_frequency_mhz(cell, unit=unit, decimal=decimal)
            )
        except units.QuantityError as error:
            raise table.error(row, str(error)) from None
    return frequencies_mhz


def _evident_unit(table: LossTable, index: int, decimal: str | None) -> str:
    """Small numbers could be GHz, MHz or channels, and middling ones kHz or Hz."""
    highest = 0.0
    for row in table.rows:
        try:
            highest = max(highest, units.parse_number(_cell(row, index), decimal=decimal))
        except units.QuantityError as error:
            raise table.error(row, str(error)) from None
    if 300 <= highest <= 70_000:
        return "MHz"
    if highest > 70e6:
        return "Hz"
    raise InputError(
        f"{table.name}: the frequencies, up to {highest:g}, have no unit: "
        "head their column as in 'Frequency (GHz)', or add a key such as 'frequency_unit: GHz'"
    )


def _as_losses(
    points: list[LossAtFrequency], heading: str, name: str, notes: list[str]
) -> list[LossAtFrequency]:
    """Tables write loss with either sign."""
    if not points:
        return points
    low, high = min(points, key=lambda point: point.loss_db), max(points, key=lambda point: point.loss_db)
    if low.loss_db < -NOISE_DB and high.loss_db > NOISE_DB:
        raise InputError(
            f"{name}: mixed signs, {high.loss_db:g} dB in line {high.line} and {low.loss_db:g} dB in line "
            f"{low.line}: write every loss with the same sign"
        )
    if -low.loss_db > high.loss_db:
        notes.append("the values are negative and are taken as loss")
        return [point._replace(loss_db=-point.loss_db) for point in points]
    if (
        high.loss_db > NOISE_DB
        and re.search("gain|s21|s12", _words(heading))
        and "loss" not in _words(heading)
    ):
        raise InputError(
            f"{name}, line {high.line}: a positive value under {heading[:40]!r} is a gain or a ratio: "
            "if it is a loss in dB, head the column 'Loss (dB)'"
        )
    if not re.search(r"loss|\batt", _words(heading)):
        notes.append("the values are positive and are taken as loss")
    return points
