"""Radios that transmit together."""

from collections.abc import Iterator, Mapping, Sequence

from mpe_bench.exposure import rounding
from mpe_bench.exposure.results import Group, is_lower_bound
from mpe_bench.exposure.sar import ESTIMATED
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import Block, Column, Heading, Paragraph, RichText, Row, RowGroup, Table
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import PEOPLE, ExhibitCase
from mpe_bench.report.exhibit.distances import DistanceScale
from mpe_bench.report.exhibit.notes import NoteMarks
from mpe_bench.report.findings import grouped

_BASIS = Column("Basis")
_SAR = Column("SAR", "W/kg", True)
_SHARE = Column("Share", numeric=True)
_VERDICT = Column("Verdict")
_ESTIMATE = (
    "Up to 50 mm the estimated SAR is (P/d)·√f / 7.5, and beyond that 0.4 W/kg; for limbs, (P/d)·√f / 18.75 "
    "and 1.0 W/kg. The limit is 1.6 W/kg, for limbs 4 W/kg, and for workers five times as much."
)


def simultaneous(case: ExhibitCase) -> Iterator[Block]:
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
    for radios, groups in grouped(case.groups, lambda group: group.radios).items():
        yield _table(case, radios, groups, marks)


def _table(case: ExhibitCase, radios: Sequence[str], groups: Sequence[Group], marks: NoteMarks) -> Table:
    members = [member for group in groups for member in group.members]
    is_mobile = not any(is_portable(each) for _, _, each in case.findings if each.radio in radios)
    scale = case.scale_for([*(each.distance_cm for each in members), *(g.safe_distance_cm for g in groups)])
    columns = [Column("Radio"), *wording.CHANNEL_COLUMNS]
    if len({member.distance_cm for member in members}) > 1:
        columns.append(_distance(scale))
    columns.append(_BASIS)
    if any(member.sar_w_kg for member in members):
        columns.append(_SAR)
    columns += [_SHARE, _safe_distance(scale), _VERDICT] if is_mobile else [_SHARE, _VERDICT]
    row_groups = [
        RowGroup(case.title(group.rules, group.population), list(_rows(case, group, columns, scale, marks)))
        for group in groups
    ]
    note = []
    if any(member.basis == ESTIMATED for member in members):
        note.append(_ESTIMATE)
    note += [_exemption_sum(case, group) for group in groups if group.exemption_sum is not None]
    return Table(f"{' + '.join(radios)}, transmitting together", columns, row_groups, " ".join(note))


def _distance(scale: DistanceScale) -> Column:
    return Column("Distance", scale.unit, True)


def _safe_distance(scale: DistanceScale) -> Column:
    return Column("Safe dist.", scale.unit, True)


def _exemption_sum(case: ExhibitCase, group: Group) -> str:
    people = f" ({PEOPLE[group.population]})" if len(case.populations) > 1 else ""
    return (
        "The sum for the exemption of several sources, 47 CFR 1.1307(b)(3)(ii)(B), is "
        f"{wording.percent(group.exemption_sum)}{people}."
    )


def _rows(
    case: ExhibitCase, group: Group, columns: Sequence[Column], scale: DistanceScale, marks: NoteMarks
) -> Iterator[Row]:
    short = {each.radio for _, _, each in case.by_rules.get(group.rules, ()) if is_lower_bound(each)}

    def share(ratio: float | None, lacks_a_reading: bool) -> str:
        return ("≥" if lacks_a_reading and ratio and ratio >= 0.001 else "") + wording.percent(ratio)

    def row(cells: Mapping[Column, RichText]) -> tuple[RichText, ...]:
        return tuple(cells.get(column, "") for column in columns)

    for member in group.members:
        cells = dict(zip(columns, (member.radio, *wording.channel_cells(member)), strict=False))
        cells |= {
            _distance(scale): scale.stated(member.distance_cm),
            _BASIS: rounding.UNKNOWN
            if member.ratio is None
            else wording.basis_title(group.rules, member.basis),
            _SAR: rounding.density(member.sar_w_kg),
            _SHARE: share(member.ratio, member.radio in short),
        }
        yield Row(row(cells))
    total = {
        columns[0]: "Sum",
        _SHARE: share(group.ratio, not short.isdisjoint(group.radios)),
        _safe_distance(scale): scale.computed(group.safe_distance_cm),
        _VERDICT: marks.verdict(group),
    }
    yield Row(row(total), wording.ROW_TONES[group.verdict], strong=True)
