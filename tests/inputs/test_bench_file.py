import pytest

from mpe_bench import api

FILE = """\
instruments:
  meter: {model: N1914A, resource: "TCPIP::meter.example::5025::SOCKET"}
  switch: {model: RC-1SP4T-A18, resource: "TCPIP::switch.example::23::SOCKET"}
chains:
  - {instrument: meter, switch: {instrument: switch, port: 1}, loss: 20 dB}
  - {instrument: meter, switch: {instrument: switch, port: 2}, loss: 21 dB}
dut:
  control: command
  start: ['C:\\tools\\dut.exe --mode "{mode} x" {frequency_mhz}']
  stop: [dut, stop]
"""


def load(lab, old="", new=""):
    assert old in FILE
    return api.load_bench(lab.write("bench.yaml", FILE.replace(old, new)))


def test_a_command_line_is_split_before_values_go_in(lab):
    control = load(lab).control("WLAN")
    assert control.start == (("C:\\tools\\dut.exe", "--mode", "{mode} x", "{frequency_mhz}"),)
    assert control.stop == (("dut", "stop"),)


def test_losses_add_and_paths_are_relative_to_the_file(lab, monkeypatch):
    (lab.folder / "cables").mkdir()
    lab.write("cables/a.s2p", "# MHz S DB R 50\n2000 -30 0 -1 0 -1 0 -30 0\n3000 -30 0 -2 0 -2 0 -30 0\n")
    lab.write("cables/b.csv", "Frequency (GHz),Loss (dB)\n2,0.5\n3,0.7\n")
    monkeypatch.chdir(lab.folder.parent)
    bench = load(lab, "20 dB", "[20 dB, 'cables\\a.s2p', {file: cables/b.csv}]")
    assert bench.path("WLAN", 0).loss_db(2500) == pytest.approx(20 + 1.5 + 0.6)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("N1914A", "N1941A", 2, "did you mean 'N191"),
        ("5025::SOCKET", "5025", 2, "::SOCKET"),
        ("switch.example::23", "meter.example::5025", 3, "same address"),
        ("port: 2", "port: 1", 6, "already on port 1"),
        ("port: 2", "port: 5", 6, "port"),
        ("{instrument: switch, port: 2}", "{instrument: meter, port: 2}", 6, "is not a switch"),
        ("switch: {instrument: switch, port: 2}", "input: A", 6, "need the same switch"),
        ("switch: {instrument: switch, port: 2}", "input: C", 6, "no input 'C'"),
        (", loss: 21 dB", "", 6, "loss"),
        ("21 dB", "-21 dB", 6, "positive"),
        ("21 dB", "21", 6, "21 dB"),
        ("21 dB", "gone.s2p", 6, "no such file"),
        ("{frequency_mhz}", "{frequency}", 9, "frequency_mhz"),
        ("{frequency_mhz}", "{mode.__class__}", 9, "mode"),
        ("  stop: [dut, stop]\n", "", 8, "needs 'stop'"),
        ("command", "console", 8, "needs 'resource'"),
    ],
)
def test_a_fault_is_named_with_its_line(lab, old, new, line, message):
    with pytest.raises(api.InputError) as error:
        load(lab, old, new)
    assert f"bench.yaml, line {line}" in str(error.value) and message in str(error.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"transmit": [{"mode": "bb", "power": "1 dBm"}]}, "no measured mode 'bb'"),
        ({"transmit": [{"power": ["1 dBm", "2 dBm"]}]}, "each of 3 chains"),
        ({"faults": [{"kind": "drop", "chain": 3}]}, "no chain 3"),
        ({"faults": [{"kind": "dorp"}]}, "did you mean 'drop'"),
        ({"path_loss": ["1 dB"]}, "each of 3 chains"),
    ],
)
def test_a_scenario_entry_that_matches_nothing_is_refused(lab, keys, message):
    lab.write("scenario.yaml", keys)
    with pytest.raises(api.InputError, match=message):
        lab.simulate()
