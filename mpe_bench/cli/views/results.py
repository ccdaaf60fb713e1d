"""A run's results: the table, the notes and the closing summary."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from mpe_bench.checks import POWER
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.allowed_gains import describe_gains
from mpe_bench.cli.views.columns import COLOURS, fitted, flag, paragraph, screen_width
from mpe_bench.cli.views.power import describe_power, power_standing
from mpe_bench.core.answer import LimitResult
from mpe_bench.core.emission import Emission
from mpe_bench.core.note import Note
from mpe_bench.core.verdict import WORST_FIRST
from mpe_bench.exposure import rounding
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.notes import REACTIVE_ZONE
from mpe_bench.exposure.remedy import remedy
from mpe_bench.exposure.results import Group, Result, is_lower_bound, severity
from mpe_bench.power_limits import results as power_results
from mpe_bench.power_limits.merged_notes import shown_as
from mpe_bench.power_limits.wording import ONLY_EXPOSURE

if TYPE_CHECKING:
    from mpe_bench.assessment import Assessment
    from mpe_bench.checks import CheckMade

MOST_ROWS = 200
MOST_NAMED = 3
MOST_NOTES = 30
DENSITY, EIRP, FREQUENCY, MARGIN = ">mW/cm²", ">EIRP dBm", ">MHz", ">Margin dB"
SPARED_IN_TURN = (DENSITY, EIRP, FREQUENCY, MARGIN)  # in a narrow terminal


def is_partial(result: Result) -> bool:
    """Whether it has figures to mark as a lower bound."""
    return result.ratio is not None and is_lower_bound(result)


def powers(result: Result) -> str:
    return " ".join(map(rounding.power, result.chains_dbm))


def share(result: Result) -> str:
    text = rounding.percent(result.ratio)
    return f">{text.replace('<0.1', '0')}" if is_partial(result) else text


def result_cells(result: Result) -> dict[str, str]:
    more, less = (">", "<") if is_partial(result) else ("", "")
    by_density = result.basis == "density" and result.ratio is not None
    return {
        "Radio": result.radio,
        "Mode": result.mode,
        "Channel": result.channel.removesuffix(" MHz"),
        FREQUENCY: f"{result.frequency_mhz:.10g}",
        "Chains dBm": f"{powers(result)} declared" if result.origin == "declared" else powers(result),
        EIRP: more + rounding.power(result.eirp_dbm),
        DENSITY: more + rounding.density(result.density_mw_cm2) if by_density else rounding.UNKNOWN,
        "Rules": result.rules if result.basis == "density" else f"{result.rules} ({result.basis})",
        ">Of limit": share(result),
        MARGIN: less + rounding.margin(result.margin_db),
        "Verdict": flag(result.verdict),
    }


def result_table(results: Sequence[Result], width: int) -> list[Line]:
    """The distance and the population have a column only where they vary."""
    rows = [result_cells(each) for each in results]
    if len({each.distance_cm for each in results}) > 1:
        rows = [
            _before_rules(row, ">At cm", f"{each.distance_cm:g}")
            for row, each in zip(rows, results, strict=True)
        ]
    if len({each.population for each in results}) > 1:
        rows = [
            _before_rules(row, "Population", each.population) for row, each in zip(rows, results, strict=True)
        ]
    return fitted(
        list(zip(rows, (COLOURS[each.verdict] for each in results), strict=True)), SPARED_IN_TURN, width
    )


def _before_rules(cells: Mapping[str, str], heading: str, cell: str) -> dict[str, str]:
    items = list(cells.items())
    items.insert(list(cells).index("Rules"), (heading, cell))
    return dict(items)


def describe_run(assessment: Assessment, *, every_row: bool = False) -> list[Line]:
    results = assessment.results
    lines = [heading(assessment), ("", None)]
    if assessment.power:
        lines.append(("RF exposure", None))
    shown: Sequence[Result] = results
    if len(results) > MOST_ROWS and not every_row:
        shown = heapq.nsmallest(MOST_ROWS // 4, results, key=severity)
        lines.append((f"The worst {len(shown)} of {len(results)} results; 'mpe-bench show' lists all.", None))
    lines += result_table(shown, screen_width())
    if assessment.simultaneous:
        lines += [("", None), *_group_table(assessment.simultaneous)]
    if assessment.power:
        lines += describe_power(assessment.power, None if every_row else MOST_ROWS)
    lines += describe_gains(assessment.allowed_gains, None if every_row else MOST_ROWS // 4)
    return [
        *lines,
        *notes(assessment.notes, [each for check in assessment.checks for each in check.answer.outcomes]),
        ("", None),
        *_summary(assessment),
    ]


def heading(assessment: Assessment) -> Line:
    run, conditions = assessment.run, assessment.run.device.conditions
    where = (
        f"{distances(assessment.emissions, conditions)}, {' and '.join(conditions.populations)} population"
    )
    text = f"Run {run.id}: {run.device.product.name}, at {where}"
    return f"{text} (SIMULATED)" if run.simulated else text, None


def distances(emissions: Iterable[Emission], conditions: Conditions) -> str:
    """One distance, or the nearest and the farthest."""
    all_cm = {conditions.at(emission).distance_cm for emission in emissions} or {conditions.distance_cm}
    return f"{min(all_cm):g} to {max(all_cm):g} cm" if len(all_cm) > 1 else f"{min(all_cm):g} cm"


def _group_table(groups: Sequence[Group]) -> list[Line]:
    has_both_populations = len({group.population for group in groups}) > 1
    rows = []
    for group in groups:
        by_density = group.ratio is not None and all(member.basis == "density" for member in group.members)
        cells = {
            "Transmitting together": group.subject,
            "Rules": group.rules,
            ">Of limit": rounding.percent(group.ratio),
            MARGIN: rounding.margin(group.margin_db),
            ">Safe distance cm": rounding.distance_cm(group.safe_distance_cm if by_density else None),
            "Verdict": flag(group.verdict),
        }
        if has_both_populations:
            cells = _before_rules(cells, "Population", group.population)
        rows.append((cells, COLOURS[group.verdict]))
    return fitted(rows, (), 0)


def notes(general: Iterable[Note], outcomes: Sequence[LimitResult] = ()) -> list[Line]:
    """Each note once, with where it applies. The prominent ones come first."""
    places: dict[Note, dict[str, None]] = {note: {} for note in general}
    radios: dict[str, set[str]] = {}
    shown = shown_as(note for outcome in outcomes for note in outcome.notes)
    for outcome in outcomes:
        name = outcome.subject
        if isinstance(outcome, Result | power_results.PowerResult):
            radios.setdefault(outcome.radio, set()).add(name)
        for note in outcome.notes:
            places.setdefault(shown[note], {})[name] = None
    lines: list[Line] = [("", None), ("Notes", None)] if places else []
    for note, names in sorted(places.items(), key=lambda item: not item[0].prominent)[:MOST_NOTES]:
        text = _where(names, radios) + note.text
        lines.append(paragraph(text, "yellow" if note.prominent else None, "! " if note.prominent else "- "))
    if len(places) > MOST_NOTES:
        lines.append((f"- and {len(places) - MOST_NOTES} more: --json and the exhibit have them all.", None))
    return lines


def _where(names: Mapping[str, None], radios: Mapping[str, set[str]]) -> str:
    """A radio stands for all its channels, and a note on everything needs no place."""
    whole = [radio for radio, channels in radios.items() if channels <= names.keys()]
    if not names or len(whole) == len(radios):
        return ""
    covered = {name for radio in whole for name in radios[radio]}
    places = [*whole, *(name for name in names if name not in covered)]
    named = ", ".join(places[:MOST_NAMED])
    if len(places) > MOST_NAMED:
        named += f" and {len(places) - MOST_NAMED} more"
    return f"{named}: "


def _summary(assessment: Assessment) -> list[Line]:
    lines = []
    of_what = " for RF exposure" if assessment.power else ""
    for what, outcomes in (("channel", assessment.results), ("group", assessment.simultaneous)):
        if rated := [each for each in outcomes if each.ratio is not None]:
            worst = max(rated, key=lambda each: (each.verdict == "fail", each.ratio))
            text = f"Worst {what}{of_what}: {worst.subject}, {standing(worst)}"
            lines.append(paragraph(text, COLOURS[worst.verdict]))
    lines.append(power_summary(assessment.power))
    tally = _tally(assessment.results)
    if assessment.simultaneous:
        tally = f"channels: {tally}; radios together: {_tally(assessment.simultaneous)}"
    if assessment.other_checks:
        lines += map(_check_line, assessment.checks)
        tally = ", ".join(f"{check.kind.title}: {check.verdict}" for check in assessment.checks)
    run = assessment.run
    text = f"Verdict: {assessment.verdict.upper()} ({tally})."
    if run.simulated:
        text += " SIMULATED: no radio was measured."
    if run.kind != "evaluate" and any(None in each.chains_dbm for each in assessment.emissions):
        text += f" 'mpe-bench resume {run.id}' measures what is missing."
    return [*lines, paragraph(text, COLOURS[assessment.verdict] or "green")]


def power_summary(power: power_results.PowerEvaluation | None) -> Line:
    """The channel nearest to a power limit, or that none was judged."""
    if power is None:
        return paragraph(f"{ONLY_EXPOSURE} 'power_limits: [fcc]' in the device file asks for them.")
    read = [each for each in power.outcomes if each.verdict != "incomplete" or each.margin_db is not None]
    worst = min(read or power.outcomes, key=power_results.severity)
    text = f"Worst transmit power: {worst.subject}, {power_standing(worst)}."
    if without := sum(not results for results in power.by_channel):
        text += f" {without} of {len(power.by_channel)} channels have no power limit to meet."
    return paragraph(text, COLOURS[worst.verdict])


def _check_line(check: CheckMade) -> Line:
    text = f"{check.kind.title}: {check.verdict.upper()} ({_tally(check.answer.outcomes)})."
    if check.kind != POWER and (not_passed := check.not_passed()):  # power has a line of its own
        worst = not_passed[0]
        text += f" The worst is {worst.subject}, under {worst.rules}"
        text += "." if worst.margin_db is None else f", margin {rounding.margin(worst.margin_db)} dB."
    return paragraph(text, COLOURS[check.verdict])


def _tally(outcomes: Sequence[LimitResult]) -> str:
    counts = Counter(each.verdict for each in outcomes)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in WORST_FIRST if counts[verdict])


def yardstick(outcome: Result | Group) -> str:
    if isinstance(outcome, Result) and outcome.sar_w_kg:
        return f"the {outcome.rules} SAR limit"
    if isinstance(outcome, Result) and outcome.basis != "density":
        return f"the {outcome.basis} threshold"
    return f"the {outcome.rules} limit"


def standing(outcome: Result | Group) -> str:
    at_least = "at least " if isinstance(outcome, Result) and is_partial(outcome) else ""
    margin = rounding.margin(outcome.margin_db)
    text = f"{at_least}{rounding.percent(outcome.ratio)} of {yardstick(outcome)}, margin {margin} dB."
    exemption = outcome.deciding_exemption if isinstance(outcome, Result) else None
    if exemption and exemption.value is not None:
        text += f" (P/d)·√f is {exemption.value:.1f}, or {exemption.unrounded_value:.3f} unrounded."
    if needed := remedy(outcome):
        less_db = rounding.margin(-needed.less_db).removeprefix("-")
        text += f" It needs {at_least}{less_db} dB less {needed.of}"
        if needed.distance_cm:
            text += f", or a distance of {rounding.distance_cm(needed.distance_cm)} cm"
        text += "."
        if REACTIVE_ZONE in outcome.notes:
            text += " Inside λ/2π that alone gives no pass: see the notes."
    return text
