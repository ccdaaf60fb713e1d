"""The exhibit as plain blocks, the same for every format. Text in it is never markup."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from mpe_bench.inputs.device import Paper

Colouring = Literal["plain", "good", "warning", "bad"]
SpanStyle = Literal["plain", "strong", "sub", "super"]


class TextSpan(NamedTuple):
    """A run of text in one style."""

    text: str
    style: SpanStyle = "plain"


RichText = str | tuple[TextSpan, ...]

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|([-−]?\d+(?:\.\d+)?))")


def spans(text: RichText) -> tuple[TextSpan, ...]:
    return (TextSpan(text),) if isinstance(text, str) else text


def plain(text: RichText) -> str:
    return text if isinstance(text, str) else "".join(span.text for span in text)


def formula(source: str) -> tuple[TextSpan, ...]:
    """Our own notation, never users' text: `S_{lim}` is a subscript, `f^0.68` and `x^{y}` superscripts."""
    parts: list[TextSpan] = []
    position = 0
    for match in _SCRIPT.finditer(source):
        parts += (
            TextSpan(source[position : match.start()]),
            TextSpan(match[2] or match[3], "sub" if match[1] == "_" else "super"),
        )
        position = match.end()
    return tuple(span for span in (*parts, TextSpan(source[position:])) if span.text)


@dataclass(frozen=True, slots=True)
class Heading:
    """The title of a section."""

    text: str
    level: Literal[1, 2] = 1
    number: str = ""
    new_page: bool = False


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Running text."""

    text: RichText
    style: Literal["body", "small", "quote", "end"] = "body"
    language: str = "en"


@dataclass(frozen=True, slots=True)
class Facts:
    """Labelled values, one or two to a line."""

    pairs: Sequence[tuple[RichText, RichText]]
    per_line: Literal[1, 2] = 1


@dataclass(frozen=True, slots=True)
class Callout:
    """The verdict."""

    title: str
    text: str
    tone: Colouring


class Column(NamedTuple):
    """The head of one column of a printed table."""

    heading: RichText
    unit: str = ""  # printed under the heading
    numeric: bool = False


class Row(NamedTuple):
    """One line of a printed table."""

    cells: Sequence[RichText]
    tone: Colouring = "plain"
    strong: bool = False


class RowGroup(NamedTuple):
    """Rows under a title that spans the table, or under none."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True, slots=True)
class Table:
    """A printed table, with its caption and a note under it."""

    caption: str
    columns: Sequence[Column]
    row_groups: Sequence[RowGroup]
    note: RichText = ""
    label: str = ""  # "Table 3"

    @property
    def rows(self) -> list[Row]:
        return [row for row_group in self.row_groups for row in row_group.rows]


@dataclass(frozen=True, slots=True)
class Figure:
    """A plot, with its caption."""

    caption: str
    svg: str  # as wide as the text
    label: str = ""


@dataclass(frozen=True, slots=True)
class Signatures:
    """The lines on which people sign."""

    signers: Sequence[tuple[str, str]]  # role and name


Block = Heading | Paragraph | Facts | Callout | Table | Figure | Signatures


@dataclass(frozen=True, slots=True)
class Exhibit:
    """The whole document, ready for any renderer."""

    title: str
    subject: str
    lab: str
    lab_address: str
    logo: bytes | None  # as the lab gave it
    template: str | None  # the lab's .docx
    reference: str  # on every page: the report number
    identity: str  # on every page: the FCC ID
    stamp: str  # on every page, unless empty: SIMULATED
    created: datetime
    blocks: Sequence[Block]
    paper: Paper = "a4"
