from dataclasses import replace
from itertools import pairwise

import docx
import pytest
from docx.shared import Mm
from docx.table import Table

from mpe_bench.assessment import assess
from mpe_bench.errors import OutputError
from mpe_bench.report.output import write_report
from tests.report import printed, runs


def captioned_tables(document):
    return {
        before.text.partition("\u2002")[2]: block
        for before, block in pairwise(document.iter_inner_content())
        if isinstance(block, Table) and block.style.name == "Exhibit Table"
    }


def texts(table):
    return [[printed.tidy(cell.text) for cell in dict.fromkeys(row.cells)] for row in table.rows]


def text_of(part):
    return "\n".join(paragraph.text for paragraph in part.paragraphs)


def on_template(run, template, folder):
    path = folder / "exhibit.docx"
    run = runs.with_device(run, report=replace(run.device.report, template=str(template)))
    warnings = write_report(assess(run), path)
    return docx.Document(path), warnings


@pytest.mark.parametrize("name", ["simulated", "gateway", "tag"])
def test_tables_match_the_json(written, name):
    tables = captioned_tables(docx.Document(written(name, ".docx")))
    read = {printed.tidy(caption): texts(table) for caption, table in tables.items()}
    printed.check_tables(read, printed.result_of(written, name))


def test_it_has_real_styles_repeating_headings_and_described_pictures(written):
    document = docx.Document(written("gateway", ".docx"))
    styles = {paragraph.style.name for paragraph in document.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Caption"} <= styles
    tables = captioned_tables(document).values()
    assert len(tables) > 10
    assert all(table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for table in tables)
    pictures = document.element.xpath("//wp:docPr")
    assert len({picture.get("id") for picture in pictures if picture.get("descr")}) == len(pictures) == 2


def test_every_page_is_identified_numbered_and_stamped(written):
    (page,) = docx.Document(written("simulated", ".docx")).sections
    assert "SIMULATED" in text_of(page.header)
    assert "EX-2026-0142" in text_of(page.footer) and "XXX-AP300" in text_of(page.footer)
    assert page.footer._element.xpath(".//w:instrText/text()") == ["PAGE", "NUMPAGES"]
    assert not text_of(docx.Document(written("gateway", ".docx")).sections[0].header)


def test_users_text_stays_text(written):
    document = docx.Document(written("awkward", ".docx"))
    assert next(each.text for each in document.paragraphs if each.style.name == "Subtitle") == runs.AWKWARD
    assert texts(captioned_tables(document)["Conducted power"])[2][:2] == [runs.AWKWARD] * 2


def test_the_labs_template_gives_letterhead_and_styles_but_not_its_old_text(tmp_path):
    template = docx.Document()
    page = template.sections[0]
    page.left_margin = page.right_margin = Mm(35)
    page.different_first_page_header_footer = True
    page.header.paragraphs[0].text, page.first_page_header.paragraphs[0].text = "Letterhead", "Cover"
    template.styles["Heading 1"].font.name = "Arial"
    template.add_paragraph("An old verdict")
    template.save(tmp_path / "lab.docx")

    document, (warning,) = on_template(replace(runs.tag(), simulated=True), tmp_path / "lab.docx", tmp_path)

    (page,) = document.sections
    assert text_of(page.header).startswith("Letterhead\nSIMULATED")
    assert text_of(page.first_page_header).startswith("Cover\nSIMULATED")
    assert "XXX-TAG1" in text_of(page.first_page_footer)
    assert document.styles["Heading 1"].font.name == "Arial"
    assert document.styles["Exhibit Cell"].font.name == "Times New Roman"  # the columns are cut to fit it
    assert "An old verdict" not in text_of(document) and "left out" in warning
    room = page.page_width - page.left_margin - page.right_margin
    assert max(sum(column.width for column in table.columns) for table in document.tables) <= room


def test_an_earlier_exhibit_as_template_leaves_its_identity_behind(written, tmp_path):
    document, _ = on_template(runs.tag(), written("simulated", ".docx"), tmp_path)
    (page,) = document.sections
    assert not text_of(page.header)
    assert "XXX-TAG1" in text_of(page.footer) and "XXX-AP300" not in text_of(page.footer)


@pytest.mark.parametrize(("content", "cause"), [(None, "lab.docx: "), (b"plain text", "not a Word document")])
def test_a_bad_template_is_named(tmp_path, content, cause):
    if content:
        (tmp_path / "lab.docx").write_bytes(content)
    with pytest.raises(OutputError, match=rf"report\.template.*{cause}"):
        on_template(runs.tag(), tmp_path / "lab.docx", tmp_path)
