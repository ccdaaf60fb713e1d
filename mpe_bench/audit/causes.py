"""Names a slip only if it explains its column on every row that it touches."""

from collections.abc import Iterator
from dataclasses import replace

from mpe_bench.audit.checks import CheckedRow
from mpe_bench.audit.figures import PrintedFigure
from mpe_bench.audit.recompute import RowInputs, recompute
from mpe_bench.audit.results import FigureCheck, Slip
from mpe_bench.audit.slips import FROM_LIMIT, LIMITS, implied_gain_dbi, slipped_inputs
from mpe_bench.audit.statement import Claim
from mpe_bench.exposure.limits import W_M2_PER_MW_CM2
from mpe_bench.units import mw_to_dbm

_DENSITY_UNIT = Slip(code="density-unit", text="W/m² and mW/cm² were mixed up: they differ tenfold")
_PRINTED_LIMIT = Slip(code="wrong-limit", text="it follows from the limit that the row prints")
_NOT_THE_LIMIT = Slip(code="wrong-limit", text="this is not the limit at this frequency")


class ColumnCauses:
    """The slips that can be true of one column of a table."""

    def __init__(self) -> None:
        self.claims: list[Claim] = []
        self._holds: dict[Slip, bool] = {}
        self._has_one_gain: dict[tuple[float, ...], bool] = {}

    def explain(self, claim: Claim) -> tuple[Slip, ...]:
        """Each slip that gives the figure on its own; failing that, the limit or the gain that does."""
        found: dict[str, Slip] = {}
        for slip in dict.fromkeys([_DENSITY_UNIT, *(slip for slip, _ in slipped_inputs(claim))]):
            # There are so many limits that one may fit by chance.
            is_wanted = slip.code not in found and not (found and slip.code == "wrong-limit")
            if is_wanted and self._explains(slip, claim):
                found[slip.code] = slip
        if claim.figure.quantity in LIMITS:
            return tuple(found.values()) or (_NOT_THE_LIMIT,)
        if self._explains(_PRINTED_LIMIT, claim):
            return (_PRINTED_LIMIT,)
        return tuple(found.values()) or tuple(self._other_gain(claim))

    def _explains(self, slip: Slip, claim: Claim) -> bool:
        if not _gives(slip, claim):
            return False
        if slip not in self._holds:
            self._holds[slip] = all(_gives(slip, other) is not False for other in self.claims)
        return self._holds[slip]

    def _other_gain(self, claim: Claim) -> Iterator[Slip]:
        gain_dbi, stated = implied_gain_dbi(claim), recompute(claim.inputs).first("gain")
        if gain_dbi is None or not stated:
            return
        gains_dbi = claim.inputs.gains_dbi
        if gains_dbi not in self._has_one_gain:
            alike = [other for other in self.claims if other.inputs.gains_dbi == gains_dbi]
            self._has_one_gain[gains_dbi] = _share_a_gain(alike)
        if self._has_one_gain[gains_dbi]:
            text = (
                f"a gain of {gain_dbi:.1f} dBi gives this figure, not the stated {mw_to_dbm(stated):.1f} dBi"
            )
            yield Slip(code="other-gain", text=text)


def with_causes(rows: list[CheckedRow]) -> list[CheckedRow]:
    """One table's rows, with the slips behind each figure that disagrees."""
    columns: dict[tuple[str, str], ColumnCauses] = {}
    for claim in (claim for row in rows for claim in row.claims):
        columns.setdefault((claim.column, claim.figure.unit), ColumnCauses()).claims.append(claim)

    def explained(check: FigureCheck, claim: Claim) -> FigureCheck:
        if check.agrees:
            return check
        slips = columns[claim.column, claim.figure.unit].explain(claim)
        by_limit = any(slip.code.endswith(("-limit", "-population")) for slip in slips)
        return replace(check, slips=slips, implied_gain_dbi=None if by_limit else implied_gain_dbi(claim))

    return [
        row._replace(found=replace(row.found, checks=tuple(map(explained, row.found.checks, row.claims))))
        for row in rows
    ]


def _gives(slip: Slip, claim: Claim) -> bool | None:
    """Whether the slip gives the printed figure; None if it cannot be made on this row."""
    figure, inputs = claim.figure, claim.inputs
    if slip == _DENSITY_UNIT:
        value = recompute(inputs).first(figure.quantity) if figure.quantity in ("density", "limit") else None
        if not value:
            return None
        return figure.matches(value * W_M2_PER_MW_CM2) or figure.matches(value / W_M2_PER_MW_CM2)
    if slip == _PRINTED_LIMIT:
        if not claim.printed_limit or figure.quantity not in FROM_LIMIT:
            return None
        return _follows(figure, replace(inputs, limit_mw_cm2=claim.printed_limit))
    outcomes = [_follows(figure, slipped) for each, slipped in slipped_inputs(claim) if each == slip]
    return any(outcomes) if outcomes else None


def _follows(figure: PrintedFigure, inputs: RowInputs) -> bool:
    return any(map(figure.matches, recompute(inputs).values.get(figure.quantity, ())))


def _share_a_gain(claims: list[Claim]) -> bool:
    """Whether one gain gives every figure. It is taken from the figure that has the most digits."""
    finest = max(claims, key=lambda claim: abs(claim.figure.number) / (claim.figure.step or 1))
    gain_dbi, stated = implied_gain_dbi(finest), recompute(finest.inputs).first("gain")
    if gain_dbi is None or not stated:
        return False
    error_db = gain_dbi - mw_to_dbm(stated)
    gains_dbi = tuple(gain + error_db for gain in finest.inputs.gains_dbi)
    return all(_follows(claim.figure, replace(claim.inputs, gains_dbi=gains_dbi)) for claim in claims)
