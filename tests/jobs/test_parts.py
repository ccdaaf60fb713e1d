"""A job that takes days: measured in parts, and evaluated from several runs and tables."""

import re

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


HEAD = "radio,mode,frequency_mhz,chain0_dbm,chain1_dbm\n"
TABLE_OF_B = HEAD + "B,a,5180,10,11\nB,a,5745,12,13\n"


def powers(assessment):
    return [[dbm and round(dbm) for dbm in each.chains_dbm] for each in assessment.emissions]


def test_runs_on_two_benches_make_one_evaluation_and_each_keeps_its_budget(lab, two_radios):
    lab.set_bench(count=2, uncertainty={"all": {"value": "0.5 dB", "distribution": "normal"}})
    first = lab.simulate(only="radio=A")
    lab.set_bench(
        count=2, model="E4419B", repeats=2, uncertainty={"all": {"value": "1 dB", "distribution": "normal"}}
    )
    lab.set_scenario(power=[12, 12])
    lab.simulate(only="radio=B")
    ended = lab.cli("evaluate", "device.yaml", "--run", 1, "--run", 2, "--json")
    assert (ended.code, ended.json["simulated"], ended.json["source_runs"]) == (0, True, [1, 2])
    for whole in (api.load_run(3), api.evaluate(lab.device, run=3)):
        assert powers(whole) == [[15, 15]] * 2 + [[12, 12]] * 2
        assert [each.uncertainty_db for each in whole.results] == pytest.approx([0.5, 0.5, 1, 1], abs=0.01)
    api.report(whole, "exhibit.html")
    text = " ".join(re.sub(r"<[^>]*>", " ", (lab.folder / "exhibit.html").read_text("utf-8")).split())
    day = first.run.readings[0].time[:10]
    assert re.search(rf"Run 1, {day}: A .*N1914A.* Run 2, {day}: B .*E4419B", text)
    assert "budget of run 1" in text and "budget of run 2" in text


def test_a_simulated_run_marks_an_evaluation_with_a_real_table(lab, two_radios):
    part = lab.simulate(only="radio=A")
    whole = api.evaluate(lab.device, run=part, powers=lab.write("b.csv", TABLE_OF_B))
    assert (whole.verdict, whole.run.simulated) == ("pass", True)
    assert powers(whole) == [[15, 15], [15, 15], [10, 11], [12, 13]]
    assert [each.origin for each in whole.results] == ["measured"] * 2 + ["imported"] * 2


def test_two_sources_for_a_point_need_the_users_word(lab, two_radios):
    lab.simulate()
    lab.set_scenario(power=[14, 14])
    lab.simulate(only="channel=6,chain=1")
    both = ("evaluate", "device.yaml", "--run", 1, "--run", 2)
    refused = lab.cli(*both)
    assert refused.code == 2 and "--prefer 1 or --prefer 2" in refused.err
    for run, channel_6 in ((1, [15, 15]), (2, [15, 14])):
        assert lab.cli(*both, "--prefer", run).code == 0
        whole = api.load_run()
        assert powers(whole) == [[15, 15], channel_6, [15, 15], [15, 15]]
        assert [each.status for each in whole.run.readings].count("superseded") == 1
        assert any(
            f"run {run} counts in place of run {3 - run} for A b channel 6" in n.text for n in whole.notes
        )
    assert "not among" in lab.cli(*both, "--prefer", 7).err
    assert "twice" in lab.cli(*both, "--run", 1).err


def test_a_run_may_replace_one_chain_of_a_table_and_a_table_another(lab, two_radios):
    run = lab.simulate(only=["radio=A", "channel=36,chain=1"])
    old, new = lab.write("old b.csv", TABLE_OF_B), lab.write("new.csv", HEAD + "B,a,5745,1,2\n")
    with pytest.raises(api.InputError, match=r"--prefer 'old b\.csv' or --prefer new\.csv"):
        api.evaluate(lab.device, run=run, powers=[old, new], prefer=run)
    whole = api.evaluate(lab.device, run=[run], powers=[old, new], prefer=[run, "new.csv"])
    for each in (whole, api.load_run(), api.evaluate(lab.device, run=whole)):
        assert powers(each)[2:] == [[10, 15], [1, 2]]


def test_only_the_source_that_counts_is_held_to_the_device_files_conditions(lab):
    lab.set_bench(dut=CONSOLE | {"start": ["tx {channel} {setting}"]})
    for setting in (9, 8):
        lab.set_device(setting=setting)
        lab.simulate()
    assert api.evaluate(lab.device, run=[1, 2], prefer=2).verdict == "pass"
    with pytest.raises(api.InputError, match="was 9 and is now 8"):
        api.evaluate(lab.device, run=[1, 2], prefer=1)


def test_the_exports_of_parts_make_a_whole(lab, two_radios):
    for radio in "AB":
        api.report(lab.simulate(only=f"radio={radio}"), f"{radio}.csv")
    whole = api.evaluate(lab.device, powers=["A.csv", "B.csv"])
    assert (whole.verdict, powers(whole)) == ("pass", [[15, 15]] * 4)
