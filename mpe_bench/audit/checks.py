"""One row's claims against the engine's answers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench.audit.cells import ExposureRow
from mpe_bench.audit.figures import QUANTITIES, PrintedFigure
from mpe_bench.audit.recompute import RowInputs, recompute
from mpe_bench.audit.results import AuditRow, FigureCheck, PassOrFail, RowStatus
from mpe_bench.audit.slips import LIMITS
from mpe_bench.audit.statement import Claim, RowStatement
from mpe_bench.exposure.thresholds import MOBILE_CM

_EXEMPTION = ("threshold", "exclusion-value", "exclusion-limit", "estimated-sar")
_SAFE_DISTANCES = ("safe-distance", "minimum-distance")
_SPARE = ("density-margin", "ratio-margin")
_NEED_NO_VERDICT = (*_SAFE_DISTANCES, "advised-distance", "max-gain")
_PUBLIC_NAMES = {
    "field-limit": "limit",
    "ratio-limit": "limit",
    "exclusion-limit": "limit",
    **dict.fromkeys(_SPARE, "margin"),
    "minimum-distance": "safe-distance",
    "advised-distance": "safe-distance",
}


class CheckedRow(NamedTuple):
    """What was found on a row, with what it was found from."""

    source: ExposureRow
    found: AuditRow
    inputs: RowInputs | None = None  # None: the row could not be read
    claims: tuple[Claim, ...] = ()  # one for each of its checks
    sums: tuple[AuditRow, ...] = ()  # what its cells in columns of sums came to


def check_row(row: ExposureRow, statement: RowStatement) -> CheckedRow:
    inputs, claims, notes = _with_printed_limits(statement)
    checked, checks, unchecked = [], [], list(statement.doubts)
    for claim in claims:
        if values := recompute(claim.inputs).values.get(claim.figure.quantity):
            checked.append(claim)
            checks.append(check_figure(claim.column, claim.figure, values, claim.inputs.rules))
        else:
            quantity = QUANTITIES[claim.figure.quantity]
            unchecked.append(f"{claim.column}: the {quantity.name} needs {quantity.needs}")

    by_exemption = any(map(_is_of_exemption, claims))
    if by_exemption:
        complies = _is_exempt(claims)
    else:
        complies = _all(recompute(each).complies for each in {claim.inputs for claim in claims} or {inputs})
    printed = statement.complies
    if printed is None:
        printed = None if by_exemption else _all(_implied_verdicts(claims))
    elif complies is None and not (
        printed and any(claim.figure.quantity in _NEED_NO_VERDICT for claim in claims)
    ):
        unchecked.append(f"the verdict needs {QUANTITIES['ratio'].needs}")
    if not checks and not unchecked and (printed is None or complies is None):
        unchecked.append("the row prints no result that can be recomputed")
    elif complies is False and printed is None and not any(map(_shows_exposure, claims)):
        unchecked.append("the row is over the limit, and prints no result that shows it. Add its result")
    if complies and not by_exemption and inputs.distance_cm and inputs.distance_cm < MOBILE_CM:
        notes.append("Closer than 20 cm, a far-field power density does not show compliance.")
    if any(map(_is_below_allowed_gain, checks)):
        notes.append("The allowed gain is lower than exposure requires. A limit on EIRP or ERP may set it.")
    found = row_found(
        row.where, row.label, checks, unchecked, printed=printed, complies=complies, notes=notes
    )
    return CheckedRow(source=row, found=found, inputs=inputs, claims=tuple(checked))


def row_found(
    where: str,
    label: str,
    checks: Sequence[FigureCheck],
    unchecked: Sequence[str],
    *,
    printed: bool | None = None,
    complies: bool | None = None,
    notes: Sequence[str] = (),
) -> AuditRow:
    """A row with its status, which follows from its checks and its two verdicts."""
    changes = printed is not None and complies is not None and printed != complies
    status: RowStatus = "unchecked" if unchecked else "agrees"
    if changes or not all(check.agrees for check in checks):
        status = "disagrees"
    return AuditRow(
        where=where,
        label=label,
        status=status,
        checks=tuple(checks),
        unchecked=tuple(unchecked),
        printed_verdict=_verdict(printed),
        verdict=_verdict(complies),
        verdict_changes=changes,
        notes=tuple(notes),
    )


def check_figure(column: str, figure: PrintedFigure, values: Sequence[float], rules: str) -> FigureCheck:
    """`values` holds the right one, then others that the table may fairly mean."""
    quantity = QUANTITIES[figure.quantity]
    matching = [value for value in values if figure.matches(value)]
    value = (matching or values)[0]
    if not matching and figure.quantity == "threshold" and figure.linear > 0:
        value = min(values, key=lambda each: abs(math.log(each / figure.linear)))  # the route that was meant
    unsafe = quantity.sign * (figure.linear - value) < 0
    check = FigureCheck(
        quantity=_PUBLIC_NAMES.get(figure.quantity, figure.quantity),
        column=column,
        printed=figure.number,
        printed_text=figure.text,
        recomputed=figure.in_unit(value),
        unit=figure.unit,
        rules=rules,
        agrees=bool(matching) or (quantity.is_bound and not unsafe),
    )
    if check.agrees:
        return check
    return replace(
        check,
        direction="high" if figure.linear > value else "low",
        difference_percent=100 * (figure.linear / value - 1),
        unsafe=unsafe,
    )


def _with_printed_limits(statement: RowStatement) -> tuple[RowInputs, list[Claim], list[str]]:
    """Each claim learns the limit that its row prints. With no frequency, that limit is an input."""
    inputs, notes = statement.inputs, list(statement.remarks)
    limits = {
        _tier(claim.inputs): claim.figure.linear
        for claim in statement.claims
        if claim.figure.quantity == "limit" and claim.figure.linear > 0
    }
    claims = [claim._replace(printed_limit=limits.get(_tier(claim.inputs))) for claim in statement.claims]
    if not (limits and statement.limit_is_given):
        return inputs, claims, notes
    notes.append("No frequency is stated, so the limit was taken as printed. Check it with --frequency.")
    lowest = min(limits.values())
    claims = [
        claim._replace(inputs=replace(claim.inputs, limit_mw_cm2=claim.printed_limit or lowest))
        for claim in claims
        if claim.figure.quantity not in LIMITS
    ]
    return replace(inputs, limit_mw_cm2=lowest), claims, notes


def _shows_exposure(claim: Claim) -> bool:
    return claim.figure.quantity not in (*LIMITS, "power", "total", "tune-up", "gain")


def _is_of_exemption(claim: Claim) -> bool:
    if claim.figure.quantity != "ratio":
        return claim.figure.quantity in _EXEMPTION
    right = recompute(claim.inputs)
    if not right.route_ratio or not claim.figure.matches(right.route_ratio):
        return False
    return not claim.figure.matches(right.first("ratio") or 0.0)


def _is_exempt(claims: list[Claim]) -> bool | None:
    """By the route whose figures the row prints; failing that, by any route."""
    answers: list[bool] = []
    for claim in claims:
        right, figure = recompute(claim.inputs), claim.figure
        if figure.quantity == "exclusion-value" and right.excluded is not None:
            answers.append(right.excluded)
        elif figure.quantity == "ratio" and right.route_ratio:
            answers.append(right.route_ratio <= 1)
        elif figure.quantity == "threshold":
            named = [exempt for threshold_mw, exempt in right.routes if figure.matches(threshold_mw)]
            answers += [any(named)] if named else []
    return _all(answers or [recompute(claim.inputs).exempt for claim in claims])


def _implied_verdicts(claims: list[Claim]) -> Iterator[bool]:
    """What a reader of the printed figures would conclude."""
    for claim in claims:
        figure, distance_cm, right = claim.figure, claim.inputs.distance_cm, recompute(claim.inputs)
        limit = claim.printed_limit or right.first("limit")
        if figure.quantity == "density" and limit:
            yield figure.linear <= limit
        elif figure.quantity == "ratio":
            yield figure.linear <= 1
        elif figure.quantity == "margin":
            yield figure.linear >= 1
        elif figure.quantity in _SPARE:
            yield figure.linear >= 0
        elif figure.quantity in _SAFE_DISTANCES and distance_cm and right.complies is not None:
            # A distance that was rounded up, or raised to 20 cm, is no claim to fail.
            is_right = any(map(figure.matches, right.values[figure.quantity]))
            yield right.complies if is_right else figure.linear <= distance_cm


def _is_below_allowed_gain(check: FigureCheck) -> bool:
    return check.quantity == "max-gain" and check.printed < check.recomputed - 1


def _tier(inputs: RowInputs) -> tuple[str, str]:
    return inputs.rules, inputs.population


def _all(answers: Iterable[bool | None]) -> bool | None:
    known = [answer for answer in answers if answer is not None]
    return all(known) if known else None


def _verdict(complies: bool | None) -> PassOrFail | None:
    if complies is None:
        return None
    return "pass" if complies else "fail"
