import pytest

from mpe_bench import api
from tests.lab import bench_keys, codes


@pytest.fixture
def lacking(lab):
    """A run without channel 6, chain 1, on a bench that has since been mended."""
    lab.set_scenario({"kind": "sentinel", "channel": 6, "chain": 1}, power=[15] * 3)
    first = lab.simulate()
    assert first.verdict == "incomplete"
    lab.set_scenario(power=[14] * 3, seed=2)
    return first


def new_points(after, before):
    return [(each.channel, each.chain) for each in after.run.readings[len(before.run.readings) :]]


def test_only_what_is_missing_is_measured_from_the_stored_plan(lab, lacking):
    lab.device.unlink()
    lab.bench.unlink()
    after = api.resume(scenario=lab.scenario)
    assert (after.run.id, after.verdict, new_points(after, lacking)) == (1, "pass", [(1, 1)])
    assert after.results[1].chains_dbm == pytest.approx([15, 14, 15], abs=0.02)


def test_the_stored_scenario_holds_unless_another_is_given(lab, lacking):
    assert api.resume().verdict == "incomplete"


def test_a_complete_run_is_not_keyed_again(lab):
    with lab.served() as sim:
        lab.measure()
        keyings = sim.counts.keyings
        assert (api.resume().verdict, sim.counts.keyings) == ("pass", keyings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loss": "21 dB"}, "path loss of WLAN chain 0 at 2412 MHz was 20.000 dB and is now 21.000 dB"),
        ({"model": "E4419B"}, "'meter' was N1914A"),
        ({"wiring": "sensors"}, "went to meter A and now goes to meter0 A"),
    ],
)
def test_another_bench_is_refused_unless_accepted_and_then_recorded(lab, lacking, change, message):
    lab.set_bench(**change)
    ended = lab.cli("resume", "--scenario", "scenario.yaml")
    assert ended.code == 2 and message in ended.err
    assert api.load_run().run == lacking.run
    after = api.resume(accept_changes=True, scenario=lab.scenario)
    assert after.verdict == "pass" and "bench-changed" in codes(after)
    assert after.results[1].chains_dbm == pytest.approx([15, 14, 15], abs=0.02)


def test_chosen_points_are_measured_again_and_the_old_readings_kept(lab, lacking):
    after = api.resume(remeasure=["channel=1,chain=2", "frequency=2.462GHz"], scenario=lab.scenario)
    assert sorted(new_points(after, lacking)) == [(0, 2), (1, 1), (2, 0), (2, 1), (2, 2)]
    assert after.results[0].chains_dbm == pytest.approx([15, 15, 14], abs=0.02)
    old = [each.power_dbm for each in after.run.readings if each.status == "superseded"]
    assert old == pytest.approx([15] * 4, abs=0.02)


@pytest.mark.parametrize("text", ["channel=7", "chanel=6", "6", "chain="])
def test_a_choice_that_names_nothing_is_refused(lab, lacking, text):
    assert lab.cli("resume", "--remeasure", text).code == 2


def test_real_and_simulated_readings_never_mix(lab, monkeypatch):
    lab.set_scenario({"kind": "sentinel", "channel": 6, "times": 3})
    with lab.served():
        with monkeypatch.context() as patch:  # the only way to a "real" run without hardware
            patch.setattr("mpe_instruments.roles.Identity.simulated", False)
            assert not lab.measure().run.simulated
        for options in ({}, {"sim": True}):
            with pytest.raises(api.InputError, match="never mix"):
                api.resume(accept_changes=True, **options)


def test_a_simulated_operator_is_refused_beside_real_instruments(lab, monkeypatch):
    lab.write("bench.yaml", bench_keys("hand"))
    monkeypatch.setattr("mpe_instruments.roles.Identity.simulated", False)
    with lab.served(), pytest.raises(api.InputError, match="mix real and simulated"):
        lab.measure()


def test_an_evaluation_has_nothing_to_resume(lab):
    api.evaluate(lab.device)
    with pytest.raises(api.InputError, match="nothing to resume"):
        api.resume()


def test_a_bench_that_changes_back_is_the_one_remembered(lab, lacking):
    api.resume(bench=lab.write("other.yaml", bench_keys(model="E4419B")), accept_changes=True)
    api.resume(bench=lab.bench, accept_changes=True)
    assert api.resume(scenario=lab.scenario).run.equipment[-1].model == "N1914A"


def test_a_point_that_was_cut_off_between_its_repeats_is_no_pass(lab):
    # 36 dBm into 2 dBi is 1.26 mW/cm² at 20 cm. The only reading taken is 5 dB low.
    lab.set_device(chains=1, target=None, modes=[{"name": "b", "channels": [1]}])
    lab.set_bench(count=1, repeats=3)
    lab.set_scenario({"kind": "loose-cable", "loss": "5 dB", "times": 1}, power=[36])

    class Impatient(api.Progress):
        def reading(self, reading):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lab.simulate(progress=Impatient())
    cut_off = api.load_run()
    assert [each.power_dbm for each in cut_off.run.readings] == pytest.approx([31], abs=0.02)
    assert (cut_off.verdict, "too-few-repeats" in codes(cut_off.results[0])) == ("incomplete", True)
    assert lab.cli("report", "--out", "exhibit.html", "--out", "powers.csv").code == 3
    assert api.evaluate(lab.device, run=1).verdict == "incomplete"
    lab.set_scenario(power=[36])
    assert api.resume(1, scenario=lab.scenario).verdict == "fail"
