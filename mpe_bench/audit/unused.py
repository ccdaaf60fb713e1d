"""A gain, distance, tolerance or EIRP that the file states, and that no row was worked out with."""

from collections.abc import Iterator, Sequence

from mpe_bench.audit.checks import CheckedRow, row_found
from mpe_bench.audit.options import AuditOptions
from mpe_bench.audit.recompute import RowInputs, recompute
from mpe_bench.audit.results import AuditRow
from mpe_bench.audit.totals import merged
from mpe_bench.power_tables.layout import SheetLayout
from mpe_bench.power_tables.statements import StatedFigure, column_statements
from mpe_bench.power_tables.surroundings import OutsideFigure, remarks_of
from mpe_bench.units import dbm_to_mw, mw_to_dbm

_SLACK_DB = 0.5  # a safe distance that is rounded down is called a distance too
_SAME_BAND = 1.2
_WORDING = {
    "gain": "a higher gain",
    "directional-gain": "a higher gain",
    "distance": "a shorter distance",
    "tolerance": "a larger tolerance",
    "eirp": "a higher EIRP",
}


def with_unused_inputs(
    rows: list[AuditRow], layouts: Sequence[SheetLayout], checked: Sequence[CheckedRow], options: AuditOptions
) -> list[AuditRow]:
    """Right arithmetic does not agree while the file holds an input with which a row would fail."""
    by_place = {row.where: index for index, row in enumerate(rows)}
    found = list(rows)
    for stated, about in _statements(layouts, checked):
        if not _is_chosen(stated, options) and _loses_a_pass(stated, about):
            doubt = row_found(stated.where, "", [], [_reason(stated)])
            index = by_place.setdefault(stated.where, len(found))
            if index == len(found):
                found.append(doubt)
            elif found[index].agrees:
                found[index] = merged(found[index], doubt)
    return found


def _statements(
    layouts: Sequence[SheetLayout], checked: Sequence[CheckedRow]
) -> Iterator[tuple[StatedFigure, list[RowInputs]]]:
    """Each with the rows that it may be about."""
    inputs = {row.source.where: row.inputs for row in checked if row.inputs}
    for layout in layouts:
        for remark in remarks_of(layout, chain_columns={}):
            if remark.statement.quantity in _WORDING:
                yield remark.statement, [each for each in inputs.values() if _is_in_band(remark, each)]
        for table in layout.tables:
            for column in [] if table.is_export else table.columns:
                # The others are the row's inputs and results. Of several gains, only one may have been used.
                if column in table.unused() or column.meaning.role in ("gain", "radio", "mode", "chain"):
                    for of_row in column_statements(table, column, [None] * len(table.rows)):
                        yield from ((each, [inputs[each.where]]) for each in of_row if each.where in inputs)


def _is_in_band(remark: OutsideFigure, inputs: RowInputs) -> bool:
    if not remark.span_mhz or not inputs.span_mhz:
        return True
    low_mhz, high_mhz = remark.span_mhz
    return low_mhz / _SAME_BAND <= inputs.span_mhz[1] and inputs.span_mhz[0] <= high_mhz * _SAME_BAND


def _is_chosen(stated: StatedFigure, options: AuditOptions) -> bool:
    """An option comes before what stands beside the table."""
    chosen = {
        "gain": options.gains_dbi,
        "directional-gain": options.gains_dbi,
        "distance": options.distance_cm,
        "tolerance": options.tolerance_db,
    }
    return chosen.get(stated.quantity) is not None


def _loses_a_pass(stated: StatedFigure, about: list[RowInputs]) -> bool:
    """Not if one row covers it, since that may be the row that it describes."""
    loses = False
    for inputs in about:
        if (excess_db := _excess_db(stated, inputs)) <= _SLACK_DB:
            return False
        right = recompute(inputs)
        loses |= bool(right.complies) and (right.first("ratio") or 0.0) * dbm_to_mw(excess_db - _SLACK_DB) > 1
    return loses


def _excess_db(stated: StatedFigure, inputs: RowInputs) -> float:
    values = recompute(inputs).values
    match stated.quantity:
        case "gain" | "directional-gain" if values.get("gain"):
            return stated.value - mw_to_dbm(max(values["gain"]))
        case "eirp" if values.get("eirp"):
            return stated.value - mw_to_dbm(max(values["eirp"]))
        case "distance" if inputs.distance_cm and stated.value:
            return 2 * mw_to_dbm(inputs.distance_cm / stated.value)
        case "tolerance":
            return stated.value - inputs.tolerance_db
    return 0.0


def _reason(stated: StatedFigure) -> str:
    source = stated.column.name if stated.column else repr(stated.text[:60])
    way_out = f"leave it out with {stated.column.option('ignore')}" if stated.column else "remove it"
    return (
        f"{source} states {_WORDING[stated.quantity]} than the results rest on, and with it the limit would "
        f"be exceeded. Work the results out with it, or, if it does not hold for them, {way_out}"
    )
