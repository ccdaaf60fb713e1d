"""Workbooks written by other projects' libraries. `merges` are (first row, last row, column), from 0."""

import io
import zipfile


def xlsx(sheets, merges=(), hidden=(), formats=None):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for first, last, column in merges:
            sheet.merge_cells(None, first + 1, column + 1, last + 1, column + 1)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    return _saved(book)


def xls(sheets, merges=(), hidden=()):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(line, column, value)
        for first, last, column in merges:
            sheet.write_merge(first, last, column, column, rows[first][column])
    return _saved(book)


def ods(sheets, merges=(), hidden=()):
    from odf import opendocument, style, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    invisible = style.Style(name="invisible", family="table")
    invisible.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(invisible)
    spans = {(first, column): last - first + 1 for first, last, column in merges}
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": invisible} if name in hidden else {}))
        for line, values in enumerate(rows):
            sheet.addElement(row := table.TableRow())
            for column, value in enumerate(values):
                kind = {"valuetype": "float", "value": value} if isinstance(value, int | float) else {}
                row.addElement(
                    cell := table.TableCell(numberrowsspanned=spans.get((line, column), 1), **kind)
                )
                if value is not None:
                    cell.addElement(text.P(text=str(value)))
        book.spreadsheet.addElement(sheet)
    return _saved(book)


def edited(content, part, change):
    """A zipped workbook with one part's bytes changed."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return out.getvalue()


def mutated(content, random, pieces=()):
    """The bytes with a few cuts, repeats and insertions."""
    content = bytearray(content)
    for _ in range(random.randint(1, 4)):
        at, size = random.randrange(len(content) + 1), random.randint(0, 8)
        other = random.randrange(len(content) + 1)
        inserts = [
            b"",
            content[other : other + 30],
            random.randbytes(1),
            *random.sample(pieces, min(4, len(pieces))),
        ]
        content[at : at + size] = random.choice(inserts)
    return bytes(content)


def _saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()
