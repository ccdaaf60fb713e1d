"""What a verification means for later runs, and how the log keeps it."""

import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from mpe_bench import api
from mpe_bench.calibration.wording import conclusion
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


def test_another_sensor_is_another_bench_but_a_failed_port_is_named(lab):
    verify(lab, 3)
    lab.set_bench(model="NRP18S", count=2)
    (note,) = [each for each in lab.simulate().notes if each.code in ("verified", "not-verified")]
    assert note.prominent and "switch port of chain 1 failed verification 1" in note.text
    verify(lab)
    assert {"verified", "not-verified"} & codes(lab.simulate()) == {"verified"}


def test_a_wide_tolerance_hides_no_error(lab):
    assert "at most 2 dB" in refusal(lambda: verify(lab, 6, tolerance_db=10))
    verify(lab, tolerance_db=2)
    lab.set_bench(count=2, loss="18.5 dB")  # 1.5 dB under what was verified
    (note,) = [each for each in lab.simulate().notes if each.code == "verified"]
    assert note.prominent
    assert float(re.search(r"within (\S+) dB", note.text)[1]) == pytest.approx(1.5, abs=0.1)


def test_readings_from_before_a_failure_are_in_doubt(lab):
    lab.simulate()
    verify(lab, 2), verify(lab)
    for run in (api.load_run(1), api.evaluate(lab.device, run=1)):
        (note,) = [each for each in run.notes if each.code == "path-failed-later"]
        assert note.prominent and "chain 1 failed verification 2" in note.text
    assert "chain 1 failed verification 2" in lab.cli("show", 1).out
    assert "--remeasure" in refusal(lambda: api.resume(1, remeasure="chain=0"))
    assert "bench-changed" not in codes(api.resume(1, remeasure="chain=1"))
    assert "path-failed-later" not in codes(api.load_run(1))


def test_a_pass_after_the_readings_keeps_them_from_doubt(lab):
    lab.simulate()
    verify(lab), verify(lab, 2)
    assert "path-failed-later" not in codes(api.load_run(1))


def test_a_single_path_claims_no_isolation(lab):
    assert "nowhere else" in conclusion(verify(lab))
    lab.set_device(chains=1, modes=ONE_CHANNEL)
    lab.set_bench(count=1)
    assert "nowhere else" not in conclusion(api.verify(lab.device, lab.bench, sim=True))


def test_the_terminal_and_the_loss_file_state_one_uncertainty(lab):
    calibration = api.calibrate(lab.device, lab.bench, "cal", sim=True)
    texts = "".join(each.read_text("utf-8") for each in calibration.loss_files)
    stated = max(re.findall(r"uncertainty: (\S+) dB", texts))
    assert f"within {stated} dB" in conclusion(calibration)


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
