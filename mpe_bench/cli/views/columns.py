"""Plain text in aligned columns. No cell is ever cut or wrapped, so lines can be searched and pasted."""

import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from mpe_bench.cli.terminal import Line, is_terminal

PLACE = ("Radio", "Mode", "Channel", ">MHz")
COLOURS = {"fail": "red", "incomplete": "magenta", "inconclusive": "magenta", "near": "yellow", "pass": None}


def columns(headings: Sequence[str], rows: Iterable[tuple[Sequence[str], str | None]]) -> list[Line]:
    """A heading that starts with ">" is for numbers, set flush right. Rows come with their colour."""
    right = [heading.startswith(">") for heading in headings]
    table = [([heading.removeprefix(">") for heading in headings], None), *rows]
    widths = [max(_width(cells[index]) for cells, _ in table) for index in range(len(headings))]
    table.insert(1, (["-" * width for width in widths], None))

    def padded(cell: str, width: int, flush_right: bool) -> str:
        space = " " * (width - _width(cell))
        return space + cell if flush_right else cell + space

    return [("  ".join(map(padded, cells, widths, right)).rstrip(), colour) for cells, colour in table]


def fitted(
    rows: Sequence[tuple[Mapping[str, str], str | None]], spared_in_turn: Sequence[str], width: int
) -> list[Line]:
    """Rows of cells by heading, in as many columns as fit the width; all of them if that is 0."""
    for spared in range(len(spared_in_turn) + 1):
        kept = [heading for heading in rows[0][0] if heading not in spared_in_turn[:spared]]
        lines = columns(kept, (([cells[heading] for heading in kept], colour) for cells, colour in rows))
        if not width or len(lines[1][0]) <= width:
            break
    return lines


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def place_cells(radio: str, mode: str, channel: str, frequency_mhz: float) -> list[str]:
    """What stands under PLACE."""
    return [radio, mode, channel.removesuffix(" MHz"), f"{frequency_mhz:.10g}"]


def flag(verdict: str) -> str:
    """Capitals stand out where there is no colour."""
    return verdict if verdict == "pass" else verdict.upper()


def screen_width() -> int:
    """0 when the output goes to a file or a pipe."""
    return shutil.get_terminal_size((0, 0)).columns if is_terminal(sys.stdout) else 0


def paragraph(text: str, colour: str | None = None, bullet: str = "") -> Line:
    if (width := screen_width()) < 40:
        return bullet + text, colour
    indent = " " * len(bullet)
    return textwrap.fill(text, min(width, 120) - 1, initial_indent=bullet, subsequent_indent=indent), colour


def duration(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {seconds} s" if minutes else f"{time_s:.1f} s" if time_s < 10 else f"{seconds} s"
