"""Every result, in a table per rule set."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Exemption, Result, is_lower_bound
from mpe_bench.exposure.rules import RuleSet
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import Block, Column, Heading, Paragraph, RichText, Row, RowGroup, Table
from mpe_bench.report.exhibit import figures, wording
from mpe_bench.report.exhibit.case import ExhibitCase, Tier
from mpe_bench.report.exhibit.notes import NoteMarks
from mpe_bench.report.findings import grouped

ResultKind = Literal["power density", "exemption", "reported SAR"]
ResultColumn = tuple[Column, Callable[[Result], RichText]]


def results(case: ExhibitCase) -> Iterator[Block]:
    if not case.findings:
        return
    yield Heading("Results")
    text = "Each radio is evaluated here on its own. Its highest share is bold; flagged channels are shaded."
    if case.note_numbers:
        text += " A raised number refers to the Notes."
    yield Paragraph(text)
    marks = NoteMarks(case)
    for tier in case.tiers:
        for kind, outcomes in grouped(case.results_under(tier), _kind).items():
            yield _table(case, tier, kind, outcomes, marks)
    yield from figures.falloff(case)


def _kind(result: Result) -> ResultKind:
    if result.sar_w_kg:
        return "reported SAR"
    return "exemption" if is_portable(result) else "power density"


def _fields(
    case: ExhibitCase, tier: Tier, kind: ResultKind, outcomes: Sequence[Result]
) -> Iterator[ResultColumn]:
    scale = case.scale_for(each for r in outcomes for each in (r.distance_cm, r.safe_distance_cm))
    if len({result.distance_cm for result in outcomes}) > 1:
        yield Column("Distance", scale.unit, True), lambda r: scale.stated(r.distance_cm)
    if kind == "power density":
        yield from _density_fields(outcomes, tier.rule_set)
    elif kind == "exemption":
        yield from _exemption_fields(outcomes)
    else:
        yield from _sar_fields()
    yield Column("Share", numeric=True), lambda r: wording.bounded(wording.percent(r.ratio), r)
    yield Column("Margin", "dB", True), lambda r: wording.bounded(rounding.margin(r.margin_db), r, "≤")
    if kind == "power density":
        yield Column("Safe dist.", scale.unit, True), lambda r: scale.computed(r.safe_distance_cm)


def _table(
    case: ExhibitCase, tier: Tier, kind: ResultKind, outcomes: Sequence[Result], marks: NoteMarks
) -> Table:
    fields: list[ResultColumn] = [*_fields(case, tier, kind, outcomes), (Column("Verdict"), marks.verdict)]
    row_groups = []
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
        row_groups.append(RowGroup(radio, rows))
    distances = wording.listed(case.separation(result.distance_cm) for result in outcomes)
    return Table(
        f"{tier.title}: {kind} at {distances}",
        (*wording.CHANNEL_COLUMNS, *(column for column, _ in fields)),
        row_groups,
        " ".join(_legend(kind, outcomes)),
    )


def _density_fields(outcomes: Sequence[Result], rule_set: RuleSet) -> Iterator[ResultColumn]:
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


def _exemption_fields(outcomes: Sequence[Result]) -> Iterator[ResultColumn]:
    def of_exemption(show: Callable[[Exemption], str]) -> Callable[[Result], str]:
        return lambda r: show(found) if (found := r.deciding_exemption) else rounding.UNKNOWN

    # The exclusion value needs their room, and its rule set has no other route.
    if not _has_exclusion_values(outcomes):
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
    if _has_exclusion_values(outcomes):
        yield Column("(P/d)·√f", numeric=True), of_exemption(wording.exclusion_value)


def _has_exclusion_values(outcomes: Sequence[Result]) -> bool:
    return any(exemption.value is not None for result in outcomes for exemption in result.exemptions)


def _sar_fields() -> Iterator[ResultColumn]:
    yield Column("Power", "dBm", True), lambda r: wording.bounded(rounding.power(r.evaluated_dbm), r)
    yield Column("Averaged over"), lambda r: "10 g, limbs" if r.body == "limb" else "1 g"
    yield Column("SAR", "W/kg", True), lambda r: rounding.density(r.sar_w_kg)
    yield Column("Limit", "W/kg", True), wording.sar_limit


def _reduction_db(result: Result) -> float:
    return result.feed_loss_db - (10 * math.log10(result.duty_cycle) if result.duty_cycle > 0 else 0.0)


def _legend(kind: ResultKind, outcomes: Sequence[Result]) -> Iterator[str]:
    if kind == "exemption" and _has_exclusion_values(outcomes):
        yield (
            "The SAR test exclusion compares the time-averaged conducted power. (P/d)·√f is rounded as "
            "prescribed; the unrounded value is in brackets."
        )
    elif kind == "exemption":
        yield (
            "Powers are time-averaged. Where several exemptions apply, the one with the lowest share is "
            "shown."
        )
    elif kind == "power density":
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
