"""A trim's power table."""

from typing import Any

from mpe_bench.cli.exits import Exit
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import PLACE, columns, paragraph, place_cells
from mpe_bench.cli.views.results import heading, notes
from mpe_bench.exposure import rounding
from mpe_bench.formats.yaml_text import as_yaml
from mpe_bench.power_limits.wording import ONLY_EXPOSURE
from mpe_bench.report.result_json import assessment_json
from mpe_bench.trim.channel import FOUND, Outcome, Trimmed
from mpe_bench.trim.files import mode_keys
from mpe_bench.trim.result import Trim

MEANINGS: dict[Outcome, str] = {
    "at-maximum": "even the radio's highest setting is far enough under the limit.",
    "bench-limited": "one step more would overload the instrument. Add an attenuator to go higher.",
    "too-high": "even the lowest setting gives too much power. Lower the gain or increase the distance.",
    "device-too-high": "the device is over a limit whatever this channel is set to. Lower the modes and "
    "radios that are not trimmed, or give them a setting_range.",
    "ignores-setting": "the radio ignores its setting: the power is the same over the whole range.",
    "wrong-direction": "the power falls where it should rise. Check 'direction' in setting_range.",
    "incomplete": "a reading is missing. 'mpe-bench resume' goes on from here.",
    "no-rule": "no built-in rule of that region covers the channel. Keep it off there: the region's device "
    "file leaves it out, and the table for all regions can't pass.",
}


def describe_trim(trim: Trim) -> list[Line]:
    assessment = trim.assessment
    outcomes = dict.fromkeys(each.outcome for table in (trim, *trim.regions) for each in table.channels)
    headings = (*PLACE, ">Setting", "Target dBm", ">Spare dB", ">Tried", "Limited by", "Outcome")
    lines = [heading(assessment), (f"Trimmed to a margin of {trim.margin_db:.2f} dB", None), ("", None)]
    lines += columns(headings, map(_row, trim.channels))
    for table in trim.regions:
        lines += [
            ("", None),
            (f"For {table.region} alone", None),
            *columns(headings, map(_row, table.channels)),
        ]
    for (radio, mode), keys in mode_keys(trim).items():
        lines += [("", None), (f"# For the mode {mode} of {radio}", None), (as_yaml(keys).rstrip(), None)]
    power = assessment.power.outcomes if assessment.power else ()
    lines += [*notes(assessment.notes, [*assessment.results, *power]), ("", None)]
    if not assessment.power:
        lines.append(
            paragraph(
                f"{ONLY_EXPOSURE} These settings may exceed those limits. "
                "To respect them too, add 'power_limits' to the device file.",
                "yellow",
            )
        )
    lines += [paragraph(f"{each}: {MEANINGS[each]}", _colour(each)) for each in outcomes if each in MEANINGS]
    found = sum(each.outcome in FOUND for each in trim.channels)
    closing = f"{found} of {len(trim.channels)} channels have a setting. Verdict: {assessment.verdict}."
    if assessment.run.simulated:
        closing += " SIMULATED: no radio was measured."
    return [*lines, (closing, None)]


def _row(each: Trimmed) -> tuple[list[str], str | None]:
    targets = " ".join(map(rounding.power, each.target_dbm or (None,)))
    place = place_cells(each.radio, each.mode, each.channel, each.frequency_mhz)
    figures = [each.setting or rounding.UNKNOWN, targets, rounding.margin(each.headroom_db)]
    return [
        *place,
        *figures,
        str(each.settings_tried),
        each.limited_by or rounding.UNKNOWN,
        each.outcome,
    ], _colour(each.outcome)


def _colour(outcome: Outcome) -> str | None:
    return None if outcome in FOUND else "yellow" if outcome == "no-rule" else "red"


def trim_json(trim: Trim) -> dict[str, Any]:
    table = [each._asdict() for each in trim.channels]
    by_region = {each.region: [line._asdict() for line in each.channels] for each in trim.regions}
    return assessment_json(trim.assessment) | {
        "margin_db": trim.margin_db,
        "trim": table,
        "regions": by_region,
    }


def exit_for_trim(trim: Trim, of_verdict: Exit) -> Exit:
    outcomes = {each.outcome for each in trim.channels}
    if outcomes & {"too-high", "device-too-high"}:
        return Exit.OVER_LIMIT
    return Exit.NO_VERDICT if of_verdict == Exit.OK and not outcomes.issubset(FOUND) else of_verdict
