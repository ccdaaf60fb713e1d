"""Office Open XML workbooks (ECMA-376, part 1, clause 18).

openpyxl is not used, since it fails two tests in test_workbooks.py. It gives a formula's text or its result
but never both, so one that was never calculated reads as empty or as 0
(`test_a_formula_that_was_never_calculated_is_not_0_dbm`). And its streaming mode, the only one that can be
held to our limits, knows no merged cells (`test_a_merged_power_holds_for_each_of_its_rows`).
"""

import posixpath
import re
from functools import lru_cache, partial
from typing import NamedTuple

from mpe_bench.formats.workbook.archive import Attributes, WorkbookArchive, local
from mpe_bench.formats.workbook.cells import UNCALCULATED, Sheet, SheetCells, check_size, shown

# Of the built-in number formats, those that change a cell's text.
_BUILT_IN_FORMATS = {
    **dict.fromkeys((2, 4, 39, 40), "0.00"),
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "d"),
}


class _SharedParts(NamedTuple):
    """What all sheets of a workbook refer to."""

    strings: list[str]
    formats: dict[str, str]  # by a cell's style number
    stale: bool  # written by a program that leaves 0 for each formula's result


def sheets(archive: WorkbookArchive) -> list[Sheet]:
    main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    links, elements = _links(archive, main), archive.elements(main)
    parts = dict(links.values())
    strings = _StringReader()
    if parts.get("sharedStrings", "") in archive:
        archive.parse(parts["sharedStrings"], strings.start, strings.end, strings.text)
    book = _SharedParts(
        strings=strings.shared,
        formats=_formats(archive, parts["styles"]) if parts.get("styles", "") in archive else {},
        stale=any(attributes.get("fullCalcOnLoad") in ("1", "true") for _, attributes in elements),
    )
    return [
        Sheet(
            name=sheet["name"],
            hidden=sheet.get("state", "visible") != "visible",
            load=partial(_load, archive, links[sheet["id"]][1], book),
        )
        for tag, sheet in elements
        if tag == "sheet" and links.get(sheet.get("id", ""), ("",))[0] == "worksheet"
    ]


def _links(archive: WorkbookArchive, path: str) -> dict[str, tuple[str, str]]:
    """By id: the kind and the path of each part that this one refers to."""
    folder, file = posixpath.split(path)
    if (links := posixpath.join(folder, "_rels", f"{file}.rels")) not in archive:
        return {}
    return {
        link["Id"]: (
            link["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for tag, link in archive.elements(links)
        if tag == "Relationship"
    }


def _formats(archive: WorkbookArchive, path: str) -> dict[str, str]:
    codes = dict(_BUILT_IN_FORMATS)
    formats: dict[str, str] = {}
    section = ""
    for tag, attributes in archive.elements(path):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]
        elif (section, tag) == ("cellXfs", "xf"):
            formats[str(len(formats))] = codes.get(int(attributes.get("numFmtId", 0)), "General")
    return formats


def _load(archive: WorkbookArchive, path: str, book: _SharedParts) -> SheetCells:
    sheet = _WorksheetReader(book)
    archive.parse(path, sheet.start, sheet.end, sheet.text)
    for kind, part in _links(archive, path).values():
        if kind == "comments" and part in archive:
            comments = _CommentReader(sheet.cells)
            archive.parse(part, comments.start, comments.end, comments.text)
    return sheet.cells


class _StringReader:
    """Gathers the shared strings: their runs, without the phonetic guides."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self.value = ""
        self.reading = self.phonetic = False

    def start(self, tag: str, _: Attributes) -> None:
        tag = local(tag)
        self.phonetic |= tag == "rPh"
        self.reading = tag == "t" and not self.phonetic

    def text(self, text: str) -> None:
        if self.reading:
            self.value += text

    def end(self, tag: str) -> None:
        self.reading = False
        if local(tag) == "si":
            check_size(len(self.shared))
            self.shared.append(_unescaped(self.value))
            self.value, self.phonetic = "", False


class _CommentReader(_StringReader):
    """Attaches a sheet's comments to it. Excel keeps a copy of its threaded ones here too."""

    def __init__(self, cells: SheetCells) -> None:
        super().__init__()
        self.cells = cells
        self.reference = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        super().start(tag, attributes)
        if local(tag) == "comment":
            self.reference, self.value, self.phonetic = attributes.get("ref", ""), "", False

    def end(self, tag: str) -> None:
        self.reading = False
        if local(tag) == "comment" and (cell := re.match(r"([A-Z]+)(\d+)", self.reference)):
            self.cells.comment(int(cell[2]) - 1, _column(cell[1]), _unescaped(self.value))


class _WorksheetReader(_StringReader):
    """Fills one sheet as its tags stream past."""

    def __init__(self, book: _SharedParts) -> None:
        super().__init__()
        self.book = book
        self.cells = SheetCells()
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.value, self.formula, self.phonetic = attributes, "", False, False
            reference = attributes.get("r")
            self.column = _column(reference.rstrip("0123456789")) if reference else self.column + 1
        elif tag in ("v", "t"):
            self.reading = not self.phonetic
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "f":
            self.formula = True
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell" and (span := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", attributes["ref"])):
            self.cells.merge_down(int(span[2]) - 1, int(span[3]) - 1, _column(span[1]))

    def end(self, tag: str) -> None:
        self.reading = False
        if tag == "c" or tag.endswith(":c"):
            self.cells.put(self.row, self.column, self._content())

    def _content(self) -> str:
        kind, value = self.cell.get("t", "n"), self.value
        if kind == "n":
            if self.formula and (not value or (value == "0" and self.book.stale)):
                return UNCALCULATED
            return value and shown(float(value), self.book.formats.get(self.cell.get("s", "0"), "General"))
        if kind == "s":
            return value and self.book.strings[int(value)]
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        return _unescaped(value)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no such column: {letters}")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _unescaped(text: str) -> str:
    """Control characters are written as _x000D_."""
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
