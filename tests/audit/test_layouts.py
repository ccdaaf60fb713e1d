"""Tables laid out as in public filings. A right one agrees, and a wrong one does not."""

from pathlib import Path

import pytest

from mpe_bench import api
from mpe_bench.assessment import assess
from mpe_bench.audit import audit_table
from mpe_bench.cli.views.audit import describe
from mpe_bench.report import csv_export, xlsx_export
from tests.audit.tables import agrees, audit_text, wrong
from tests.power_tables import books
from tests.report import runs

CASES = Path(__file__).parent / "cases"


def recomputed(audit):
    return {check.quantity: check.recomputed for check in audit.rows[-1].checks}


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        # 4.75 dBm is 2.985 mW, over 5026.5 cm².
        ("requirement.csv", {"distance": "20cm"}, {"density": 0.000594, "limit": 1}),
        # 100 W · 0.4 · 1.66 · 2.56 is 169.9 W, which gives 1 mW/cm² at 116.3 cm.
        (
            "station.csv",
            {"duty": "40%", "reflection": "ground"},
            {"density": 0.4044, "limit": 1, "safe-distance": 3.815},
        ),
        # 1.005 W, against 0.02619 · 5400^0.6834 W/m².
        ("distances.csv", {"rules": "ised"}, {"density": 1.999, "limit": 9.309, "safe-distance": 0.0927}),
        # 1.558 mW / 5 mm · √2.402.
        ("sar-table.csv", {"rules": "fcc-kdb-v06"}, {"exclusion-value": 0.483, "limit": 3}),
        # 777 / 1500 mW/cm² · 5026.5 cm² is 34.16 dBm.
        ("allowed-gain.csv", {"distance": "20cm"}, {"max-gain": 10.156}),
        ("allowed-gain.csv", {"distance": "20cm", "gain": "3dBi"}, {"max-gain": 10.156}),
        # 15.8 W gives 10 W/m² at 0.355 m.
        ("column-letter.csv", {}, {"limit": 10, "safe-distance": 0.3546}),
    ],
)
def test_a_right_case_agrees(name, options, right):
    audit = audit_table(CASES / name, **options)
    assert audit.agrees, describe(audit)
    assert recomputed(audit) == pytest.approx(right, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "options", "quantity", "right"),
    [
        ("second-sheet.xlsx", {}, "density", 1.580),  # 39 dBm over 5026.5 cm²
        ("tolerance-cell.csv", {"rules": "fcc-kdb-v06"}, "exclusion-value", 3.534),  # 11.22 mW / 5 · √2.48
        ("range-cells.csv", {}, "threshold", 2.717),  # Pth at 2480 MHz and 5 mm
    ],
)
def test_a_wrong_case_disagrees(name, options, quantity, right):
    audit = audit_table(CASES / name, **options)
    assert (audit.agrees, list(wrong(audit.rows[-1]))) == (False, [quantity])
    assert recomputed(audit)[quantity] == pytest.approx(right, rel=1e-3)


def test_sheets_are_chosen_by_name():
    path = CASES / "second-sheet.xlsx"
    assert audit_table(path, sheet="2.4G").agrees
    assert [row.agrees for row in audit_table(path, sheet=["2.4G", "5G"]).rows] == [True, False]


# 30, 20 and 26 dBm of EIRP at 20 cm are 0.1989, 0.0199 and 0.0792 mW/cm². At 900 MHz the limit is 0.6.
RADIOS = (
    "Radio,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm),"
    "Density (mW/cm2),Limit (mW/cm2),Ratio,Result\n"
    "WLAN,2412,27,3,20,0.1989,1,0.1989,Pass\nBT,2402,17,3,20,0.0199,1,0.0199,Pass\n"
    "LTE,900,24,2,20,0.0792,0.6,0.1320,Pass\n"
)
BARE = "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm)"
SAR = "Mode,Frequency (MHz),Max tune-up power (mW),Distance (mm)"
# A table with a gap for one figure, then the right figure and a wrong one.
LAYOUTS = {
    "total row": (RADIOS + "Total,,,,,,,{},Pass", "0.3508", "0.2508"),
    "total density": (RADIOS + "Sum,,,,,{},,,", "0.298", "0.398"),
    "total's limit": (RADIOS + "Total,,,,,,{},0.351,Pass", "1", "5"),
    "total's verdict": (RADIOS + "Total,,,,,,,0.351,{}", "Pass", "Fail"),
    "named sum": (RADIOS + "WLAN + LTE,,,,,,,{},Pass", "0.331", "0.219"),
    "two named sums": (RADIOS + "WLAN + BT,,,,,,,0.219,Pass\nWLAN + LTE,,,,,,,{},Pass", "0.331", "0.219"),
    "worst of each radio": (
        RADIOS + "WLAN,5180,17,3,20,0.0199,1,0.0199,Pass\nTotal,,,,,,,{},",
        "0.351",
        "0.172",
    ),
    "worst row": (RADIOS + "Worst case,,,,,{},,,", "0.1989", "0.0792"),
    "labelled sum": (RADIOS + "Total MPE ratio,{}", "0.351", "0.151"),
    "sum in a sentence": (RADIOS + "Simultaneous: 0.199 + 0.020 + 0.132 = {} < 1", "0.351", "0.251"),
    "sum as a percentage": (RADIOS + "The sum of the ratios is {} %.", "35.1", "25.1"),
    "sum column": (
        BARE + ",Ratio,Sum of ratios\nWLAN,2412,27,3,20,0.1989,{}\nLTE,900,24,2,20,0.132,",
        "0.331",
        "0.199",
    ),
    "repeated sum": (
        BARE + ",Ratio,Total,Limit\nWLAN,2412,27,3,20,0.1989,0.331,1\nLTE,900,24,2,20,0.132,{},1",
        "0.331",
        "0.132",
    ),
    "summary across": (
        RADIOS + "\nWLAN ratio,LTE ratio,Sum,Limit,Result\n0.199,0.132,{},1,Pass",
        "0.331",
        "0.231",
    ),
    "summary's term": (
        RADIOS + "\nWLAN ratio,LTE ratio,Sum,Limit,Result\n0.199,{},0.331,1,Pass",
        "0.132",
        "0.032",
    ),
    "summary down": (RADIOS + "\nRadio,MPE ratio\nWLAN,0.199\nLTE,0.132\nTotal,{}", "0.331", "0.231"),
    "chains and their total": (
        BARE + ",Density (mW/cm2)\nAnt 1,2412,17,3,20,0.0199\nAnt 2,2412,17,3,20,0.0199\nTotal,2412,{}",
        "20.01,3,20,0.0398",
        "17,3,20,0.0199",
    ),
    "a density for each antenna": (
        "Frequency (MHz),Ant 1 power (dBm),Ant 2 power (dBm),Ant 1 gain (dBi),Ant 2 gain (dBi),Distance (cm),"
        "Ant 1 density (mW/cm2),Ant 2 density (mW/cm2),Total density (mW/cm2)\n"
        "2412,27,24,3,2,20,0.1989,0.0792,{}",
        "0.2781",
        "0.1989",
    ),
    "MPE as the limit": (BARE + ",Pd (mW/cm2),MPE (mW/cm2)\nLTE,900,24,2,20,0.0792,{}", "0.6", "1.0"),
    "MPE as the result": (BARE + ",MPE (mW/cm2),Allowed (mW/cm2)\nLTE,900,24,2,20,{},0.6", "0.0792", "0.6"),
    "S and d": ("f (MHz),P (W),G (dBi),S (mW/cm2),d (cm)\n900,10,0,0.6,{}", "36.4", "30.0"),
    "a limit and d": ("f (MHz),P (W),G (dBi),Limit (mW/cm2),d (cm)\n900,10,0,0.6,{}", "36.4", "30.0"),
    "recommended distance": (
        "f (MHz),P (W),G (dBi),Safe distance (cm),Recommended distance (cm)\n900,10,0,36.4,{}",
        "50",
        "30",
    ),
    "numbers under Result": (BARE + ",Result,Limit (mW/cm2)\nLTE,900,24,2,20,{},0.6", "0.0792", "0.0592"),
    "a second title": (
        f"General population\n{BARE},Limit (mW/cm2)\na,900,24,2,20,0.6\n"
        f"Occupational\n{BARE},Limit (mW/cm2)\na,900,24,2,20,{{}}",
        "3.0",
        "0.6",
    ),
    # 16 mW / 5 mm · √2.45 is 5.009.
    "SAR of a limb": (SAR + ",Result,Limit,Verdict\nBT,2450,16,5,5.01,{},Pass", "7.5", "3.0"),
    "SAR limit": (SAR + ",Calculated value,Limit\nBT,2450,4,5,1.25,{}", "3.0", "5.0"),
    "both SAR limits": (SAR + ",Result,1-g SAR limit,10-g SAR limit\nBT,2450,4,5,{},3.0,7.5", "1.25", "1.05"),
    "estimated SAR": (SAR + ",Estimated SAR (W/kg),SAR limit (W/kg)\nBT,2450,4,5,{},1.6", "0.167", "0.067"),
    "threshold under Limit": (SAR + ",Limit (mW),Result\nBT,2480,2,5,{},Pass", "2.72", "27.2"),
    "verdict by the printed threshold": (SAR + ",Pth (mW),Result\nBT,2480,{},5,2.72,Pass", "2", "4"),
    "allowed gain": (
        "Frequency (MHz),Power (dBm),Distance (cm),Max gain by MPE (dBi)\n777,24,20,{}",
        "6",
        "11",
    ),
    "density at the allowed gain": (
        "Frequency (MHz),Power (dBm),Allowed gain (dBi),EIRP limit (dBm),S at 20 cm (mW/cm2)\n"
        "1850,24,6,30,{}",
        "0.199",
        "0.099",
    ),
    "sum of quotients": (RADIOS + "Conclusion: S1/L1 + S2/L2 + S3/L3 = {} < 1", "0.351", "0.151"),
    "other totals": (
        RADIOS + "Total number of channels: 11\nWLAN + BT = 0.199 + 0.020 = {}",
        "0.219",
        "0.119",
    ),
    "maximum beside the table": (RADIOS + "Maximum EIRP: {} dBm", "30", "40"),
    "magnetic field": (BARE + ",E (V/m),H (A/m)\na,2412,27,3,20,27.4,{}", "0.0726", "0.0126"),
    "SAR in words": (SAR + ",Calculated value,1-g SAR,SAR required\nBT,2450,16,≤5,5.01,3.0,{}", "Yes", "No"),
    "SAR by its formula": (SAR + ",(P/d)·√f,Limit\nBT,2450,4,5,{} < 3.0,3", "1.25", "0.25"),
    "SAR at a test distance": (
        "f (GHz),Power (mW),Test distance (mm),Result,Threshold\n2.45,4,5,{},3.0",
        "1.25",
        "1.5",
    ),
    "a mode with a plus": (
        "Mode,f (MHz),Power,Gain (dBi),S at 20 cm (mW/cm2)\n"
        "Ant 1,2412,17 dBm,3,0.0199\nAnt 1 + 2,2412,27 dBm,3,{}",
        "0.1989",
        "0.0199",
    ),
    "density over limit": (
        BARE
        + ",Density (mW/cm2),Density / Limit\nWLAN,2412,27,3,20,0.199,0.199\nLTE,900,24,2,20,0.079,0.132\n\n"
        "WWAN Density / Limit,WLAN Density / Limit,Σ (Density / Limit)\n0.132,0.199,{}",
        "0.331",
        "0.231",
    ),
    "measured above tune-up": (
        BARE + ",Max tune-up power (dBm),Density (mW/cm2)\na,2412,{},3,20,27,0.1989",
        "26.5",
        "29",
    ),
    "tolerance twice": (BARE + ",Tolerance (dB),Density (mW/cm2)\na,2412,26±1,3,20,{},0.1989", "1", "3"),
    "duty twice": (
        BARE + ",Duty (%),Duty factor (dB),Density (mW/cm2)\na,2412,30,3,20,50,{},0.199",
        "3.01",
        "0",
    ),
    "radiated beside EIRP": (BARE + ",EIRP (dBm),Radiated power (W)\na,2412,27,3,20,30,{}", "1.0", "4.0"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout(tmp_path, layout):
    text, right, off = LAYOUTS[layout]
    audit = audit_text(tmp_path, text.format(right))
    assert audit.agrees, describe(audit)
    assert not agrees(audit_text, tmp_path, text.format(off))


def test_a_sum_over_the_limit_changes_the_verdict(tmp_path):
    text = BARE + ",Ratio\nWLAN,2412,32,3,20,0.629\nLTE,1900,32,3,20,0.629\nTotal,,,,,0.629"
    total = audit_text(tmp_path, text).rows[-1]
    assert (total.status, total.printed_verdict, total.verdict) == ("disagrees", "pass", "fail")
    assert total.checks[0].recomputed == pytest.approx(1.258, abs=1e-3)


@pytest.mark.parametrize(
    ("densities", "slips"),
    [
        (("0.0397", "0.0281"), [["gain-as-voltage"], ["gain-as-voltage"]]),
        (("0.0397", "0.0397"), [["other-gain"], None]),  # 3 dBi on both
        (("0.0199", "0.0281"), [["other-gain"], ["other-gain"]]),
    ],
)
def test_a_slip_is_named_only_if_it_holds_on_every_row(tmp_path, densities, slips):
    text = BARE + ",Density (mW/cm2)\na,2412,20,6,20,{}\nb,2412,20,3,20,{}"
    assert [wrong(row).get("density") for row in audit_text(tmp_path, text.format(*densities)).rows] == slips


def test_no_gain_is_blamed_that_another_row_bears_out(tmp_path):
    text = BARE + ",Density (mW/cm2)\na,2412,20,6,20,0.0397\nb,2437,20,6,20,0.0792"
    assert wrong(audit_text(tmp_path, text).rows[0]) == {"density": []}


@pytest.mark.parametrize(
    "rows",
    [
        [["Total MPE ratio", 0.151]],
        [["Radio", "Ratio"], ["WLAN", 0.099]],
        [["Frequency (MHz)", "Level", "Density (mW/cm2)"], [5180, 36, 0.158]],
        [["WLAN", 5180, 36, 3, 20, 0.158]],
    ],
)
def test_a_hidden_sheet_of_another_kind_is_not_skipped(tmp_path, rows):
    main = [line.split(",") for line in RADIOS.splitlines()]
    (path := tmp_path / "t.xlsx").write_bytes(books.xlsx({"Main": main, "More": rows}, hidden=["More"]))
    assert (audit_table(path).agrees, audit_table(path, sheet="Main").agrees) == (False, True)


@pytest.mark.parametrize("run", [runs.access_point, runs.gateway, runs.tag])
def test_our_own_workbook_agrees(tmp_path, run):
    (path := tmp_path / "export.xlsx").write_bytes(xlsx_export.render(assess(run())))
    audit = audit_table(path)
    assert audit.agrees, describe(audit)


def test_the_sum_in_our_own_export_is_checked(tmp_path):
    assessment = assess(runs.gateway())
    text, ratio = csv_export.render(assessment).decode(), assessment.simultaneous[0].ratio
    assert not audit_text(tmp_path, text.replace(str(ratio)[:8], "0.000001")).agrees


@pytest.mark.parametrize(
    ("exposure", "target"),
    [
        ("distance: 20 cm, population: occupational", "20 dBm"),
        ("distance: 1 m, reflection: ground, rules: [fcc, ised, eu]", "30 dBm"),
        ("distance: 5 mm, body: limb, rules: [fcc, ised, eu, fcc-kdb-v06]", "3 dBm"),
        ("distance: 5 mm, rules: [fcc, ised, eu, fcc-kdb-v06]", "0 dBm"),
        ("distance: 20 cm", "33 dBm"),
    ],
)
def test_our_export_states_the_conditions_that_its_figures_rest_on(tmp_path, exposure, target):
    radio = "  - {{name: {}, antennas: [3 dBi], modes: [{{name: m, channels: [{} MHz], target: {}}}]}}\n"
    radios = radio.format("A", 2412, target) + radio.format("B", 915, target)
    (device := tmp_path / "d.yaml").write_text(
        f"device: {{name: x}}\nexposure: {{{exposure}}}\nradios:\n{radios}"
    )
    api.report(api.evaluate(device, log=tmp_path / "log.sqlite"), tmp_path / "export.csv")
    audit = api.audit(tmp_path / "export.csv")
    assert audit.agrees, describe(audit)
