"""Each message that suggests an option is followed, as a user would follow it."""

import re
from pathlib import Path

import pytest

from mpe_bench.cli.views.audit import describe
from mpe_bench.errors import InputError
from tests.audit.tables import audit_text, wrong

HEAD = "Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm)"
DENSITY = "Density (mW/cm2)"
TYPED = {"gain": "6 dBi", "distance": "20 cm", "frequency": "2412 MHz", "limit": "1 mW/cm2"}


def said(folder, text, **options):
    try:
        return describe(audit_text(folder, text, **options))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Power,Gain (dBi),Distance (cm),{DENSITY}\n20,6,20,0.0792", "has no unit"),
        (f"{HEAD},Density\n2412,20,6,20,0.0792", "has no unit"),
        ("f (MHz),P (W),G (dBi),S at 20 cm (W/m2),d (m)\n2412,0.1,6,0.792,0.5", "do not show which"),
        ("f (MHz),P (mW),G (dBi),Distance (mm),Limit (mW),Result\n2480,2,0,5,125,Pass", "do not show which"),
        (f"{HEAD},Separation (cm),{DENSITY}\n2412,20,6,20,30,0.0792", "could both be"),
        # The advice names column E, and another column is headed E.
        (f"{HEAD},Separation (cm),{DENSITY},E\n2412,20,6,20,30,0.0792,x", "could both be"),
        (
            "Band,Antenna,Site,P (W),G,S at 1 m (W/m2),Loss (dB),Cable loss (dB)\n"
            "4.9 GHz,Panel,roof,0.1,22 dBi,1.26,1,0",
            "could both be",
        ),
        (f"{HEAD},Reflector factor,{DENSITY}\n2412,20,6,20,1,0.0792", "not understood"),
        (f"{HEAD},{DENSITY},Result\n2412,20,6,20,0.0792,see 4.2", "neither pass nor fail"),
        (f"{HEAD},Max tune-up power (dBm),{DENSITY}\n2412,23,6,20,20,0.0792", "above the tune-up maximum"),
        (f"{HEAD},,{DENSITY}\n2412,20,6,20,7,0.0792", "no heading"),
    ],
)
def test_each_advised_column_settles_the_matter_and_one_gives_agreement(tmp_path, text, message):
    first = said(tmp_path, text)
    assert message in first
    advised = re.findall(r'--column "([^"]+)"', first)
    for option in advised:
        assert message not in said(tmp_path, text, columns=[option])
    assert any("1 of 1 row in agreement" in said(tmp_path, text, columns=[option]) for option in advised)


@pytest.mark.parametrize(
    "text",
    [
        f"Power (dBm),{DENSITY}\n20,0.0792",
        "Power (dBm),MPE ratio\n20,0.0792",
        "Power (dBm),EIRP (dBm),Safe distance (cm)\n20,26,5.63",
        "Power (dBm),Allowed gain (dBi)\n20,17.0",
        "Power (dBm),Pth (mW)\n20,3060",
    ],
)
def test_the_options_that_a_row_is_said_to_need_are_enough(tmp_path, text):
    needed = re.findall(r"\(--([a-z]+)\)", said(tmp_path, text))
    assert needed
    assert audit_text(tmp_path, text, **{name: TYPED[name] for name in needed}).agrees


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"{HEAD},{DENSITY}\n2412,20,6,20,0.2028", {}),
        (f"{HEAD},Limit (W/m2)\n2412,20,6,20,10", {"rules": "ised"}),
        (f"{HEAD},Limit (W/m2)\n2412,20,6,20,5.37", {}),
        (f"Ant 1 (dBm),Ant 2 (dBm),Distance (cm),{DENSITY}\n20,20,20,0.1258", {"gain": "5 dBi, 5 dBi"}),
    ],
)
def test_the_option_that_a_slip_names_gives_agreement(tmp_path, text, options):
    name, value = re.search(r"\(--([a-z]+) ([\w-]+)\)", said(tmp_path, text, **options)).groups()
    assert audit_text(tmp_path, text, **(options | {name: value})).agrees


def test_a_figure_that_fits_neither_role_is_accused_only_once_the_user_has_chosen(tmp_path):
    text = f"{HEAD},MPE (mW/cm2),{DENSITY}\n2412,20,6,20,0.5,0.0792"
    assert audit_text(tmp_path, text).rows[0].status == "unchecked"
    advised = re.findall(r'--column "([^"]+)"', said(tmp_path, text))
    rows = [audit_text(tmp_path, text, columns=[option]).rows[0] for option in advised]
    assert [list(wrong(row)) for row in rows] == [["density"], ["limit"]]


def test_the_advised_label_says_which_rows_a_total_adds(tmp_path):
    rows = "WLAN,2412,27,3,20,0.1989\nBT,2402,17,3,20,0.0199\nLTE,900,24,2,20,0.132"
    text = f'Mode,{HEAD},Ratio\n{rows}\n"Total",,,,,0.331'
    label = re.search("with the label '(.*)'", said(tmp_path, text))[1]
    assert audit_text(tmp_path, text.replace("Total", label)).agrees


def test_a_table_without_headings_is_read_by_letters(tmp_path):
    text = "2412,20,6,20,0.0792"
    advised = re.findall(r'--column "([^"]+)"', said(tmp_path, text))
    rest = ["C=gain:dBi", "D=distance:cm", "E=density:mW/cm2"]
    assert audit_text(tmp_path, text, columns=[*advised, *rest]).agrees


@pytest.mark.parametrize("column", ["D (m)", "Recommended Distance (m)"])
def test_either_distance_beside_a_column_headed_g_may_be_left_out(tmp_path, column):
    text = (Path(__file__).parent / "cases" / "column-letter.csv").read_text(encoding="utf-8")
    assert audit_text(tmp_path, text, columns=[f"{column}=ignore"]).agrees
