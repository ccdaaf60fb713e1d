"""What each column of an exposure table holds, as far as the headings say."""

import re

from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import DENSITY_UNITS, GAIN_UNITS, POWER_UNITS, ROLES, HeadingMeaning
from mpe_bench.power_tables.scan import is_numeric
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.tune_up import role_by_cells
from mpe_bench.power_tables.values import is_empty

SOURCES = ("power", "total", "target", "tune-up", "eirp", "erp")
EXPOSURES = ("density", "ratio", "margin", "safe-distance", "max-gain", "exemption")
RESULTS = (*EXPOSURES, "limit", "eirp", "erp")
SUM_WORDS = re.compile(r"\b(total|sum|summed|simultaneous\w*|combined|aggregate|co ?locat\w+|σ)\b")
ADVISED = re.compile(r"\b(recommend\w*|advised)\b")
_NOT_READ = ("ignore", "origin", "simulated", "uncertainty", "setting", "conditions")
# That only an audit reads; all but the first only in our own exports.
_OWN_ROLES = {
    "reflection": r"(ground )?reflection( factor)?",
    "body": "body",
    "reported-sar": "reported sar w kg",
}
# In our export, the power limits and a mode's allowed gains need more than a row holds.
_NOT_OF_ONE_ROW = re.compile(
    r"power_(verdict|region|rule|quantity|(value|limit)_dbm|margin_db|notes)|mode_gain_\w+"
)
_LIMIT_WORDS = re.compile(r"\b(require\w*|allow\w*|permi\w*|spec\w*|criteri\w+|standard|guideline)\b")
_CALCULATED = re.compile(r"\b(calc\w*|results?|evaluat\w+|predict\w+|computed|actual|measured)\b")
_RADIATES = re.compile(r"\b(e ?i? ?r ?p|tolerance|tune ?up|duty|density|gain|reflect\w*|ratio|mpe)\b")
_SAR_LIMIT = re.compile(r"[<≤]?=? ?(3([.,]0+)?|7[.,]50*)")
_ONE = re.compile(r"[<≤]?=? ?1([.,]0+)?")


def fits(table: SheetTable) -> bool:
    """Whether it has results to check, unlike a reprint of the limits or a list of powers."""
    if table.having("frequency", "band") and table.having("limit"):
        return True
    sources = source_columns(table)
    if sources and table.having("verdict") and table.having("distance"):
        return True
    results = [*table.having(*RESULTS, "field", "total", "tune-up"), *table.having("gain")[1:]]
    results += [each for each in columns_by_heading(table, False) if each.meaning.role in RESULTS]
    results += [
        column for column in table.having("power")[1:] if column.meaning.unit != sources[0].meaning.unit
    ]
    if sources and results and len({column.position for column in (*sources, *results)}) > 1:
        return True
    return restates_results(table)


def restates_results(table: SheetTable) -> bool:
    """A summary of radios, which has shares or densities and no powers."""
    results = table.having("ratio", "density")
    if source_columns(table) or not results:
        return False
    if table.having("radio", "mode", "ratio", "gain", "distance") or sum_columns(table):
        return True
    # A reprint of the limits has ranges of frequency, and formulas.
    frequencies = [cell for column in table.having("frequency") for cell in table.cells(column)]
    return bool(frequencies) and all(re.fullmatch(r"[\d.,]+", cell) for cell in frequencies)


def columns_by_heading(table: SheetTable, has_distance: bool) -> list[TableColumn]:
    """The columns that speak of their own row."""
    has_distance |= any(each.meaning.role == "distance" or each.meaning.distance for each in table.columns)
    sums = sum_columns(table)
    settled = [
        column if column.chosen else column._replace(meaning=_among_others(table, column, has_distance))
        for column in table.columns
        if column not in sums
    ]
    columns = []
    for role in (*ROLES, *_OWN_ROLES):
        found = [column for column in settled if column.meaning.role == role and role not in _NOT_READ]
        if role not in (*RESULTS, *SOURCES, "gain"):
            found = [column for column in found if column.chosen] or found
        if role not in RESULTS:
            found = [column for column in found if not column.meaning.weak] or found
        columns += found
    return columns


def sum_columns(table: SheetTable) -> list[TableColumn]:
    """The columns that add up several rows, or several figures of one row, and their verdicts."""

    def is_sum(column: TableColumn) -> bool:
        role, stem = column.meaning.role, column.meaning.stem
        if not SUM_WORDS.search(stem):
            return False
        if role == "density":  # on its own, it is that of the row's chains
            return len(table.having("density")) > 1
        if role in (None, "total") and column.meaning.unit in (None, "%") and not column.chosen:
            return (
                "power" not in stem and bool(table.having("ratio", "density")) and _has_numbers(table, column)
            )
        return role == "ratio" or (role == "verdict" and not column.meaning.stem.startswith("total"))

    return [column for column in table.columns if is_sum(column)]


def unread_columns(table: SheetTable, read: list[TableColumn]) -> list[TableColumn]:
    """The columns that may hold a power, a factor on it or a result, and were not understood."""
    positions = {column.position for column in (*read, *sum_columns(table))}
    return [
        column
        for column in table.columns
        if column.position not in positions
        and column.meaning.role is None
        and (_RADIATES.search(column.meaning.stem) or _CALCULATED.search(column.meaning.stem))
        and _has_numbers(table, column)
    ]


def is_calculated(meaning: HeadingMeaning) -> bool:
    return bool(meaning.distance or _CALCULATED.search(meaning.stem))


def is_power_limit(column: TableColumn) -> bool:
    """Such as "Limit (mW)": an exemption's threshold, or a limit that is not about exposure."""
    meaning = column.meaning
    return not column.chosen and meaning.unit in POWER_UNITS and bool(re.search(r"\blimits?\b", meaning.stem))


def is_sar_limit(text: str) -> bool:
    return _SAR_LIMIT.fullmatch(text) is not None


def filled_cells(table: SheetTable, column: TableColumn) -> list[str]:
    return [cell for cell in table.cells(column) if not is_empty(cell)]


def source_columns(table: SheetTable) -> list[TableColumn]:
    """Those that a row's power may come from."""
    sums = sum_columns(table)
    sources = [column for column in table.having(*SOURCES) if column not in sums]
    if table.having("field-distance") or any(column.meaning.distance for column in table.having("field")):
        sources += table.having("field")
    return sources


def _has_numbers(table: SheetTable, column: TableColumn) -> bool:
    return any(map(is_numeric, table.cells(column)))


def _among_others(table: SheetTable, column: TableColumn, has_distance: bool) -> HeadingMeaning:
    """What a heading means beside the table's other headings."""
    meaning = column.meaning
    role, stem = meaning.role, meaning.stem
    for own_role, words in _OWN_ROLES.items():
        if re.fullmatch(words, stem) and (own_role == "reflection" or table.is_export):
            return meaning._replace(role=own_role)
    if table.is_export:
        return _of_export(column)
    if role == "field-distance" and not table.having("field") and not has_distance:
        return meaning._replace(role="distance")
    if role is None and meaning.unit == "A/m":
        return meaning._replace(role="field")
    if role in (None, "power") and re.search("√|sqrt", column.heading):  # headed by its formula
        return HeadingMeaning(role="exemption", stem="calculated value")
    if role == "exemption" and _holds_sar_limits(table, column):
        return meaning._replace(stem=f"{stem} limit")
    if role in ("target", "tolerance"):
        return meaning._replace(role=role_by_cells(table, column))
    if role == "duty" and not meaning.units and "factor" in stem:
        return meaning._replace(units=("fraction",))
    if role in ("distance", "safe-distance"):
        return _of_distance(table, meaning, has_distance)
    if role == "density" and _is_limit(table, meaning, has_distance):
        return meaning._replace(role="limit")
    if role == "limit" and not meaning.units:
        return _of_bare_limit(table, column)
    if role in (None, "verdict") and is_calculated(meaning) and _has_numbers(table, column):
        return _of_bare_result(table, meaning)
    if role in ("gain", "ignore") and meaning.unit in GAIN_UNITS and re.search(r"\b(mpe|exposure)\b", stem):
        return meaning._replace(role="max-gain")
    if role == "max-gain" and re.search(r"\be ?i? ?r ?p\b", stem) and not re.search("mpe|exposure", stem):
        return meaning._replace(role="ignore")  # what a power limit allows
    if role == "ignore" and is_power_limit(column) and stem == "limit" and _is_for_exemption(table):
        return meaning._replace(role="exemption")
    return meaning


def _of_export(column: TableColumn) -> HeadingMeaning:
    meaning = column.meaning
    if meaning.role == "duty":
        return meaning._replace(units=("fraction",))
    if meaning.stem == "max gain":
        return meaning._replace(role="max-gain")
    if re.search(r"\b(run|group)\b", meaning.stem) or _NOT_OF_ONE_ROW.fullmatch(column.heading):
        return meaning._replace(role="ignore")
    return meaning


def _of_distance(table: SheetTable, meaning: HeadingMeaning, has_distance: bool) -> HeadingMeaning:
    if meaning.role == "distance":
        is_evaluated = len(table.having("distance")) == 1 and table.having("density", "ratio", "exemption")
        is_advice = ADVISED.search(meaning.stem) and not is_evaluated
        return meaning._replace(role="safe-distance") if is_advice else meaning
    if not meaning.weak:
        return meaning
    if not has_distance and (table.having("density") or _is_for_exemption(table)):
        return meaning._replace(role="distance")
    if any(not column.meaning.weak for column in table.having("safe-distance")):
        return meaning._replace(stem=f"recommended {meaning.stem}")  # what the manual makes of it
    return meaning


def _is_for_exemption(table: SheetTable) -> bool:
    distances = table.having("distance", "safe-distance", "field-distance")
    in_mm = any(column.meaning.unit == "mm" for column in distances)
    return bool(table.having("exemption") or (in_mm and not table.having("density")))


def _holds_sar_limits(table: SheetTable, column: TableColumn) -> bool:
    """Such as 3.0 on every row under "1-g SAR", beside the calculated value."""
    others = [
        each
        for each in table.columns
        if each != column and each.meaning.role in (None, "verdict", "exemption")
    ]
    if column.meaning.units or is_calculated(column.meaning) or "value" in column.meaning.stem:
        return False
    has_value = any(is_calculated(each.meaning) and _has_numbers(table, each) for each in others)
    return has_value and all(map(is_sar_limit, filled_cells(table, column)))


def _is_limit(table: SheetTable, meaning: HeadingMeaning, has_distance: bool) -> bool:
    if _LIMIT_WORDS.search(meaning.stem) and not _CALCULATED.search(meaning.stem):
        return True
    solves_for_distance = any(not column.meaning.weak for column in table.having("safe-distance"))
    return meaning.stem == "s" and solves_for_distance and not has_distance and not table.having("limit")


def _of_bare_limit(table: SheetTable, column: TableColumn) -> HeadingMeaning:
    """A limit with no unit is that of the result beside it."""
    meaning, cells, densities = column.meaning, filled_cells(table, column), table.having("density")
    if not all(re.fullmatch(r"[<≤=\d., ]+", cell) for cell in cells):
        return meaning
    shares = [*table.having("ratio"), *sum_columns(table)]
    follows_share = any(share.position == column.position - 1 for share in shares)
    if shares and (follows_share or not densities) and all(map(_ONE.fullmatch, cells)):
        return meaning._replace(units=("fraction",))
    if len({density.meaning.units for density in densities}) == 1:
        return meaning._replace(units=densities[0].meaning.units)
    if not densities and (any(map(is_sar_limit, cells)) or _is_for_exemption(table)):
        return meaning._replace(role="exemption")
    return meaning


def _of_bare_result(table: SheetTable, meaning: HeadingMeaning) -> HeadingMeaning:
    """Numbers under "Result" are of the kind of the limit beside them."""
    limits = table.having("limit")
    if meaning.units or table.having("density"):
        return meaning
    if len(limits) == 1 and limits[0].meaning.unit in DENSITY_UNITS:
        return meaning._replace(role="density", units=limits[0].meaning.units)
    has_sar_limit = any(is_sar_limit(cell) for limit in limits for cell in table.cells(limit))
    return meaning._replace(role="exemption") if has_sar_limit or _is_for_exemption(table) else meaning
