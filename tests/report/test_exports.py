import csv
import json
import math
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from mpe_bench.assessment import assess
from mpe_bench.report.output import write_report
from mpe_bench.report.result_json import result_json
from tests.report import printed, runs

FIGURES = (
    *("total_mw", "total_dbm", "evaluated_dbm", "gain_dbi", "eirp_dbm", "density_mw_cm2", "e_field_v_m"),
    *("limit_mw_cm2", "ratio", "margin_db", "safe_distance_cm", "max_gain_dbi"),
)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheet_rows(path, name="Results"):
    headings, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def figures_of(result):
    chains = zip(result["chains"], result["chains_dbm"], strict=True)
    return {name: result[name] for name in FIGURES} | {f"chain{n}_dbm": level for n, level in chains}


def test_the_json_holds_what_a_hand_calculation_gives(written):
    result = printed.result_of(written, "one_row")
    assert (result["format"], result["run"], result["simulated"], result["verdict"]) == (1, 7, False, "pass")
    (only,) = result["results"]
    assert only["eirp_dbm"] == pytest.approx(15)
    assert only["density_mw_cm2"] == pytest.approx(10**1.5 / (4 * math.pi * 20**2))
    assert {"route", "compared_mw", "threshold_mw", "exempt"} <= only["exemptions"][0].keys()


def test_a_figure_that_is_not_finite_becomes_null():
    assessment = assess(runs.one_row())
    odd = replace(assessment, results=(assessment.results[0]._replace(ratio=math.nan, margin_db=math.inf),))
    (result,) = json.loads(json.dumps(result_json(odd), allow_nan=False))["results"]
    assert result["ratio"] is result["margin_db"] is None


def test_the_json_result_and_the_output_check_import_nothing_heavy():
    code = "import sys, mpe_bench.report.result_json, mpe_bench.report.output; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "matplotlib", "pydantic", "typst", "docx", "xlsxwriter"} & set(loaded.split())


@pytest.mark.parametrize("name", ["gateway", "troubled"])
def test_the_csv_has_every_digit_of_the_json(written, name):
    result = printed.result_of(written, name)
    for row, expected in zip(csv_rows(written(name, ".csv")), result["results"], strict=True):
        figures = figures_of(expected)
        assert {key: float(row[key]) if row[key] else None for key in figures} == figures
        assert (row["verdict"], row["run_verdict"]) == (expected["verdict"], result["verdict"])


@pytest.mark.parametrize("name", ["gateway", "troubled"])
def test_the_workbook_has_the_jsons_figures_as_numbers(written, name):
    results = printed.result_of(written, name)["results"]
    for row, expected in zip(sheet_rows(written(name, ".xlsx")), results, strict=True):
        for key, value in figures_of(expected).items():
            assert row[key] == (None if value is None else pytest.approx(value, rel=1e-14))
        assert row["verdict"] == expected["verdict"]


def test_the_workbook_keeps_void_readings_and_simultaneous_sums(written):
    (void,) = (row for row in sheet_rows(written("troubled", ".xlsx"), "Readings") if row["status"] == "void")
    assert (void["chain"], void["raw_dbm"]) == (1, -68) and "noise floor" in void["reason"]
    sums = [row["group_ratio"] for row in sheet_rows(written("gateway", ".xlsx"), "Simultaneous")[::2]]
    assert sums == pytest.approx(
        [group["ratio"] for group in printed.result_of(written, "gateway")["simultaneous"]]
    )


@pytest.mark.parametrize("name", ["gateway", "troubled", "inconclusive"])
def test_junit_has_a_case_per_result_and_is_green_only_for_a_pass(written, name):
    result = printed.result_of(written, name)
    root = ElementTree.parse(written(name, ".xml")).getroot()
    tags = {"pass": "system-out", "fail": "failure", "incomplete": "error", "inconclusive": "error"}
    outcomes = result["results"] + result["simultaneous"]
    for suite, rules in zip(root, result["conditions"]["rules"], strict=True):
        under = [each for each in outcomes if each["rules"] == rules]
        for (said,), expected in zip(suite.iter("testcase"), under, strict=True):
            assert said.tag == tags[expected["verdict"]]
            assert f"ratio={expected['ratio']} " in said.text
    assert int(root.get("tests")) == len(outcomes)
    assert int(root.get("failures")) == sum(each["verdict"] == "fail" for each in outcomes)


def test_junit_is_not_green_for_a_run_without_results(tmp_path):
    write_report(assess(runs.declared([])), tmp_path / "empty.xml")
    assert ElementTree.parse(tmp_path / "empty.xml").getroot().get("errors") == "1"


def test_a_simulated_run_says_so_in_every_export(written):
    assert {row["simulated"] for row in csv_rows(written("simulated", ".csv"))} == {"SIMULATED"}
    for sheet in openpyxl.load_workbook(written("simulated", ".xlsx")):
        assert any("SIMULATED" in row for row in sheet.values)
    for suffix in ".json", ".xml":
        assert b"SIMULATED" in written("simulated", suffix).read_bytes()
        assert b"SIMULATED" not in written("gateway", suffix).read_bytes()


def test_users_text_stays_text(written):
    assert csv_rows(written("awkward", ".csv"))[0]["mode"] == "'" + runs.AWKWARD
    cell = openpyxl.load_workbook(written("awkward", ".xlsx"))["Results"]["B2"]
    assert (cell.value, cell.data_type) == (runs.AWKWARD, "s")
    assert (
        ElementTree.parse(written("awkward", ".xml")).find(".//testcase").get("name").startswith(runs.AWKWARD)
    )
    assert printed.result_of(written, "awkward")["device"]["name"] == runs.AWKWARD
