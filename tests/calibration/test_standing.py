"""What a verification means for later runs, and how the log keeps it."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from mpe_bench import api
from mpe_bench.log.store import Log
from mpe_instruments.roles import Identity
from tests.lab import CONSOLE, ROOT, bench_keys, codes, device_keys

ONE_CHANNEL = [{"name": "b", "channels": [6]}]


@pytest.fixture(autouse=True)
def small(lab):
    lab.set_device(chains=2, modes=ONE_CHANNEL)
    lab.set_bench(count=2)


def verify(lab, extra_db=0, **options):
    truth = lab.write("truth.yaml", {"extra_loss": [{"chain": 1, "loss": f"{extra_db} dB"}]})
    return api.verify(lab.device, lab.bench, sim=True, scenario=truth, **options)


def refusal(job):
    with pytest.raises(api.InputError) as caught:
        job()
    return str(caught.value)


class Interrupting(api.Progress):
    def doing(self, text):
        if text == "measuring chain 1":
            raise KeyboardInterrupt


def test_a_run_and_its_exhibit_cite_the_latest_verification(lab):
    assert "verified" not in codes(lab.simulate())
    verify(lab), verify(lab)
    run = lab.simulate()
    api.report(run, "exhibit.html")
    assert run.run.id == 4 and "passed verification 3 of" in (lab.folder / "exhibit.html").read_text("utf-8")


def test_a_failure_refuses_runs_trims_and_resumes_until_one_passes(lab):
    lab.simulate()
    assert verify(lab, 3).verdict == "fail"
    with pytest.raises(KeyboardInterrupt):
        verify(lab, progress=Interrupting())
    assert api.calibrate(lab.device, lab.bench, sim=True).ok
    to_trim = lab.write("trim.yaml", device_keys(chains=2, setting_range={"min": 0, "max": 20}))
    keyed = lab.write("keyed.yaml", bench_keys(count=2, dut=CONSOLE | {"start": ["tx {channel} {setting}"]}))
    for job in (lab.simulate, api.resume, lambda: api.trim(to_trim, keyed, sim=True)):
        assert "failed verification 2" in refusal(job)
    lab.set_bench(count=2, loss="23 dB")
    assert "failed verification 2" in refusal(lab.simulate)
    verify(lab)
    assert "verified" in codes(lab.simulate())
    lab.set_bench(count=2)  # the very loss that failed
    assert "failed verification 2" in refusal(lab.simulate)


def test_a_pass_in_another_band_clears_only_that_band(lab):
    verify(lab, 3)
    lab.set_device(chains=2, band="wifi-5", modes=[{"name": "a", "channels": [36]}])
    assert "failed" in refusal(lab.simulate)
    verify(lab)
    assert lab.simulate().verdict == "pass"
    lab.set_device(chains=2, modes=ONE_CHANNEL)
    assert "failed" in refusal(lab.simulate)


def test_other_instruments_are_another_bench(lab):
    verify(lab, 3)
    lab.set_bench(model="NRP18S", count=2)
    assert not {"verified", "not-verified"} & codes(lab.simulate())


def test_a_changed_loss_is_not_verified(lab):
    verify(lab)
    lab.set_bench(count=2, loss="19 dB")
    assert {"verified", "not-verified"} & codes(lab.simulate()) == {"not-verified"}


def test_verify_within_needs_a_whole_and_recent_pass(lab):
    lab.set_bench(count=2, verify_within="24 h")
    with pytest.raises(KeyboardInterrupt):
        verify(lab, progress=Interrupting())
    assert "none covers chain 0" in refusal(lab.simulate)
    test = verify(lab).test
    assert lab.simulate().verdict == "pass"
    with Log(lab.log, write=True) as log:
        log.path_tests.update(replace(test, started="2020-01-01T00:00:00.000+00:00"))
    assert "too old" in refusal(lab.simulate)


def test_nothing_simulated_speaks_for_a_real_bench(lab, monkeypatch):
    lab.set_bench(count=2, verify_within="24 h")
    verify(lab)
    api.calibrate(lab.device, lab.bench, "cal", sim=True)
    monkeypatch.setattr(Identity, "simulated", False)
    with lab.served():
        assert "none covers" in refusal(lab.measure)
    lab.set_bench(count=2, loss="cal/chain0.csv")
    with lab.served():
        assert "simulated calibration" in refusal(lab.measure)


def test_the_commands_know_both_kinds(lab):
    lab.simulate()
    api.calibrate(lab.device, lab.bench, sim=True)
    verify(lab, 3)
    listed = [(each["run"], each["kind"], each["verdict"]) for each in lab.cli("runs", "--json").json["runs"]]
    assert listed == [(1, "run", "pass"), (2, "calibrate", "pass"), (3, "verify", "fail")]
    shown = lab.cli("show", "--transcript")
    assert shown.code == 1 and "generator > :FREQ 2437000000" in shown.out and "meter < " in shown.out
    assert lab.cli("report", 2, "--out", "cal.html", "--out", "cal.csv", "--out", "cal.json").code == 0
    assert "image/svg" in (lab.folder / "cal.html").read_text("utf-8")
    assert lab.cli("report", 2, "--out", "cal.xlsx").code == 2
    assert api.load_run().run.id == 1
    for command in (("resume", 2), ("compare", 1, 2), ("evaluate", "device.yaml", "--run", 2)):
        ended = lab.cli(*command)
        assert ended.code == 2 and "run 2 is a calibration" in ended.err


def test_a_released_log_keeps_its_format_and_every_row(lab):
    def dump():
        with closing(sqlite3.connect(lab.log)) as db:
            tables = ("runs", "plans", "files", "equipment", "notes", "pragma_user_version")
            rows = [db.execute(f"SELECT * FROM {table}").fetchall() for table in tables]
            return rows, db.execute("SELECT id, raw_dbm, transcript FROM readings").fetchall()

    shutil.copy(ROOT / "tests/log/formats/format-1.sqlite", lab.log)
    before = dump()
    assert len(lab.cli("runs", "--json").json["runs"]) == 3
    assert verify(lab).test.id == 4
    assert dump() == before and lab.simulate().run.id == 5
