"""A job that takes days: measured in parts, and evaluated from several runs and tables."""

import pytest

from mpe_bench import api
from tests.lab import CONSOLE, bench_keys, device_keys

SIM = ("--bench", "bench.yaml", "--sim", "--scenario", "scenario.yaml")


@pytest.fixture
def two_radios(lab):
    """A has channels 1 and 6, and B has 36 and 149. Each has two chains and no target."""
    (first,) = device_keys(chains=2, name="A", target=None, modes=[{"name": "b", "channels": [1, 6]}])[
        "radios"
    ]
    second = first | {"name": "B", "band": "wifi-5", "modes": [{"name": "a", "channels": [36, 149]}]}
    lab.write("device.yaml", device_keys() | {"radios": [first, second]})
    lab.set_bench(count=2)
    lab.set_scenario(power=[15, 15])


def measured(assessment):
    return sorted({(each.channel, each.chain) for each in assessment.run.readings if each.status == "valid"})


@pytest.mark.parametrize(
    ("only", "points"),
    [
        ("radio=A", [(0, 0), (0, 1), (1, 0), (1, 1)]),
        ("band=wifi-5,chain=1", [(2, 1), (3, 1)]),
        (["band=U-NII-3", "channel=1,chain=0"], [(0, 0), (3, 0), (3, 1)]),
    ],
)
def test_a_part_is_incomplete_until_it_is_resumed(lab, two_radios, only, points):
    part = lab.simulate(only=only)
    assert (part.verdict, measured(part)) == ("incomplete", points)
    whole = api.resume()
    assert (whole.verdict, len(whole.run.readings), len(measured(whole))) == ("pass", 8, 8)


def test_a_run_is_resumed_part_by_part(lab, two_radios):
    first = lab.cli("run", "device.yaml", *SIM, "--only", "channel=1")
    assert first.code == 3 and "mpe-bench resume 1" in " ".join(first.out.split())
    assert lab.cli("resume", "--only", "radio=B").code == 3
    assert [channel for channel, chain in measured(api.load_run()) if chain] == [0, 2, 3]
    lab.set_bench(count=2, loss="21 dB")
    assert "path loss of A chain 0" in lab.cli("resume", "--only", "channel=6").err


def test_the_bench_need_not_reach_what_is_left_out(lab, two_radios):
    keys = bench_keys(count=2)
    lab.write("bench.yaml", keys | {"chains": {"A": keys["chains"]}, "dut": {"A": CONSOLE}})
    assert len(measured(lab.simulate(only="radio=A"))) == 4
    lab.set_bench(count=2)
    assert api.resume().verdict == "pass"


@pytest.mark.parametrize("only", ["radio=C", "band=wifi-6", "band=nowhere", "A", "radio=A,channel=36"])
def test_a_part_that_names_nothing_is_refused(lab, two_radios, only):
    ended = lab.cli("run", "device.yaml", *SIM, "--only", only)
    assert ended.code == 2 and f"--only {only}" in ended.err and not lab.log.exists()
