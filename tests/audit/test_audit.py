"""The usual row: 100 mW into 6 dBi is 398.1 mW, which over 4π·20² = 5026.5 cm² is 0.07920 mW/cm²."""

import json
import math
import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mpe_bench.assessment import assess
from mpe_bench.audit import audit_table
from mpe_bench.cli.views.audit import describe
from mpe_bench.errors import InputError
from mpe_bench.report import csv_export
from tests.audit.tables import audit_row, audit_text, wrong
from tests.audit.test_published import RIGHT
from tests.power_tables import books
from tests.report import runs

BASE = {"frequency_mhz": 2412, "power_dbm": 20, "gain_dbi": 6, "distance_cm": 20}
CHAINS = {"frequency_mhz": 2412, "Ant 1 (dBm)": 20, "Ant 2 (dBm)": 20, "distance_cm": 20}
HEAD = "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm),Power density (mW/cm2),Result\n"


@pytest.mark.parametrize(
    ("heading", "right", "off"),
    [
        ("density_mw_cm2", "0.0799", "0.0801"),  # 1 %
        ("density_mw_cm2", "0.07", "0.09"),  # one printed unit
        ("density_mw_cm2", "0.07", "0.070"),
        ("density_mw_cm2", "7.9 x 10-2", "7.7E-02"),
        ("density_mw_cm2", "< 0.5", "<0.05"),
        ("density_mw_cm2", "0.0", "0.00"),
        ("Power density", "792 mW/m²", "792 µW/cm²"),
        ("E field (V/m)", "17.28", "17.9"),
        ("eirp_dbm", "26.04", "26.05"),
        ("erp_mw", "242.7", "398.1"),
        ("power_mw", "100", "120"),
        ("gain_numeric", "3.98", "3.5"),
        ("limit_w_m2", "10", "5.37"),
        ("Limit (V/m)", "61.4", "137"),
        ("MPE ratio", "0.079", "0.79"),
        ("% of limit", "7.9", "0.079"),
        ("margin_db", "11.01", "11.2"),
        ("safe_distance_cm", "5.63", "20"),
        ("Minimum distance (cm)", "20", "4"),
        ("max_gain_dbi", "17.0", "17.2"),
        ("threshold_mw", "3060", "2700"),
    ],
)
def test_each_kind_of_result(tmp_path, heading, right, off):
    assert audit_row(tmp_path, BASE | {heading: right}).status == "agrees"
    assert audit_row(tmp_path, BASE | {heading: off}).status == "disagrees"


@pytest.mark.parametrize(
    ("cells", "options", "slip"),
    [
        (BASE | {"density_mw_cm2": "0.1194"}, {}, "dbi-as-factor"),
        (BASE | {"density_mw_cm2": "0.0397"}, {}, "gain-as-voltage"),
        (BASE | {"density_mw_cm2": "0.0199"}, {}, "gain-left-out"),
        (BASE | {"density_mw_cm2": "0.0483"}, {}, "erp-for-eirp"),
        (BASE | {"density_mw_cm2": "0.792"}, {}, "density-unit"),
        (BASE | {"density_w_m2": "0.0792"}, {}, "density-unit"),
        (BASE | {"density_mw_cm2": "0.01584"}, {}, "dbm-as-mw"),
        (BASE | {"density_mw_cm2": "0.2028"}, {}, "reflection"),
        (BASE | {"density_mw_cm2": "0.0997"}, {}, "other-gain"),
        (BASE | {"density_mw_cm2": "0.0792"}, {"tolerance": "1.5 dB"}, "tolerance-left-out"),
        (BASE | {"density_mw_cm2": "0.0792", "Max tune-up power (dBm)": 21}, {}, "tolerance-left-out"),
        (BASE | {"density_mw_cm2": "0.0792"}, {"duty": "1/8"}, "duty-left-out"),
        (BASE | {"density_mw_cm2": "0.0792"}, {"feed_loss": "1 dB"}, "loss-left-out"),
        (CHAINS | {"density_mw_cm2": "0.0629"}, {"gain": "5 dBi"}, "chain-left-out"),
        (CHAINS | {"density_mw_cm2": "0.1258"}, {"gain": ["5 dBi", "5 dBi"]}, "combining"),
        (BASE | {"limit_mw_cm2": "5"}, {}, "wrong-population"),
        (BASE | {"limit_mw_cm2": "1.608"}, {}, "wrong-limit"),
        (BASE | {"limit_w_m2": "10"}, {"rules": "ised"}, "superseded-limit"),
        (BASE | {"IC limit (W/m2)": "10"}, {}, "superseded-limit"),
        (BASE | {"power_dbm": 30, "safe_distance_cm": "7.96"}, {}, "wrong-population"),
        (BASE | {"frequency_mhz": 915, "limit_mw_cm2": "1"}, {}, "wrong-limit"),
    ],
)
def test_each_slip_is_named(tmp_path, cells, options, slip):
    (codes,) = wrong(audit_row(tmp_path, cells, **options)).values()
    assert codes[0] == slip


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ({"power_dbm": 20}, {"frequency": "2.412 GHz", "gain": "6 dBi", "distance": "0,2 m"}),
        (BASE | {"power_dbm": 18, "Tune-up power (dBm)": "19±1", "Max tune-up power (mW)": 100}, {}),
        (BASE | {"power_dbm": 18, "Max tune-up power (dBm)": 20, "tolerance_db": "±1"}, {}),
        (BASE | {"power_dbm": 27, "cable_loss_db": -1, "Duty factor (dB)": 6}, {}),
        (BASE | {"power_dbm": 13.98}, {"reflection": "full"}),
        (CHAINS | {"Ant 1 gain (dBi)": -0.02, "Ant 2 gain (dBi)": -0.02}, {}),
        (CHAINS | {"Ant 1 gain (dBi)": 1, "Ant 2 gain (dBi)": 2, "Directional gain (dBi)": 2.99}, {}),
        (CHAINS | {"gain_dbi": -0.02}, {"combining": "correlated"}),
        (CHAINS | {"gain_dbi": 1.99, "Max tune-up power (dBm)": 21}, {}),
        (CHAINS | {"gain_dbi": 2, "Max tune-up power (dBm)": 24}, {}),
        (
            {"Tx Power (dBm) per antenna": 20, "Number of Antennas (MIMO)": 2, "gain_dbi": 2.99},
            {"distance": "20cm"},
        ),
        ({"erp_dbm": 23.85, "distance_cm": 20}, {}),
        ({"power_dbm": 20, "eirp_dbm": 26, "distance_cm": 20}, {}),
        ({"Field at 3 m (dBµV/m)": 121.23, "distance_cm": 20}, {}),
    ],
)
def test_each_way_to_state_the_inputs(tmp_path, cells, options):
    row = audit_row(tmp_path, cells | {"density_mw_cm2": "0.0792"}, **options)
    assert (row.status, row.unchecked) == ("agrees", ())
    assert [check.recomputed for check in row.checks if check.quantity == "density"] == [
        pytest.approx(0.0792, rel=6e-3)
    ]


def test_values_above_the_table_and_merged_cells(tmp_path):
    text = (
        "RSS-102 Issue 5, controlled environment\nDistance: 20 cm\n"
        "Frequency (MHz),Power (dBm),Gain (dBi),S (W/m2),Limit (W/m2)\n2412,20,6,0.792,31.70\n"
        "2500,10,,0.0792,32.28\n"
    )
    assert audit_text(tmp_path, text).agrees


def test_the_rows_own_value_wins_and_says_so(tmp_path):
    row = audit_row(tmp_path, BASE | {"density_mw_cm2": "0.0792"}, gain="3 dBi")
    assert (row.status, row.notes) == ("agrees", ("The row's own gain was used, not the option's.",))


def test_a_changed_verdict(tmp_path):
    audit = audit_text(
        tmp_path, HEAD + "a,2412,32,6,20,0.629,Pass\nb,2412,32,6,20,1.255,Fail\nc,2412,32,6,20,1.255,Pass"
    )
    assert [(row.status, row.printed_verdict, row.verdict) for row in audit.rows] == [
        ("disagrees", "pass", "fail"),
        ("agrees", "fail", "fail"),
        ("disagrees", "pass", "fail"),
    ]
    text = describe(audit)
    assert "line 2 (a, 2412 MHz): DISAGREES" in text
    assert (
        "printed 0.629 mW/cm², recomputed 1.255 mW/cm²; 49.9 % too low, which understates the exposure"
        in text
    )
    assert "The verdict changes from pass to fail." in text
    assert "line 3 (b, 2412 MHz): agrees, and does not comply" in text


def test_rounding_does_not_hide_a_failure(tmp_path):
    row = audit_row(tmp_path, BASE | {"power_dbm": 31.03, "density_mw_cm2": "1.00"})
    assert (row.status, wrong(row), row.verdict_changes) == ("disagrees", {}, True)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("b,2412,N/A,6,20,0.0792,", "needs a power"),
        ("b,2412,20,--,20,0.0792,", "--gain"),
        ("b,2412,20,6,0,0.0792,", "distance of 0"),
        ("b,2412,20,6,20,#REF!,", "'#REF!' is not a number"),
        ("b,2412,20,6,20,,", "no result"),
        ("b,2412,20,6,20,0.0792,maybe", "neither pass nor fail"),
        ("b,0.01,20,6,20,0.0792,Pass", "the verdict needs"),
        ("Worst case,,2O,6,20,0.0792,Pass", "not a power"),
    ],
)
def test_a_row_that_cannot_be_checked_never_agrees(tmp_path, row, reason):
    audit = audit_text(tmp_path, f"{HEAD}a,2412,20,6,20,0.0792,Pass\n{row}\n")
    assert ([row.status for row in audit.rows], audit.agrees) == (["agrees", "unchecked"], False)
    assert reason in audit.rows[1].unchecked[0]
    assert reason in describe(audit)


def test_a_limit_is_taken_as_printed_only_where_no_row_has_a_frequency(tmp_path):
    cells = BASE | {"frequency_mhz": "N/A", "density_mw_cm2": "0.0792", "limit_mw_cm2": "1.0"}
    assert audit_row(tmp_path, cells).status == "unchecked"
    del cells["frequency_mhz"]
    row = audit_row(tmp_path, cells)
    assert row.agrees
    assert "the limit was taken as printed" in row.notes[0]


def test_json(tmp_path):
    audit = audit_text(tmp_path, HEAD + "a,2412,20,6,20,0.0997,Pass")
    document = audit.to_json()
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert (document["format"], document["agrees"], document["counts"]["disagrees"]) == (1, False, 1)
    (check,) = document["rows"][0]["checks"]
    assert (check["printed"], check["direction"], check["slips"][0]["code"]) == (0.0997, "high", "other-gain")
    assert check["implied_gain_dbi"] == pytest.approx(7, abs=0.01)


def test_a_workbook_keeps_its_percentages_and_trailing_zeros(tmp_path):
    rows = [["Power (dBm)", "Gain (dBi)", "Duty cycle", "S at 20 cm (mW/cm2)"], *[[20, 6, 0.5, 0.03]] * 2]
    formats = {"C2": "0%", "C3": "0%", "D3": "0.0000"}
    (path := tmp_path / "t.xlsx").write_bytes(books.xlsx({"S": rows}, formats=formats))
    assert [row.status for row in audit_table(path).rows] == ["agrees", "disagrees"]


@pytest.mark.parametrize("run", [runs.one_row, runs.access_point, runs.gateway, runs.tag])
def test_our_own_export_agrees(tmp_path, run):
    (path := tmp_path / "export.csv").write_bytes(csv_export.render(assess(run())))
    audit = audit_table(path)
    assert audit.agrees, describe(audit)


@pytest.mark.parametrize(
    "option",
    [
        {"gain": "5"},
        {"distance": "0 cm"},
        {"rules": "fc"},
        {"population": "all"},
        {"duty": "8/1"},
        {"combining": "x"},
    ],
)
def test_a_bad_option_is_named(tmp_path, option):
    with pytest.raises(InputError, match=f"^--{next(iter(option))}: "):
        audit_text(tmp_path, HEAD + "a,2412,20,6,20,0.0792,Pass", **option)


def test_a_table_with_no_readable_row_is_bad_input(tmp_path):
    text = "Power,Gain (dBi),S at 20 cm (mW/cm2)\n20,6,0.0792\n"
    with pytest.raises(InputError, match=r"line 2, column A 'Power': '20' has no unit.*A=power:dBm"):
        audit_text(tmp_path, text)
    assert audit_text(tmp_path, text, columns=["A=power:dBm"]).agrees


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(-100, 500),
    st.integers(-100, 300),
    st.integers(20, 500),
    st.floats(0.1, 20),
    st.sampled_from([-1, 1]),
)
def test_any_error_is_measured_as_a_gain(tmp_path, power, gain, distance_cm, error_db, sign):
    density = 10 ** ((power + gain) / 100) / (4 * math.pi * distance_cm**2)
    cells = {"power_dbm": power / 10, "gain_dbi": gain / 10, "distance_cm": distance_cm}
    assert audit_row(tmp_path, cells | {"density_mw_cm2": f"{density:.2e}"}).agrees
    (check,) = audit_row(
        tmp_path, cells | {"density_mw_cm2": f"{density * 10 ** (sign * error_db / 10):.4e}"}
    ).checks
    assert (check.agrees, check.unsafe) == (False, sign < 0)
    assert check.implied_gain_dbi == pytest.approx(gain / 10 + sign * error_db, abs=1e-3)


def test_damaged_tables_give_an_audit_or_our_error(tmp_path):
    seeded, outcomes, path = random.Random(3), set(), tmp_path / "t.csv"
    pieces = [
        piece.encode() for piece in ("\n", ",", "-", "0", "e-999", "e99", "/", "(", "%", "dB", "\x1b", "²")
    ]
    for _ in range(600):
        path.write_bytes(books.mutated(seeded.choice([*RIGHT.values()]).encode(), seeded, pieces))
        try:
            audit = audit_table(path)
        except InputError:
            outcomes.add(None)
            continue
        outcomes.add(json.loads(json.dumps(audit.to_json(), allow_nan=False))["agrees"])
        assert describe(audit).replace("\n", "").isprintable()
    assert outcomes == {True, False, None}
