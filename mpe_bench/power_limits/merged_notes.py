"""Notes that differ in a word or two, merged into one for people to read. The exports keep them apart."""

import re
from collections.abc import Callable, Iterable, Sequence

from mpe_bench.core.note import Note
from mpe_bench.power_limits.notes import quoted

Parts = Sequence[re.Match[str]]


def _unstated(parts: Parts) -> str:
    keys = dict.fromkeys(key for part in parts for key in re.findall(r"'(\w+)'", part["keys"]))
    return f"Where {quoted(list(keys), 'or')} is not stated"


def _holding(parts: Parts) -> str:
    return f"{_unstated(parts)}, the power limits hold for any value of it. The strictest case is shown."


def _exceeded(parts: Parts) -> str:
    return (
        f"{_unstated(parts)}, the power limits are exceeded for any value of it. "
        "The most lenient case is shown."
    )


def _not_judged(parts: Parts) -> str:
    citations: dict[str, dict[str, None]] = {}
    for part in parts:
        for what in part["what"].split(", and "):
            citations.setdefault(what, {})[part["citation"]] = None
    demands = "; ".join(f"{what} [{'; '.join(rules)}]" for what, rules in citations.items())
    return f"These parts of the rules are not judged here: {demands}."


def _second_hand(parts: Parts) -> str:
    *others, last = (part["region"] for part in parts)
    regions = f"{', '.join(others)} and {last}"
    return f"Some of the {regions} power limits were taken from quotations, not from the official text."


_KINDS: dict[str, Callable[[Parts], str]] = {
    r"The power limits hold for any value of (?P<keys>.*)": _holding,
    r"The power limits are exceeded for any value of (?P<keys>.*)": _exceeded,
    r"Not judged here under (?P<citation>.*?): (?P<what>.*)\.": _not_judged,
    r"One of the (?P<region>\w+) power limits was taken from a quotation.*": _second_hand,
}


def shown_as(notes: Iterable[Note]) -> dict[Note, Note]:
    """The note to print for each one. A note that has no other of its kind stays as it is."""
    shown = {note: note for note in notes}
    for pattern, merge in _KINDS.items():
        alike = {note: part for note in shown if (part := re.fullmatch(pattern, note.text))}
        if len(alike) > 1:
            merged = next(iter(alike))._replace(text=merge(list(alike.values())))
            shown.update(dict.fromkeys(alike, merged))
    return shown
