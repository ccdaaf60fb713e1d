"""Each fault through the whole sweep: recovered when it passes, incomplete when it stays."""

import math

import pytest

from mpe_bench import api
from tests.lab import codes, voided

POWERS = [15.5, 14.25, 13.0]
KINDS = [
    "late-reply", "no-reply", "drop", "garbage", "sentinel", "overload", "loose-cable", "stuck-switch",
    "radio-off",
]  # fmt: skip
BUDGET = {
    "sensor": {"value": "0.6 dB", "distribution": "normal"},
    "cable": {"value": f"{0.4 * math.sqrt(3)} dB", "distribution": "rectangular"},
}  # 2·√(0.3² + 0.4²) = 1 dB


def verdicts(assessment):
    return [result.verdict for result in assessment.results]


@pytest.mark.parametrize("kind", KINDS)
def test_a_passing_fault_is_voided_and_the_reading_taken_again(lab, kind):
    lab.set_bench(timeout="0.4 s")
    lab.set_scenario({"kind": kind, "times": 1, "delay": "1 s", "mode": "b"}, power=POWERS)
    result = lab.simulate()
    assert result.verdict == "pass"
    assert voided(result) and all(each.reason for each in voided(result))
    for each in result.results:
        assert each.chains_dbm == pytest.approx(POWERS, abs=0.02)


@pytest.mark.parametrize("kind", ["drop", "garbage", "sentinel", "overload", "loose-cable"])
def test_a_lasting_fault_leaves_its_point_incomplete_and_the_run_goes_on(lab, kind):
    lab.set_scenario({"kind": kind, "channel": 6, "chain": 1}, power=POWERS)
    result = lab.simulate()
    assert verdicts(result) == ["pass", "incomplete", "pass"]
    assert result.results[1].chains_dbm[1] is None
    assert len(voided(result)) == 3  # the try and two retries


def test_without_a_target_the_floor_names_the_cable(lab):
    lab.set_device(chains=1, target=None)
    lab.set_scenario(power=[-38])  # -58 dBm at a sensor that ends at -60
    result = lab.simulate()
    assert result.verdict == "incomplete"
    assert "chain 0 reads at the noise floor: check its cable" in voided(result)[0].reason


@pytest.mark.parametrize(("low_dbm", "verdict"), [(9.1, "pass"), (8.9, "incomplete")])
def test_six_decibels_under_the_target_is_the_edge(lab, low_dbm, verdict):
    lab.set_scenario(power=[low_dbm] * 3)
    assert lab.simulate().verdict == verdict


def test_the_bench_file_moves_a_threshold(lab):
    lab.set_bench(guards={"under_target": "1 dB"})
    lab.set_scenario(power=[13.9] * 3)
    assert "1.1 dB under its target" in voided(lab.simulate())[0].reason


@pytest.mark.parametrize("wiring", ["switch", "hand", "sensors"])
@pytest.mark.parametrize("weak", [0, 2])
def test_a_chain_far_under_the_strongest_is_void_whichever_was_read_first(lab, wiring, weak):
    lab.set_device(target=None)
    lab.set_bench(wiring)
    lab.set_scenario(power=[8 if chain == weak else 15 for chain in range(3)])
    result = lab.simulate()
    assert verdicts(result) == ["incomplete"] * 3
    assert {each.chain for each in voided(result)} == {weak}
    assert "7.0 dB under chain" in voided(result)[0].reason


def test_chains_whose_targets_differ_may_differ_as_much(lab):
    lab.set_device(target=["15 dBm", "15 dBm", "5 dBm"])
    lab.set_scenario(power=[15, 15, 5])
    assert lab.simulate().verdict == "pass"


def test_repeats_that_disagree_are_all_void(lab):
    lab.set_bench(repeats=5, retries=0)
    lab.set_scenario(noise="1.5 dB", power=[15] * 3)
    result = lab.simulate()
    assert result.verdict == "incomplete"
    assert any("repeats disagree" in each.reason for each in voided(result))


def test_a_power_above_the_sensors_maximum_is_never_taken(lab):
    lab.set_device(target=None)
    lab.set_bench(loss="3 dB")
    lab.set_scenario(power=[24] * 3)
    result = lab.simulate()
    assert result.verdict == "incomplete"
    assert all(each.status == "void" for each in result.run.readings)


def test_the_chains_that_were_read_can_already_fail(lab):
    lab.set_device(target=None, antennas=["14 dBi"] * 3)
    lab.set_scenario({"kind": "sentinel", "chain": 2}, power=[23] * 3)  # 2 · 200 mW · 25.1 / 5027 cm² = 2
    assert lab.simulate().verdict == "fail"


def test_only_near_channels_get_extra_readings(lab):
    lab.set_device(target=None, antennas=["10 dBi"] * 3)
    lab.set_scenario(power=[15] * 3, transmit=[{"channel": 6, "power": ["20 dBm", "22 dBm", "22.6 dBm"]}])
    result = lab.simulate()  # 440 mW · 10 / 5027 cm² = 88 %, though chain 0 alone doesn't look it
    assert verdicts(result) == ["pass", "near", "pass"]
    assert [sum(each.channel == index for each in result.run.readings) for index in range(3)] == [3, 9, 3]


def test_an_interval_that_reaches_the_limit_is_near(lab):
    lab.set_device({"warn_at": "95 %"}, target=None, antennas=["10 dBi"] * 3)
    lab.set_scenario(power=[21.4] * 3)  # 82 %, and 104 % with 1 dB more
    plain = lab.simulate()
    assert (plain.verdict, plain.results[0].uncertainty_db) == ("pass", None)
    assert "no-uncertainty-budget" in codes(plain.results[0])
    lab.set_bench(uncertainty=BUDGET)
    budgeted = lab.simulate()
    assert budgeted.verdict == "near"
    assert budgeted.results[0].uncertainty_db == pytest.approx(1.0, abs=1e-3)


@pytest.mark.parametrize(("answers", "verdict", "voids"), [(["r"], "pass", 4), (["?", "s"], "incomplete", 3)])
def test_an_operator_may_retry_or_skip_with_the_radio_off(lab, answers, verdict, voids):
    answers = list(answers)
    lab.set_scenario({"kind": "garbage", "channel": 6, "chain": 1, "times": 4})
    with lab.served() as sim:

        def ask(prompt):
            assert not sim.transmitting
            return answers.pop(0)

        result = lab.measure(ask=ask)
    assert (result.verdict, len(voided(result)), answers) == (verdict, voids, [])


def test_an_operator_may_stop(lab):
    lab.set_scenario({"kind": "garbage", "channel": 6})
    with lab.served() as sim, pytest.raises(api.RunStopped, match="stopped by the operator") as stopped:
        try:
            lab.measure(ask=lambda prompt: "q")
        finally:
            assert not sim.transmitting
    assert verdicts(stopped.value.assessment) == ["pass", "incomplete", "incomplete"]


def test_an_instrument_that_stays_silent_ends_the_run(lab):
    lab.set_device(chains=1, modes=[{"name": "b", "channels": "all"}])
    lab.set_scenario({"kind": "drop", "instrument": "meter", "mode": "b"})
    with pytest.raises(api.RunStopped, match="no longer answers") as stopped:
        lab.simulate()
    assert {each.channel for each in stopped.value.assessment.run.readings} == {0, 1, 2}


def test_a_burst_that_compresses_the_sensor_is_void_though_its_average_is_in_range(lab):
    lab.set_device(chains=1, target=None, test_duty_cycle="10 %")
    lab.set_bench("sensors", "NRP18S", count=1, loss="1 dB")
    lab.set_scenario(power=[31])
    result = lab.simulate()
    assert result.verdict == "incomplete" and "overloads" in voided(result)[0].reason


def test_a_connector_that_works_loose_cannot_replace_a_higher_reading(lab):
    lab.set_device(chains=1, target=None, modes=[{"name": "b", "channels": [6]}])
    lab.set_scenario(power=[20])
    lab.set_bench(count=1, repeats=2)

    class Interrupting(api.Progress):
        def reading(self, reading):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lab.simulate(progress=Interrupting())
    lab.set_scenario(power=[16])
    for _ in range(2):  # the second time, only the log knows of the higher reading
        result = api.resume(scenario=lab.scenario)
        assert result.verdict == "incomplete"
        assert "4.00 dB under its earlier 20.00 dBm" in voided(result)[-1].reason
    assert api.resume(remeasure=["chain=0"]).results[0].chains_dbm[0] == pytest.approx(16, abs=0.02)
