"""Which of a row's powers its results rest on."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from mpe_bench import units
from mpe_bench.audit.cells import HeadedCell
from mpe_bench.audit.options import parse_separation_cm
from mpe_bench.audit.recompute import RowInputs
from mpe_bench.audit.remaining import RemainingCells
from mpe_bench.errors import InputError
from mpe_bench.exposure.farfield import eirp_from_field_dbm

_CONDUCTED = ("power", "total", "target", "tune-up")
_ROUNDING_DB = 0.05
_TOTAL_SLACK_DB = 0.5  # a tune-up power further than this under the chains' sum is not their total


def with_power(inputs: RowInputs, row: RemainingCells, tolerance_db: float | None) -> RowInputs:
    """From a measured field, or else a conducted power, or else, with no gain to add, a radiated one."""
    if (eirp_dbm := _from_field_dbm(row)) is not None:
        return replace(inputs, eirp_dbm=eirp_dbm, tolerance_db=tolerance_db or 0.0)
    radiated = next((role for role in ("eirp", "erp") if row[role]), None)
    if any(row[role] for role in _CONDUCTED) and (inputs.gains_dbi or not radiated):
        return _conducted(inputs, row, tolerance_db)
    if not radiated:
        return inputs
    level_dbm, own_db = row.take(radiated)[0].read(units.parse_tune_up)
    if sum(map(row.drop, _CONDUCTED)):
        row.remarks.append("No gain is stated, so the radiated power was taken as printed.")
        tolerance_db = None  # it holds the conducted power's tolerance already
    return replace(
        inputs,
        eirp_dbm=level_dbm + (units.DIPOLE_DBI if radiated == "erp" else 0.0),
        tolerance_db=(tolerance_db if own_db is None else own_db) or 0.0,
    )


def _from_field_dbm(row: RemainingCells) -> float | None:
    if not row["field"]:
        return None
    meaning, distance_cm = row["field"][0].meaning, row.value("field-distance", parse_separation_cm)
    if not distance_cm and meaning.distance and meaning.unit == "dBuV/m":
        distance_cm = parse_separation_cm(meaning.distance)
    if not distance_cm:
        return None
    return eirp_from_field_dbm(row.take("field")[0].read(units.parse_field_v_m), distance_cm)


def _conducted(inputs: RowInputs, row: RemainingCells, tolerance_db: float | None) -> RowInputs:
    """A target with its tolerance comes first, then the tune-up maximum, then the plain power."""
    per_chain = any(
        re.search(r"\b(per|each)\b", cell.meaning.stem) for role in _CONDUCTED for cell in row[role]
    )
    measured = row["power"]
    powers, targets = (
        row.values("power", units.parse_tune_up, None),
        row.values("target", units.parse_tune_up, None),
    )
    used = targets or powers
    has_tolerance = any(own is not None for _, own in used) or (targets and tolerance_db is not None)
    if not has_tolerance and row["tune-up"]:
        used, tolerance_db = row.values("tune-up", units.parse_tune_up, None), 0.0
    used = used or row.values("total", units.parse_tune_up, None)

    tolerances_db = [_tolerance_db(own, tolerance_db, row) for _, own in used]
    tolerance_db = max(tolerances_db)
    chains_dbm = tuple(
        level + own - tolerance_db for (level, _), own in zip(used, tolerances_db, strict=True)
    )
    measured_dbm = () if used is powers else tuple(level for level, _ in powers)
    excess_db = _sum_dbm(measured_dbm) - _sum_dbm(chains_dbm) - tolerance_db
    if len(chains_dbm) == 1 and per_chain and (count := row.value("count", _parse_count)):
        chains_dbm *= count
        measured_dbm *= count if len(measured_dbm) == 1 else 1
    elif len(chains_dbm) == 1 < len(measured_dbm) and (per_chain or excess_db > _TOTAL_SLACK_DB):
        chains_dbm *= len(measured_dbm)
        row.remarks.append("The tune-up power was taken as each chain's, not as their sum.")
    if _sum_dbm(measured_dbm) > _sum_dbm(chains_dbm) + tolerance_db + _ROUNDING_DB:
        _doubt_tune_up(row, measured)
    return replace(inputs, chains_dbm=chains_dbm, measured_dbm=measured_dbm, tolerance_db=tolerance_db)


def _tolerance_db(own_db: float | None, stated_db: float | None, row: RemainingCells) -> float:
    """That of a cell such as "15±1", unless the row's column of tolerances says more."""
    if own_db is None:
        return stated_db or 0.0
    return max(own_db, stated_db or 0.0) if row.has_tolerance_column else own_db


def _doubt_tune_up(row: RemainingCells, measured: list[HeadedCell]) -> None:
    if all("peak" in cell.meaning.stem for cell in measured):  # tune-up powers are averages
        row.remarks.append("The peak power is above the tune-up maximum that the results rest on.")
        return
    options = " ".join(cell.column.option("ignore") for cell in measured if cell.column)
    row.doubts.append(
        "the measured power is above the tune-up maximum that the results rest on. "
        f"If that is meant, leave the measured power out with {options}"
    )


def _parse_count(text: str, **_: str | None) -> int:
    if not (match := re.fullmatch(r"([1-9][0-9]?)(\.0+| ?tx)?", text.lower())):
        raise InputError(f"{text[:40]!r} is not a number of chains")
    return int(match[1])


def _sum_dbm(levels_dbm: Iterable[float]) -> float:
    return units.mw_to_dbm(math.fsum(map(units.dbm_to_mw, levels_dbm)))
