"""The highest antenna gain of each mode."""

from collections.abc import Sequence

from mpe_bench.allowed_gain import wording
from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import fitted, paragraph, screen_width
from mpe_bench.core.note import Note
from mpe_bench.exposure import rounding

ALONE, TOGETHER, POWER = ">Alone", ">Together", ">Power limits"
MOST_NAMED = 3


def describe_gains(every: Sequence[AllowedGain], most_rows: int | None) -> list[Line]:
    gains = wording.worth_showing(every)
    if not gains:
        return []
    title = "Highest gain of each antenna, in dBi"
    if most_rows and len(gains) > most_rows:
        return [("", None), (f"{title}: 'mpe-bench show' lists all {len(gains)}.", None)]
    rows = [_cells(gain) for gain in gains]
    for heading, empty in (TOGETHER, rounding.UNKNOWN), (POWER, "not judged"):
        if all(row[heading] == empty for row in rows):
            rows = [{name: cell for name, cell in row.items() if name != heading} for row in rows]
    lines = [("", None), (title, None)]
    table = fitted([(row, None) for row in rows], (ALONE, TOGETHER, POWER), screen_width())
    if TOGETHER in rows[0]:
        table.append(paragraph("Together: while the other radios keep their stated gains.", None, "- "))
    return [*lines, *table, *_notes(gains)]


def _cells(gain: AllowedGain) -> dict[str, str]:
    return {
        "Radio": gain.radio,
        "Mode": wording.mode(gain),
        "Rules": gain.rules,
        ALONE: rounding.gain(gain.exposure_dbi),
        TOGETHER: rounding.gain(gain.together_dbi),
        POWER: wording.by_power(gain),
        ">Allowed": wording.allowed(gain),
        "Decided by": wording.decider(gain),
    }


def _notes(gains: Sequence[AllowedGain]) -> list[Line]:
    places: dict[Note, list[str]] = {}
    for gain in gains:
        for note in gain.notes:
            places.setdefault(note, []).append(f"{gain.radio} {gain.mode} ({gain.rules})")
    lines = []
    for note, names in places.items():
        where = ", ".join(names[:MOST_NAMED])
        if len(names) > MOST_NAMED:
            where += f" and {len(names) - MOST_NAMED} more"
        lines.append(
            paragraph(note.text if len(names) == len(gains) else f"{where}: {note.text}", None, "- ")
        )
    return lines
