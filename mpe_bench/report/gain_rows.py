"""The allowed gains as flat rows, for the CSV and the workbook."""

from collections.abc import Iterator
from operator import attrgetter

from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.assessment import Assessment
from mpe_bench.report.findings import SIMULATED
from mpe_bench.report.power_rows import Cells

_IN_RESULT_ROWS = ("exposure_dbi", "together_dbi", "power_dbi", "allowed_dbi", "decided_by")
GAIN_HEADINGS = (
    *("mode_gain_exposure_dbi", "mode_gain_together_dbi", "mode_gain_power_dbi", "mode_gain_allowed_dbi"),
    *("mode_gain_decided_by", "mode_gain_of", "mode_gain_notes"),
)


def gain_cells(assessment: Assessment) -> dict[tuple[str, str, str], Cells]:
    """Under GAIN_HEADINGS, by radio, mode and rule set."""
    return {
        (gain.radio, gain.mode, gain.rules): (
            *attrgetter(*_IN_RESULT_ROWS)(gain),
            _gain_of(gain),
            _said(gain),
        )
        for gain in assessment.allowed_gains
    }


def allowed_gain_rows(assessment: Assessment) -> Iterator[Cells]:
    """The headings, then a row for each radio, mode and rule set."""
    names = ("radio", "mode", "rules", *_IN_RESULT_ROWS, "power_rule")
    yield [*names, "gain_of", "simulated", "notes"]
    simulated = SIMULATED if assessment.run.simulated else None
    for gain in assessment.allowed_gains:
        yield [*attrgetter(*names)(gain), _gain_of(gain), simulated, _said(gain)]


def _gain_of(gain: AllowedGain) -> str:
    return "the array" if gain.directional else "each antenna"


def _said(gain: AllowedGain) -> str:
    return " ".join(note.text for note in gain.notes)
