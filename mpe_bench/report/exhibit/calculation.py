"""The formulas, each worked through for one channel, and the decision rule."""

import math
from collections.abc import Iterator

from mpe_bench.exposure import rounding
from mpe_bench.exposure.limits import IMPEDANCE_OHM, W_M2_PER_MW_CM2
from mpe_bench.exposure.results import Result, is_lower_bound
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.exposure.source import source_of
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import Block, Column, Facts, Heading, Paragraph, Row, RowGroup, Table, formula
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import Finding, grouped
from mpe_bench.units import DIPOLE_DBI

WorkedStep = tuple[str, str, str, str]  # the quantity, its formula, the figures put in, the outcome


def calculation(case: ExhibitCase) -> Iterator[Block]:
    yield Heading("Calculation")
    methods = []
    if not case.portable:
        methods.append(
            "Power density is predicted in the main beam with the far-field formula of OET Bulletin 65 "
            f"(edition 97-01), {_reflection(case)}."
        )
    if not case.mobile:
        methods.append(
            "Each exemption compares a time-averaged power with a threshold that depends on frequency and "
            "distance."
        )
    method = " ".join(methods)
    yield Paragraph(
        f"{method} A channel that is a frequency range is evaluated where the rule is strictest. Figures are "
        "computed unrounded; in print, distances are rounded up, and margins and allowed gains down."
    )
    workable = [
        finding
        for finding in case.findings
        if finding.result.ratio and not finding.result.sar_w_kg and not is_lower_bound(finding.result)
    ]
    for findings in grouped(workable, lambda finding: is_portable(finding.result)).values():
        yield _worked(case, max(findings, key=lambda finding: finding.result.ratio or 0.0))
    yield Heading("Decision rule", 2)
    yield _decision_rule(case)


def _reflection(case: ExhibitCase) -> str:
    reflection = case.conditions.reflection
    if reflection == "ground":
        return "multiplied by a factor k for reflection from the ground"
    return "in free space" if reflection == 1 else f"multiplied by k = {reflection:g} for reflections"


def _worked(case: ExhibitCase, finding: Finding) -> Table:
    result = finding.result
    steps = [*_power_steps(finding)]
    steps += _density_steps(case, finding) if result.basis == "density" else _exemption_steps(result)
    steps.append(
        (
            "Margin",
            "−10 log(share)",
            f"−10 log({rounding.density(result.ratio)})",
            f"{rounding.margin(result.margin_db)} dB",
        )
    )
    rows = [
        Row((name, formula(rule), formula(figures), outcome.replace(" ", wording.NBSP)))
        for name, rule, figures, outcome in steps
    ]
    symbols = (
        "P_{i} is the evaluated power of chain i in mW, G the gain in dBi, L the feed loss in dB and D the "
        "source-based duty cycle."
    )
    if result.basis == "density":
        symbols += " R is the separation in cm. S takes the EIRP in mW; 1 mW/cm² is 10 W/m²."
    rules = case.title(result.rules, result.population)
    return Table(
        f"The formulas, worked for {wording.channel_name(result)}, under {rules}",
        (Column("Quantity"), Column("Formula"), Column("With the figures"), Column("Result", numeric=True)),
        [RowGroup("", rows)],
        formula(symbols),
    )


def _power_steps(finding: Finding) -> Iterator[WorkedStep]:
    result, power = finding.result, rounding.power
    duty = f"10 log({wording.number(result.duty_cycle)})"
    if result.evaluated_dbm is not None:
        chains = " + ".join(
            wording.milliwatts(10 ** (level / 10)) for level in source_of(finding.emission).levels_dbm
        )
        yield (
            "Power, all chains",
            "P = 10 log(Σ P_{i})",
            f"10 log({chains})",
            f"{power(result.evaluated_dbm)} dBm",
        )
    if result.eirp_dbm is None:
        return
    if result.evaluated_dbm is None:
        rule = "EIRP = declared maximum + 10 log D"
        figures = f"{power(result.eirp_dbm - 10 * math.log10(result.duty_cycle))} + {duty}"
    else:
        rule = "EIRP = P + G − L + 10 log D"
        figures = (
            f"{power(result.evaluated_dbm)} + {power(result.gain_dbi)} − {power(result.feed_loss_db)} + "
            f"{duty}"
        )
    yield "Radiated power", rule, figures.replace("+ -", "− "), f"{power(result.eirp_dbm)} dBm"


def _density_steps(case: ExhibitCase, finding: Finding) -> Iterator[WorkedStep]:
    result, rule_set, reflection = finding.result, RULE_SETS[finding.result.rules], case.conditions.reflection
    assert result.eirp_dbm is not None and result.density_mw_cm2 is not None
    factor = (
        rule_set.ground_reflection(finding.emission.frequency_mhz) if reflection == "ground" else reflection
    )
    k, times = ("", "") if factor == 1 else ("k · ", f"{factor:g} × ")
    distance = wording.number(result.distance_cm)
    density, limit = (wording.density(s, result.rules) for s in (result.density_mw_cm2, result.limit_mw_cm2))
    figures = f"{times}{wording.milliwatts(10 ** (result.eirp_dbm / 10))} / (4π × {distance}²)"
    if rule_set.density_unit != "mW/cm²":
        figures += f" = {rounding.density(result.density_mw_cm2)}{wording.NBSP}mW/cm²"
    yield "Power density", f"S = {k}EIRP / (4πR²)", figures, f"{density} {rule_set.density_unit}"
    if any(each.shows_e_field for each in case.rule_sets):
        yield (
            "Electric field",
            f"E = √({IMPEDANCE_OHM:g} S), S in W/m²",
            f"√({IMPEDANCE_OHM:g} × {rounding.density(W_M2_PER_MW_CM2 * result.density_mw_cm2)})",
            f"{rounding.density(result.e_field_v_m)} V/m",
        )
    yield "Share of the limit", "share = S / S_{limit}", f"{density} / {limit}", wording.percent(result.ratio)
    safe_cm = rounding.distance_cm(result.safe_distance_cm)
    rule, figures = "R √share", f"{distance} × √{rounding.density(result.ratio)}"
    if (result.safe_distance_cm or 0.0) > 1.000001 * result.distance_cm * math.sqrt(result.ratio or 0.0):
        rule, figures = "where the peak is 1000 times the limit", ""
    yield "Safe distance", rule, figures, f"{safe_cm} cm"


def _exemption_steps(result: Result) -> Iterator[WorkedStep]:
    exemption = result.deciding_exemption
    assert exemption is not None
    rule, figures = {
        "conducted": (
            "P + 10 log D",
            f"{rounding.power(result.evaluated_dbm)} + 10 log({result.duty_cycle:g})",
        ),
        "ERP": (f"EIRP − {DIPOLE_DBI}", f"{rounding.power(result.eirp_dbm)} − {DIPOLE_DBI}"),
        "EIRP": ("EIRP", rounding.power(result.eirp_dbm)),
    }[exemption.compared]
    compared, threshold = map(wording.milliwatts, (exemption.compared_mw, exemption.threshold_mw))
    yield (
        f"Power compared ({exemption.compared})",
        f"{rule}, in mW",
        f"10^{{({figures}) / 10}}",
        f"{compared} mW",
    )
    yield "Threshold", RULE_SETS[result.rules].route(exemption.route).citation, "", f"{threshold} mW"
    if exemption.value is not None:
        yield (
            "Exclusion value",
            "(P/d)·√f, rounded as prescribed (and unrounded)",
            "",
            wording.exclusion_value(exemption),
        )
    yield (
        "Share of the threshold",
        "share = power / threshold",
        f"{compared} / {threshold}",
        wording.percent(result.ratio),
    )


def _decision_rule(case: ExhibitCase) -> Facts:
    level = wording.stated_percent(case.conditions.warn_at)
    limit = case.yardstick.removeprefix("exemption ")
    can_fail = not case.portable or case.has_reported_sar
    uncertain = any(finding.result.uncertainty_db for finding in case.findings)
    reach = f", or the expanded measurement uncertainty reaches the {limit}" if uncertain else ""
    rule = {
        "Pass": f"The share of the {limit} is under the warning level of {level}.",
        "Near": f"Within the {limit}, but the share is {level} or more{reach}. This counts as a pass; "
        "no guard band is applied.",
        "Inconclusive": "No exemption holds, and the far-field formula is not valid at this distance or "
        "frequency.",
        "Incomplete": "A chain or a channel has no valid power.",
        "Fail": "The share of the limit is above 100\u00a0%." if can_fail else "",
        "Overall": "The worst verdict of any channel, or of any group of radios that transmit together.",
    }
    return Facts([(verdict, text) for verdict, text in rule.items() if text])
