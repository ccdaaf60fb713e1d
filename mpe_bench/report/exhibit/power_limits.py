"""Transmit power against its limits. The section has its own notes, as it makes its own claim."""

from collections.abc import Iterator, Mapping, Sequence

from mpe_bench.core.note import Note
from mpe_bench.exposure import rounding
from mpe_bench.power_limits import notes
from mpe_bench.power_limits.merged_notes import shown_as
from mpe_bench.power_limits.results import PowerCheck, PowerEvaluation, PowerResult
from mpe_bench.power_limits.tables import OWN, region_named
from mpe_bench.power_limits.wording import BANDWIDTHS, devices_text, is_lower_bound, limit_text, quantity_name
from mpe_bench.report import plots
from mpe_bench.report.document import (
    Block,
    Column,
    Figure,
    Heading,
    Paragraph,
    RichText,
    Row,
    RowGroup,
    Table,
    TextSpan,
)
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped

_MOST_BARS = 36  # what stays legible on a page
_KNOWN = {"text": "Rule text", "second-hand": "Quoted", "memory": "Not confirmed"}
_METHOD = (
    "These limits are judged apart from RF exposure, on the same powers. The power is that of all chains "
    "during a burst, with no credit for a duty cycle. A measured radio is judged as measured, and a declared "
    "one at its tune-up maximum. The gain is the directional gain that the rule asks for, less the feed loss."
)


def power_limits(case: ExhibitCase) -> Iterator[Block]:
    if (power := case.power) is None:
        return
    by_region = grouped(power.outcomes, lambda result: result.region)
    shown = shown_as(note for result in power.outcomes for note in result.notes)
    listed = sorted(dict.fromkeys(shown.values()), key=lambda note: not note.prominent)
    numbers = {note: listed.index(shown[note]) + 1 for note in shown}
    yield Heading("Transmit power limits")
    yield Paragraph(_METHOD)
    yield from _limits(by_region)
    for region, results in by_region.items():
        yield _results(region, results, numbers)
    yield from _bandwidths(case)
    yield from _plot(power, case.conditions.warn_at)
    if numbers:
        rows = [
            Row((f"P{n}", note.text), "warning" if note.prominent else "plain")
            for n, note in enumerate(listed, start=1)
        ]
        yield Table("Notes on transmit power", (Column("No."), Column("Note")), [RowGroup("", rows)])


def _limits(by_region: Mapping[str, Sequence[PowerResult]]) -> Iterator[Table]:
    row_groups, legend = [], ["G is the directional gain in dBi, and never raises a limit."]
    for region in (region_named(name) for name in by_region if name != OWN.id):
        applied = {rule for result in by_region[region.id] for rule in result.rules_applied}
        rows = [
            Row(
                (
                    rule.citation,
                    "–".join(map(wording.number, rule.band_mhz)),
                    devices_text(rule),
                    "; ".join(f"{quantity_name(limit)} {limit_text(limit)}" for limit in rule.limits),
                    ", ".join(dict.fromkeys(_KNOWN[limit.known] for limit in rule.limits)),
                )
            )
            for rule in region.rules
            if rule in applied
        ]
        if rows:
            row_groups.append(RowGroup(region.title, rows))
        if any(limit.per_mhz_dbm for rule in applied for limit in rule.limits):
            legend.append(
                f"For {region.title}, B is the {BANDWIDTHS[region.bandwidth_key]} bandwidth in MHz."
            )
    columns = (Column("Rule"), Column("Band", "MHz"), Column("Devices"), Column("Limits"), Column("Source"))
    if row_groups:
        yield Table("The power limits applied", columns, row_groups, " ".join(legend))


def _results(region: str, results: Sequence[PowerResult], numbers: Mapping[Note, int]) -> Table:
    every = [check for result in results for check in result.checks]
    # A density that was not measured, and is not the nearest limit, would only fill the page.
    nearest = {result.binding for result in results}
    checks = [each for each in every if each.verdict != "not-measured" or each in nearest]
    row_groups = [
        RowGroup(f"{radio}: {rule or 'no rule'}", [_row(check, numbers) for check in own])
        for (radio, rule), own in grouped(checks, lambda check: (check.radio, check.rule)).items()
    ]
    columns = (
        *(*wording.CHANNEL_COLUMNS, Column("Quantity"), Column("Gain", "dBi", True)),
        *(Column("Value", "dBm", True), Column("Limit", "dBm", True), Column("Margin", "dB", True)),
        Column("Verdict"),
    )
    legend = []
    if len(checks) < len(every):
        legend.append(
            f"Spectral density was not measured where it is not listed (P{numbers[notes.PSD_NOT_MEASURED]})."
        )
    if any(map(is_lower_bound, checks)):
        legend.append("≥ marks a lower bound.")
    return Table(f"{region_named(region).title}: transmit power", columns, row_groups, " ".join(legend))


def _row(check: PowerCheck, numbers: Mapping[Note, int]) -> Row:
    more, less = ("≥", "≤") if is_lower_bound(check) and check.value_dbm is not None else ("", "")
    cells = (
        *wording.channel_cells(check),
        quantity_name(check),
        rounding.power(check.gain_dbi),
        more + rounding.power(check.value_dbm),
        rounding.power(check.limit_dbm),
        less + rounding.margin(check.margin_db),
        _verdict(check, numbers),
    )
    return Row(cells, "warning" if check.verdict == "not-measured" else wording.ROW_TONES[check.verdict])


def _verdict(check: PowerCheck, numbers: Mapping[Note, int]) -> RichText:
    word = check.verdict.replace("-", " ").capitalize()
    marks = ", ".join(f"P{number}" for number in sorted({numbers[note] for note in check.notes}))
    return (TextSpan(word), TextSpan(wording.NBSP + marks, "super")) if marks else word


def _bandwidths(case: ExhibitCase) -> Iterator[Table]:
    rows = [
        Row(
            (
                emission.radio,
                *wording.channel_cells(emission),
                *map(rounding.power, (spectrum.bandwidth_99_mhz, spectrum.bandwidth_26db_mhz)),
            )
        )
        for emission in case.emissions
        if (spectrum := emission.spectrum) and spectrum.bandwidth_99_mhz
    ]
    columns = (
        Column("Radio"),
        *wording.CHANNEL_COLUMNS,
        Column("99 %", "MHz", True),
        Column("26 dB", "MHz", True),
    )
    method = (
        "These are the narrowest chain’s bandwidths, from the RMS trace of each power reading. ANSI C63.10 "
        "uses a separate sweep with a peak detector and a narrower filter, and gives wider values."
    )
    if rows:
        yield Table("Bandwidths from the analyser’s trace", columns, [RowGroup("", rows)], method)


def _plot(power: PowerEvaluation, warn_at: float) -> Iterator[Figure]:
    checks = [result.binding for result in power.outcomes if result.margin_db is not None]
    by_label = grouped(checks, wording.channel_name)
    caption = "Each channel’s share of the power limit that decides"
    if len(by_label) > _MOST_BARS:
        by_label = grouped(checks, lambda check: f"{check.radio}, {check.mode}")
        caption += ", by mode"
    nearest = sorted(by_label, key=lambda label: -max(map(_share, by_label[label])))[:_MOST_BARS]
    if len(nearest) < len(by_label):
        caption += f"; the highest {len(nearest)}"
    rows = [
        plots.ShareRow(
            label, {title: list(map(_share, under)) for title, under in grouped(own, _title).items()}
        )
        for label, own in by_label.items()
        if label in nearest
    ]
    if rows:
        yield Figure(caption, plots.share_plot(rows, list(grouped(checks, _title)), warn_at, "power limit"))


def _share(check: PowerCheck) -> float:
    return float(10 ** (-(check.margin_db or 0.0) / 10))


def _title(check: PowerCheck) -> str:
    return region_named(check.region).title
