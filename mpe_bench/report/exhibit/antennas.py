"""The antennas, and the gain that the calculation really uses."""

from collections.abc import Iterator, Sequence

from mpe_bench.allowed_gain.wording import worth_showing
from mpe_bench.core.emission import Antennas
from mpe_bench.exposure import rounding
from mpe_bench.power_limits.results import least
from mpe_bench.report.document import Block, Column, Heading, Paragraph, Row, RowGroup, Table, formula
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.allowed_gains import has_gain_section
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import Finding, grouped

_RULES = {
    "Correlated": "correlated chains, G = 10 log((Σ 10^{Gi/20})² / N)",
    "Uncorrelated": "uncorrelated chains, G = 10 log(Σ 10^{Gi/10} / N)",
    "streams": "N_{ss} spatial streams, G = G_{max} + 10 log(N / N_{ss})",
}


def antennas(case: ExhibitCase) -> Iterator[Block]:
    if not case.findings:
        return
    yield Heading("Antennas")
    text = "Antenna gains, feed losses and duty cycles are declared by the applicant, and were not measured."
    combinings = {_combining(emission.antennas).rpartition(" ")[2] for emission in case.emissions}
    if rules := [rule for combining, rule in _RULES.items() if combining in combinings]:
        text += f" The directional gain of N antennas follows KDB 662911 D01: for {'; for '.join(rules)}."
    yield Paragraph(formula(text))
    alike = grouped(
        case.findings,
        lambda finding: (finding.emission.radio, finding.emission.antennas, finding.emission.duty_cycle),
    )
    columns = [
        *(
            Column("Radio"),
            Column("Modes"),
            Column("Freq.", "MHz", True),
            Column("Antenna gains", "dBi", True),
        ),
        *(Column("Combining"), Column("Feed loss", "dB", True), Column("Duty cycle", numeric=True)),
        *(Column("Gain used", "dBi", True), Column("Gain allowed", "dBi", True)),
    ]
    note = (
        f"The gain allowed is {_gain_meant(case)} at which the radio reaches the strictest limit on RF "
        "exposure. The limits on transmit power were not judged, and may allow less."
    )
    if not worth_showing(case.allowed_gains) or has_gain_section(case):
        columns, note = columns[:-1], ""
    rows = [Row(_cells(case, findings)[: len(columns)]) for findings in alike.values()]
    yield Table("Antennas and the gain used", columns, [RowGroup("", rows)], note)


def _cells(case: ExhibitCase, findings: Sequence[Finding]) -> tuple[str, ...]:
    emission = findings[0].emission
    modes = dict.fromkeys(finding.emission.mode for finding in findings)
    every_mode = modes.keys() == {each.mode for each in case.emissions if each.radio == emission.radio}
    gains = [gain for gain in case.allowed_gains if gain.radio == emission.radio and gain.mode in modes]
    return (
        emission.radio,
        "All" if every_mode and len(modes) > 1 else wording.listed(modes),
        wording.frequencies(finding.emission for finding in findings),
        ", ".join(map(rounding.power, emission.antennas.gains_dbi)) or "Not stated",
        _combining(emission.antennas),
        rounding.power(emission.antennas.feed_loss_db),
        wording.stated_percent(emission.duty_cycle),
        wording.extent(finding.result.gain_dbi for finding in findings),
        rounding.gain(least(gain.allowed_dbi for gain in gains)),
    )


def _gain_meant(case: ExhibitCase) -> str:
    if any(gain.directional for gain in case.allowed_gains):
        return "the stated directional gain, or else the gain of each antenna,"
    return "the gain of each antenna"


def _combining(antennas: Antennas) -> str:
    if antennas.directional_gain_dbi is not None:
        return "Stated gain"
    if len(antennas.gains_dbi) < 2:
        return "One antenna" if antennas.gains_dbi else rounding.UNKNOWN
    if antennas.combining == "uncorrelated":
        return "Uncorrelated"
    return f"{antennas.streams} streams" if antennas.streams > 1 else "Correlated"
