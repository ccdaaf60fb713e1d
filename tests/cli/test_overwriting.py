"""No output replaces a file that the run reads or needs."""

import docx
import pytest
from PIL import Image

from mpe_bench import api
from tests.lab import bench_keys, device_keys

SIM = ("--bench", "bench.yaml", "--sim")
COMMANDS = [("evaluate", "device.yaml"), ("run", "device.yaml", *SIM), ("trim", "device.yaml", *SIM)]
OF_A_LOGGED_RUN = [("report",), ("resume",), ("evaluate", "device.yaml", "--run", 1)]


@pytest.fixture
def letterhead(lab):
    docx.Document().save(lab.folder / "letter.docx")
    Image.new("RGB", (4, 4)).save(lab.folder / "logo.pdf", format="PNG")
    report = {"template": "letter.docx", "logo": "logo.pdf"}
    lab.write("device.yaml", device_keys(chains=1) | {"report": report})


@pytest.mark.parametrize("name", ["letter.docx", "logo.pdf"])
def test_the_letterhead_is_kept_by_every_command_and_by_the_api(lab, letterhead, name):
    before = (lab.folder / name).read_bytes()
    run = lab.simulate()
    for command in COMMANDS + OF_A_LOGGED_RUN:
        ended = lab.cli(*command, "--out", name)
        assert (ended.code, "would overwrite" in ended.err) == (2, True), command
    with pytest.raises(api.InputError, match="would overwrite"):
        api.report(run, name)
    assert (lab.folder / name).read_bytes() == before


@pytest.mark.parametrize("command", COMMANDS)
def test_a_log_that_does_not_exist_yet_is_no_place_for_an_export(lab, monkeypatch, command):
    assert "would overwrite a log" in lab.cli(*command, "--log", "a.json", "--out", "./a.json").err
    monkeypatch.setenv("MPE_BENCH_LOG", "b.json")
    assert "would overwrite a log" in lab.cli(*command, "--out", "b.json").err
    assert not list(lab.folder.glob("*.json"))


def test_another_log_is_kept_whatever_its_name(lab):
    run = api.evaluate(lab.device, log="other.json")
    assert lab.cli("evaluate", "device.yaml", "--out", "other.json").code == 2
    with pytest.raises(api.InputError, match="would overwrite a log"):
        api.report(run, "other.json")
    assert api.load_run(log="other.json").verdict == "pass"


def test_a_write_protected_file_is_kept(lab):
    filed = lab.write("filed.csv", "as filed")
    filed.chmod(0o444)
    ended = lab.cli("evaluate", "device.yaml", "--out", filed)
    assert (ended.code, "write-protected" in ended.err) == (2, True)
    with pytest.raises(api.InputError, match="write-protected"):
        api.report(api.evaluate(lab.device), filed)
    assert filed.read_text(encoding="utf-8") == "as filed"


def test_the_twins_bench_file_does_not_replace_a_loss_file(lab):
    lab.write("cable.csv", "Frequency (MHz),Loss (dB)\n2400,20\n2500,20\n")
    lab.write("bench.yaml", bench_keys(loss="cable.csv"))
    ended = lab.cli("sim", "device.yaml", "--bench", "bench.yaml", "--write-bench", "cable.csv")
    assert (ended.code, "would overwrite" in ended.err) == (2, True)
