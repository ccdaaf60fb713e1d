"""The empty Word document that the exhibit is written into: the lab's own, or ours."""

import io
from copy import deepcopy
from importlib.resources import files
from pathlib import Path
from zipfile import BadZipFile

import docx
from docx.document import Document
from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml
from docx.shared import Mm

from mpe_bench.errors import OutputError
from mpe_bench.report.renderers.layout import PageSetup


def open_template(path: str | None, setup: PageSetup) -> tuple[Document, tuple[str, ...]]:
    """The document with an empty body, and warnings."""
    if path is None:
        return _our_own(setup), ()
    try:
        document = docx.Document(io.BytesIO(Path(path).read_bytes()))
    except OSError as error:
        raise OutputError(f"report.template: {path}: {error.strerror}") from error
    except (BadZipFile, KeyError, ValueError, SyntaxError) as error:  # lxml's errors are SyntaxErrors
        raise OutputError(f"report.template: {path}: not a Word document; save it as .docx") from error
    body = document.element.body
    last = body.get_or_add_sectPr()
    _inherit_headers(document)
    # An old report makes a handy template, but its old verdict must not come along.
    had_text = any(text.text and text.text.strip() for text in body.iter(qn("w:t")))
    body[:] = [last]
    _fill_page_setup(document, setup)
    left_out = f"the text in the body of {path} is left out; its headers, footers and styles are kept"
    return document, (left_out,) if had_text else ()


def add_styles(document: Document, *, replace: bool) -> dict[str, str]:
    """Adds the exhibit's styles, and maps our id for each to the document's: Word translates ids."""
    styles = document.styles.element
    present = {(style.name_val or "").lower(): style for style in styles.findall(qn("w:style"))}
    ours = list(parse_xml(files(__package__).joinpath("word_styles.xml").read_bytes()))
    ids = {}
    for style in ours:
        theirs = present.get(style.name_val.lower())
        ids[style.styleId] = style.styleId if theirs is None else theirs.styleId
        if theirs is not None and not replace:
            continue
        if theirs is not None:
            styles.remove(theirs)
        for link in style.iterchildren(qn("w:basedOn"), qn("w:next")):
            link.set(qn("w:val"), ids[link.get(qn("w:val"))])
        styles.append(style)
    return ids


def _our_own(setup: PageSetup) -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(setup.width_mm), Mm(setup.height_mm)
    page.left_margin = page.right_margin = Mm(setup.side_mm)
    page.top_margin = page.bottom_margin = Mm(setup.top_mm)
    page.header_distance = page.footer_distance = Mm(setup.top_mm / 2)
    # Without this, Word opens the file in its 2010 compatibility mode.
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    return document


def _inherit_headers(document: Document) -> None:
    """Only the last section stays, so it takes the headers and footers that it inherits from earlier ones."""
    *earlier, last = document.element.sectPr_lst
    kinds = (qn("w:headerReference"), qn("w:footerReference"))
    for section in reversed(earlier):
        own = {(reference.tag, reference.get(qn("w:type"))) for reference in last.iterchildren(*kinds)}
        for reference in section.iterchildren(*kinds):
            if (reference.tag, reference.get(qn("w:type"))) not in own:
                last.insert(0, deepcopy(reference))


def _fill_page_setup(document: Document, setup: PageSetup) -> None:
    """Word has defaults for what a document leaves out, and the tables need to know their room."""
    page = document.sections[0]
    for name, default_mm in (
        ("page_width", setup.width_mm),
        ("page_height", setup.height_mm),
        ("left_margin", 25),
        ("right_margin", 25),
    ):
        if getattr(page, name) is None:
            setattr(page, name, Mm(default_mm))
