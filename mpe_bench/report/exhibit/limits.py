"""The rules and their limit tables, printed from the tables that the engine computes with."""

import re
from collections.abc import Iterator
from functools import partial

from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.limits import LimitRow
from mpe_bench.exposure.rounding import UNKNOWN
from mpe_bench.exposure.rules import RuleSet
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import (
    Block,
    Column,
    Facts,
    Heading,
    Paragraph,
    RichText,
    Row,
    RowGroup,
    Table,
    formula,
)
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped


def limits(case: ExhibitCase) -> Iterator[Block]:
    yield Heading("Rules" if case.portable else "Rules and limits")
    yield Facts([(rule_set.title, rule_set.citation) for rule_set in case.rule_sets])
    if not case.mobile:
        yield Paragraph(_portable_rule(case))
    if case.portable:
        return
    for population in case.populations:
        for rule_sets in grouped(case.rule_sets, partial(_rows, population)).values():
            titles = wording.listed(rule_set.title for rule_set in rule_sets)
            yield _table(case, rule_sets[0], population, titles)


def _rows(population: Population, rule_set: RuleSet) -> tuple[LimitRow, ...]:
    return rule_set.tables[population]


def _portable_rule(case: ExhibitCase) -> str:
    subject = "a device" if case.portable else "a radio"
    text = (
        f"For {subject} used within 20 cm of the body, a far-field power "
        "density cannot show compliance. Each channel is compared with the exemption thresholds instead. "
        "One that is not exempt needs a SAR or near-field evaluation, which is outside this report."
    )
    if case.has_reported_sar:
        text += " Where such a SAR is reported, it is compared with the SAR limit of 47 CFR 1.1310."
    return text


def _table(case: ExhibitCase, rule_set: RuleSet, population: Population, title: str) -> Table:
    results = (finding.result for finding in case.by_rules.get(rule_set.id, ()))
    used_mhz = {result.frequency_mhz for result in results if not is_portable(result)}
    table = rule_set.tables[population]
    rows = [
        Row(
            (
                f"{wording.number(row.low_mhz)}–{wording.number(row.high_mhz)}",
                *map(_cell, (row.e_field_v_m, row.h_field_a_m, row.density)),
                _cell(row.averaging_min) if row.averaging_min else "Instantaneous",
            ),
            strong=any(row.low_mhz <= frequency_mhz <= row.high_mhz for frequency_mhz in used_mhz),
        )
        for row in table
    ]
    columns = (
        *(
            Column("Frequency", "MHz"),
            Column("Electric field", "V/m", True),
            Column("Magnetic field", "A/m", True),
        ),
        *(Column("Power density", rule_set.density_unit, True), Column("Averaging time", "min", True)),
    )
    return Table(
        f"{title}: limits for {wording.POPULATIONS[population]}",
        columns,
        [RowGroup("", rows)],
        "f is the frequency in MHz. The rows that apply are bold; where two apply, the lower limit holds. "
        "The official text prevails over this transcription.",
    )


def _cell(source: str | None) -> RichText:
    if source is None:
        return UNKNOWN
    return formula(re.sub(r"e-(\d+)", r"×10^−\1", source).replace("fGHz", "(f/1000)"))
