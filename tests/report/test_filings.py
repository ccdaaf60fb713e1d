"""Allowed gains, paper, distances and the figures for Canada, in the exhibit and the exports."""

import csv
import io
from dataclasses import replace

import docx
import pytest

from mpe_bench import api
from mpe_bench.assessment import assess
from mpe_bench.report.document import Paragraph, Table, plain
from mpe_bench.report.exhibit import distances
from mpe_bench.report.exhibit.compose import compose
from tests.lab import ROOT
from tests.report import runs
from tests.report.printed import tidy
from tests.report.test_placements import MOBILE, TRACKER, WITH_SAR

MODULE = ROOT / "configs/cellular-module/device.yaml"


def table(assessment, caption):
    """Its rows and its note, or None."""
    for block in compose(assessment).blocks:
        if isinstance(block, Table) and caption in block.caption:
            return [[tidy(plain(cell)) for cell in row.cells] for row in block.rows], tidy(plain(block.note))
    return None


def statements(assessment):
    blocks = compose(assessment).blocks
    return [tidy(each.text) for each in blocks if isinstance(each, Paragraph) and each.style == "quote"]


def test_each_band_has_a_row_and_the_manual_takes_the_lowest(lab):
    module = api.evaluate(MODULE)
    rows, _ = table(module, "FCC: highest antenna gain")
    assert len(rows) == 9
    assert rows[3] == ["LTE 2", "1850–1910", "12.01", "12.00", "8.01", "8.01", "47 CFR 24.232(c)"]
    rows, _ = table(module, "Antenna gain for the manual")
    assert rows[5] == ["Cellular", "LTE 12", "699–716", "1.00", "6.61"]  # ISED's; the FCC allows 9.68
    english, french = statements(module)
    assert "at least 8 in (20 cm) between" in english
    assert "only one may have more than its evaluated gain" in english
    assert "au moins 20 cm entre" in french


def test_one_band_keeps_to_a_column():
    simple = assess(runs.one_row())
    assert table(simple, "highest antenna gain") is None
    rows, note = table(simple, "Antennas and the gain used")
    assert rows[0][-1] == "27.01"  # 37.01 dBm at 20 cm, less 10 dBm
    assert "transmit power were not judged" in note


@pytest.mark.parametrize(
    ("distance_cm", "unit", "evaluated", "in_manual"),
    [
        (184.0992, "cm", "184.1 cm", "185 cm"),
        (184.0992, "in", "6 ft 0.5 in (184.1 cm)", "6 ft 1 in (185 cm)"),
        (20.0, "in", "7.9 in (20 cm)", "8 in (20 cm)"),
        (8 * 2.54, "in", "8 in (20.4 cm)", "8 in (21 cm)"),
        (3 * 30.48, "in", "3 ft (91.5 cm)", "3 ft (92 cm)"),
        (121.9, "in", "4 ft (121.9 cm)", "4 ft (122 cm)"),
        (0.5, "in", "0.2 in (0.5 cm)", "0.2 in (0.5 cm)"),
        (0.251, "cm", "0.26 cm", "0.26 cm"),
    ],
)
def test_a_separation_is_rounded_up(distance_cm, unit, evaluated, in_manual):
    assert tidy(distances.separation(distance_cm, unit)) == evaluated
    assert tidy(distances.for_manual(distance_cm, unit)) == in_manual


@pytest.mark.parametrize(("distance", "safe"), [("2 m", "55.6"), ("12 ft", "4.7")])
def test_a_safe_distance_in_inches_or_feet(lab, distance, safe):
    # 50 W meets 0.2 mW/cm² at 141.05 cm: 55.53 in, or 4.63 ft.
    text = MOBILE.replace("1 m", distance) + "report: {distances: in}\n"
    rows, _ = table(api.evaluate(lab.write("device.yaml", text)), "general population: power density")
    assert rows[0][-2] == safe


def test_letter_paper(tmp_path):
    run = runs.one_row()
    letter = assess(runs.with_device(run, report=replace(run.device.report, paper="letter")))
    for name in "a.pdf", "a.docx", "a.html":
        api.report(letter, tmp_path / name)
    assert b"/MediaBox[0 0 612 792]" in (tmp_path / "a.pdf").read_bytes().replace(b"Box [", b"Box[")
    page = docx.Document(tmp_path / "a.docx").sections[0]
    assert (page.page_width.inches, page.page_height.inches) == (8.5, 11)
    assert "size: letter;" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_the_figures_for_canada(lab):
    rows, note = table(api.evaluate(MODULE), "This is not the form")
    # 34 dBm for a quarter of the time, over a sphere of 0.2 m.
    assert rows[0] == ["Cellular", "General public", "25", "0.2", "1.249", "Calculated", "Pass"]
    assert "Several transmitters at once: yes." in note
    assert table(assess(runs.one_row()), "This is not the form") is None


def test_canada_is_given_no_figure_that_was_not_found():
    [row], note = table(assess(runs.inconclusive()), "This is not the form")
    assert row[3:] == ["0.005", "N/A", "No exemption is shown", "Inconclusive"]
    assert "SAR: N/P" in note
    rows, _ = table(assess(runs.incomplete()), "This is not the form")
    assert (rows[0][4][0], rows[0][-1]) == ("≥", "Incomplete")


BOTH = "exposure: {rules: [fcc, ised], population: [occupational, general],"
OWN_EXPORTS = {
    "module": MODULE.read_text(encoding="utf-8"),
    "populations": MOBILE.replace("1 m", "2 m"),
    "distances": TRACKER.replace("exposure: {rules: [fcc],", BOTH),
    "far apart": TRACKER.replace("exposure: {rules: [fcc],", BOTH).replace("5 mm", "50 cm"),
    "limb": TRACKER.replace("distance: 5 mm", "distance: 5 mm\n    body: limb").replace("fcc", "fcc, ised"),
    "sar": WITH_SAR,
    "v06": WITH_SAR.replace("fcc", "fcc-kdb-v06"),
}


@pytest.mark.parametrize("name", OWN_EXPORTS)
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_our_own_export_reads_back_and_is_agreed_with(lab, tmp_path, name, suffix):
    device, export = lab.write("device.yaml", OWN_EXPORTS[name]), tmp_path / f"export{suffix}"
    first = api.evaluate(device)
    api.report(first, export)
    again = api.evaluate(device, powers=export)
    assert (again.verdict, again.allowed_gains) == (first.verdict, first.allowed_gains)
    assert api.audit(export).agrees


def test_the_export_has_the_gain_of_each_rows_mode(lab, tmp_path):
    api.report(api.evaluate(MODULE), tmp_path / "export.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "export.csv").read_text(encoding="utf-8-sig")))
    row = next(row for row in rows if (row["mode"], row["rules"]) == ("LTE 2", "fcc"))
    assert (row["mode_gain_allowed_dbi"], row["mode_gain_decided_by"]) == ("8.01", "power")
