"""A run's results: the table, the notes and the closing summary."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import COLOURS, columns, flag, paragraph
from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Note
from mpe_bench.exposure.results import WORST_FIRST, Group, Result

if TYPE_CHECKING:
    from mpe_bench.assessment import Assessment

MOST_ROWS = 200
MOST_NAMED = 3
MOST_NOTES = 30
HEADINGS = (
    "Radio",
    "Mode",
    "Channel",
    ">MHz",
    "Chains dBm",
    ">EIRP dBm",
    "Rules",
    ">Of limit",
    ">Margin dB",
    "Verdict",
)


def severity(outcome: Result | Group) -> tuple[int, float]:
    return WORST_FIRST.index(outcome.verdict), -(outcome.ratio or 0.0)


def cells(result: Result) -> list[str]:
    powers = " ".join(map(rounding.power, result.chains_dbm)) + " declared" * (result.origin == "declared")
    at_least = ">" * (None in result.chains_dbm and result.origin != "declared" and result.ratio is not None)
    return [
        result.radio,
        result.mode,
        result.channel.removesuffix(" MHz"),
        f"{result.frequency_mhz:.10g}",
        powers,
        at_least + rounding.power(result.eirp_dbm),
        result.rules,
        at_least + rounding.percent(result.ratio).removeprefix("<" * bool(at_least)),
        "<" * bool(at_least) + rounding.margin(result.margin_db),
        flag(result.verdict),
    ]


def describe_run(assessment: Assessment, *, every_row: bool = False) -> list[Line]:
    results = assessment.results
    lines = [heading(assessment), ("", None)]
    shown: Sequence[Result] = results
    if len(results) > MOST_ROWS and not every_row:
        shown = heapq.nsmallest(MOST_ROWS // 4, results, key=severity)
        lines.append((f"The worst {len(shown)} of {len(results)} results; 'mpe-bench show' lists all.", None))
    lines += columns(HEADINGS, ((cells(each), COLOURS[each.verdict]) for each in shown))
    if assessment.simultaneous:
        headings = (
            "Transmitting together",
            "Rules",
            ">Of limit",
            ">Margin dB",
            ">Safe distance cm",
            "Verdict",
        )
        lines += [("", None), *columns(headings, map(_group_row, assessment.simultaneous))]
    return [
        *lines,
        *notes(assessment.notes, (*results, *assessment.simultaneous)),
        ("", None),
        *_summary(assessment),
    ]


def heading(assessment: Assessment) -> Line:
    run, conditions = assessment.run, assessment.run.device.conditions
    where = f"{conditions.distance_cm:g} cm, {conditions.population} population"
    return f"Run {run.id}: {run.device.product.name}, at {where}" + " (SIMULATED)" * run.simulated, None


def _group_row(group: Group) -> tuple[list[str], str | None]:
    figures = rounding.percent(group.ratio), rounding.margin(group.margin_db)
    safe = rounding.distance_cm(group.safe_distance_cm)
    return [_name(group), group.rules, *figures, safe, flag(group.verdict)], COLOURS[group.verdict]


def _name(outcome: Result | Group) -> str:
    if isinstance(outcome, Group):
        return " + ".join(outcome.radios)
    return f"{outcome.radio} {outcome.mode} channel {outcome.channel}"


def notes(general: Iterable[Note], outcomes: Sequence[Result | Group] = ()) -> list[Line]:
    """Each note once, with where it applies. The prominent ones come first."""
    places: dict[Note, dict[str, None]] = {note: {} for note in general}
    for outcome in outcomes:
        for note in outcome.notes:
            places.setdefault(note, {})[_name(outcome)] = None
    channels = len({_name(outcome) for outcome in outcomes if isinstance(outcome, Result)})
    lines: list[Line] = [("", None), ("Notes", None)] if places else []
    for note, names in sorted(places.items(), key=lambda item: not item[0].prominent)[:MOST_NOTES]:
        where = ", ".join(list(names)[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED} more" * (
            len(names) > MOST_NAMED
        )
        text = note.text if len(names) in (0, channels) else f"{where}: {note.text}"
        lines.append(paragraph(text, "yellow" if note.prominent else None, "! " if note.prominent else "- "))
    if len(places) > MOST_NOTES:
        lines.append((f"- and {len(places) - MOST_NOTES} more: --json and the exhibit have them all.", None))
    return lines


def _summary(assessment: Assessment) -> list[Line]:
    lines = []
    for what, outcomes in (("channel", assessment.results), ("group", assessment.simultaneous)):
        if rated := [each for each in outcomes if each.ratio is not None]:
            worst = max(rated, key=lambda each: (each.verdict == "fail", each.ratio))
            lines.append(
                paragraph(f"Worst {what}: {_name(worst)}, {standing(worst)}", COLOURS[worst.verdict])
            )
    counts = [sum(each.verdict == verdict for each in assessment.results) for verdict in WORST_FIRST]
    tally = ", ".join(
        f"{count} {verdict}" for count, verdict in zip(counts, WORST_FIRST, strict=True) if count
    )
    run = assessment.run
    text = (
        f"Verdict: {assessment.verdict.upper()} ({tally})."
        + " SIMULATED: no radio was measured." * run.simulated
    )
    if run.kind != "evaluate" and any(None in each.chains_dbm for each in assessment.emissions):
        text += f" 'mpe-bench resume {run.id}' measures what is missing."
    return [*lines, paragraph(text, COLOURS[assessment.verdict] or "green")]


def standing(outcome: Result | Group) -> str:
    exemption = isinstance(outcome, Result) and outcome.basis != "density"
    against = (
        f"{outcome.basis} threshold"
        if isinstance(outcome, Result) and exemption
        else f"{outcome.rules} limit"
    )
    text = (
        f"{rounding.percent(outcome.ratio)} of the {against}, margin {rounding.margin(outcome.margin_db)} dB."
    )
    if (outcome.ratio or 0) > 1:
        partial = isinstance(outcome, Result) and outcome.origin != "declared" and None in outcome.chains_dbm
        less = "At least " * partial + rounding.margin(outcome.margin_db).removeprefix("-")
        text += f" {less} dB less power or gain would bring it back"
        if outcome.safe_distance_cm and outcome.verdict == "fail":
            text += f", as would a distance of {rounding.distance_cm(outcome.safe_distance_cm)} cm"
        text += "."
    return text
