"""The exhibit as a Word document with real styles and tables, on the lab's letterhead if it has one."""

import io
from collections.abc import Iterator
from typing import Any, assert_never
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from docx.document import Document
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml
from docx.shared import Length, Mm, Pt

from mpe_bench.report.document import (
    Block,
    Callout,
    Exhibit,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from mpe_bench.report.renderers.layout import PAGES, TEXT_WIDTH_PT, leads
from mpe_bench.report.renderers.logo import read_logo
from mpe_bench.report.renderers.typesetter import Typesetter, typesetter
from mpe_bench.report.renderers.word_markup import (
    KEEP_WITH_NEXT,
    TWIPS_PER_PT,
    Markup,
    field,
    keep_with_next,
    runs,
)
from mpe_bench.report.renderers.word_template import add_styles, open_template
from mpe_bench.report.text import legible

_PARAGRAPH_STYLES = {"body": "Normal", "small": "ExhibitSmall", "quote": "ExhibitQuote", "end": "ExhibitEnd"}
_FIGURE_PX = 1500


def render(exhibit: Exhibit) -> tuple[bytes, tuple[str, ...]]:
    document, warnings = open_template(exhibit.template, PAGES[exhibit.paper])
    page: Any = document.sections[0]
    width_pt = Length(page.page_width - page.left_margin - page.right_margin).pt
    markup = Markup(add_styles(document, replace=exhibit.template is None), width_pt)
    figures = "".join(block.svg for block in exhibit.blocks if isinstance(block, Figure))
    with typesetter(figures) as setter:
        blocks = [
            _block(block, leading, document, markup, setter)
            for block, leading in zip(exhibit.blocks, leads(exhibit.blocks), strict=True)
        ]
    body = _parse("".join([*_title(exhibit, document, markup), *blocks]))
    # Whole, with its namespace: lxml takes quadratic time to move a long table away from that.
    empty = document.element.body
    document.element.replace(empty, body)
    body.extend(list(empty))
    for number, picture in enumerate(body.iter(qn("wp:docPr")), start=document.part.next_id):
        picture.set("id", str(number))
    _add_running_lines(exhibit, document, markup)
    about = document.core_properties
    about.title = legible(f"{exhibit.title}: {exhibit.subject}")[:255]
    about.author = about.last_modified_by = legible(exhibit.lab)[:255]
    about.comments = exhibit.stamp
    about.created = about.modified = exhibit.created
    return _saved(document), warnings + setter.warnings


def _title(exhibit: Exhibit, document: Document, markup: Markup) -> Iterator[str]:
    if exhibit.template is None and (exhibit.lab or exhibit.logo is not None):
        picture = ""
        if exhibit.logo is not None:
            logo = read_logo(exhibit.logo)
            picture = _picture(document, logo.png, Mm(logo.width_mm), "Logo")
        lab = markup.paragraph("ExhibitLab", runs(exhibit.lab))
        address = markup.paragraph("ExhibitRunning", runs(exhibit.lab_address))
        logo_cell = markup.paragraph("ExhibitRunning", picture, '<w:jc w:val="right"/>')
        yield markup.layout((0.68, 0.32), [lab + address, logo_cell])
    yield markup.paragraph("Title", runs(exhibit.title))
    yield markup.paragraph("Subtitle", runs(exhibit.subject))


def _block(block: Block, leading: bool, document: Document, markup: Markup, setter: Typesetter) -> str:
    match block:
        case Heading():
            # The number is in the text, so a template's own numbering is switched off.
            page_break = "<w:pageBreakBefore/>" if block.new_page else ""
            properties = page_break + '<w:numPr><w:numId w:val="0"/></w:numPr>'
            return markup.paragraph(
                f"Heading{block.level}", runs(f"{block.number}\u2002{block.text}"), properties
            )
        case Paragraph():
            language = "" if block.language == "en" else f'<w:lang w:val="{block.language}"/>'
            return markup.paragraph(
                _PARAGRAPH_STYLES[block.style], runs(block.text, language), keep_with_next(leading)
            )
        case Facts():
            return markup.facts(block)
        case Callout():
            return markup.callout(block)
        case Table():
            return markup.table(block)
        case Figure():
            png = setter.png(setter.printable(block.svg).encode(), _FIGURE_PX)
            picture = _picture(document, png, Pt(min(markup.width_pt, TEXT_WIDTH_PT)), block.caption)
            drawn = markup.paragraph(
                "ExhibitRunning", picture, KEEP_WITH_NEXT + '<w:spacing w:before="140"/>'
            )
            return drawn + markup.caption(block.label, block.caption)
        case Signatures():
            return markup.signatures(block)
        case _:
            assert_never(block)


def _picture(document: Document, png: bytes, width: Length, description: str) -> str:
    inline = document.part.new_pic_inline(io.BytesIO(png), width)
    inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
    inline.docPr.set("descr", legible(description))
    return f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"


def _add_running_lines(exhibit: Exhibit, document: Document, markup: Markup) -> None:
    """Under whatever the template has, on each kind of page that it tells apart."""
    page = document.sections[0]
    kinds = [(page.header, page.footer)]
    if page.different_first_page_header_footer:
        kinds.append((page.first_page_header, page.first_page_footer))
    if document.settings.odd_and_even_pages_header_footer:
        kinds.append((page.even_page_header, page.even_page_footer))
    width = int(markup.width_pt * TWIPS_PER_PT)
    footer_line = markup.paragraph(
        "ExhibitRunning",
        runs(f"{exhibit.reference}\t{exhibit.identity}\tPage ")
        + field("PAGE")
        + runs(" of ")
        + field("NUMPAGES"),
        '<w:pBdr><w:top w:val="single" w:sz="2" w:space="4" w:color="C9CED6"/></w:pBdr>'
        f'<w:tabs><w:tab w:val="center" w:pos="{width // 2}"/>'
        f'<w:tab w:val="right" w:pos="{width}"/></w:tabs>',
    )
    header_line = markup.paragraph("ExhibitStamp", runs(exhibit.stamp)) if exhibit.stamp else ""
    ours = {markup.style_ids["ExhibitRunning"], markup.style_ids["ExhibitStamp"]}
    for header, footer in kinds:
        for part, line in ((header, header_line), (footer, footer_line)):
            is_new = part.is_linked_to_previous
            if line or not is_new:
                element = part.part.element
                # An earlier exhibit may be the template, and its report number is not this one's.
                kept = [each for each in element if not is_new and getattr(each, "style", None) not in ours]
                element[:] = [*kept, *_parse(line)] or [*_parse("<w:p/>")]


def _parse(blocks: str) -> Any:
    return parse_xml(f"<w:body {nsdecls('w')}>{blocks}</w:body>")


def _saved(document: Document) -> bytes:
    """Without the time of saving, so that the same run gives the same bytes."""
    stamped, timeless = io.BytesIO(), io.BytesIO()
    document.save(stamped)
    with ZipFile(stamped) as source, ZipFile(timeless, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return timeless.getvalue()
