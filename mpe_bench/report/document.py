"""The exhibit as plain blocks, the same for every format. Text in it is never markup."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from mpe_bench.inputs.device import Paper

Tone = Literal["plain", "good", "warning", "bad"]
SpanStyle = Literal["plain", "strong", "sub", "super"]


class Span(NamedTuple):
    text: str
    style: SpanStyle = "plain"


Text = str | tuple[Span, ...]

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|([-−]?\d+(?:\.\d+)?))")


def spans(text: Text) -> tuple[Span, ...]:
    return (Span(text),) if isinstance(text, str) else text


def plain(text: Text) -> str:
    return text if isinstance(text, str) else "".join(span.text for span in text)


def formula(source: str) -> tuple[Span, ...]:
    """Our own notation, never users' text: `S_{lim}` is a subscript, `f^0.68` and `x^{y}` superscripts."""
    parts: list[Span] = []
    position = 0
    for match in _SCRIPT.finditer(source):
        parts += (
            Span(source[position : match.start()]),
            Span(match[2] or match[3], "sub" if match[1] == "_" else "super"),
        )
        position = match.end()
    return tuple(span for span in (*parts, Span(source[position:])) if span.text)


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    number: str = ""
    new_page: bool = False


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Text
    style: Literal["body", "small", "quote", "end"] = "body"
    language: str = "en"


@dataclass(frozen=True, slots=True)
class Facts:
    """Labelled values, one or two to a line."""

    pairs: Sequence[tuple[Text, Text]]
    per_line: Literal[1, 2] = 1


@dataclass(frozen=True, slots=True)
class Callout:
    """The verdict."""

    title: str
    text: str
    tone: Tone


class Column(NamedTuple):
    heading: Text
    unit: str = ""  # printed under the heading
    numeric: bool = False


class Row(NamedTuple):
    cells: Sequence[Text]
    tone: Tone = "plain"
    strong: bool = False


class Band(NamedTuple):
    """Rows under a title that spans the table, or under none."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True, slots=True)
class Table:
    caption: str
    columns: Sequence[Column]
    bands: Sequence[Band]
    note: Text = ""
    label: str = ""  # "Table 3"

    @property
    def rows(self) -> list[Row]:
        return [row for band in self.bands for row in band.rows]


@dataclass(frozen=True, slots=True)
class Figure:
    caption: str
    svg: str  # as wide as the text
    label: str = ""


@dataclass(frozen=True, slots=True)
class Signatures:
    signers: Sequence[tuple[str, str]]  # role and name


Block = Heading | Paragraph | Facts | Callout | Table | Figure | Signatures


@dataclass(frozen=True, slots=True)
class Exhibit:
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
