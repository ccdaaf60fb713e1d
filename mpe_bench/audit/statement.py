"""What one row states: its inputs, and the results that it claims."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

from mpe_bench import units
from mpe_bench.audit.cells import ExposureRow, HeadedCell
from mpe_bench.audit.columns import ADVISED, SUM_WORDS, is_calculated, is_sar_limit
from mpe_bench.audit.figures import PrintedFigure, read_figures
from mpe_bench.audit.options import (
    AuditOptions,
    parse_duty_cycle,
    parse_loss_db,
    parse_population,
    parse_separation_cm,
)
from mpe_bench.audit.power import with_power
from mpe_bench.audit.recompute import RowInputs, only_chains
from mpe_bench.audit.remaining import RemainingCells
from mpe_bench.audit.titles import TitleConditions
from mpe_bench.core.emission import Body
from mpe_bench.errors import InputError
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.inputs.choices import parse_reflection, parse_rules
from mpe_bench.power_tables.headings import DENSITY_UNITS, chain_named, rules_named, words_of

_CLAIMED = (
    *("power", "target", "total", "tune-up", "gain", "eirp", "erp", "density", "field"),
    *("limit", "ratio", "margin", "safe-distance", "max-gain", "exemption"),
)
_PASS = re.compile(r"pass\w*|near|compl(y|ies|ied|iant|iance)|yes|ok|meets?|exempt\w*|excluded|[✓✔√]")
_FAIL = re.compile(r"fail\w*|no|exceed\w*|no[nt][- ]?(compl|exempt)\w*|[✗✘×]")
_LIMB = re.compile(r"\b(10 g|extremit\w+|limbs?)\b")


class Claim(NamedTuple):
    """A printed result, and the inputs that it should follow from."""

    column: str
    figure: PrintedFigure
    inputs: RowInputs  # the row's, under the rules, population and distance that the heading names
    printed_limit: float | None = None  # in mW/cm², on its row


class RowStatement(NamedTuple):
    """All that one row states."""

    inputs: RowInputs
    claims: list[Claim]
    complies: bool | None  # its verdict in words
    remarks: list[str]
    doubts: list[str]  # what keeps the row from agreeing, though no figure is wrong
    limit_is_given: bool  # with no frequency in the table or the options, a printed limit is an input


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
        reflection=row.value("reflection", _parse_reflection, options.reflection) or 1.0,
        rules=rules[0],
        limit_mw_cm2=options.limit_mw_cm2,
        body=_body(row),
        sar_w_kg=next((units.parse_sar_w_kg(cell.text, unit="W/kg") for cell in row["reported-sar"]), None),
    )
    if not inputs.gains_dbi and any(row[role] for role in ("density", "ratio")) and row["max-gain"]:
        inputs = _with_allowed_gain(inputs, row)
    inputs = with_power(inputs, row, row.value("tolerance", units.parse_tolerance_db, options.tolerance_db))
    if len(inputs.gains_dbi) > 1 and len(inputs.chains_dbm) != len(inputs.gains_dbi):
        raise InputError(
            f"the row has {len(inputs.gains_dbi)} gains and {len(inputs.chains_dbm)} power(s). "
            "Give one gain, or one for each power"
        )
    claimed = [cell for role in _CLAIMED for cell in row[role]]
    if not row["limit"] and "limit" in row.beside:
        claimed.append(row.beside["limit"])
    claims = [claim for cell in claimed for claim in _claims(cell, _of_chain(cell, inputs, row), rules)]
    limit_is_given = not (cells.has_frequencies or inputs.span_mhz or inputs.limit_mw_cm2)
    return RowStatement(
        inputs=inputs,
        claims=claims,
        complies=_all_said(row),
        remarks=row.remarks,
        doubts=row.doubts,
        limit_is_given=limit_is_given,
    )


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


def figures_of(cell: HeadedCell) -> list[PrintedFigure]:
    """The results that a cell prints; none if it holds only words."""
    if not (quantity := _quantity(cell)):
        return []
    try:
        return read_figures(quantity, cell.text, cell.meaning.units, cell.decimal)
    except InputError as error:
        raise cell.error(str(error)) from None


def verdict_in(cells: Sequence[HeadedCell]) -> bool | None:
    """Whether the words of these cells say that the row complies."""
    said = set()
    for cell in cells:
        word = units.normalise(cell.text).lower().rstrip(".!")
        if _PASS.fullmatch(word) or _FAIL.fullmatch(word):
            said.add(_PASS.fullmatch(word) is not None)
        elif word not in ("incomplete", "inconclusive"):
            advice = (
                f". If the column is no verdict, leave it out with {cell.column.option('ignore')}"
                if cell.column
                else ""
            )
            raise cell.error(f"{cell.text[:40]!r} is neither pass nor fail{advice}")
    return all(said) if said else None


def _all_said(row: RemainingCells) -> bool | None:
    said = [verdict_in(row["verdict"]), *map(_exemption_in_words, row["exemption"])]
    return all(each is not False for each in said) if any(each is not None for each in said) else None


def _exemption_in_words(cell: HeadedCell) -> bool | None:
    """ "No" means exempt under "SAR test required", and not exempt under "SAR test exclusion"."""
    words, stem = words_of(cell.text), cell.meaning.stem
    if words in ("yes", "no"):
        if "requir" in stem:
            return words == "no"
        return words == "yes" if re.search("exclu|exempt", stem) else None
    if words.endswith("required"):
        return words.startswith("no")
    if _PASS.fullmatch(words) or _FAIL.fullmatch(words):
        return _PASS.fullmatch(words) is not None
    return None


def _with_allowed_gain(inputs: RowInputs, row: RemainingCells) -> RowInputs:
    """With no other gain, the row's density is that of the highest gain that it allows."""
    return replace(inputs, gains_dbi=(min(cell.read(units.parse_gain_dbi) for cell in row["max-gain"]),))


def _parse_reflection(text: str, **_: str | None) -> float | Literal["ground"]:
    return parse_reflection(text)


def _body(row: RemainingCells) -> Body:
    """The one that our export names, or a limb if the row's only SAR limit is that for 10 g."""
    bodies: tuple[Body, ...] = get_args(Body)
    for body in bodies:
        if any(cell.text == body for cell in row["body"]):
            return body
    cells = [cell for cell in row["exemption"] if _quantity(cell) in ("exclusion-limit", "threshold")]
    return "limb" if cells and all(map(_names_limbs, cells)) else "head-trunk"


def _names_limbs(cell: HeadedCell) -> bool:
    if _quantity(cell) == "exclusion-limit" and is_sar_limit(cell.text) and "1 g" not in cell.meaning.stem:
        return "7" in cell.text
    return _LIMB.search(cell.meaning.stem) is not None


def _of_chain(cell: HeadedCell, inputs: RowInputs, row: RemainingCells) -> RowInputs:
    """The inputs behind a result such as "Ant 1 density", which is of one chain alone."""
    stem, chain = cell.meaning.stem, chain_named(cell.meaning.stem)
    is_radiated = cell.meaning.role in ("eirp", "erp", "density", "ratio")
    if not is_radiated or chain not in row.chains or "+" in stem or SUM_WORDS.search(stem):
        return inputs
    return (
        only_chains(inputs, [row.chains.index(chain)])
        if len(row.chains) == len(inputs.chains_dbm)
        else inputs
    )


def _claims(cell: HeadedCell, inputs: RowInputs, rules: Sequence[str]) -> Iterator[Claim]:
    meaning = cell.meaning
    if meaning.role == "exemption" and _names_limbs(cell):
        inputs = replace(inputs, body="limb")
    population = meaning.population or inputs.population
    distance_cm = parse_separation_cm(meaning.distance) if meaning.distance else inputs.distance_cm
    for figure in figures_of(cell):
        # "1/10" under "(mW/cm²)/(W/m²)" is one limit for each country.
        in_unit = [each for each in rules if RULE_SETS[each].density_unit.replace("²", "2") == figure.unit]
        chosen = _edition(meaning.rules, rules) if meaning.rules else (in_unit or rules)[0]
        claimed = replace(inputs, rules=chosen, population=population, distance_cm=distance_cm)
        yield Claim(column=cell.name, figure=figure, inputs=claimed)


def _quantity(cell: HeadedCell) -> str | None:
    meaning = cell.meaning
    if meaning.role == "limit" and (meaning.unit == "V/m" or "v/m" in cell.text.lower()):
        return "field-limit"
    if meaning.role == "field" and meaning.unit == "A/m":
        return "h-field"
    if meaning.role == "margin" and meaning.unit in DENSITY_UNITS:
        return "density-margin"
    if meaning.role == "margin" and (meaning.unit == "%" or cell.text.endswith("%")):
        return "ratio-margin"
    if meaning.role == "limit" and meaning.unit == "fraction":
        return "ratio-limit"
    if meaning.role == "safe-distance" and ADVISED.search(meaning.stem):
        return "advised-distance"
    if meaning.role == "safe-distance" and meaning.weak:
        return "minimum-distance"
    if meaning.role == "exemption":
        return _exemption_quantity(cell)
    return "power" if meaning.role == "target" else meaning.role


def _exemption_quantity(cell: HeadedCell) -> str | None:
    meaning, text = cell.meaning, cell.text.lower()
    if not re.search("[0-9]", text):  # "SAR test: not required"
        return None
    if "estimat" in meaning.stem:
        return "estimated-sar"
    if re.search(r"\bkg\b", meaning.stem):  # a measured SAR, or its limit
        return None
    if meaning.units or re.search("w|db", text):
        return "threshold"
    if is_calculated(meaning):
        return "exclusion-value"
    is_limit = "limit" in meaning.stem or ("threshold" in meaning.stem and is_sar_limit(text))
    return "exclusion-limit" if is_limit else "exclusion-value"
