"""One transmitter, with a column for each rule set."""

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.allowed_gains import describe_gains
from mpe_bench.cli.views.columns import COLOURS, columns, flag, paragraph
from mpe_bench.cli.views.power import describe_checks, power_standing
from mpe_bench.cli.views.results import notes, standing
from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Result, severity
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.jobs.calc import Calculation
from mpe_bench.power_limits import results as power_results
from mpe_bench.power_limits.wording import ONLY_EXPOSURE

HIGHEST_GAIN = "Highest gain (exposure)"


def describe_single(evaluation: Calculation) -> list[Line]:
    results = evaluation.results
    figures = [_figures(result) for result in results]
    names = dict.fromkeys(name for each in figures for name in each)
    rows = (([name, *(each.get(name, "") for each in figures)], None) for name in names)
    power = evaluation.power
    said = [each.notes for each in results] + [each.notes for each in evaluation.power_checks]
    return [
        *columns(("", *(result.rules for result in results)), rows),
        *(describe_checks(power) if power else ()),
        *(describe_gains(evaluation.allowed_gains, None) if power else ()),
        *notes(note for of_one in said for note in of_one),
        ("", None),
        *_verdicts(evaluation),
    ]


def _verdicts(evaluation: Calculation) -> list[Line]:
    worst, power = min(evaluation.results, key=severity), evaluation.power
    exposure = evaluation.exposure_verdict.upper() + (f", {standing(worst)}" if worst.ratio else ".")
    colour = COLOURS[evaluation.verdict] or "green"
    if power is None:
        return [
            paragraph(f"{ONLY_EXPOSURE} --power-limits fcc asks for them."),
            paragraph(f"Verdict: {exposure}", colour),
        ]
    nearest = power_standing(min(power.outcomes, key=power_results.severity))
    return [
        paragraph(f"RF exposure: {exposure}", COLOURS[evaluation.exposure_verdict]),
        paragraph(f"Power limits: {power.verdict.upper()}, {nearest}.", COLOURS[power.verdict]),
        paragraph(f"Verdict: {evaluation.verdict.upper()}.", colour),
    ]


def _figures(result: Result) -> dict[str, str]:
    rule_set = RULE_SETS[result.rules]

    def density(value_mw_cm2: float | None) -> str:
        return rounding.density(value_mw_cm2 and value_mw_cm2 / rule_set.mw_cm2_per_unit)

    figures = {
        "Frequency": (f"{result.frequency_mhz:.10g}", "MHz"),
        "Power, all chains": (rounding.power(result.evaluated_dbm), "dBm"),
        "Gain": (rounding.power(result.gain_dbi), "dBi"),
        "EIRP, time-averaged": (rounding.power(result.eirp_dbm), "dBm"),
        "Distance": (f"{result.distance_cm:g}", "cm"),
        "Power density": (density(result.density_mw_cm2), rule_set.density_unit),
        "E field": (rounding.density(result.e_field_v_m), "V/m"),
        "H field": (rounding.density(result.h_field_a_m), "A/m"),
        "Limit": (density(result.limit_mw_cm2), rule_set.density_unit),
        "Ratio": (rounding.percent(result.ratio), "" if result.basis == "density" else f"of {result.basis}"),
        "Margin": (rounding.margin(result.margin_db), "dB"),
        "Safe distance": (rounding.distance_cm(result.safe_distance_cm), "cm"),
        HIGHEST_GAIN: (rounding.gain(result.max_gain_dbi), "dBi"),
        "Verdict": (flag(result.verdict), ""),
    }
    if result.distance_cm < 20:
        del figures["Safe distance"], figures[HIGHEST_GAIN]  # this close, the formula decides nothing
    for each in result.exemptions:
        compared, threshold = rounding.density(each.compared_mw), rounding.density(each.threshold_mw)
        powers = f"{compared} of {threshold} mW {each.compared}"
        figures[f"Route {each.route}"] = ("exempt:" if each.exempt else "not exempt:", powers)
    return {
        name: value if value == rounding.UNKNOWN else f"{value} {unit}"
        for name, (value, unit) in figures.items()
    }
