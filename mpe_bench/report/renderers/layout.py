"""Column widths for paper. They are worked out here so that the PDF and Word agree, and neither clips."""

from functools import lru_cache
from typing import NamedTuple

from mpe_bench.report.document import Table, plain

TEXT_WIDTH_PT = 482.0  # A4 less 20 mm margins
TABLE_SIZE_PT = 8.5
PADDING_EM = 0.4  # on each side of a cell
LONG_WORD = 18  # a word with more characters may be broken anywhere
# A table is kept on one page up to this many rows.
SHORT_TABLE = 14


class Fit(NamedTuple):
    shares: tuple[float, ...]  # of the text width
    size_pt: float


def fit(table: Table, width_pt: float = TEXT_WIDTH_PT) -> Fit:
    """Wraps the wordiest columns first, and shrinks the type only when wrapping is not enough."""
    least_em, whole_em = [], []
    rows = table.rows
    for position, column in enumerate(table.columns):
        cells = {plain(row.cells[position]) for row in rows}
        words = {word[:LONG_WORD] for text in (*cells, plain(column.heading)) for word in text.split(" ")}
        least_em.append(max(map(_width_em, (*words, column.unit))) + 2 * PADDING_EM)
        whole_em.append(max(least_em[-1], max(map(_width_em, cells), default=0) + 2 * PADDING_EM))
    room_em = max(width_pt / TABLE_SIZE_PT, sum(least_em))

    def capped(cap_em: float) -> list[float]:
        return [max(least, min(whole, cap_em)) for least, whole in zip(least_em, whole_em, strict=True)]

    caps_em = (half / 2 for half in range(int(2 * room_em), 0, -1))
    widths_em = next((widths for widths in map(capped, caps_em) if sum(widths) <= room_em), least_em)
    spare_em = (room_em - sum(widths_em)) / len(widths_em)
    return Fit(tuple((width + spare_em) / room_em for width in widths_em), width_pt / room_em)


@lru_cache(maxsize=4096)
def _width_em(text: str) -> float:
    """A generous estimate for a bold serif face."""
    return sum(map(_character_em, text))


def _character_em(character: str) -> float:
    if character in " \u00a0.,:;()/-fijlt":
        return 0.32
    if character in "mwMW%—" or character >= "\u2e80":
        return 0.85 if character == "m" else 1.0
    return 0.74 if character.isupper() else 0.53
