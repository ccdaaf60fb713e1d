"""Declared targets, power tables and old readings, matched to the device file."""

import math

import pytest

from mpe_bench import api
from tests.lab import codes

HEAD = "mode,frequency_mhz,chain0_dbm,chain1_dbm,chain2_dbm\n"
ROWS = "b,2412,20,20,20\nb,2437,20,20,20\nb,2462,10,10,10\n"
SPHERE_CM2 = 4 * math.pi * 20**2


def from_table(lab, text, **options):
    return api.evaluate(lab.device, powers=lab.write("powers.csv", text), **options)


def test_declared_targets_are_evaluated_with_their_tolerance(lab):
    lab.set_device(target="20 dBm", tolerance="3 dB", antennas=["0 dBi"] * 3)
    result = api.evaluate(lab.device)
    assert result.results[0].density_mw_cm2 == pytest.approx(3 * 199.526 / SPHERE_CM2, rel=1e-5)
    assert api.load_run() == result


def test_each_chain_counts_at_the_greater_of_table_and_target(lab):
    results = from_table(lab, HEAD + ROWS).results
    assert [each.evaluated_dbm for each in results] == pytest.approx([24.771, 24.771, 19.771], abs=1e-3)


def test_the_table_supplies_modes_and_channels_that_the_file_leaves_out(lab):
    lab.set_device(modes=None, target=None)
    results = from_table(lab, HEAD + "g,2412,1,1,1\nn,2437,2,2,2\n").results
    assert [(each.mode, each.frequency_mhz) for each in results] == [("g", 2412), ("n", 2437)]


@pytest.mark.parametrize("rows", [ROWS[:32], ROWS.replace(",10\n", ",N/A\n")])
def test_a_target_never_stands_in_for_a_missing_row_or_cell(lab, rows):
    assert [each.verdict for each in from_table(lab, HEAD + rows).results] == ["pass", "pass", "incomplete"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEAD + ROWS + "bb,2412,30,30,30\n", "line 5.*no mode 'bb'"),
        (HEAD + ROWS + "b,2417,30,30,30\n", "line 5.*no channel of WLAN b at 2417 MHz"),
        (HEAD + ROWS + "b,2412,30,30,30\n", "line 5"),
        (HEAD.replace("\n", ",chain3_dbm\n") + "b,2412,1,1,1,30\n", "a power for chain 3"),
    ],
)
def test_no_row_is_dropped(lab, table, message):
    with pytest.raises(api.InputError, match=message):
        from_table(lab, table)


def test_a_duty_cycle_beside_a_table_is_pointed_out(lab):
    lab.set_device(duty_cycle="50 %")
    assert "table-duty-cycle" in codes(from_table(lab, HEAD + ROWS))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_export_comes_back_the_same_and_still_simulated(lab, name):
    lab.set_device({"rules": ["fcc", "ised"]}, modes=[{"name": "=1+1", "channels": [1, 6]}], target=None)
    measured = lab.simulate()
    api.report(measured, name)
    again = api.evaluate(lab.device, powers=name)
    assert again.run.simulated
    assert [each.ratio for each in again.results] == pytest.approx([each.ratio for each in measured.results])


def test_old_readings_get_a_new_antenna_distance_and_rule_set(lab):
    lab.set_scenario(power=[20] * 3)
    old = lab.simulate()
    lab.set_device(
        {"distance": "40 cm"}, antennas=["10 dBi"] * 3, modes=[{"name": "b", "channels": [11, 6, 1]}]
    )
    new = api.evaluate(lab.device, run=old.run.id, rules=["eu"])
    assert new.results[0].density_mw_cm2 == pytest.approx(3000 / (4 * SPHERE_CM2), rel=1e-3)
    assert (new.run.simulated, new.run.source_run, new.run.equipment) == (True, 1, old.run.equipment)
    assert [each.channel for each in new.run.readings] == [2 - each.channel for each in old.run.readings]
    assert api.load_run(1) == old


def test_old_readings_take_a_test_duty_cycle_that_was_forgotten(lab):
    lab.set_scenario(power=[15] * 3)
    lab.simulate()
    lab.set_device(duty_cycle="50 %")
    with pytest.raises(api.InputError, match="counted twice"):
        api.evaluate(lab.device, run=1)
    lab.set_device(duty_cycle="50 %", test_duty_cycle="25 %")
    assert api.evaluate(lab.device, run=1).results[0].chains_dbm[0] == pytest.approx(21.02, abs=0.02)


def test_a_channel_that_the_old_run_lacks_is_incomplete(lab):
    lab.simulate()
    lab.set_device(modes=[{"name": "b", "channels": [1, 6, 11, 13]}])
    assert api.evaluate(lab.device, run=1).verdict == "incomplete"


def test_a_run_with_nothing_to_measure_is_an_evaluation(lab):
    lab.set_device(measure=False)
    assert api.measure(lab.device, lab.bench).run.kind == "evaluate"


def test_an_export_does_not_let_a_duty_cycle_be_credited_twice(lab):
    lab.set_scenario(power=[15] * 3)
    api.report(lab.simulate(), "first.csv")
    api.report(api.evaluate(lab.device, powers="first.csv"), "second.xlsx")
    for source in ({"powers": "second.xlsx"}, {"run": 2}):
        lab.set_device(duty_cycle="25 %")
        with pytest.raises(api.InputError, match="counted twice"):
            api.evaluate(lab.device, **source)
        lab.set_device(duty_cycle="25 %", test_duty_cycle="25 %")
        corrected = api.evaluate(lab.device, **source)
        assert corrected.results[0].chains_dbm[0] == pytest.approx(21.02, abs=0.02)
    api.report(corrected, "third.csv")
    assert (
        api.evaluate(lab.device, powers="third.csv").results[0].chains_dbm == corrected.results[0].chains_dbm
    )
