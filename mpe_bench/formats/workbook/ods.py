"""OpenDocument spreadsheets."""

from mpe_bench.errors import InputError
from mpe_bench.formats import limits
from mpe_bench.formats.workbook.archive import Attributes, WorkbookArchive, local
from mpe_bench.formats.workbook.cells import DATE, UNCALCULATED, Sheet, SheetCells, check_size, shown

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def sheets(archive: WorkbookArchive) -> list[Sheet]:
    document = _ContentReader()
    archive.parse("content.xml", document.start, document.end, document.text)
    return document.sheets


class _ContentReader:
    """Fills the sheets as the tags of content.xml stream past."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.hidden_styles: set[str] = set()
        self.style = ""
        self.cells = SheetCells()
        self.size = 0  # of the sheets before this one
        self.row = self.column = 0
        self.repeats = 1
        self.filled: list[tuple[int, str]] = []  # this row's columns and texts
        self.cell: Attributes = {}
        self.value = ""
        self.reading = False
        self.comment: list[str] | None = None  # the texts of the comment that is being read

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local(tag)
        if tag in _CELLS:
            self.cell, self.value = attributes, ""
        elif tag == "p":
            self.reading = True
            self.text("\n" if self.value or self.comment else "")
        elif tag in _SPACES:
            self.text(_SPACES[tag])
        elif tag == "annotation":
            self.comment = []
        elif tag == "table-row":
            self.column, self.filled = 0, []
            self.repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "table":
            self._start_sheet(attributes)
        elif tag == "style":
            self.style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.reading and self.comment is not None:
            self.comment.append(text)
        elif self.reading:
            self.value += text

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif tag == "p":
            self.reading = False
        elif tag == "annotation":
            self.cells.comment(self.row, self.column, "".join(self.comment or ()))
            self.comment = None
        elif tag == "table-row":
            if self.filled:
                check_size(self.size + self.cells.size + self.repeats * (self.filled[-1][0] + 1))
                if self.repeats > limits.MAX_ROWS:
                    raise InputError(f"more than {limits.MAX_ROWS:,} rows")
                for row in range(self.row, self.row + self.repeats):
                    for column, text in self.filled:
                        self.cells.put(row, column, text)
            self.row += self.repeats

    def _start_sheet(self, attributes: Attributes) -> None:
        self.size += self.cells.size + 1000  # an empty sheet isn't free either
        check_size(self.size)
        cells = self.cells = SheetCells()
        self.row = 0
        hidden = attributes.get("table:style-name") in self.hidden_styles
        self.sheets.append(Sheet(name=attributes.get("table:name", ""), hidden=hidden, load=lambda: cells))

    def _end_cell(self, covered: bool) -> None:
        end = self.column + _count(self.cell, "table:number-columns-repeated")
        if not covered and (text := self._content()):
            if end > 16384:
                raise InputError("a cell lies beyond the last column that a spreadsheet has")
            last_row = self.row + _count(self.cell, "table:number-rows-spanned") - 1
            for column in range(self.column, end):
                self.filled.append((column, text))
                self.cells.merge_down(self.row, last_row, column)
        self.column = end

    def _content(self) -> str:
        kind = self.cell.get("office:value-type")
        if kind in ("float", "percentage", "currency") and not self.value.startswith(("#", "Err:")):
            # The text is the number as shown, which tells its trailing zeros.
            digits = self.value.rstrip("% \xa0").replace(",", ".").partition(".")[2]
            number_format = "0." + "0" * len(digits) if digits.isdigit() else "0"
            number = float(self.cell["office:value"])
            return shown(number, number_format + "%" if kind == "percentage" else number_format)
        if kind in ("date", "time"):
            return DATE
        if kind is None and "table:formula" in self.cell and not self.value:
            return UNCALCULATED
        return self.value or self.cell.get("office:string-value", "")


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
