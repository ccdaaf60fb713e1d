import pytest
import yaml

from mpe_bench import api
from mpe_bench.calibration.loss import budget
from mpe_bench.exposure.uncertainty import expanded_db
from tests.lab import bench_keys, codes, instrument

CALIBRATE = ("calibrate", "device.yaml", "--bench", "bench.yaml", "--out", "cal", "--sim")
WITH_TRUTH = (*CALIBRATE, "--scenario", "scenario.yaml")


def paste(lab, lines):
    lab.write("bench.yaml", yaml.safe_load(lab.bench.read_text("utf-8")) | yaml.safe_load(lines))


@pytest.mark.parametrize("loss", [None, "cal/chain0.csv", "narrow.csv", "3 dB"])
def test_an_unknown_or_wrong_loss_is_measured_and_its_files_then_serve_a_run(lab, loss):
    lab.write("narrow.csv", "MHz,dB\n2430,1\n2440,1\n")
    keys = bench_keys()
    for chain in keys["chains"]:
        chain.update(loss=loss) if loss else chain.pop("loss")
    lab.write("bench.yaml", keys)
    lab.set_scenario(path_loss=["21 dB", "22 dB", "23 dB"], extra_loss=[{"per_ghz": "1 dB"}], power=[15] * 3)
    ended = lab.cli(*WITH_TRUTH, "--json")
    assert ended.code == 0, ended.err
    assert [(each["chain"], each["frequency_mhz"], each["loss_db"]) for each in ended.json["points"]] == [
        (chain, mhz, pytest.approx(21 + chain + mhz / 1000, abs=0.03))
        for chain in range(3)
        for mhz in (2402, 2412, 2437, 2462, 2472)
    ]
    paste(lab, ended.json["bench_lines"])
    assert lab.simulate().results[0].chains_dbm == pytest.approx([15] * 3, abs=0.03)


def test_a_run_still_needs_every_loss(lab):
    lab.write("bench.yaml", bench_keys() | {"chains": [{"instrument": "meter"}] * 3})
    ended = lab.cli("run", "device.yaml", "--bench", "bench.yaml", "--sim")
    assert ended.code == 2 and "'loss' is missing" in ended.err


def test_a_file_names_its_origin_and_is_never_overwritten(lab):
    assert lab.cli(*CALIBRATE).code == 0
    text = (lab.folder / "cal/chain1.csv").read_text("utf-8")
    assert all(
        part in text for part in ("SIMULATED", "Date: 20", "N1914A SIM", "N5183B SIM", "uncertainty: 0.")
    )
    ended = lab.cli(*CALIBRATE)
    assert ended.code == 2 and "never overwritten" in ended.err
    assert (lab.folder / "cal/chain1.csv").read_text("utf-8") == text and len(
        lab.cli("runs", "--json").json["runs"]
    ) == 1


@pytest.mark.parametrize(
    ("truth", "words"),
    [
        ({"generator": {"drift": "0.1 dB"}}, "drifted by 0.40 dB"),
        ({"extra_loss": [{"chain": 1, "loss": "45 dB"}]}, "noise floor comes through chain 1"),
        ({"extra_loss": [{"chain": 2, "loss": "-21 dB"}]}, "dB of gain in chain 2"),
        ({"swapped_chains": [0, 1]}, "swapped cables"),
        ({"faults": [{"kind": "unlevelled"}]}, "unlevelled"),
    ],
)
def test_a_void_calibration_writes_nothing(lab, truth, words):
    lab.set_device(bandwidth=None, modes=[{"name": "b", "channels": [6]}])
    lab.write("scenario.yaml", {"noise": "0 dB"} | truth)
    ended = lab.cli(*WITH_TRUTH)
    assert ended.code == 3 and words in ended.out and "VOID" in ended.out
    assert not (lab.folder / "cal").exists()


@pytest.mark.parametrize(("wiring", "inputs"), [("switch", 1), ("hand", 1), ("sensors", 3)])
def test_the_cable_moves_no_more_than_it_must_and_never_under_power(lab, wiring, inputs):
    lab.set_device(bandwidth=None, modes=[{"name": "b", "channels": [6]}])
    lab.set_bench(wiring)
    with lab.served(operated=True) as sim:
        assert lab.calibrate().ok
        # Each input, each path, the first input again, and away.
        assert (sim.counts.cable_moves, sim.counts.hot_plugs) == (inputs + 3 + 1 + 1, 0)


def test_the_sensor_never_gets_more_than_it_takes(lab):
    lab.set_device(chains=1, bandwidth=None, modes=[{"name": "b", "channels": [6]}])
    lab.set_bench(
        instruments={"meter": instrument("RPR3006W"), "switch": instrument("RC-1SP4T-A18", "switch")}
    )
    with lab.served(operated=True) as sim:
        assert lab.calibrate().ok
        with pytest.raises(api.InputError, match="safe up to 7 dBm"):
            lab.calibrate(level_dbm=12)
        assert 6 < sim.counts.highest_direct_dbm < 10


def test_the_uncertainty_is_the_textbook_sum():
    # Mismatch: 6.142 √(2 (0.2857 × 0.0698)² + 0.0698⁴) = 0.1757. The rest: 0.0577, 0.0289, 0.0251 and 0.05.
    terms = budget(loss_db=20, above_floor_db=20, drift_db=0.05, generator_loss_db=0, on_analyser=False)
    assert expanded_db(terms) == pytest.approx(0.391, abs=0.001)


@pytest.mark.parametrize(
    ("own", "expected_db"),
    [
        ({}, 0.4),
        ({"sensor": "0.3 dB"}, 0.5),
        ({"sensor": "0.3 dB", "Path loss": "0.1 dB"}, 0.5),
        ({"sensor": "0.8 dB", "path loss": "0.6 dB"}, 1.0),
    ],
)
def test_it_enters_the_budget_once(lab, own, expected_db):
    lab.write("cal.csv", "# Expanded uncertainty: 0.40 dB (k = 2)\nMHz,dB\n2400,20\n2500,20\n")
    terms = {name: {"value": value, "distribution": "normal"} for name, value in own.items()}
    lab.set_bench(loss="cal.csv", uncertainty=terms)
    assessment = lab.simulate()
    assert assessment.emissions[0].uncertainty_db == pytest.approx(expected_db)
    assert ("partial-uncertainty-budget" in codes(assessment)) == (not own)
