"""The figures that ISED's RSS-102 cover sheet asks for, in its units. This is not the form."""

from collections.abc import Iterator, Sequence

from mpe_bench.core.verdict import is_pass
from mpe_bench.exposure.results import Result, severity
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import Block, Column, Heading, Row, RowGroup, Table
from mpe_bench.report.exhibit import distances, wording
from mpe_bench.report.exhibit.case import ExhibitCase, Tier
from mpe_bench.report.findings import grouped

_LIMITS = {"general": "General public", "occupational": "Controlled use"}
_COLUMNS = (
    Column("Radio"),
    Column("Limits used"),
    Column("Duty cycle", "%", True),
    Column("Distance", "m", True),
    Column("Value", "W/m²", True),
    Column("Obtained"),
    Column("Verdict"),
)


def canada(case: ExhibitCase) -> Iterator[Block]:
    tiers = [tier for tier in case.tiers if tier.rule_set.id.startswith("ised")]
    if not tiers or not case.findings:
        return
    worst = {
        tier.title: [min(own, key=severity) for own in grouped(case.results_under(tier), _place).values()]
        for tier in tiers
    }
    row_groups = [
        RowGroup(f"Standard used: {tier.rule_set.title}", [*map(_row, worst[tier.title]), *_sums(case, tier)])
        for tier in tiers
    ]
    yield Heading("Figures for the RSS-102 cover sheet")
    yield Table(
        "Each radio’s worst case, to copy onto ISED’s form. This is not the form, and attests nothing",
        _COLUMNS,
        row_groups,
        " ".join(_other_fields(case, [result for results in worst.values() for result in results])),
    )


def _place(result: Result) -> tuple[str, bool]:
    """The form has separate sections for use on the body and away from it."""
    return result.radio, is_portable(result)


def _row(result: Result) -> Row:
    value, obtained = "N/V", "N/V"
    if is_portable(result) or result.basis != "density":
        value, obtained = "N/A", _exemption(result)
    elif result.ratio is not None:
        value = wording.bounded(wording.density(result.density_mw_cm2, result.rules), result)
        obtained = "Calculated"
    cells = (
        result.radio,
        _LIMITS[result.population],
        f"{100 * result.duty_cycle:.4g}",
        distances.metres(result.distance_cm),
        value,
        obtained,
        result.verdict.capitalize(),
    )
    return Row(cells, wording.ROW_TONES[result.verdict])


def _exemption(result: Result) -> str:
    exemption = result.deciding_exemption
    if exemption is None or not is_pass(result.verdict):
        return "No exemption is shown"
    power, threshold = map(wording.milliwatts, (exemption.compared_mw, exemption.threshold_mw))
    return f"Exempt: {power} of {threshold}{wording.NBSP}mW"


def _sums(case: ExhibitCase, tier: Tier) -> Iterator[Row]:
    for group in case.groups_under(tier):
        share = "N/V" if group.ratio is None else f"Sum of shares: {wording.percent(group.ratio)}"
        cells = (group.subject, _LIMITS[group.population], "", "", "", share, group.verdict.capitalize())
        yield Row(cells, wording.ROW_TONES[group.verdict])


def _other_fields(case: ExhibitCase, results: Sequence[Result]) -> Iterator[str]:
    product = case.product
    identity = {
        "ISED number": product.ised_id,
        "Model": product.model,
        "PMN": product.pmn,
        "HVIN": product.hvin,
        "FVIN": product.fvin,
    }
    yield from (f"{label}: {value}." for label, value in identity.items() if value)
    yield f"Several transmitters at once: {'yes' if case.groups else 'no'}."
    if any(is_portable(result) and not is_pass(result.verdict) for result in results):
        yield "SAR: N/P (not performed here), and no exemption is shown."
    else:
        yield "SAR: N/A (not applicable)."
    if any("N/V" in _row(result).cells for result in results):
        yield "N/V: not available."
    yield "The form in force may ask for more."
