"""One row's claims against the engine's answers."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from mpe_bench.audit.figures import QUANTITIES
from mpe_bench.audit.recompute import RecomputedRow, RowInputs, recompute
from mpe_bench.audit.results import AuditRow, FigureCheck, PassOrFail, RowStatus
from mpe_bench.audit.slips import LIMITS, explain, implied_gain_dbi
from mpe_bench.audit.statement import Claim, RowStatement
from mpe_bench.exposure.thresholds import MOBILE_CM

Recompute = Callable[[RowInputs], RecomputedRow]
_EXEMPTION = ("threshold", "exclusion-value")
_PUBLIC_NAMES = {"field-limit": "limit", "minimum-distance": "safe-distance"}


def check_row(where: str, label: str, statement: RowStatement) -> AuditRow:
    notes = list(statement.remarks)
    limits = {
        _tier(claim.inputs): claim.figure.linear
        for claim in statement.claims
        if claim.figure.quantity == "limit" and claim.figure.linear > 0
    }
    inputs, claims = statement.inputs, statement.claims
    if limits and statement.limit_is_given:
        notes.append("No frequency is stated, so the limit was taken as printed. Check it with --frequency.")
        lowest = min(limits.values())
        inputs = replace(inputs, limit_mw_cm2=lowest)
        claims = [
            claim._replace(inputs=replace(claim.inputs, limit_mw_cm2=limits.get(_tier(claim.inputs), lowest)))
            for claim in claims
            if claim.figure.quantity not in LIMITS
        ]

    checks, unchecked = [], []
    for claim in claims:
        if values := recompute(claim.inputs).values.get(claim.figure.quantity):
            checks.append(_check(claim, values, limits.get(_tier(claim.inputs)), recompute))
        else:
            quantity = QUANTITIES[claim.figure.quantity]
            unchecked.append(f"{claim.column}: the {quantity.name} needs {quantity.needs}")

    by_exemption = any(claim.figure.quantity in _EXEMPTION for claim in claims)
    answers = [recompute(each) for each in dict.fromkeys([claim.inputs for claim in claims] or [inputs])]
    complies = _all([answer.exempt if by_exemption else answer.complies for answer in answers])
    printed = statement.complies
    if printed is None:
        printed = None if by_exemption else _all(list(_implied_verdicts(claims, limits, recompute)))
    elif complies is None and not any(claim.figure.quantity.endswith("distance") for claim in claims):
        unchecked.append(f"the verdict needs {QUANTITIES['ratio'].needs}")
    if not checks and not unchecked and (printed is None or complies is None):
        unchecked.append("the row prints no result that can be recomputed")
    if complies and not by_exemption and inputs.distance_cm and inputs.distance_cm < MOBILE_CM:
        notes.append("Closer than 20 cm, a far-field power density does not show compliance.")

    changes = printed is not None and complies is not None and printed != complies
    status: RowStatus = "unchecked" if unchecked else "agrees"
    if changes or not all(check.agrees for check in checks):
        status = "disagrees"
    verdicts = _verdict(printed), _verdict(complies)
    return AuditRow(where, label, status, tuple(checks), tuple(unchecked), *verdicts, changes, tuple(notes))


def _check(
    claim: Claim, values: list[float], printed_limit: float | None, recompute: Recompute
) -> FigureCheck:
    figure, inputs = claim.figure, claim.inputs
    matching = [value for value in values if figure.matches(value)]
    value = (matching or values)[0]
    check = FigureCheck(
        quantity=_PUBLIC_NAMES.get(figure.quantity, figure.quantity),
        column=claim.column,
        printed=figure.number,
        printed_text=figure.text,
        recomputed=figure.in_unit(value),
        unit=figure.unit,
        rules=inputs.rules,
        agrees=bool(matching),
    )
    if matching:
        return check
    slips = explain(figure, inputs, printed_limit, recompute)
    by_limit = any(slip.code.endswith(("-limit", "-population")) for slip in slips)
    return replace(
        check,
        direction="high" if figure.linear > value else "low",
        difference_percent=100 * (figure.linear / value - 1),
        unsafe=QUANTITIES[figure.quantity].sign * (figure.linear - value) < 0,
        slips=slips,
        implied_gain_dbi=None if by_limit else implied_gain_dbi(figure, recompute(inputs), inputs),
    )


def _implied_verdicts(
    claims: list[Claim], limits: dict[tuple[str, str], float], recompute: Recompute
) -> Iterator[bool]:
    """What a reader of the printed figures would conclude."""
    for _, figure, inputs in claims:
        right = recompute(inputs)
        limit = limits.get(_tier(inputs)) or right.first("limit")
        if figure.quantity == "density" and limit:
            yield figure.linear <= limit
        elif figure.quantity == "ratio":
            yield figure.linear <= 1
        elif figure.quantity == "margin":
            yield figure.linear >= 1
        elif figure.quantity.endswith("distance") and inputs.distance_cm and right.complies is not None:
            # A distance that was rounded up, or raised to 20 cm, is no claim to fail.
            is_right = any(map(figure.matches, right.values[figure.quantity]))
            yield right.complies if is_right else figure.linear <= inputs.distance_cm


def _tier(inputs: RowInputs) -> tuple[str, str]:
    return inputs.rules, inputs.population


def _all(answers: list[bool | None] | list[bool]) -> bool | None:
    known = [answer for answer in answers if answer is not None]
    return all(known) if known else None


def _verdict(complies: bool | None) -> PassOrFail | None:
    return None if complies is None else "pass" if complies else "fail"
