"""Every note, once, with what it applies to; and the marks that point to them from the tables."""

from collections.abc import Iterator, Sequence

from mpe_bench.core.note import Note
from mpe_bench.exposure.results import Group, Result
from mpe_bench.exposure.rules import RULE_SETS
from mpe_bench.report.document import Block, Column, Heading, RichText, Row, RowGroup, Table, TextSpan
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import Finding, grouped

_NAMED_CHANNELS = 3  # more are counted, and found by their marks


class NoteMarks:
    """A note on every result gets no mark, unless it is prominent: it would say nothing about the row."""

    def __init__(self, case: ExhibitCase) -> None:
        self._numbers = case.note_numbers
        self._everywhere = {
            note
            for note, findings in _findings_by_note(case).items()
            if len(findings) == len(case.findings) and not note.prominent
        }

    def verdict(self, outcome: Result | Group) -> RichText:
        word = outcome.verdict.capitalize()
        numbers = sorted({self._numbers[note] for note in outcome.notes if note not in self._everywhere})
        return (
            (TextSpan(word), TextSpan(wording.NBSP + ", ".join(map(str, numbers)), "super"))
            if numbers
            else word
        )


def notes(case: ExhibitCase) -> Iterator[Block]:
    if not case.note_numbers:
        return
    by_note = _findings_by_note(case)
    rows = []
    for note, number in case.note_numbers.items():
        scopes = ["The whole report"] if note in case.run_notes else []
        if note in by_note:
            scopes.append(_scope(case, by_note[note]))
        scopes += dict.fromkeys(" + ".join(group.radios) for group in case.groups if note in group.notes)
        rows.append(
            Row(
                (str(number), wording.sentence(note.text), "; ".join(scopes)),
                "warning" if note.prominent else "plain",
            )
        )
    yield Heading("Notes")
    caption = "Notes" + ("; those that need attention are shaded" if rows[0].tone != "plain" else "")
    yield Table(caption, (Column("No."), Column("Note"), Column("Applies to")), [RowGroup("", rows)])


def _findings_by_note(case: ExhibitCase) -> dict[Note, list[Finding]]:
    by_note: dict[Note, list[Finding]] = {}
    for finding in case.findings:
        for note in dict.fromkeys(finding.result.notes):
            by_note.setdefault(note, []).append(finding)
    return by_note


def _scope(case: ExhibitCase, findings: Sequence[Finding]) -> str:
    channels = {finding.channel: finding.emission for finding in findings}
    if len(channels) == len(case.channels):
        scope = "All channels"
    elif len(channels) <= _NAMED_CHANNELS:
        scope = "; ".join(map(wording.channel_name, channels.values()))
    else:
        by_radio = grouped(channels.values(), lambda emission: emission.radio)
        scope = "; ".join(
            f"{radio}, {wording.counted(len(own), 'channel')}" for radio, own in by_radio.items()
        )
    tiers = dict.fromkeys((finding.result.rules, finding.result.population) for finding in findings)
    if len(tiers) == len(case.tiers):
        return scope
    titles = dict.fromkeys(RULE_SETS[rules].title for rules, _ in tiers)
    if len(tiers) < len(titles) * len(case.populations):
        titles = dict.fromkeys(case.title(*tier) for tier in tiers)
    return f"{scope}, under {wording.listed(titles)}"
