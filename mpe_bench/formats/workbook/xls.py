"""Excel 97-2003 workbooks, through python-calamine. It gives values, but not how they were shown."""

import io
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mpe_bench.formats.workbook.cells import DATE, Sheet, SheetCells, shown


def sheets(content: bytes) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(
            name=sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
            load=partial(_load, book, index),
        )
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _load(book: CalamineWorkbook, index: int) -> SheetCells:
    sheet, cells = book.get_sheet_by_index(index), SheetCells()
    for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
        for column, value in enumerate(values):
            cells.put(row, column, _text(value))
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        cells.merge_down(first, last, column)
    return cells


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return shown(float(value))
    return value if isinstance(value, str) else DATE
