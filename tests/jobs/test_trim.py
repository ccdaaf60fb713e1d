"""Trim against an exhaustive search, which is worked out here from the simulator's truth."""

import math
import random

import pytest

from mpe_bench import api
from mpe_sim import transmitter
from tests.lab import CONSOLE, device_keys

SPHERE_CM2 = 4 * math.pi * 20**2
CHANNELS_MHZ = {"1": 2412, "4": 2427, "6": 2437, "11": 2462}


def arrange(lab, *, direction="up", per_unit=0.5, power=20, saturation=30, gain=10, rules=(), **radio):
    """Two uncorrelated chains. At setting 32 a linear amplifier would give `power`."""
    keys = {
        "antennas": [f"{gain} dBi"] * 2,
        "setting_range": {"min": 0, "max": 63, "direction": direction},
        "modes": [{"name": "b", "channels": list(CHANNELS_MHZ)}],
    }
    lab.set_device(**keys | radio)
    lab.set_bench(count=2, dut=CONSOLE | {"start": ["tx {channel} {setting}"]})
    amplifier = {"setting": 32, "per_unit": f"{per_unit} dB", "saturation": f"{saturation} dBm"}
    entries = [{"power": f"{power} dBm"}, *rules]
    lab.set_scenario(transmit=[entry | {"amplifier": amplifier} for entry in entries])


def trim(lab, **options):
    return api.trim(lab.device, lab.bench, sim=True, scenario=lab.scenario, **options)


def exhaustive(sim, frequency_mhz, allowed_mw):
    totals_mw = {
        setting: sum(10 ** (sim.true_power_dbm("WLAN", "b", frequency_mhz, c, setting) / 10) for c in (0, 1))
        for setting in range(64)
    }
    return str(max((s for s, mw in totals_mw.items() if mw <= allowed_mw), key=totals_mw.get))


def test_it_matches_an_exhaustive_search_in_four_tries_a_channel(lab):
    tried = []
    for seed in range(25):
        rng = random.Random(seed)
        sign, gain, margin_db = rng.choice([1, -1]), rng.uniform(6, 16), rng.uniform(0, 3)
        powers = {c: [f"{18 + rng.uniform(-2, 2):.2f} dBm" for _ in range(2)] for c in CHANNELS_MHZ}
        arrange(
            lab, direction="up" if sign > 0 else "back-off", per_unit=sign * rng.choice([0.25, 0.5, 0.75]),
            saturation=rng.uniform(23, 32), gain=gain, tolerance="1 dB",
            rules=[{"channel": channel, "power": power} for channel, power in powers.items()],
        )  # fmt: skip
        allowed_mw = SPHERE_CM2 / 10 ** ((gain + 1 + margin_db) / 10)
        with lab.served() as sim:
            found = api.trim(lab.device, lab.twin, margin_db=margin_db)
            expected = [exhaustive(sim, mhz, allowed_mw) for mhz in CHANNELS_MHZ.values()]
            assert [each.setting for each in found.channels] == expected, seed
            assert not sim.transmitting
        readings = found.assessment.run.readings
        assert readings[0].setting == ("0" if sign > 0 else "63")
        assert max(each.power_dbm for each in readings) < 10 * math.log10(allowed_mw / 2) + 3.5, seed
        tried += [len({r.setting for r in readings if r.channel == index}) for index in range(4)]
    assert sum(tried) / len(tried) <= 4


def test_a_run_at_the_trimmed_settings_passes(lab):
    arrange(lab, target="40 ± 1 dBm", setting=63)  # the old target is no guard, but its tolerance counts
    ended = lab.cli("trim", "device.yaml", "--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml",
                    "--out", "trimmed.yaml", "--out", "table.csv", "--json")  # fmt: skip
    assert ended.code == 0
    lab.device = lab.folder / "trimmed.yaml"
    run = lab.simulate()
    assert run.verdict == "pass"
    assert 0.8 * 10**-0.05 < run.worst_ratio < 0.8
    assert {each.setting for each in run.run.readings} == {each["setting"] for each in ended.json["trim"]}
    assert api.evaluate(lab.device, powers="table.csv").run.simulated


def test_uncertainty_and_a_simultaneous_radio_take_their_share(lab):
    arrange(lab, saturation=60)
    keys = device_keys(antennas=["10 dBi"] * 2, setting_range={"min": 0, "max": 63})
    module = {"name": "m", "channels": ["1900 MHz"], "eirp": f"{SPHERE_CM2 / 2} mW"}
    lab.write("device.yaml", keys | {"radios": [*keys["radios"], {"name": "LTE", "modes": [module]}]})
    budget = {"all": {"value": "1 dB", "distribution": "normal"}}
    lab.set_bench(count=2, dut=CONSOLE | {"start": ["tx {channel} {setting}"]}, uncertainty=budget)
    found = trim(lab, margin_db=0)
    # Half the limit, less 1 dB, is 19.99 dBm a chain: just under setting 32.
    assert [each.setting for each in found.channels] == ["31"] * 3


@pytest.mark.parametrize(
    ("bench", "outcome", "code"),
    [
        ({"per_unit": 0}, "ignores-setting", 3),
        ({"gain": 35}, "too-high", 1),
        ({"gain": -10}, "at-maximum", 0),
        ({"per_unit": -0.1, "power": 10}, "wrong-direction", 3),
    ],
)
def test_a_radio_that_cannot_be_trimmed_is_reported(lab, bench, outcome, code):
    arrange(lab, **bench)
    ended = lab.cli("trim", "device.yaml", "--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")
    assert ended.code == code
    assert f"{outcome}: " in ended.out
    assert {each.outcome for each in api.Trim.of(api.load_run()).channels} == {outcome}


def test_the_sensor_is_not_overdriven(lab):
    arrange(lab, gain=0, saturation=60)
    lab.set_bench(count=2, loss="3 dB", dut=CONSOLE | {"start": ["tx {channel} {setting}"]})
    found = trim(lab)
    assert {each.outcome for each in found.channels} == {"bench-limited"}
    assert max(each.raw_dbm for each in found.assessment.run.readings) <= 20


def test_lowest_settings_under_the_noise_floor_are_passed_over(lab):
    arrange(lab, per_unit=2, saturation=60)  # -44 dBm at setting 0; 23.03 dBm a chain is allowed
    assert {each.setting for each in trim(lab).channels} == {"33"}


def test_an_interrupted_trim_resumes_and_claims_nothing_meanwhile(lab):
    arrange(lab)
    whole = trim(lab).channels

    class Impatient(api.Progress):
        def reading(self, reading):
            if reading.channel == 3 and reading.setting != "0":
                raise KeyboardInterrupt

    with lab.served() as sim:
        with pytest.raises(KeyboardInterrupt):
            api.trim(lab.device, lab.twin, progress=Impatient())
        before = api.load_run()
        assert (sim.transmitting, before.verdict) == (False, "incomplete")
        after = api.resume()
    assert [each.setting for each in api.Trim.of(after).channels] == [each.setting for each in whole]
    assert {each.channel for each in after.run.readings[len(before.run.readings) :]} == {3}


def test_a_setting_is_confirmed_only_by_all_its_repeats(lab):
    arrange(lab, modes=[{"name": "b", "channels": [1]}])
    lab.set_bench(count=2, repeats=2, dut=CONSOLE | {"start": ["tx {channel} {setting}"]})
    confirming = set()

    class Impatient(api.Progress):
        def reading(self, reading):
            if reading.status == "valid":
                confirming.add(reading.chain)
                if len(confirming) == 2:
                    raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trim(lab, progress=Impatient())
    (cut_off,) = api.Trim.of(api.load_run()).channels
    assert (cut_off.outcome, cut_off.setting) == ("incomplete", None)
    after = api.resume()
    assert (after.verdict, api.Trim.of(after).channels[0].outcome) == ("pass", "trimmed")


def test_a_control_that_cannot_send_the_setting_is_refused(lab):
    arrange(lab)
    lab.set_bench(count=2)
    with pytest.raises(api.InputError, match="doesn't send the radio's"):
        trim(lab)


@pytest.mark.parametrize("loose_from_trial", [3, 4, 5])
def test_a_cable_that_comes_loose_gives_no_setting(lab, monkeypatch, loose_from_trial):
    arrange(lab, modes=[{"name": "b", "channels": [6]}])
    trials = []

    class Counting(api.Progress):
        def doing(self, text):
            trials.extend([text] * ("setting" in text))

    def lossy(*arguments, true_dbm=transmitter.power_dbm):
        return true_dbm(*arguments) - 15 * (len(trials) >= loose_from_trial)

    monkeypatch.setattr(transmitter, "power_dbm", lossy)
    found = trim(lab, progress=Counting())
    assert [(each.outcome, each.setting) for each in found.channels] == [("incomplete", None)]
    with pytest.raises(api.OutputError, match="no setting"):
        api.report(found, "trimmed.yaml")


def test_a_mended_radio_is_searched_afresh(lab):
    arrange(lab, per_unit=0, power=10)
    assert trim(lab).channels[0].outcome == "ignores-setting"
    arrange(lab, saturation=60)
    assert {each.setting for each in api.Trim.of(api.resume(scenario=lab.scenario)).channels} == {"38"}


def test_the_device_file_keeps_each_tolerance_and_says_that_it_is_simulated(lab):
    arrange(lab, target={"6": "9 ± 2 dBm", "default": "9 ± 0.5 dBm"})
    api.report(trim(lab), "trimmed.yaml")
    declared = api.evaluate("trimmed.yaml")
    assert [each.tolerance_db for each in declared.emissions] == [0.5, 0.5, 2, 0.5]
    assert (declared.verdict, declared.run.simulated) == ("pass", True)
