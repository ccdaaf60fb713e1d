"""One flat row per result, for the CSV and the workbook. `evaluate --powers` and `audit` read these back."""

from collections.abc import Iterator
from operator import attrgetter

from mpe_bench.assessment import Assessment
from mpe_bench.exposure.results import Group, severity
from mpe_bench.report.findings import SIMULATED, findings
from mpe_bench.report.gain_rows import GAIN_HEADINGS, gain_cells
from mpe_bench.report.power_rows import power_cells, power_headings
from mpe_bench.report.reading_conditions import ConditionCells, condition_cells
from mpe_bench.report.spectrum_rows import SPECTRUM_HEADINGS, spectrum_cells

Value = str | float | None

_RESULT_FIELDS = (
    "total_mw",
    "total_dbm",
    "evaluated_dbm",
    "gain_dbi",
    "eirp_dbm",
    "feed_loss_db",
    "duty_cycle",
    "distance_cm",
    "density_mw_cm2",
    "e_field_v_m",
    "h_field_a_m",
    "limit_mw_cm2",
    "basis",
    "ratio",
    "margin_db",
    "safe_distance_cm",
    "max_gain_dbi",
)


def result_rows(assessment: Assessment) -> Iterator[list[Value]]:
    """The headings, then the rows. Numbers are unrounded; None is an empty cell."""
    chains = range(1 + max((max(emission.chains, default=0) for emission in assessment.emissions), default=0))
    has_traces = any(emission.spectrum for emission in assessment.emissions)
    yield [
        *("radio", "mode", "channel", "frequency_mhz", "frequency_high_mhz"),
        *(f"chain{chain}_dbm" for chain in chains),
        *("origin", "assumed", "simulated", "uncertainty_db", "rules", "evaluated_frequency_mhz"),
        *_RESULT_FIELDS,
        *(
            "exempt_by",
            "simultaneous_ratio",
            "simultaneous_verdict",
            "run",
            "run_verdict",
            "verdict",
            "notes",
        ),
        *ConditionCells._fields,
        *("population", "reflection", "body"),
        "detector",
        *("reported_sar_w_kg", "exclusion_value", "unrounded_exclusion_value"),
        *GAIN_HEADINGS,
        *power_headings(assessment),
        *(SPECTRUM_HEADINGS if has_traces else ()),
    ]
    simulated = SIMULATED if assessment.run.simulated else None
    result_fields = attrgetter(*_RESULT_FIELDS)
    groups = _worst_groups(assessment)
    exposure = assessment.run.device.conditions
    conditions = condition_cells(assessment.run)
    gains = gain_cells(assessment)
    for channel, emission, result in findings(assessment):
        powers_dbm = dict(zip(result.chains, result.chains_dbm, strict=False))
        assumed = "continuous" if any(note.code == "assumed-continuous" for note in emission.notes) else None
        group = groups.get((result.radio, result.rules, result.population))
        exemption = result.deciding_exemption
        yield [
            *(result.radio, result.mode, result.channel, emission.frequency_mhz, emission.frequency_high_mhz),
            *map(powers_dbm.get, chains),
            *(result.origin, assumed, simulated, result.uncertainty_db, result.rules, result.frequency_mhz),
            *result_fields(result),
            " ".join([exemption.route for exemption in result.exemptions if exemption.exempt]),
            *((group.ratio, group.verdict) if group else (None, None)),
            *(assessment.run.id, assessment.verdict, result.verdict),
            " ".join([note.text for note in result.notes]),
            *conditions[channel],
            *(result.population, exposure.reflection, result.body),
            "peak" if emission.peak else None,
            result.sar_w_kg,
            *((exemption.value, exemption.unrounded_value) if exemption else (None, None)),
            *gains[result.radio, result.mode, result.rules],
            *power_cells(assessment, channel),
            *(spectrum_cells(emission) if has_traces else ()),
        ]


def _worst_groups(assessment: Assessment) -> dict[tuple[str, str, str], Group]:
    """By radio, rule set and population: the worst simultaneous group that the radio is in."""
    best_first = sorted(assessment.simultaneous, key=severity, reverse=True)
    return {(radio, group.rules, group.population): group for group in best_first for radio in group.radios}
