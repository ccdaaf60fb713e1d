"""27 dBm into 6 dBi gives 0.3969 mW/cm² at 20 cm, so 4.01 dB more is over the limit."""

import re

import pytest

from tests.audit.tables import audit_text

HEAD = "Mode,Frequency (MHz),Tune-up (dBm),Gain (dBi),Distance (cm),Power density (mW/cm2),Limit (mW/cm2)"
ROW = "b,2412,27,6,20,0.3969,1"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Ant 2 gain (dBi)", 12), ("Antenna", "Panel 12 dBi"), ("Remarks", "EIRP 39 dBm"), ("DG", 12)],
)
def test_a_column_with_which_the_row_would_fail_does_not_agree(tmp_path, heading, cell):
    text = f"{HEAD},{heading}\n{ROW},{cell}\n"
    (row,) = audit_text(tmp_path, text).rows
    assert row.status == "unchecked"
    assert audit_text(tmp_path, text, columns=re.findall('--column "(.*?)"', row.unchecked[0])).agrees


@pytest.mark.parametrize(
    ("line", "agrees"),
    [
        ("Antenna gain: 12 dBi", False),
        ("Separation distance: 10 cm", False),
        ("Tune-up tolerance: ±5 dB not included", False),
        ("Antenna gain: 3 dBi", True),
        ("Antenna gain: 8 dBi", True),
        ("Minimum distance: 12 cm", True),
        ("Distance between antennas: 5 cm", True),
        ("Measurement uncertainty: ±5 dB", True),
    ],
)
def test_a_line_counts_if_a_row_would_fail_with_it(tmp_path, line, agrees):
    assert audit_text(tmp_path, f"{HEAD}\n{ROW}\n\n{line}\n").agrees is agrees


def test_a_line_may_describe_another_row(tmp_path):
    assert audit_text(tmp_path, f"{HEAD}\n{ROW}\na,5180,21,12,20,0.3969,1\nAntenna gain: 12 dBi\n").agrees


@pytest.mark.parametrize("result", [",,1", ",N/A,1", ",,"])
def test_a_row_over_the_limit_does_not_agree_by_its_limit_alone(tmp_path, result):
    audit = audit_text(tmp_path, f"{HEAD}\n{ROW}\nn,2462,33,6,20{result}\n")
    assert [row.status for row in audit.rows] == ["agrees", "unchecked"]


@pytest.mark.parametrize(
    ("heading", "right", "wrong"), [("Margin (mW/cm2)", 0.6031, 0.9), ("Margin (%)", 60.3, 95)]
)
def test_a_margin_may_be_what_is_left_of_the_limit(tmp_path, heading, right, wrong):
    assert audit_text(tmp_path, f"{HEAD},{heading}\n{ROW},{right}\n").agrees
    (row,) = audit_text(tmp_path, f"{HEAD},{heading}\n{ROW},{wrong}\n").rows
    (check,) = (each for each in row.checks if not each.agrees)
    assert (check.recomputed, check.unsafe) == (pytest.approx(right, rel=1e-3), True)


@pytest.mark.parametrize(("margin", "agrees"), [(-0.580, True), (0.580, False), (-0.1, False), (0, False)])
def test_a_margin_below_zero_is_checked_too(tmp_path, margin, agrees):
    text = f"{HEAD},Margin (mW/cm2)\nb,2412,33,6,20,1.580,1,{margin:.3f}\n"
    assert audit_text(tmp_path, text).agrees is agrees
