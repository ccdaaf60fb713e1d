"""Figures printed in public filings and manuals, model-transcribed. Each names its source."""

import json

import pytest

from mpe_bench.audit import audit_table
from mpe_bench.errors import InputError
from tests.audit.tables import HEADINGS, audit_row, audit_text, wrong

RIGHT = {
    "FCC ID C3K1410, report 09U12932-7A": "Mode,Band,MPE,Output,Antenna,FCC Power,IC Power\n"
    ",,Distance,Power,Gain,Density,Density\n,,(cm),(dBm),(dBi),(mW/cm^2),(W/m^2)\n"
    "FHSS,2.4 GHz,20.0,3.56,5.00,0.0014,0.0143",
    "FCC filing for a 2.4 GHz WLAN with a -9.2 dBi antenna": "Band,Mode,Separation Distance (m),"
    "Output Power (dBm),Antenna Gain (dBi),FCC Power Density (mW/cm²)\n"
    "2.4 GHz,WLAN,0.20,12.62,-9.20,0.000437",
    "FCC filing, ETC report 10-01-MAS-024-07": "Operation Frequency,Distance,Maximum Peak Output Power,"
    "Antenna Gain (dBi),Power Density (mW/cm²),Limit (mW/cm²)\n(MHz),(cm),(mW),,,\n"
    "2405,20,1.122,5.0,0.000705867,1",
    "FCC filing for Bluetooth beside WWAN": "Exposure Environment,"
    "General Population / Uncontrolled Exposure\n"
    "Separation Distance (cm),20\nFrequency Range (MHz),RF Output Power (dBm),Antenna Gain (dBi),"
    "EIRP Power (dBm),PD (S) (mW/cm²),Limit (mW/cm²)\n2400-2483.5,14.52,3.3,17.82,0.012,1",
    "FCC ID KA2MG112AA1": "Frequency (MHz),Gain (numeric),Power (mW),Density at 20 cm (mW/cm2),Limit\n"
    "2452,1.995(3dBi),406.4( 26.09dBm),0.16,1",
    "FCC ID RFFCPD0401": "P (mW);G (dBi);G (numeric);S (W/m2);Safe distance (cm)\n1,86;4;2,51;10;0,61",
    "FCC ID RI7UC864G": "Prediction frequency,824,MHz\nOutput power,32.13,dBm\nDuty cycle,25,%\n"
    "Output power,408.262987,mW\nAntenna gain(typical),3,dBi\nAntenna gain,1.995262315,(numeric)\n"
    "Prediction distance,20,cm\nMPE limit,0.549333333,mW/cm^2\nPower density,0.162058,mW/cm^2\n"
    "Maximum allowable antenna gain,8.301657993,dBi\nMargin,5.301657993,dB",
    "FCC ID 2AB3E-IPA19C": "Frequency (MHz),Power (dBm),Power (mW),Min. Distance (mm),Calc. thresholds,"
    "SAR limit,"
    "Result\n2402,0.52,1.127,5,0.35,3.0,Pass",
    "Radio Activity KA900 manual, page 8": "Band (MHz);Power (W);Tolerance (%);Gain (dBi);Safe distance (m)\n"
    "150-174;25;20;8;2,75\n407-470;25;20;8;2,36\n806-941;25;20;8;1.67",
}


@pytest.mark.parametrize("source", RIGHT)
def test_right_tables_agree(tmp_path, source):
    audit = audit_text(tmp_path, RIGHT[source])
    assert audit.agrees
    assert all(row.checks for row in audit.rows)


def test_the_gain_behind_a_three_chain_filing(tmp_path):
    """An FCC and RSS-102 Issue 2 filing for an 802.11n access point, which states 5.0 dBi."""
    text = (
        '"Radio Mode, Channel & Frequency",,,Power Output (dBm),,,Total Power (mW),Total Power (dBm),'
        "Power Density (mW/cm²),Limit (mW/cm²)/(W/m²)\n,,,Chain 0,Chain 1,Chain 2\n"
        "802.11b,1,2412,23.01,23.06,23.04,603.66,27.81,0.758,1/10\n"
        ",6,2437,23.03,23.07,23.03,604.59,27.81,0.759,1/10\n"
        "802.11n 40,7,2452,22.09,22.03,22.13,484.70,26.85,0.608,1/10\n"
    )
    for row in audit_text(tmp_path, text, gain="5.0 dBi", distance="20 cm", rules="fcc,ised-2").rows:
        assert wrong(row) == {"density": ["other-gain"]}
        (check,) = [check for check in row.checks if not check.agrees]
        assert (round(check.implied_gain_dbi, 1), check.direction, check.unsafe) == (8.0, "high", False)
        assert not row.verdict_changes
    assert audit_text(tmp_path, text, gain="8 dBi", distance="20 cm").agrees


WRONG = {
    "FCC ID 2ABCB-RPI32": (
        {"frequency_mhz": 2462, "erp_mw": 118.89, "limit_mw_cm2": "0.6", "safe_distance_cm": "5.1"},
        {},
        {"limit": ("wrong-limit", 1), "safe-distance": ("wrong-limit", 3.94)},
    ),
    "FCC ID MTFGSMUSDUAL": (
        {"frequency_mhz": 848.8, "erp_dbm": 32.4, "limit_mw_cm2": "2.83", "safe_distance_cm": "7.0"},
        {"population": "occupational"},
        {"safe-distance": ("erp-for-eirp", 8.955)},
    ),
    "FCC ID 2AL3B-ESP-M": (
        {
            "frequency_mhz": 2412,
            "power_dbm": "12.0±1",
            "gain_dbi": 1,
            "gain_numeric": "1.12",
            "density_mw_cm2": "0.00445",
        },
        {"distance": "20cm"},
        {"gain": ("gain-as-voltage", 1.259), "density": ("gain-as-voltage", 0.004997)},
    ),
    "FCC ID SBRFL8310": (
        {
            "frequency_mhz": 5800,
            "power_w": 0.05,
            "gain_dbi": 30.1,
            "distance_cm": 428.78,
            "density_w_m2": "0.1602",
        },
        {},
        {"density": ("other-gain", 0.2215)},
    ),
    "Radio Activity KA900 manual, page 8": (
        {"frequency_mhz": "406.1-470", "power_w": 25, "gain_dbi": 9.1, "safe_distance_m": "3.2"},
        {"rules": "ised-5", "tolerance": "20 %"},
        {"safe-distance": ("tolerance-left-out", 3.496)},
    ),
}


@pytest.mark.parametrize("source", WRONG)
def test_wrong_rows_are_explained(tmp_path, source):
    cells, options, expected = WRONG[source]
    checks = [check for check in audit_row(tmp_path, cells, **options).checks if not check.agrees]
    assert {
        check.quantity: (check.slips[0].code, pytest.approx(check.recomputed, rel=1e-3)) for check in checks
    } == expected


def test_whole_filings_as_text(shared):
    *paths, last = sorted((shared / "exhibits").iterdir())
    three_chains = paths.pop()
    assert all(audit_table(path).agrees for path in (*paths, last))
    rows = audit_table(three_chains, gain="5dBi", distance="20cm").rows
    assert [round(check.implied_gain_dbi, 1) for row in rows for check in row.checks if not check.agrees] == [
        8.0
    ] * 12


def test_the_collection_of_published_rows(shared, tmp_path):
    statuses = {}
    published = json.loads((shared / "data" / "published.json").read_text(encoding="utf-8"))["rows"]
    for row in published:
        given = row["inputs"] | row.get("assumed", {})
        if "frequency_high_mhz" in given:
            given["frequency_mhz"] = f"{given['frequency_mhz']}-{given['frequency_high_mhz']}"
        cells = {key: value for key, value in (given | row["published"]).items() if key in HEADINGS}
        options = {"rules": given.get("rules"), "population": given.get("tier")}
        if "stated_limit_w_m2" in given:
            options["limit"] = f"{given['stated_limit_w_m2']} W/m2"
        if "reflection_factor" in given:
            options["reflection"] = str(given["reflection_factor"])
        try:
            statuses[row["id"]] = audit_row(tmp_path, cells, **options).status
        except InputError:
            statuses[row["id"]] = "no table"
    judged = ("density", "limit", "safe_distance")
    for row in published:
        if (
            row["agrees"]
            and any(key.startswith(judged) for key in row["published"])
            and row["id"] != "britecell-6vm"
        ):
            assert statuses[row["id"]] == "agrees", row["id"]
        elif row["agrees"]:
            assert statuses[row["id"]] != "disagrees", row["id"]
        elif any(key.startswith(judged) for key in row["correct"]):
            assert statuses[row["id"]] == "disagrees", row["id"]
