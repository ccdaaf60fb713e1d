"""What one row states: its inputs, and the results that it claims."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mpe_bench import units
from mpe_bench.audit.cells import ExposureRow, HeadedCell
from mpe_bench.audit.figures import PrintedFigure, read_figures
from mpe_bench.audit.options import (
    AuditOptions,
    parse_duty_cycle,
    parse_loss_db,
    parse_population,
    parse_separation_cm,
)
from mpe_bench.audit.power import with_power
from mpe_bench.audit.recompute import RowInputs
from mpe_bench.audit.remaining import RemainingCells
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.inputs.choices import parse_rules
from mpe_bench.inputs.tables.headings import rules_named, words_of

_CLAIMED = (
    *("power", "target", "total", "tune-up", "gain", "eirp", "erp", "density", "field"),
    *("limit", "ratio", "margin", "safe-distance", "max-gain", "exemption"),
)
_PASS = re.compile(r"pass\w*|near|compl(y|ies|ied|iant|iance)|yes|ok|meets?|exempt\w*|excluded|[✓✔√]")
_FAIL = re.compile(r"fail\w*|no|exceed\w*|no[nt][- ]?(compl|exempt)\w*|[✗✘×]")
_KDB_LIMIT = re.compile(r"[<≤]?=? ?(3([.,]0+)?|7[.,]50*)")


class Claim(NamedTuple):
    """A printed result, and the inputs that it should follow from."""

    column: str
    figure: PrintedFigure
    inputs: RowInputs  # the row's, under the rules, population and distance that the heading names


class RowStatement(NamedTuple):
    """All that one row states."""

    inputs: RowInputs
    claims: list[Claim]
    complies: bool | None  # its verdict in words
    remarks: list[str]
    limit_is_given: bool  # with no frequency in the table or the options, a printed limit is an input


class TitleConditions(NamedTuple):
    """What the lines above the table name."""

    rules: str | None
    population: Population | None


def read_statement(cells: ExposureRow, options: AuditOptions, titles: TitleConditions) -> RowStatement:
    row = RemainingCells(cells)
    rules = _own_rules(row, options.rules or ()) or options.rules or (titles.rules or "fcc",)
    inputs = RowInputs(
        span_mhz=_span_mhz(row, options),
        gains_dbi=row.values("gain", units.parse_gain_dbi, options.gains_dbi),
        combining=options.combining,
        feed_loss_db=row.value("loss", parse_loss_db, options.feed_loss_db) or 0.0,
        duty_cycle=row.value("duty", parse_duty_cycle, options.duty_cycle) or 1.0,
        distance_cm=row.value("distance", parse_separation_cm, options.distance_cm) or _headed_cm(row),
        population=row.value("population", parse_population, options.population)
        or titles.population
        or "general",
        reflection=options.reflection or 1.0,
        rules=rules[0],
        limit_mw_cm2=options.limit_mw_cm2,
    )
    inputs = with_power(inputs, row, row.value("tolerance", units.parse_tolerance_db, options.tolerance_db))
    if len(inputs.gains_dbi) > 1 and len(inputs.chains_dbm) != len(inputs.gains_dbi):
        raise InputError(
            f"{len(inputs.gains_dbi)} gains for {len(inputs.chains_dbm)} power(s): keep the one used"
        )
    claimed = [cell for role in _CLAIMED for cell in row[role]]
    if not row["limit"] and "limit" in row.beside:
        claimed.append(row.beside["limit"])
    claims = [claim for cell in claimed for claim in _claims(cell, inputs, rules)]
    limit_is_given = not (cells.has_frequencies or inputs.span_mhz or inputs.limit_mw_cm2)
    return RowStatement(inputs, claims, _verdict(row), row.remarks, limit_is_given)


def _span_mhz(row: RemainingCells, options: AuditOptions) -> tuple[float, float] | None:
    role = "frequency" if row["frequency"] or options.span_mhz else "band"
    span = row.value(role, units.parse_frequency_range_mhz, options.span_mhz)
    high_mhz = row.value("frequency-high", units.parse_frequency_mhz)
    return (min(span[0], high_mhz), max(span[0], high_mhz)) if span and high_mhz else span


def _headed_cm(row: RemainingCells) -> float | None:
    """The distance of a heading such as "S at 20 cm"."""
    distances = [cell.meaning.distance for cell in row["density"] if cell.meaning.distance]
    return parse_separation_cm(distances[0]) if distances else None


def _own_rules(row: RemainingCells, editions: Sequence[str]) -> tuple[str, ...]:
    for cell in row.take("rules"):
        try:
            return parse_rules([cell.text])
        except InputError as error:
            if named := rules_named(words_of(cell.text)):
                return (_edition(named, editions),)
            raise cell.error(str(error)) from None
    return ()


def _edition(named: str, editions: Sequence[str]) -> str:
    """A heading says "IC"; the option may say which issue."""
    return next((rules for rules in editions if rules.startswith(named.partition("-")[0])), named)


def _claims(cell: HeadedCell, inputs: RowInputs, rules: Sequence[str]) -> Iterator[Claim]:
    meaning = cell.meaning
    if not (quantity := _quantity(cell)):
        return
    try:
        figures = read_figures(quantity, cell.text, meaning.units, cell.decimal)
    except InputError as error:
        raise cell.error(str(error)) from None
    population = meaning.population or inputs.population
    distance_cm = parse_separation_cm(meaning.distance) if meaning.distance else inputs.distance_cm
    for figure in figures:
        # "1/10" under "(mW/cm²)/(W/m²)" is one limit for each country.
        in_unit = [each for each in rules if RULE_SETS[each].density_unit.replace("²", "2") == figure.unit]
        chosen = _edition(meaning.rules, rules) if meaning.rules else (in_unit or rules)[0]
        yield Claim(
            cell.name, figure, replace(inputs, rules=chosen, population=population, distance_cm=distance_cm)
        )


def _quantity(cell: HeadedCell) -> str | None:
    meaning, text = cell.meaning, cell.text.lower()
    if meaning.role == "limit" and (meaning.unit == "V/m" or "v/m" in text):
        return "field-limit"
    if meaning.role == "safe-distance" and meaning.weak:
        return "minimum-distance"
    if meaning.role != "exemption":
        return "power" if meaning.role == "target" else meaning.role
    if not re.search("[0-9]", text):  # "SAR test: not required"
        return None
    if meaning.units or re.search("w|db", text):
        return "threshold"
    is_limit = _KDB_LIMIT.fullmatch(text) and re.search("limit|threshold", meaning.stem)
    return None if is_limit and "calc" not in meaning.stem else "exclusion-value"


def _verdict(row: RemainingCells) -> bool | None:
    said = set()
    for cell in row["verdict"]:
        word = units.normalise(cell.text).lower().rstrip(".!")
        if _PASS.fullmatch(word) or _FAIL.fullmatch(word):
            said.add(_PASS.fullmatch(word) is not None)
        elif word not in ("incomplete", "inconclusive"):
            raise cell.error(f"{cell.text[:40]!r} is neither pass nor fail: say what it is with --column")
    return all(said) if said else None
