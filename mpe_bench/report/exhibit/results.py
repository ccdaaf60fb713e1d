"""Every result, in a table per rule set."""

import math
from collections.abc import Callable, Iterator, Sequence

from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Exemption, Result, is_lower_bound
from mpe_bench.exposure.rules import RuleSet
from mpe_bench.report.document import Band, Block, Column, Heading, Paragraph, Row, Table, Text
from mpe_bench.report.exhibit import figures, wording
from mpe_bench.report.exhibit.case import Case
from mpe_bench.report.exhibit.notes import NoteMarks
from mpe_bench.report.findings import grouped

Field = tuple[Column, Callable[[Result], Text]]


def results(case: Case) -> Iterator[Block]:
    if not case.findings:
        return
    yield Heading("Results")
    text = "Each radio is evaluated here on its own. Its highest share is bold; flagged channels are shaded."
    yield Paragraph(text + " A raised number refers to the Notes." * bool(case.note_numbers))
    marks = NoteMarks(case)
    for rule_set in case.rule_sets:
        yield _table(case, rule_set, marks)
    yield from figures.falloff(case)


def _table(case: Case, rule_set: RuleSet, marks: NoteMarks) -> Table:
    outcomes = [finding.result for finding in case.by_rules[rule_set.id]]
    fields: list[Field] = [
        *(_exemption_fields(outcomes) if case.portable else _density_fields(outcomes, rule_set)),
        (Column("Share", numeric=True), lambda r: wording.bounded(wording.percent(r.ratio), r)),
        (Column("Margin", "dB", True), lambda r: wording.bounded(rounding.margin(r.margin_db), r, "≤")),
    ]
    if not case.portable:
        fields.append((Column("Safe dist.", "cm", True), lambda r: rounding.distance_cm(r.safe_distance_cm)))
    fields.append((Column("Verdict"), marks.verdict))
    bands = []
    for radio, own in grouped(outcomes, lambda result: result.radio).items():
        top = max(own, key=lambda result: result.ratio or 0.0)
        rows = [
            Row(
                (*wording.channel_cells(result), *(cell(result) for _, cell in fields)),
                wording.ROW_TONES[result.verdict],
                strong=result is top and result.ratio is not None,
            )
            for result in own
        ]
        bands.append(Band(radio, rows))
    subject = "exemption" if case.portable else "power density"
    return Table(
        f"{rule_set.title}: {subject} at {wording.centimetres(case.conditions.distance_cm)}",
        (*wording.CHANNEL_COLUMNS, *(column for column, _ in fields)),
        bands,
        " ".join(_legend(case, outcomes)),
    )


def _density_fields(outcomes: Sequence[Result], rule_set: RuleSet) -> Iterator[Field]:
    unit, rules = rule_set.density_unit, rule_set.id
    yield Column("Power", "dBm", True), lambda r: wording.bounded(rounding.power(r.evaluated_dbm), r)
    yield Column("Gain", "dBi", True), lambda r: rounding.power(r.gain_dbi)
    if any(map(_reduction_db, outcomes)):
        yield Column("Loss", "dB", True), lambda r: rounding.power(_reduction_db(r))
    yield Column("EIRP", "dBm", True), lambda r: wording.bounded(rounding.power(r.eirp_dbm), r)
    if rule_set.shows_e_field:
        yield Column("E", "V/m", True), lambda r: wording.bounded(rounding.density(r.e_field_v_m), r)
    yield (
        Column("Density", unit, True),
        lambda r: wording.bounded(wording.density(r.density_mw_cm2, rules), r),
    )
    yield Column("Limit", unit, True), lambda r: wording.density(r.limit_mw_cm2, rules)


def _exemption_fields(outcomes: Sequence[Result]) -> Iterator[Field]:
    def of_exemption(show: Callable[[Exemption], str]) -> Callable[[Result], str]:
        return lambda r: show(found) if (found := wording.deciding_exemption(r)) else rounding.UNKNOWN

    yield (
        Column("Exemption"),
        lambda r: "None applies" if r.basis == "density" else wording.basis_title(r.rules, r.basis),
    )
    yield Column("Compared"), of_exemption(lambda exemption: exemption.compared)
    yield (
        Column("Power", "mW", True),
        of_exemption(lambda exemption: wording.milliwatts(exemption.compared_mw)),
    )
    yield (
        Column("Threshold", "mW", True),
        of_exemption(lambda exemption: wording.milliwatts(exemption.threshold_mw)),
    )
    if any(exemption.value is not None for result in outcomes for exemption in result.exemptions):
        yield (
            Column("(P/d)·√f", numeric=True),
            of_exemption(
                lambda exemption: rounding.UNKNOWN if exemption.value is None else f"{exemption.value:.1f}"
            ),
        )


def _reduction_db(result: Result) -> float:
    return result.feed_loss_db - (10 * math.log10(result.duty_cycle) if result.duty_cycle > 0 else 0.0)


def _legend(case: Case, outcomes: Sequence[Result]) -> Iterator[str]:
    if case.portable:
        yield (
            "Powers are time-averaged. Where several exemptions apply, the one with the lowest share is "
            "shown."
        )
    else:
        if any(map(_reduction_db, outcomes)):
            yield "Loss is the feed loss and the duty cycle together: L − 10 log D."
        if exempt := [result for result in outcomes if result.basis != "density"]:
            routes = wording.listed(wording.basis_title(result.rules, result.basis) for result in exempt)
            yield (
                "Where there is no density or no limit, the share is that of an exemption threshold: "
                f"{routes}."
            )
    if any(map(is_lower_bound, outcomes)):
        yield wording.LOWER_BOUND_LEGEND
