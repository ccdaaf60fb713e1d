"""Conducted power by mode, channel and chain, and the tune-up that turns it into the evaluated power."""

from collections.abc import Iterator, Sequence

from mpe_bench.core.emission import Origin
from mpe_bench.exposure import rounding
from mpe_bench.report.document import Block, Column, Heading, Paragraph, Row, RowGroup, Table
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import Finding, grouped

_CHAINS_ACROSS = 8  # more go on in a further table
_MISSING = "none"
_SOURCES: dict[Origin, str] = {
    "measured": "measured",
    "declared": "declared by the applicant, not measured",
    "imported": "imported from a table of results, not measured in this run",
}


def power(case: ExhibitCase) -> Iterator[Block]:
    if not case.findings:
        return
    yield Heading("Output power")
    text = "Powers are those at the antenna port while the radio transmits. Chains are added in milliwatts."
    if case.run.kind == "trim":
        text += (
            " The power setting of each channel was found by trimming. The results hold only if the product "
            "never exceeds these settings."
        )
    yield Paragraph(text)
    chains = sorted({chain for emission in case.emissions for chain in emission.chains})
    for start in range(0, len(chains), _CHAINS_ACROSS):
        yield _power_table(case, chains[start : start + _CHAINS_ACROSS])
    yield Heading("Tune-up", 2)
    yield from _tune_up(case)


def _power_table(case: ExhibitCase, chains: Sequence[int]) -> Table:
    settings = [channel.setting for channel in case.run.device.channels]
    for reading in case.readings:  # the device file may state none, or another
        settings[reading.channel] = reading.setting or settings[reading.channel]
    has_settings = any(settings)
    has_eirp = any(emission.eirp_dbm is not None for emission in case.emissions)

    def row(finding: Finding) -> Row:
        channel, emission, result = finding
        absent = rounding.UNKNOWN if emission.origin == "declared" else _MISSING
        shown = {
            chain: absent if level_dbm is None else rounding.power(level_dbm)
            for chain, level_dbm in zip(result.chains, result.chains_dbm, strict=False)
        }
        cells = (
            *(emission.mode, emission.channel, wording.frequencies([emission])),
            *([settings[channel] or ""] if has_settings else []),
            *(shown.get(chain, "") for chain in chains),
            *(wording.milliwatts(result.total_mw), rounding.power(result.total_dbm)),
            *([rounding.power(emission.eirp_dbm)] if has_eirp else []),
            wording.bounded(rounding.power(result.evaluated_dbm), result),
        )
        return Row(cells, "warning" if _MISSING in shown.values() else "plain")

    columns = (
        *wording.CHANNEL_COLUMNS,
        *([Column("Setting", numeric=True)] if has_settings else []),
        *(Column(f"Chain{wording.NBSP}{chain}", "dBm", True) for chain in chains),
        *(Column("Total", "mW", True), Column("Total", "dBm", True)),
        *([Column("Declared EIRP", "dBm", True)] if has_eirp else []),
        Column("Evaluated", "dBm", True),
    )
    by_source = grouped(case.channels, lambda finding: (finding.emission.radio, finding.emission.origin))
    row_groups = [
        RowGroup(f"{radio}: {_source(case, origin)}", [row(finding) for finding in findings])
        for (radio, origin), findings in by_source.items()
    ]
    note = "The evaluated power is the total of all chains after tune-up."
    if any(each.tone != "plain" for row_group in row_groups for each in row_group.rows):
        note += f" “{_MISSING}”: the chain has no valid reading, so the evaluated power is a lower bound."
    return Table("Conducted power", columns, row_groups, note)


def _source(case: ExhibitCase, origin: Origin) -> str:
    return "simulated" if case.run.simulated and origin != "declared" else _SOURCES[origin]


def _tune_up(case: ExhibitCase) -> Iterator[Block]:
    if not any(emission.target_dbm or emission.tolerance_db is not None for emission in case.emissions):
        yield Paragraph(
            "No target power or tolerance is declared, so the powers are evaluated as they stand."
        )
        return
    text = (
        "The tune-up maximum is the declared target plus its upper tolerance. Each chain is evaluated at "
        "that maximum"
    )
    has_readings = any(emission.origin != "declared" for emission in case.emissions)
    text += ", or at its reading if that is higher." if has_readings else "."
    if not all(emission.target_dbm for emission in case.emissions):
        text += " Where no target is declared, the tolerance is added to the power in the table above."
    yield Paragraph(text)
    columns = (
        *(Column("Radio"), Column("Mode"), Column("Freq.", "MHz", True), Column("Target", "dBm", True)),
        *(Column("Tolerance", "dB", True), Column("Maximum", "dBm", True)),
        *([Column("Readings", "dBm", True)] if has_readings else []),
    )
    alike = grouped(
        case.channels,
        lambda each: (
            each.emission.radio,
            each.emission.mode,
            each.emission.target_dbm,
            each.emission.tolerance_db,
        ),
    )
    rows = []
    for (radio, mode, targets_dbm, tolerance_db), findings in alike.items():
        emissions = [finding.emission for finding in findings]
        cells = (
            *(radio, mode, wording.frequencies(emissions), wording.per_chain(targets_dbm or ())),
            "Not stated" if tolerance_db is None else f"+{rounding.power(tolerance_db)}",
            wording.per_chain([target_dbm + (tolerance_db or 0.0) for target_dbm in targets_dbm or ()]),
            wording.extent(level_dbm for emission in emissions for level_dbm in emission.chains_dbm),
        )
        above = any(note.code == "above-tune-up" for finding in findings for note in finding.result.notes)
        rows.append(Row(cells[: len(columns)], "warning" if above else "plain"))
    note = (
        "Shaded: a reading is above the declared maximum." if any(row.tone != "plain" for row in rows) else ""
    )
    yield Table("Declared tune-up, per chain", columns, [RowGroup("", rows)], note)
