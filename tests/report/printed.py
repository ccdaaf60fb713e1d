"""Holds the tables read back from an exhibit against the JSON result."""

import json
import re

import pytest

# Written out here, so that the test does not borrow the product's own titles and units.
TITLES = {
    "fcc": "FCC",
    "fcc-kdb-v06": "FCC (KDB 447498 D01 v06)",
    "ised-6": "ISED RSS-102 Issue 6",
    "eu": "EU",
}
PER_MW_CM2 = {"fcc": 1, "ised-6": 10, "eu": 10}


def tidy(text):
    return " ".join(text.split())


def squeezed(text):
    """For text that may have been broken anywhere."""
    return "".join(text.split())


def result_of(written, name):
    return json.loads(written(name, ".json").read_text(encoding="utf-8"))


def figure(cell):
    return float(cell.removesuffix("%"))


def results_caption(rules, result):
    subject = "power density" if result["conditions"]["distance_cm"] >= 20 else "exemption"
    return f"{TITLES[rules]}: {subject} at {result['conditions']['distance_cm']:g} cm"


def records(table):
    """From a heading row and the rest; a row that spans the table is left out."""
    headings, *rows = table
    return [dict(zip(headings, row, strict=True)) for row in rows if len(row) > 1]


def check_tables(tables, result):
    """`tables` maps a caption to rows of text."""
    first_rules = result["conditions"]["rules"][0]
    channels = [each for each in result["results"] if each["rules"] == first_rules]
    for row, expected in zip(records(tables["Conducted power"]), channels, strict=True):
        check_power(row, expected)
    for rules in result["conditions"]["rules"]:
        under = [each for each in result["results"] if each["rules"] == rules]
        for row, expected in zip(records(tables[results_caption(rules, result)]), under, strict=True):
            check_result(row, expected)
    sums = [
        row
        for caption, table in tables.items()
        if caption.endswith("transmitting together")
        for row in records(table)
        if row["Radio"] == "Sum"
    ]
    for row, group in zip(sums, result["simultaneous"], strict=True):
        assert figure(row["Share"]) == pytest.approx(100 * group["ratio"], abs=0.0501)
        assert 0 <= figure(row["Safe dist. cm"]) - group["safe_distance_cm"] < 0.1
        assert row["Verdict"].lower() == group["verdict"]


def check_power(row, expected):
    assert (row["Mode"], row["Channel"]) == (expected["mode"], expected["channel"])
    for chain, level_dbm in zip(expected["chains"], expected["chains_dbm"], strict=True):
        assert figure(row[f"Chain {chain} dBm"]) == pytest.approx(level_dbm, abs=0.00501)
    for heading, key in (
        ("Total mW", "total_mw"),
        ("Total dBm", "total_dbm"),
        ("Evaluated dBm", "evaluated_dbm"),
    ):
        assert figure(row[heading]) == pytest.approx(expected[key], abs=0.00501)


def check_result(row, expected):
    assert (row["Mode"], row["Channel"]) == (expected["mode"], expected["channel"])
    assert figure(row["Freq. MHz"]) == expected["frequency_mhz"]
    assert figure(row["Share"]) == pytest.approx(100 * expected["ratio"], abs=0.0501)
    assert 0 <= expected["margin_db"] - figure(row["Margin dB"]) < 0.01
    assert re.match("[a-z]+", row["Verdict"].lower())[0] == expected["verdict"]
    if expected["basis"] != "density":
        (exemption,) = (each for each in expected["exemptions"] if each["route"] == expected["basis"])
        assert figure(row["Power mW"]) == pytest.approx(exemption["compared_mw"], abs=0.00501)
        assert figure(row["Threshold mW"]) == pytest.approx(exemption["threshold_mw"], abs=0.00501)
        return
    for heading, key in ("Power dBm", "evaluated_dbm"), ("Gain dBi", "gain_dbi"), ("EIRP dBm", "eirp_dbm"):
        assert figure(row[heading]) == pytest.approx(expected[key], abs=0.00501)
    scale = PER_MW_CM2[expected["rules"]]
    unit = "mW/cm²" if scale == 1 else "W/m²"
    assert figure(row[f"Density {unit}"]) == pytest.approx(scale * expected["density_mw_cm2"], rel=0.005)
    assert figure(row[f"Limit {unit}"]) == pytest.approx(scale * expected["limit_mw_cm2"], rel=0.0005)
    assert 0 <= figure(row["Safe dist. cm"]) - expected["safe_distance_cm"] < 0.1
    if expected["rules"] == "eu":
        assert figure(row["E V/m"]) == pytest.approx(expected["e_field_v_m"], rel=0.0005)
