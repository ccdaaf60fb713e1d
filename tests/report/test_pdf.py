import re
from dataclasses import replace
from functools import cache

import pytest
from pypdf import PdfReader

from mpe_bench.assessment import assess
from mpe_bench.errors import OutputError
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.report.output import write_report
from tests.report import printed, runs


@cache
def pages(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def pdf_of(run, folder):
    path = folder / "exhibit.pdf"
    return path, write_report(assess(run), path)


def lines_from(path, caption):
    lines = [printed.tidy(line) for page in pages(path) for line in page.splitlines()]
    return lines[next(n for n, line in enumerate(lines) if line.endswith(caption)) :]


def rows_of(lines, results, headings):
    """Each result with the cells that follow its mode and channel."""
    lines = iter(lines)
    for result in results:
        start = f"{result['mode']} {result['channel']} "
        cells = next(line for line in lines if line.startswith(start)).removeprefix(start).replace(" %", "%")
        yield (
            {
                "Mode": result["mode"],
                "Channel": result["channel"],
                **dict(zip(headings, cells.split(), strict=True)),
            },
            result,
        )


def test_results_match_the_json(written):
    result = printed.result_of(written, "gateway")
    for rules, unit, e_field in ("fcc", "mW/cm²", []), ("ised-6", "W/m²", []), ("eu", "W/m²", ["E V/m"]):
        headings = ["Freq. MHz", "Power dBm", "Gain dBi", "Loss dB", "EIRP dBm", *e_field, f"Density {unit}"]
        headings += [f"Limit {unit}", "Share", "Margin dB", "Safe dist. cm", "Verdict"]
        lines = lines_from(written("gateway", ".pdf"), printed.results_caption(rules, result))
        under = [each for each in result["results"] if each["rules"] == rules]
        assert len(under) == 7
        for row, expected in rows_of(lines, under, headings):
            printed.check_result(row, expected)


def test_chain_powers_match_the_json(written):
    channels = printed.result_of(written, "simulated")["results"][::2]
    headings = ["Freq.", *(f"Chain {n} dBm" for n in range(3)), "Total mW", "Total dBm", "Evaluated dBm"]
    assert len(channels) == 12
    for row, expected in rows_of(
        lines_from(written("simulated", ".pdf"), "Conducted power"), channels, headings
    ):
        printed.check_power(row, expected)


def test_every_page_is_identified_numbered_and_stamped(written):
    texts = pages(written("simulated", ".pdf"))
    for number, text in enumerate(texts, start=1):
        for mark in "SIMULATED", "EX-2026-0142", "FCC ID: XXX-AP300", f"Page {number} of {len(texts)}":
            assert mark in text
    assert "End of report" in texts[-1]
    assert "SIMULATED" not in "".join(pages(written("gateway", ".pdf")))


def test_a_long_table_repeats_its_headings_and_the_summary_keeps_to_the_first_page(tmp_path):
    first, *rest = pages(pdf_of(runs.large(75), tmp_path)[0])
    assert "Worst case of each radio" in first
    with_results = [text for text in rest if re.search(r"^MCS.* Pass", text, re.MULTILINE)]
    assert len(with_results) >= 3
    assert all("Verdict" in text for text in with_results)


def test_users_text_stays_text(written):
    text = printed.squeezed("".join(pages(written("awkward", ".pdf"))))
    assert text.count(printed.squeezed(runs.AWKWARD)) > 30


def test_a_character_that_no_font_has_is_spelled_out_with_a_warning(tmp_path):
    run = runs.one_row()
    run = runs.with_device(run, product=replace(run.device.product, name="Café 测试 \U0010fffd"))
    path, (warning,) = pdf_of(run, tmp_path)
    text = printed.squeezed(pages(path)[0])
    assert "no font" in warning and "[U+10FFFD]" in warning
    # With or without a CJK font on this computer, nothing is printed as a box.
    assert ("Café[U+6D4B][U+8BD5][U+10FFFD]" if "[U+6D4B]" in warning else "Café测试[U+10FFFD]") in text


SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="30" height="10"><rect width="30" height="10"/></svg>'


@pytest.mark.parametrize("content", [runs.logo("JPEG"), SVG], ids=["jpeg", "svg"])
def test_the_logo_is_on_the_first_page(content, tmp_path):
    path, _ = pdf_of(replace(runs.tag(), files=(InputFile("logo", "logo", content),)), tmp_path)
    (logo,) = PdfReader(path).pages[0].images
    assert logo.image.width == 3 * logo.image.height


@pytest.mark.parametrize("content", [b"", runs.logo()[:200], b"<svg"], ids=["empty", "cut", "svg"])
def test_a_damaged_logo_is_named(content, tmp_path):
    with pytest.raises(OutputError, match=r"report\.logo"):
        pdf_of(replace(runs.tag(), files=(InputFile("logo", "logo", content),)), tmp_path)
    assert not list(tmp_path.iterdir())
