"""Layout on paper. It is worked out here so that the PDF and Word agree, and neither clips."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.report.document import Block, Facts, Figure, Heading, Paragraph, RichText, Table, plain

TEXT_WIDTH_PT = 482.0  # 170 mm, on any paper
TABLE_SIZE_PT = 8.5
PADDING_EM = 0.4  # on each side of a cell
LONG_WORD = 18  # a word with more characters may be broken anywhere
_SMALL_SIZE_PT = 7.5  # for a table that then needs no wrapping
_GUTTER_EM = 0.8  # between figures, set to the right, and the words of the next column
# What is kept on one page. More might not fit on any.
_SHORT_ROWS = 16
_SHORT_CHARACTERS = 1800


class Fit(NamedTuple):
    """The column widths and type size with which a table fits the page."""

    shares: tuple[float, ...]  # of the text width
    indents_em: tuple[float, ...]
    size_pt: float


class PageSetup(NamedTuple):
    """A sheet of paper and its margins. Each has nearly the same room for text."""

    width_mm: float
    height_mm: float
    side_mm: float
    top_mm: float  # and at the bottom


PAGES = {
    "a4": PageSetup(width_mm=210, height_mm=297, side_mm=20, top_mm=22),
    "letter": PageSetup(width_mm=215.9, height_mm=279.4, side_mm=22.95, top_mm=18),
}


def fit(table: Table, width_pt: float = TEXT_WIDTH_PT) -> Fit:
    """Wraps the headings first, then the wordiest columns; shrinks the type as far as the words need."""
    indents_em, least_em, cells_em, whole_em = [], [], [], []
    rows, after_figures = table.rows, False
    for position, column in enumerate(table.columns):
        heading, cells = plain(column.heading), {plain(row.cells[position]) for row in rows}
        words = {word[:LONG_WORD] for text in (*cells, heading) for word in text.split(" ")}
        indents_em.append(_GUTTER_EM if after_figures and not column.numeric else 0.0)
        around_em = 2 * PADDING_EM + indents_em[-1]
        least_em.append(max(map(_width_em, (*words, column.unit))) + around_em)
        cells_em.append(max(least_em[-1], max(map(_width_em, cells), default=0) + around_em))
        whole_em.append(max(cells_em[-1], _width_em(heading) + around_em))
        after_figures = column.numeric
    room_em = width_pt / TABLE_SIZE_PT
    room_em = max(room_em, sum(cells_em if sum(cells_em) <= width_pt / _SMALL_SIZE_PT else least_em))
    widths_em = _widened(_widened(least_em, cells_em, room_em), whole_em, room_em)
    spare_em = (room_em - sum(widths_em)) / len(widths_em)
    shares = tuple((width + spare_em) / room_em for width in widths_em)
    return Fit(shares, tuple(indents_em), width_pt / room_em)


def is_short(block: Table | Facts) -> bool:
    """Whether to keep it on one page."""
    rows: Sequence[Iterable[RichText]] = (
        block.pairs if isinstance(block, Facts) else [r.cells for r in block.rows]
    )
    return len(rows) <= _SHORT_ROWS and sum(len(plain(c)) for row in rows for c in row) <= _SHORT_CHARACTERS


def leads(blocks: Sequence[Block]) -> list[bool]:
    """For each block, whether it is text that introduces the next and so stays on its page."""
    leading, introducing = [], False
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        is_body = isinstance(block, Paragraph) and block.style == "body"
        introducing = isinstance(block, Heading) or (introducing and is_body)
        leading.append(introducing and not isinstance(following, Heading | Figure | None))
    return leading


def _widened(widths_em: Sequence[float], wanted_em: Sequence[float], room_em: float) -> Sequence[float]:
    """Each column as wide as it wants, up to the greatest common cap that there is room for."""
    for cap_em in (half / 2 for half in range(int(2 * room_em) + 1, 0, -1)):
        capped = [max(has, min(wants, cap_em)) for has, wants in zip(widths_em, wanted_em, strict=True)]
        if sum(capped) <= room_em:
            return capped
    return widths_em


@lru_cache(maxsize=4096)
def _width_em(text: str) -> float:
    """A generous estimate for a bold serif face."""
    return sum(map(_character_em, text))


def _character_em(character: str) -> float:
    if character in " \u00a0.,:;()/-fijlt":
        return 0.32
    if character in "mwMW%—" or character >= "\u2e80":
        return 0.88 if character == "m" else 1.0
    return 0.74 if character.isupper() else 0.53 if character.isdigit() else 0.56
