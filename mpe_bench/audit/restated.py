"""A summary table repeats shares or densities with no powers. Each must be that of a row with a power."""

from mpe_bench.audit.cells import ExposureRow
from mpe_bench.audit.checks import CheckedRow, check_figure, row_found
from mpe_bench.audit.figures import PrintedFigure
from mpe_bench.audit.recompute import RowInputs, recompute
from mpe_bench.audit.statement import Claim, figures_of, verdict_in
from mpe_bench.errors import InputError


def check_restated(row: ExposureRow, known: list[CheckedRow]) -> CheckedRow:
    """`known` holds the rows of the tables that have powers."""
    name = _names(row)
    namesakes = [each for each in known if name and name & _names(each.source)]
    candidates = list(dict.fromkeys(claim.inputs for each in namesakes or known for claim in each.claims))
    claims: list[Claim] = []
    unchecked = []
    try:
        said = verdict_in(row.own.get("verdict", []))
        for cell in (cell for role in ("density", "ratio", "limit") for cell in row.own.get(role, ())):
            for figure in figures_of(cell):
                if inputs := _inputs_behind(figure, [claim.inputs for claim in claims], candidates):
                    claims.append(Claim(column=cell.name, figure=figure, inputs=inputs))
                else:
                    unchecked.append(f"{cell.name}: no row with a power gives {figure.text}")
    except InputError as error:
        return CheckedRow(source=row, found=row_found(row.where, row.label, [], [str(error)]))
    checks = [
        check_figure(
            each.column, each.figure, recompute(each.inputs).values[each.figure.quantity], each.inputs.rules
        )
        for each in claims
    ]
    sources = {claim.inputs for claim in claims if not claim.figure.quantity.endswith("limit")}
    ratios = [recompute(inputs).first("ratio") or 0.0 for inputs in sources]
    # Radios side by side on one row transmit together.
    side_by_side = max(len(row.own.get(role, ())) for role in ("ratio", "density")) > 1
    share = sum(ratios) if side_by_side else max(ratios, default=0.0)
    complies = share <= 1 if ratios and not unchecked else None
    if not checks and not unchecked:
        unchecked.append("the row prints no result that can be recomputed")
    found_row = row_found(row.where, row.label, checks, unchecked, printed=said, complies=complies)
    return CheckedRow(
        source=row, found=found_row, inputs=claims[0].inputs if claims else None, claims=tuple(claims)
    )


def _inputs_behind(figure: PrintedFigure, own: list[RowInputs], known: list[RowInputs]) -> RowInputs | None:
    """A limit is that of the results on its own row. Any other figure may be of any known row."""
    if figure.quantity.endswith("limit") and own:
        limited = [inputs for inputs in own if figure.quantity in recompute(inputs).values]
        return max(limited, key=lambda inputs: _follows(figure, inputs), default=None)
    return next((inputs for inputs in (*own, *known) if _follows(figure, inputs)), None)


def _follows(figure: PrintedFigure, inputs: RowInputs) -> bool:
    return any(map(figure.matches, recompute(inputs).values.get(figure.quantity, ())))


def _names(row: ExposureRow) -> set[str]:
    return {cell.text.casefold() for role in ("radio", "mode", "band") for cell in row.own.get(role, ())}
