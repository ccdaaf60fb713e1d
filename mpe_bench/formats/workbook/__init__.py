"""XLSX, ODS and XLS workbooks as rows of text.

XLS goes through python-calamine. The zipped formats are streamed here instead: calamine fills a whole grid
first, so it can't be held to a limit, and it hides what a cell showed: an error, a percentage, trailing
zeros, or a formula that was never calculated.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from mpe_bench.errors import InputError
from mpe_bench.formats.workbook.cells import CellComment, Sheet, SheetRow, StoredNumber

__all__ = [
    "CellComment",
    "Sheet",
    "SheetRow",
    "StoredNumber",
    "is_workbook",
    "open_sheets",
    "read_rows",
    "read_sheet",
]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By content, since programs save CSV under the name .xls."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def open_sheets(content: bytes, name: str) -> list[Sheet]:
    from mpe_bench.formats.workbook import archive, ods, xls, xlsx

    with _reading(name):
        if content.startswith(_COMPOUND_FILE):
            return xls.sheets(content)
        zipped = archive.WorkbookArchive(content)
        return ods.sheets(zipped) if "content.xml" in zipped else xlsx.sheets(zipped)


def read_rows(sheet: Sheet, name: str) -> list[SheetRow]:
    """The rows that hold something. A cell merged downwards is repeated in each of its rows."""
    return read_sheet(sheet, name)[0]


def read_sheet(sheet: Sheet, name: str) -> tuple[list[SheetRow], list[CellComment]]:
    """Its rows, and the comments on its cells. Those of an XLS file are not read."""
    with _reading(f"{name}, sheet '{sheet.name}'"):
        cells = sheet.load()
        return cells.rows(), cells.comments


@contextmanager
def _reading(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damaged bytes give nearly every kind, and a Rust panic is no Exception
        raise InputError(
            f"{where}: this workbook is damaged, password-protected or of another kind; "
            "save it again as .xlsx, .ods or .csv"
        ) from error
