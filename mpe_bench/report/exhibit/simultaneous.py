"""Radios that transmit together."""

from collections.abc import Iterator

from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Group, is_lower_bound
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.report.document import Band, Block, Column, Heading, Paragraph, Row, Table
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import Case
from mpe_bench.report.exhibit.notes import NoteMarks
from mpe_bench.report.findings import grouped


def simultaneous(case: Case) -> Iterator[Block]:
    if not case.groups:
        return
    yield Heading("Simultaneous transmission")
    yield Paragraph(
        (
            "No combinations are declared, so all radios are taken to transmit together."
            if case.conditions.simultaneous is None
            else "The combinations below are those declared by the applicant."
        )
        + " Each radio enters with its highest share of its own limit or threshold, and the sum of the "
        "shares must not exceed 100\u00a0%. The modes of one radio do not transmit together."
    )
    marks = NoteMarks(case)
    columns = (
        *(Column("Radio"), *wording.CHANNEL_COLUMNS, Column("Basis"), Column("Share", numeric=True)),
        *([] if case.portable else [Column("Gain allowed", "dBi", True), Column("Safe dist.", "cm", True)]),
        Column("Verdict"),
    )
    for radios, groups in grouped(case.groups, lambda group: group.radios).items():
        bands = [Band(RULE_SETS[group.rules].title, list(_rows(case, group, marks))) for group in groups]
        note = [] if case.portable else ["The gain allowed uses up what the other radios leave."]
        note += [
            f"The sum for the exemption of several sources, 47 CFR 1.1307(b)(3)(ii)(B), is "
            f"{wording.percent(group.exemption_sum)}."
            for group in groups
            if group.exemption_sum is not None
        ]
        yield Table(f"{' + '.join(radios)}, transmitting together", columns, bands, " ".join(note))


def _rows(case: Case, group: Group, marks: NoteMarks) -> Iterator[Row]:
    short = {each.radio for _, _, each in case.by_rules.get(group.rules, ()) if is_lower_bound(each)}

    def share(ratio: float | None, is_lower_bound: bool) -> str:
        return ("≥" if is_lower_bound and ratio and ratio >= 0.001 else "") + wording.percent(ratio)

    for member in group.members:
        basis = rounding.UNKNOWN if member.ratio is None else wording.basis_title(group.rules, member.basis)
        far_field = () if case.portable else (rounding.gain(member.max_gain_dbi), "")
        yield Row(
            (
                member.radio,
                *wording.channel_cells(member),
                basis,
                share(member.ratio, member.radio in short),
                *far_field,
                "",
            )
        )
    far_field = () if case.portable else ("", rounding.distance_cm(group.safe_distance_cm))
    total = share(group.ratio, not short.isdisjoint(group.radios))
    yield Row(
        ("Sum", "", "", "", "", total, *far_field, marks.verdict(group)),
        wording.ROW_TONES[group.verdict],
        True,
    )
