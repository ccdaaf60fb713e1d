"""A table's other columns against its verdict. At 20 cm and 3 dBi, 1 mW/cm² is reached at 34.01 dBm."""

import re

import pytest

from mpe_bench import api
from tests.lab import codes, device_keys
from tests.power_tables import books

HEAD = "Mode,Frequency (MHz),"
TWO = "Ant 1 (dBm),Ant 2 (dBm),"


def evaluate(lab, text, *columns, chains=1, **radio):
    lab.set_device(**{"antennas": ["3 dBi"] * chains, "modes": None, "target": None} | radio)
    return api.evaluate(lab.device, powers=lab.write("t.csv", HEAD + text), columns=columns)


@pytest.mark.parametrize(
    ("chains", "text", "message"),
    [
        (1, "Reading (dBm),Cable Loss (dB),Result (dBm)\nb,2412,14,21,35", "line 2, column E .* 35.00 dBm"),
        (1, "Reading (dBm),Cable Loss (dB)\nb,2412,14,-21", "plus column D .* 35.00 dBm"),
        (1, "Antenna,Power (dBm),Duty Factor (dB),Total Power (dBm)\nb,2412,Ant1,32,3,35", "35.00 dBm"),
        (2, TWO + "Total Corr'd Power (dBm)\nb,2412,29,29,35.01", "column E .* but 32.01 dBm"),
        (2, TWO + "Tune-up Power (dBm)\nb,2412,30,30,31.5", "31.50 dBm, but 30.00 dBm"),
        (2, TWO + "Ant 2 tune-up (dBm)\nb,2412,30,30,32", r"tune-up \(dBm\)=chain1"),
        (2, "Antenna,Reading (dBm),Result (dBm)\nb,2412,1,10,32\nb,2412,2,10,32", "32.00 dBm"),
        (1, "Measured Power (dBm),Max Tune-up Power (dBm)\nb,2412,33,35*", "35.00 dBm, but 33.00 dBm"),
        (1, "Power (dBm),Tolerance (dB)\nb,2412,33,2", r"35.00 dBm.*Tolerance \(dB\)=ignore"),
        (1, "Power (dBm),Tune-up Power (dBm),Tolerance\nb,2412,33,34±1,±1", "column D .* 35.00 dBm"),
        (1, "Power (dBm),Target (dBm),Tolerance (dBm)\nb,2412,30,33,±2", "35.00 dBm"),
        (1, "Power (dBm),Tune-up tolerance (dB)\nb,2412,30,34±1", "35.00 dBm"),
        (1, "Output Power (dBm),Output Power (mW)\nb,2412,20,100\nb,2437,20,5000", "line 3.* 36.99 dBm"),
        (1, "Output Power (dBm),Output Power (W)\nb,2412,15.3,3.39", "35.30 dBm"),
        (1, f"Power (dBm)\nb,2437,15\n\n{HEAD}Tune-up Power (dBm)\nb,2412-2462,36", "line 5.* 36.00 dBm"),
        (1, "Power (dBm),Antenna Gain (dBi)\nb,2412,30,12", "12.00 dBi, but 3.00 dBi"),
        (1, "Power (dBm),Distance (cm)\nb,2412,30,5", "5.00 cm, but 20.00 cm"),
    ],
)
def test_a_pass_that_the_table_contradicts_is_refused(lab, chains, text, message):
    with pytest.raises(api.InputError, match=message):
        evaluate(lab, text, chains=chains)
    assert not lab.log.exists()


def test_each_way_out_works(lab):
    text = "Reading (dBm),Result (dBm)\nb,2412,14,35"
    with pytest.raises(api.InputError, match=r"\(dBm\)=power.*\(dBm\)=ignore.*'target'"):
        evaluate(lab, text)
    assert evaluate(lab, text, "Result (dBm)=power").verdict == "fail"
    assert evaluate(lab, text, "Result (dBm)=ignore").verdict == "pass"
    assert evaluate(lab, text, target="34 dBm", tolerance="1 dB").verdict == "fail"


def test_a_harmless_excess_gets_one_logged_note_and_changes_no_number(lab):
    result = evaluate(lab, "Power (dBm),Tune-up Power (dBm)\nb,2412,15,16\nb,2437,15,18")
    (note,) = [note for note in api.load_run().notes if note.code == "table-states-more"]
    assert note.prominent
    assert "line 3, column D 'Tune-up Power (dBm)' states 18.00 dBm, but 15.00 dBm" in note.text
    assert result.results == evaluate(lab, "Power (dBm)\nb,2412,15\nb,2437,15").results


@pytest.mark.parametrize(
    ("text", "columns", "device"),
    [
        ("Power (dBm),EIRP (dBm),ERP (dBm),Limit (dBm),Margin (dB)\nb,2412,33,36,33.85,36,3", [], {}),
        ("Power (dBm),Power (W)\nb,2412,14.1,0.03", [], {}),
        ("Power (dBm),Max tune-up (dBm),Tolerance (dB)\nb,2412,31,33,4", [], {"tolerance": "2 dB"}),
        ("Reading (dBm),Loss (dB),Result (dBm)\nb,2412,9,21,30", ["E=power"], {}),
        ("Reading (dBm),Loss (dB),Power (dBm)\nb,2412,9,21,30", ["C=ignore"], {}),
        (TWO + "Total (dBm),Gain (dBi),Distance (cm)\nb,2412,15,15,18.1,3,25", [], {"chains": 2}),
        ("Antenna,Power (dBm),Result (dBm)\nb,2412,1,30,33\nb,2412,2,30,33", [], {"chains": 2}),
    ],
)
def test_what_agrees_goes_without_a_word(lab, text, columns, device):
    assert "table-states-more" not in codes(evaluate(lab, text, *columns, **device))


def test_an_unclear_cell_beside_the_power_stands_in_the_way_of_a_pass_only(lab):
    with pytest.raises(api.InputError, match="'3S' is unclear"):
        evaluate(lab, "Power (dBm),Tune-up (dBm)\nb,2412,15,3S")
    assert "table-cell-not-compared" in codes(evaluate(lab, "Power (dBm),Tune-up (dBm)\nb,2412,40,3S"))


def test_a_further_table_of_tune_up_powers_adds_only_the_rows_that_were_not_measured(lab):
    result = evaluate(lab, f"Power (dBm)\nb,2412,15\n\n{HEAD}Tune-up Power (dBm)\nb,2412,16\ng,2412,36")
    assert [(each.chains_dbm, each.verdict) for each in result.results] == [((15,), "pass"), ((36,), "fail")]


def test_a_sheet_of_measured_powers_comes_before_one_of_tune_up_powers(lab):
    lab.set_device(antennas=["3 dBi"], modes=None, target=None)
    sheets = {
        name: [["Frequency (MHz)", f"{name} power (dBm)"], [2412, dbm]]
        for name, dbm in (("Tune-up", 16), ("Measured", 15))
    }
    (lab.folder / "t.xlsx").write_bytes(books.xlsx(sheets))
    assert api.evaluate(lab.device, powers=lab.folder / "t.xlsx").results[0].chains_dbm == (15,)


def test_a_sum_that_would_go_over_the_limit_is_refused(lab):
    keys = device_keys(antennas=["3 dBi"], modes=None, target=None)
    keys["radios"].append(keys["radios"][0] | {"name": "Mesh"})
    table = "Radio,Frequency (MHz),Power (dBm),Tune-up (dBm)\nWLAN,2412,30,30\nMesh,2412,30,32.5\n"
    with pytest.raises(api.InputError, match=r"line 3.*the sum of WLAN \+ Mesh would be over the limit"):
        api.evaluate(lab.write("two.yaml", keys), powers=lab.write("t.csv", table))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_export_of_a_failure_passes_under_another_device_file_only_at_the_users_word(lab, name):
    failed = evaluate(lab, "Power (dBm)\nb,2412,30", antennas=["12 dBi"], tolerance="5 dB")
    api.report(failed, name)
    lab.set_device({"distance": "30 cm"}, antennas=["3 dBi"], modes=None, target=None)
    with pytest.raises(api.InputError, match=r"states 12.00 dBi, but 3.00 dBi") as refusal:
        api.evaluate(lab.device, powers=name)
    again = api.evaluate(lab.device, powers=name, columns=re.findall(r'"(\w+=ignore)"', str(refusal.value)))
    assert (failed.verdict, again.verdict) == ("fail", "pass")
    assert "table-states-more" not in codes(again)
