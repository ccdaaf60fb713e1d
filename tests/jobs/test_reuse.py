"""A reading belongs to the conditions that it was taken under."""

import math
import shutil
from pathlib import Path

import pytest

from mpe_bench import api
from tests.lab import CONSOLE, bench_keys, codes

SPHERE_CM2 = 4 * math.pi * 20**2
WITH_SETTING = CONSOLE | {"start": ["tx {mode} {frequency_mhz} {setting}"]}
SIM = ("--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")
SOURCES = [("--run", 1), ("--powers", "first.csv"), ("--powers", "first.xlsx")]


def one_channel(lab, gain=6, **keys):
    usual = {"chains": 1, "antennas": [f"{gain} dBi"], "target": None, "test_duty_cycle": "100 %"}
    lab.set_device(**usual | {"modes": [{"name": "m", "channels": [1]}]} | keys)


def test_a_trim_is_no_evidence_for_the_setting_that_it_replaced(lab):
    one_channel(lab, tolerance="1 dB", setting=63, setting_range={"min": 0, "max": 63})
    lab.set_bench("sensors", count=1, loss="30 dB", dut=WITH_SETTING)
    amplifier = {"setting": 40, "per_unit": "0.5 dB", "saturation": "45 dBm"}
    lab.set_scenario(transmit=[{"power": "25 dBm", "amplifier": amplifier}])
    assert lab.cli("trim", "device.yaml", *SIM, "--out", "t.csv", "--out", "t.yaml").code == 0
    for source in (("--powers", "t.csv"), ("--run", 1)):
        refused = lab.cli("evaluate", "device.yaml", *source)
        assert refused.code == 2 and "setting of WLAN m channel 1 was 48 and is now 63" in refused.err
        assert lab.cli("evaluate", "t.yaml", *source).code == 0
    # 36.5 dBm, 1 dB and 6 dBi are 445 % of the limit, less a little compression.
    assert lab.simulate().worst_ratio == pytest.approx(4.41, abs=0.02)


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ({"setting": 5}, {"setting": 6}, "setting of WLAN m channel 1 was 5 and is now 6"),
        ({}, {"setting": 6}, "was (none) and is now 6"),
        ({}, {"bandwidth": "40 MHz"}, "was 20 MHz and is now 40 MHz"),
        ({}, {"chains": 2, "antennas": ["0 dBi"] * 2}, "chain(s) 0 and is now keyed with 0, 1"),
        ({"band": "ble"}, {"band": "ble", "phy": "2M"}, "was 1M and is now 2M"),
    ],
)
def test_other_conditions_are_refused_unless_accepted_and_then_recorded(lab, before, after, message):
    one_channel(lab, **before)
    lab.cli("run", "device.yaml", *SIM, "--out", "first.csv", "--out", "first.xlsx")
    assert [lab.cli("evaluate", "device.yaml", *source).code for source in SOURCES] == [0, 0, 0]
    one_channel(lab, **after)
    for source in SOURCES:
        refused = lab.cli("evaluate", "device.yaml", *source)
        assert refused.code == 2 and message in refused.err and "--accept-changes" in refused.err
        assert lab.cli("evaluate", "device.yaml", *source, "--accept-changes").code in (0, 3)
        (note,) = (each for each in api.load_run().notes if each.code == "conditions-changed")
        assert message in note.text and note.prominent


def test_a_duty_correction_is_not_lowered_in_silence(lab):
    one_channel(lab, gain=9, test_duty_cycle="25 %")
    lab.set_scenario(transmit=[{"power": "29 dBm", "duty_cycle": "25 %"}])
    first = lab.simulate()
    assert (first.verdict, first.results[0].total_dbm) == ("fail", pytest.approx(29, abs=0.02))
    api.report(first, "first.csv")
    one_channel(lab, gain=9)
    with pytest.raises(api.InputError, match=r"was 6\.021 dB and would fall to 0\.000 dB"):
        api.evaluate(lab.device, run=first)
    assert api.evaluate(lab.device, powers="first.csv").verdict == "fail"
    accepted = api.evaluate(lab.device, run=first, accept_changes=True)
    assert accepted.results[0].total_dbm == pytest.approx(22.98, abs=0.02)
    api.report(api.evaluate(lab.device, run=accepted), "exhibit.html")
    assert "would fall to 0.000" in Path("exhibit.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("model", ["N1914A", "N9020A"])
def test_a_lower_test_duty_cycle_raises_the_powers_of_a_run_and_of_its_export(lab, model):
    one_channel(lab, test_duty_cycle="50 %")
    lab.set_bench(model=model)
    lab.set_scenario(transmit=[{"power": "15 dBm", "duty_cycle": "100 %"}])
    first = lab.simulate()
    api.report(first, "first.csv")
    one_channel(lab, test_duty_cycle="25 %")
    for source in ({"run": 1}, {"powers": "first.csv"}):
        raised_db = api.evaluate(lab.device, **source).results[0].total_dbm - first.results[0].total_dbm
        assert raised_db == pytest.approx(3.0103, abs=1e-3)


def test_any_table_with_a_setting_column_keeps_its_setting_through_the_log(lab):
    lab.write("powers.csv", "Frequency (MHz),Power setting,Power (dBm)\n2412,17.0,15\n")
    one_channel(lab, setting=17)
    assert api.evaluate(lab.device, powers="powers.csv").verdict == "pass"
    one_channel(lab)
    unstated = api.evaluate(lab.device, powers="powers.csv")
    api.report(unstated, "again.csv")
    one_channel(lab, setting=18)
    for source in ({"powers": "powers.csv"}, {"run": unstated}, {"powers": "again.csv"}):
        with pytest.raises(api.InputError, match="and is now 18"):
            api.evaluate(lab.device, **source)
        assert "other-setting" in codes(api.evaluate(lab.device, **source, accept_changes=True).results[0])


def test_an_assessment_from_another_log_is_not_taken_for_its_namesake(lab):
    elsewhere = api.measure(lab.device, sim=True, log="other.sqlite")
    lab.simulate()
    with pytest.raises(api.InputError, match="log="):
        api.evaluate(lab.device, run=elsewhere)
    assert api.evaluate(lab.device, run=elsewhere, log="other.sqlite").verdict == "pass"


def keyed_with(*start):
    return bench_keys(count=1, loss=["20 dB", "c.csv"], dut=CONSOLE | {"start": list(start)}, retries=0)


@pytest.fixture
def half_done(lab):
    """Channel 1 was read at 20 dBm after 'txpwr 20', and channel 6 is missing."""
    one_channel(lab, modes=[{"name": "m", "channels": [1, 6]}])
    lab.write("c.csv", "Frequency (MHz),Loss (dB)\n2400,1\n2500,1\n")
    lab.write("bench.yaml", keyed_with("txpwr 20", "tx {frequency_mhz}"))
    lab.set_scenario({"kind": "radio-off", "channel": 6}, power=[20])
    assert lab.simulate().verdict == "incomplete"
    lab.set_scenario(power=[10])


def test_resume_refuses_other_keying_commands(lab, half_done):
    lab.write("bench.yaml", keyed_with("txpwr 10", "tx {frequency_mhz}"))
    refused = lab.cli("resume", "--scenario", "scenario.yaml")
    assert refused.code == 2
    assert "keyed with 'txpwr 20; tx 2412' and is now keyed with 'txpwr 10; tx 2412'" in refused.err
    assert lab.cli("resume", "--scenario", "scenario.yaml", "--accept-changes").code == 0
    assert "bench-changed" in codes(api.evaluate(lab.device, run=1))


def test_a_radio_that_is_measured_again_whole_may_be_keyed_another_way(lab, half_done):
    lab.write("bench.yaml", keyed_with("txpwr 10", "tx {frequency_mhz}"))
    after = api.resume(remeasure="chain=0", scenario=lab.scenario)
    assert [each.total_dbm for each in after.results] == pytest.approx([10, 10], abs=0.02)
    assert "bench-changed" not in codes(after)


def test_resume_refuses_another_switch_port(lab, half_done):
    keys = keyed_with("txpwr 20", "tx {frequency_mhz}")
    keys["chains"][0]["switch"]["port"] = 2
    with pytest.raises(api.InputError, match="was 1 of 'switch' and is now 2 of 'switch'"):
        api.resume(bench=lab.write("other.yaml", keys))


@pytest.mark.parametrize("gone", [["c.csv"], ["c.csv", "bench.yaml", "device.yaml"]])
def test_resume_finds_its_loss_files_in_the_log(lab, half_done, gone):
    for name in gone:
        (lab.folder / name).unlink()
    after = api.resume(scenario=lab.scenario)
    assert (after.verdict, after.run.readings[-1].loss_db) == ("pass", 21)


def test_a_log_of_the_first_release_is_compared_too(lab):
    shutil.copy(Path(__file__).parents[1] / "log/formats/format-1.sqlite", lab.log)
    run = api.load_run(1).run
    changed = run.file("bench").content.decode().replace("{frequency_mhz}", "{frequency_mhz} boost")
    with pytest.raises(api.InputError, match="boost"):
        api.resume(1, lab.write("changed.yaml", changed))
    assert [each.cause for each in run.readings] == [None, "bad", "bad", "bad"]
    assert {each.cause for each in api.load_run(3).run.readings} == {None, "trial"}


@pytest.mark.parametrize(("start", "code"), [("tx {frequency_mhz} {rate}", 2), ("tx {frequency_mhz}", 0)])
def test_values_count_as_far_as_they_are_sent(lab, start, code):
    one_channel(lab, values={"rate": 54})
    lab.set_bench(dut=CONSOLE | {"start": [start]})
    api.report(lab.simulate(), "first.csv")
    one_channel(lab, values={"rate": 6})
    assert lab.cli("evaluate", "device.yaml", "--run", 1).code == code
    assert (
        "were rate=54 and are now rate=6" in lab.cli("evaluate", "device.yaml", "--powers", "first.csv").err
    )


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"Frequency (MHz),{heading},Chain 0 (dBm),Chain 1 (dBm)\n2412,{{0}},15,15\n"
            for heading in ("Power Index", "Pwr Set", "Power setting (dBm)", "Test Software Setting")
        ),
        "Frequency (MHz),Chain 0 power setting,Chain 1 power setting,Chain 0 (dBm),Chain 1 (dBm)\n"
        "2412,17,{0},15,15\n",
        "Frequency (MHz),Chain,Setting,Power (dBm)\n2412,0,17,15\n2412,1,{0},15\n",
    ],
)
def test_a_setting_is_found_however_a_table_gives_it(lab, table):
    one_channel(lab, chains=2, antennas=["0 dBi"] * 2, setting=17)
    assert api.evaluate(lab.device, powers=lab.write("t.csv", table.format(17))).verdict == "pass"
    with pytest.raises(api.InputError, match="10 and is now 17"):
        api.evaluate(lab.device, powers=lab.write("t.csv", table.format(10)))
