"""Excel 97-2003 workbooks, through xlrd."""

import io
from functools import partial
from typing import Any

from mpe_bench.inputs.reading.workbook.cells import DATE, Cells, Sheet, shown


def sheets(content: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    # xlrd tells of a hidden sheet in public only once it has loaded all of it.
    return [
        Sheet(name, bool(book._sheet_visibility[index]), partial(_load, book, index))
        for index, name in enumerate(book.sheet_names())
    ]


def _load(book: Any, index: int) -> Cells:
    import xlrd

    sheet, cells = book.sheet_by_index(index), Cells()
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            value = sheet.cell_value(row, column)
            if kind == xlrd.XL_CELL_NUMBER:
                style = book.xf_list[sheet.cell_xf_index(row, column)]
                value = shown(value, book.format_map[style.format_key].format_str or "General")
            elif kind == xlrd.XL_CELL_DATE:
                value = DATE
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = "TRUE" if value else "FALSE"
            elif kind == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code[value]
            cells.put(row, column, value)
    for first, end, column, _ in sheet.merged_cells:
        cells.merge_down(first, end - 1, column)
    book.unload_sheet(index)
    return cells
