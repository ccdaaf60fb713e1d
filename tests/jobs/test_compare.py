import pytest

from mpe_bench import api


def log_table(lab, *rows):
    lab.set_device(chains=2, modes=None, target=None)
    table = "\n".join(["mode,frequency_mhz,chain0_dbm,chain1_dbm", *rows])
    api.evaluate(lab.device, powers=lab.write("powers.csv", table))


def test_changes_verdicts_and_lone_points(lab):
    log_table(lab, "b,2412,15,15", "b,2437,15,15", "b,2462,15,15")
    log_table(lab, "b,2437,36,14.5", "b,2412,15,15", "g,2412,15,15")
    found = lab.cli("compare", 1, 2, "--json")
    changes = {(p["mode"], p["frequency_mhz"], p["chain"]): p["change_db"] for p in found.json["points"]}
    assert found.code == 0
    assert [changes["b", 2437, chain] for chain in (0, 1)] == [21, -0.5]
    assert (changes["b", 2412, 0], changes["b", 2462, 0], changes["g", 2412, 1]) == (0, None, None)
    assert [(v["first"], v["second"]) for v in found.json["changed_verdicts"]] == [("pass", "fail")]
    text = lab.cli("compare", 1, 2).out
    assert all(part in text for part in ("+21.00", "only in run 1", "only in run 2", "FAIL"))


@pytest.mark.parametrize(
    ("row", "code"),
    [("b,2412,15.6,14.6", 0), ("b,2412,15.61,15.1", 1), ("b,2412,15.1,14.5", 1), ("b,2412,15.1,", 3)],
)
def test_max_drift_gates_both_ways_and_never_passes_a_gap(lab, row, code):
    log_table(lab, "b,2412,15.1,15.1")
    log_table(lab, row)
    assert lab.cli("compare", 1, 2, "--max-drift", "0.5dB").code == code
