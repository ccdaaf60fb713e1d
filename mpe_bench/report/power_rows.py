"""The power limits as flat rows, for the CSV and the workbook."""

from collections.abc import Iterator, Sequence

from mpe_bench.assessment import Assessment
from mpe_bench.power_limits.results import PowerCheck, severity
from mpe_bench.report.findings import SIMULATED

Cells = Sequence[str | float | None]

_OF_THE_WORST = ("region", "rule", "quantity", "value_dbm", "limit_dbm", "margin_db")
_OF_A_CHECK = tuple(name for name in PowerCheck._fields if name not in ("notes", "radiated"))


def power_headings(assessment: Assessment) -> list[str]:
    """What a row of the results gains where power limits are judged."""
    if not assessment.power:
        return []
    return ["power_verdict", *(f"power_{name}" for name in _OF_THE_WORST), "power_notes"]


def power_cells(assessment: Assessment, channel: int) -> Cells:
    """Under `power_headings`: the channel's worst, over all regions."""
    results = assessment.power.by_channel[channel] if assessment.power else ()
    if not results:
        return [None] * len(power_headings(assessment))
    worst = min(results, key=severity)
    said = " ".join(note.text for note in worst.notes)
    return [worst.verdict, *(getattr(worst.binding, name) for name in _OF_THE_WORST), said]


def power_check_rows(assessment: Assessment) -> Iterator[Cells]:
    """The headings, then a row for each channel, region and limit."""
    yield [*_OF_A_CHECK, "simulated", "notes"]
    simulated = SIMULATED if assessment.run.simulated else None
    for check in assessment.power_checks:
        said = " ".join(note.text for note in check.notes)
        yield [*(getattr(check, name) for name in _OF_A_CHECK), simulated, said]
