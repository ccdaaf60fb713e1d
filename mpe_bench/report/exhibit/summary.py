"""The first page: the device, the verdict, the worst cases and the flagged channels."""

from collections.abc import Iterator, Sequence

from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Group, Result, is_lower_bound, severity
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.report.document import Block, Column, Facts, Paragraph, Row, RowGroup, Table, TextSpan
from mpe_bench.report.exhibit import figures, wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.exhibit.verdict import callout, other_callout
from mpe_bench.report.findings import grouped, worst

# What the page has room for, under the letterhead and the verdict.
_ROWS = 19
_NOTES = 3
_ROWS_OF_A_VERDICT = 5
_EXPOSURE = {"general": "general population", "occupational": "occupational"}


def summary(case: ExhibitCase) -> Iterator[Block]:
    yield _identity(case)
    yield callout(case)
    for check in case.other_checks:
        yield other_callout(case, check)
    if not case.findings:
        return
    worst_cases = _worst_cases(case)
    yield worst_cases
    prominent = [(number, note) for note, number in case.note_numbers.items() if note.prominent]
    used = len(worst_cases.rows) + len(worst_cases.row_groups) + min(len(prominent), _NOTES + 1)
    used += _ROWS_OF_A_VERDICT * len(case.other_checks)
    yield _flagged(case, room=max(_ROWS - used, 3))
    for number, note in prominent[:_NOTES]:
        yield Paragraph(
            (TextSpan(f"Note {number}. ", "strong"), TextSpan(wording.sentence(note.text))), "small"
        )
    if len(prominent) > _NOTES:
        yield Paragraph(f"The Notes section has {len(prominent) - _NOTES} more that need attention.", "small")
    yield from figures.shares(case)


def _identity(case: ExhibitCase) -> Facts:
    product, details, run = case.product, case.details, case.run
    pairs = {
        "Applicant": details.applicant,
        "Report number": details.number,
        "Model": product.model,
        "Date of issue": details.date or (run.finished or run.started)[:10],
        "FCC ID": product.fcc_id,
        "ISED number": product.ised_id,
        "Separation": "\n".join(
            wording.by_placement(case.placements, lambda each: case.separation(each.distance_cm))
        ),
        "Exposure": wording.listed(_EXPOSURE[each] for each in case.populations).capitalize(),
    }
    return Facts([(label, value) for label, value in pairs.items() if value], per_line=2)


def _worst_cases(case: ExhibitCase) -> Table:
    row_groups, shown = [], []
    for tier in case.tiers:
        by_radio = grouped(case.results_under(tier), lambda result: result.radio)
        results = [min(own, key=severity) for own in by_radio.values()]
        rows = [_result_row(result, case.run.simulated) for result in results]
        if groups := case.groups_under(tier):
            rows.append(_group_row(min(groups, key=severity)))
        row_groups.append(RowGroup(f"{tier.title}: {case.verdict_under(tier)}", rows))
        shown += results
    value, limit = "Value", "Limit"
    if case.mobile:
        value = "Density"
    elif case.portable and not case.has_reported_sar:
        value, limit = "Power", "Threshold"
    columns = (
        *(Column("Radio"), Column("Mode"), Column("Freq.", "MHz", True), Column("Source")),
        *(Column(value, numeric=True), Column(limit, numeric=True), Column("Share", numeric=True)),
        *(Column("Margin", "dB", True), Column("Verdict")),
    )
    return Table(f"Worst case of each radio{_of_exposure(case)}", columns, row_groups, _legend(shown))


def _result_row(result: Result, simulated: bool) -> Row:
    if exemption := result.deciding_exemption:
        unit, figures = (
            "mW",
            [wording.milliwatts(mw) for mw in (exemption.compared_mw, exemption.threshold_mw)],
        )
    elif result.sar_w_kg:
        unit, figures = "W/kg", [rounding.density(result.sar_w_kg), wording.sar_limit(result)]
    elif result.basis == "density" and result.ratio is not None:
        unit = RULE_SETS[result.rules].density_unit
        figures = [wording.density(s, result.rules) for s in (result.density_mw_cm2, result.limit_mw_cm2)]
    else:
        unit, figures = "", [rounding.UNKNOWN] * 2
    value, limit = (f"{figure}{wording.NBSP}{unit}" if unit else figure for figure in figures)
    mode, _, frequency = wording.channel_cells(result)
    source = "Simulated" if simulated and result.origin != "declared" else result.origin.capitalize()
    cells = (result.radio, mode, frequency, source, wording.bounded(value, result), limit)
    return Row((*cells, *_outcome_cells(result)), wording.ROW_TONES[result.verdict])


def _group_row(group: Group) -> Row:
    cells = (" + ".join(group.radios), "Simultaneous", "", "", "", "", *_outcome_cells(group))
    return Row(cells, wording.ROW_TONES[group.verdict])


def _outcome_cells(outcome: Result | Group) -> tuple[str, str, str]:
    return (
        wording.bounded(wording.percent(outcome.ratio), outcome),
        wording.bounded(rounding.margin(outcome.margin_db), outcome, "≤"),
        outcome.verdict.capitalize(),
    )


def _flagged(case: ExhibitCase, room: int) -> Block:
    results = [worst(findings).result for findings in case.by_channel.values()]
    flagged = sorted((result for result in results if result.verdict != "pass"), key=severity)
    if not flagged:
        level = wording.stated_percent(case.conditions.warn_at)
        text = f"No channel is flagged{_of_exposure(case)}: each on its own is under the warning level"
        return Paragraph(f"{text} of {level}.")
    rows = [
        Row(
            (
                result.radio,
                *wording.channel_cells(result),
                case.title(result.rules, result.population),
                *_outcome_cells(result),
            ),
            wording.ROW_TONES[result.verdict],
        )
        for result in flagged[:room]
    ]
    columns = (
        *(Column("Radio"), *wording.CHANNEL_COLUMNS, Column("Worst under")),
        *(Column("Share", numeric=True), Column("Margin", "dB", True), Column("Verdict")),
    )
    caption = f"Flagged channels{_of_exposure(case)}: {len(flagged)} of {len(results)}"
    if len(flagged) > room:
        caption += f". The worst {room} are listed here, and all are shaded under Results"
    return Table(caption, columns, [RowGroup("", rows)], _legend(flagged[:room]))


def _of_exposure(case: ExhibitCase) -> str:
    """Beside another verdict, a table must say which it belongs to."""
    return " for RF exposure" if case.other_checks else ""


def _legend(results: Sequence[Result]) -> str:
    return wording.LOWER_BOUND_LEGEND if any(map(is_lower_bound, results)) else ""
