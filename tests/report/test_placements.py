"""A distance per radio, both populations and SAR terms, from the device file to the exhibit."""

import csv
import html
import re

import pytest

from mpe_bench import api
from mpe_bench.cli.views.results import describe_run
from tests.lab import ROOT, codes

# At 5 mm and 2480 MHz, Pth is 2.7172 mW. 1 W into 0 dBi is 0.088419 mW/cm² at 30 cm.
TRACKER = """
device: {name: Example tracker}
exposure: {rules: [fcc], distance: 30 cm}
radios:
  - name: BLE
    measure: false
    antennas: [0 dBi]
    distance: 5 mm
    modes: [{name: LE, channels: [2480 MHz], target: 1.5 mW}]
  - name: LTE
    measure: false
    antennas: [0 dBi]
    modes: [{name: B2, channels: [1900 MHz], target: 1 W}]
"""
WITH_SAR = TRACKER.replace("  - name: LTE\n", "  - name: LTE\n    distance: 1 cm\n    sar: 0.64 W/kg\n")
# 50 W into 0 dBi at 150 MHz: 0.39789 mW/cm² at 1 m, against 0.2 and 1.0.
MOBILE = """
device: {name: Example mobile}
exposure: {population: [occupational, general], distance: 1 m}
radios:
  - {name: VHF, measure: false, antennas: [0 dBi], modes: [{name: FM, channels: [150 MHz], target: 50 W}]}
"""


def evaluated(lab, text, **options):
    return api.evaluate(lab.write("device.yaml", text), **options)


def exhibit(assessment, tmp_path):
    api.report(assessment, tmp_path / "exhibit.html")
    page = (tmp_path / "exhibit.html").read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def close(value):
    return pytest.approx(value, rel=1e-4)


def test_each_radio_has_its_distance_in_the_sum_the_claim_and_the_manual(lab, tmp_path):
    assessment = evaluated(lab, TRACKER)
    assert [each.ratio for each in assessment.results] == close([0.55204, 0.088419])
    assert assessment.simultaneous[0].ratio == close(0.64046)
    assert assessment.simultaneous[0].exemption_sum == close(0.64046)
    text = exhibit(assessment, tmp_path)
    assert "Evaluated at 0.5 cm for BLE and at 30 cm for LTE, the device complies" in text
    assert "BLE: keep at least 0.5 cm between" in text
    assert "LTE: keep at least 30 cm between" in text


def test_a_modes_distance_and_body_win_over_its_radios(lab, tmp_path):
    wrist = "modes: [{name: Wrist, channels: [2480 MHz], target: 5 mW, body: limb}, "
    far = "{name: Far, channels: [2480 MHz], target: 1 W, distance: 30 cm}, {name: LE"
    assessment = evaluated(lab, TRACKER.replace("modes: [{name: LE", wrist + far))
    assert [each.ratio for each in assessment.results[:3]] == close([0.73605, 0.088419, 0.55204])
    assert "BLE Wrist: keep at least 0.5 cm" in exhibit(assessment, tmp_path)


def test_no_distance_is_assumed_if_every_radio_has_one(lab):
    assert "distance-assumed" in codes(evaluated(lab, TRACKER.replace(", distance: 30 cm", "")))
    assert "distance-assumed" not in codes(evaluated(lab, WITH_SAR.replace(", distance: 30 cm", "")))


def test_a_table_that_states_less_than_a_radios_own_distance_is_refused(lab):
    device = MOBILE.replace("measure: false", "distance: 2 m").replace(", target: 50 W", "")
    table = "Radio,Mode,Frequency (MHz),Power (W),Distance (cm)\nVHF,FM,150,50,{}\n"
    assert evaluated(lab, device, powers=lab.write("far.csv", table.format(200))).verdict == "pass"
    with pytest.raises(api.InputError, match="over the limit"):
        evaluated(lab, device, powers=lab.write("near.csv", table.format(120)))


def test_a_table_that_states_more_power_than_a_sar_was_reported_for_is_refused(lab):
    device = MOBILE.replace("measure: false", "distance: 5 mm, sar: 1 W/kg").replace("50 W", "20 dBm")
    table = "Radio,Mode,Frequency (MHz),Power (dBm),Max tune-up power (dBm)\nVHF,FM,150,19.5,{}\n"
    assert evaluated(lab, device, powers=lab.write("same.csv", table.format(20))).verdict == "pass"
    with pytest.raises(api.InputError, match="over the limit"):
        evaluated(lab, device, powers=lab.write("more.csv", table.format(23)))


def test_a_reported_sar_is_shown_as_such(lab, tmp_path):
    assessment = evaluated(lab, WITH_SAR)
    assert (assessment.verdict, assessment.simultaneous[0].exemption_sum) == ("near", close(0.95204))
    text = exhibit(assessment, tmp_path)
    assert "This rests on an exemption for BLE and on a reported SAR for LTE." in text
    assert "from memory" in text


@pytest.mark.parametrize("key", ["distance: 5 mm", "body: limb", "target: 2 W", "tolerance: 2 dB"])
def test_a_mode_cannot_take_a_sar_that_was_reported_for_less(lab, key):
    device = WITH_SAR.replace("0.64 W/kg", "0.64 W/kg\n    target: 1 W\n    tolerance: 1 dB")
    with pytest.raises(api.InputError, match="can't take the radio's 'sar'"):
        evaluated(lab, device.replace("[1900 MHz], target: 1 W", f"[1900 MHz], {key}"))
    followed = device.replace("[1900 MHz], target: 1 W", f"[1900 MHz], {key}, sar: 0.7 W/kg")
    assert evaluated(lab, followed).results[1].sar_w_kg == 0.7


def test_both_populations_are_in_one_exhibit(lab, tmp_path):
    assessment = evaluated(lab, MOBILE)
    results = api.to_json(assessment)["results"]
    assert [(each["population"], each["verdict"], each["safe_distance_cm"]) for each in results] == [
        ("general", "fail", close(141.047)),
        ("occupational", "pass", close(63.078)),
    ]
    text = exhibit(assessment, tmp_path)
    assert "does not meet the FCC requirements for RF exposure of the general population." in text
    assert "141.1 cm for the general population and 63.1 cm for workers" in text
    text = exhibit(evaluated(lab, MOBILE.replace("1 m", "2 m")), tmp_path)
    assert "for RF exposure of the general population and of workers." in text
    assert "occupational use only" not in text


def test_the_wearable(lab, tmp_path):
    assessment = api.evaluate(ROOT / "configs" / "wearable" / "device.yaml")
    # 9 dBm at 2462 MHz: 7.9433/5 · √2.462 = 2.4927. 6 dBm at 2480 MHz: 3.9811/5 · √2.48 = 1.2539.
    [together] = assessment.simultaneous
    assert [each.sar_w_kg for each in together.members] == close([0.33236, 0.16718])
    assert (together.verdict, together.ratio) == ("pass", close(0.31222))
    assert "no-gain" not in codes(assessment.results[0])
    assert "2.5 (2.493)" in exhibit(assessment, tmp_path)
    api.report(assessment, tmp_path / "result.csv")
    assert api.audit(tmp_path / "result.csv").agrees


def test_gain_is_asked_for_where_a_rule_set_needs_it(lab):
    with pytest.raises(api.InputError, match="needs 'antennas'"):
        api.evaluate(ROOT / "configs" / "wearable" / "device.yaml", rules=["fcc-kdb-v06", "ised"])
    assert api.calc("2450MHz", power="4mW", distance="5mm", rules="fcc-kdb-v06").verdict == "pass"


BOTH = WITH_SAR.replace("rules: [fcc]", "rules: [fcc, fcc-kdb-v06], population: [general, occupational]")


def test_the_terminal_and_junit_tell_distances_and_populations_apart(lab, tmp_path):
    assessment = evaluated(lab, BOTH)
    lines = [" ".join(text.split()) for text, _ in describe_run(assessment)]
    assert lines[0].endswith("at 0.5 to 1 cm, general and occupational population")
    assert any("1 occupational fcc (reported-sar) 8.0 %" in line for line in lines)
    assert any(line.startswith("BLE + LTE general fcc 95.2 %") for line in lines)
    api.report(assessment, tmp_path / "result.xml")
    suites = re.findall(r'<testsuite name="([^"]+)"', (tmp_path / "result.xml").read_text(encoding="utf-8"))
    assert suites[:2] == ["fcc general", "fcc occupational"]


def test_the_export_has_each_rows_own_conditions_and_reads_back(lab, tmp_path):
    export = tmp_path / "result.csv"
    api.report(evaluated(lab, BOTH), export)
    rows = list(csv.DictReader(export.read_text(encoding="utf-8-sig").splitlines()))
    keys = ("population", "distance_cm", "reported_sar_w_kg", "simultaneous_verdict")
    assert [[row[key] for key in keys] for row in (rows[0], rows[5])] == [
        ["general", "0.5", "", "near"],
        ["occupational", "1.0", "0.64", "pass"],
    ]
    assert float(rows[2]["unrounded_exclusion_value"]) == close(0.47244)  # 1.5/5 · √2.48
    assert evaluated(lab, BOTH.replace("    measure: false\n", ""), powers=export).verdict == "near"
    assert api.audit(export).agrees
    api.report(evaluated(lab, BOTH), workbook := tmp_path / "result.xlsx")
    assert evaluated(lab, BOTH.replace("    measure: false\n", ""), powers=workbook).verdict == "near"
    assert api.audit(workbook).agrees
