import pytest

from mpe_bench import api
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.roles import Connection, Tone
from tests import path_campaign
from tests.lab import bench_keys, instrument

VERIFY = ("verify", "device.yaml", "--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")


def test_a_sound_bench_passes(lab):
    ended = lab.cli(*VERIFY, "--json")
    assert ended.code == 0
    keys = ("chain", "frequency_mhz", "loss_db", "declared_db", "ok")
    assert [[point[key] for key in keys] for point in ended.json["points"]] == [
        [chain, mhz, pytest.approx(20, abs=0.03), 20, True]
        for chain in range(3)
        for mhz in (2412, 2437, 2462)
    ]


@pytest.mark.parametrize(
    ("wiring", "truth", "words"),
    [
        (
            "switch",
            {"extra_loss": [{"chain": 1, "loss": "1 dB"}]},
            "too low. Likely cause: a loose connector",
        ),
        (
            "switch",
            {"extra_loss": [{"chain": 1, "loss": "10 dB"}]},
            "wrong pad (attenuator), with 10 dB more",
        ),
        (
            "switch",
            {"extra_loss": [{"chain": 0, "loss": "-2.6 dB"}]},
            "the 1.30 dB in its 'loss' has the wrong sign",
        ),
        ("switch", {"swapped_chains": [0, 2]}, "chain 0 arrives on port 3 of 'switch'"),
        ("sensors", {"swapped_chains": [0, 1]}, "swapped cables"),
        ("hand", {"swapped_chains": [0, 1]}, "the wrong cable"),
        ("switch", {"stuck_on_chain": 1}, "a relay of 'switch' is stuck"),
        ("switch", {"generator": {"cable_loss": "6 dB"}}, "should read 10 ± 1.5 dBm"),
    ],
)
def test_a_fault_fails_with_its_likely_cause(lab, wiring, truth, words):
    lab.write("cable.csv", "MHz,dB\n2400,1.3\n2500,1.3\n")
    lab.set_device(modes=[{"name": "b", "channels": [6]}])
    lab.set_bench(wiring, loss=["20 dB", "cable.csv"])
    lab.set_scenario(**truth)
    ended = lab.cli(*VERIFY)
    assert ended.code == 1 and words in ended.out


def test_the_tolerance_and_the_generators_cable_can_be_given(lab):
    lab.set_scenario(extra_loss=[{"loss": "0.8 dB"}], generator={"cable_loss": "6 dB"})
    assert lab.cli(*VERIFY, "--generator-loss", "6dB", "--tolerance", "0.7dB").code == 1
    assert lab.cli(*VERIFY, "--generator-loss", "6dB", "--tolerance", "0.9dB").code == 0
    assert lab.cli(*VERIFY, "--tolerance", "0dB").code == 2


def test_a_path_that_the_level_cannot_cross_is_no_failure(lab):
    lab.set_bench(loss="45 dB")
    ended = lab.cli(*VERIFY, "--level", "-10dBm")
    assert ended.code == 2 and "give --level -3dBm or more" in ended.err
    assert lab.cli(*VERIFY, "--level", "-3dBm").code == 0


def test_passing_faults_are_retried(lab):
    lab.set_scenario(
        {"kind": "drop", "instrument": "generator", "times": 1},
        {"kind": "garbage", "chain": 1, "times": 2},
    )
    verification = api.verify(lab.device, lab.bench, sim=True, scenario=lab.scenario)
    assert verification.ok and sum(each.status == "void" for each in verification.test.readings) == 2


@pytest.mark.parametrize("ending", ["done", "interrupt", "bug", "meter gone"])
def test_the_generator_is_off_after_every_exit(lab, monkeypatch, ending):
    keys = bench_keys()
    keys["instruments"]["generator"] = instrument("SMB100A", "generator")
    lab.write("bench.yaml", keys)
    if ending == "meter gone":
        lab.set_scenario({"kind": "drop", "instrument": "meter", "chain": 1})
    with lab.served() as sim:

        def fail(*_):
            assert sim.generating
            raise KeyboardInterrupt if ending == "interrupt" else ZeroDivisionError

        if ending in ("interrupt", "bug"):
            monkeypatch.setattr("mpe_bench.log.path_tests.PathTestStore.add_reading", fail)
        assert sim.generating
        code = lab.cli("verify", "device.yaml", "--bench", lab.twin).code
        assert not sim.generating and not sim.transmitting
    assert code == {"done": 0, "interrupt": 130, "bug": 4, "meter gone": 3}[ending]


def test_without_an_operator_nothing_is_contacted(lab):
    ended = lab.cli("verify", "device.yaml", "--bench", "bench.yaml")
    assert ended.code == 2 and "needs an operator" in ended.err


def test_a_person_is_led_through_it_and_may_mend_a_connection(lab):
    lab.set_device(chains=1, modes=[{"name": "b", "channels": [6]}])
    lab.set_bench(count=1)
    with lab.served() as sim:
        hands, prompts = RemoteOperator(Connection(sim.operator_resource)), []
        deeds = {
            "in their place": lambda: hands.connect_generator_to_input("meter", "A"),
            "2437 MHz and 10 dBm": lambda: hands.start_generator(Tone(2437, 10, 10)),
            "output off": hands.stop_generator,
            "in place of the radio": hands.disconnect_generator,  # a slip
            "Retry": lambda: hands.connect_generator_to_path("WLAN", 0, "meter", "A"),
        }

        def ask(prompt):
            prompts.append(prompt)
            for words in filter(prompt.__contains__, deeds):
                deeds[words]()
            return ""

        assert lab.verify(ask=ask).ok and not sim.generating
        hands.close()
    assert "output off" in prompts[0] and "unscrew the cables from its antenna ports" in prompts[1]
    assert sum("Retry" in prompt for prompt in prompts) == 1


def test_seeded_benches():
    tally = path_campaign.campaign((1, 20))
    assert [tally[name] for name in path_campaign.BROKEN] == [0] * len(path_campaign.BROKEN)
    assert tally["losses measured"] == 30 and tally["benches with stuck relay"] == 1


def test_an_analyser_gets_a_level_that_its_overload_guard_allows(lab, monkeypatch):
    monkeypatch.setattr("mpe_instruments.analysers.unqueued.sleep", lambda time_s: None)
    lab.set_device(chains=1, modes=[{"name": "b", "channels": [6]}])
    lab.set_bench("hand", "DSA832", count=1)
    verification = api.verify(lab.device, lab.bench, sim=True)
    assert verification.ok and verification.test.level_dbm == 0
