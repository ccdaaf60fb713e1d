import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from mpe_bench import api
from mpe_bench.log.schema import FORMAT
from mpe_bench.version import VERSION

FIXTURES = Path(__file__).parent / "formats"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement).fetchall()


def test_a_run_keeps_its_inputs_instruments_and_traffic(lab):
    lab.write("cable.csv", "MHz,dB\n2400,1.0\n2500,2.0\n")
    lab.set_bench(loss=["20 dB", "cable.csv"])
    lab.simulate(rules=["ised"])
    run = api.load_run().run
    assert {file.role: file.content for file in run.files} == {
        role: (lab.folder / name).read_bytes()
        for role, name in [
            ("device", "device.yaml"), ("bench", "bench.yaml"), ("loss", "cable.csv"),
            ("scenario", "scenario.yaml"),
        ]
    }  # fmt: skip
    assert (run.software, run.simulated, run.device.conditions.rules) == (VERSION, True, ("ised-6",))
    assert [each.model for each in run.equipment] == ["N1914A", "RC-1SP4T-A18"]
    assert run.started <= run.readings[0].time <= run.finished
    assert run.readings[0].loss_db == pytest.approx(21.12)
    assert all(part in run.readings[3].transcript for part in ("dut > tx b 2437", "meter > ", "meter < "))


def test_a_reading_is_committed_before_it_is_shown(lab):
    found = []

    class Witness(api.Progress):
        def reading(self, reading):
            found.append(sql(lab.log, "SELECT max(id) FROM readings") == [(reading.id,)])

    lab.simulate(progress=Witness())
    assert found == [True] * 9


def test_runs_may_share_a_new_log(lab):
    with ThreadPoolExecutor(3) as pool:
        runs = [each.run for each in pool.map(lambda _: lab.simulate(), range(3))]
    assert sorted((run.id, len(run.readings)) for run in runs) == [(1, 9), (2, 9), (3, 9)]


@pytest.mark.parametrize("kind", ["text", "one byte", "other database", "newer"])
@pytest.mark.parametrize("command", [("runs",), ("evaluate", "device.yaml"), ("run", "device.yaml", "--sim")])
def test_a_file_that_is_not_ours_or_is_newer_is_left_untouched(lab, kind, command):
    if kind == "newer":
        api.evaluate(lab.device)
        sql(lab.log, f"PRAGMA user_version = {FORMAT + 1}")
    elif kind == "other database":
        sql(lab.log, "CREATE TABLE runs (id)")
    else:
        lab.log.write_bytes(b"x" if kind == "one byte" else b"minutes of the meeting\n" * 100)
    before = {path: path.read_bytes() for path in lab.folder.iterdir()}
    ended = lab.cli(*command)
    assert ended.code == 2
    assert ("newer mpe-bench" if kind == "newer" else "not an mpe-bench log") in ended.err
    assert {path: path.read_bytes() for path in lab.folder.iterdir()} == before


def test_a_damaged_log_gives_no_verdict(lab):
    lab.simulate()
    lab.log.write_bytes(lab.log.read_bytes()[:9000])
    ended = lab.cli("show")
    assert ended.code == 3 and "Traceback" not in ended.err


def test_the_log_is_named_by_option_or_environment(lab, monkeypatch):
    monkeypatch.setenv("MPE_BENCH_LOG", "from env #1?.db")
    lab.cli("evaluate", "device.yaml")
    lab.cli("evaluate", "device.yaml", "--log", "option.db")
    assert sorted(path.name for path in lab.folder.glob("*.db")) == ["from env #1?.db", "option.db"]
    assert "no run 5" in lab.cli("show", 5).err


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_log_of_every_format_opens_whole(lab, version):
    """formats/README.md says what each holds."""
    shutil.copy(FIXTURES / f"format-{version}.sqlite", lab.log)
    measured, imported, trimmed = (api.load_run(number) for number in (1, 2, 3))
    assert [each.status for each in measured.run.readings] == ["valid"] + ["void"] * 3
    assert measured.results[0].chains_dbm == (pytest.approx(15, abs=0.1), None)
    assert measured.run.readings[0].trace and "*IDN?" in measured.run.readings[0].transcript
    assert imported.results[0].total_mw == pytest.approx(200)
    assert [each.setting for each in api.Trim.of(trimmed).channels] == ["10"]
    lab.set_scenario(power=[15, 15])
    assert api.resume(1, scenario=lab.scenario).verdict == "pass"
