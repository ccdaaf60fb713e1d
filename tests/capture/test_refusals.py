"""A plan that can't be measured is refused, and the radio is never keyed for it."""

import socket

import pytest
import yaml

from mpe_bench import api
from mpe_bench.capture.locks import address_of
from tests.lab import CONSOLE, bench_keys, codes, instrument


@pytest.mark.parametrize(
    ("device", "bench", "message"),
    [
        ({}, {"method": "peak"}, "has no method 'peak', only average"),
        (
            {"band": "wifi-5", "modes": [{"name": "a", "channels": [36]}]},
            {"model": "DSA832"},
            "ends at 3200 MHz",
        ),
        ({"target": "45 dBm"}, {"model": "FSV-7", "loss": "3 dB"}, "would get 42.0 dBm, above its maximum"),
        ({"bandwidth": None}, {"model": "FSV-7"}, "needs the mode's 'bandwidth'"),
        ({"modes": [{"name": "b", "channels": ["2400-2480 MHz"]}]}, {}, "a range can't be measured"),
        ({}, {"count": 2}, "'chains' has 2 entries, but WLAN uses chain 2"),
        ({}, {"dut": CONSOLE | {"start": ["tx on"]}}, "sends the same commands as for channel 1"),
        ({}, {"dut": CONSOLE | {"start": ["tx {channel} {setting}"]}}, "setting"),
    ],
)
def test_check_and_run_refuse_without_touching_the_bench(lab, device, bench, message):
    lab.set_device(**device)
    lab.set_bench(**bench)
    for command in ("check", "run"):
        ended = lab.cli(command, "device.yaml", "--bench", "bench.yaml")
        assert (ended.code, ended.out) == (2, "")
        assert message in ended.err
    assert not lab.log.exists()


def test_a_loss_is_never_extrapolated(lab):
    lab.write("cable.csv", "Frequency (MHz),Loss (dB)\n2400,1.0\n2450,1.5\n")
    lab.set_bench(loss=["20 dB", "cable.csv"])
    with pytest.raises(api.InputError, match=r"channel 11, chain 0: cable\.csv"):
        api.check(lab.device, lab.bench)


@pytest.mark.parametrize(
    ("bench", "need"), [({"wiring": "hand"}, "to move the cable"), ({"dut": None}, "to key")]
)
def test_a_step_that_needs_an_absent_operator_is_refused(lab, bench, need):
    lab.set_bench(**bench)
    ended = lab.cli("run", "device.yaml", "--bench", "bench.yaml", "--no-input")
    assert ended.code == 2
    assert f"needs an operator {need}" in ended.err


def test_a_sensors_limits_are_checked_on_connecting(lab):
    lab.set_bench(loss="0 dB")
    lab.set_device(target="23 dBm")
    api.check(lab.device, lab.bench)
    with lab.served() as sim:
        with pytest.raises(api.InputError, match=r"with E9300A.*above its maximum input of 20 dBm"):
            lab.measure()
        assert (sim.counts.keyings, sim.transmitting) == (0, False)


def test_check_connect_says_what_answered_and_what_did_not(lab):
    with lab.served() as sim, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        keys = yaml.safe_load(lab.twin.read_text("utf-8"))
        keys["instruments"]["switch"]["resource"] = f"TCPIP::127.0.0.1::{closed.getsockname()[1]}::SOCKET"
        ended = lab.cli(
            "check", "device.yaml", "--connect", "--bench", lab.write("b.yaml", keys | {"retries": 0})
        )
        assert sim.counts.keyings == 0
    assert ended.code == 3
    assert "N1914A, serial SIM" in ended.out and "A: E9300A" in ended.out
    assert "switch:" in ended.err and "refused" in ended.err


def test_the_wrong_instrument_is_refused(lab):
    with lab.served() as sim:
        lab.twin.write_text(lab.twin.read_text("utf-8").replace("N1914A", "NRP18S"), "utf-8")
        with pytest.raises(api.BenchError, match="N1914A"):
            lab.measure()
        assert sim.counts.keyings == 0


def test_an_overdue_calibration_is_flagged_and_recorded(lab):
    keys = bench_keys()
    keys["instruments"]["meter"] = instrument("N1914A", calibration_due="2020-01-31")
    lab.write("bench.yaml", keys)
    assert "calibration-overdue" in codes(api.check(lab.device, lab.bench))
    assert "calibration-overdue" in codes(lab.simulate())
    meter = api.load_run().run.equipment[0]
    assert (meter.calibration_due, meter.overdue) == ("2020-01-31", True)


def test_two_runs_may_not_share_an_instrument(lab):
    refusals = []

    class Intruder(api.Progress):
        def started(self, run, points):
            refusals.append(lab.start("run", "device.yaml", "--bench", "twin.yaml").communicate()[1])

    with lab.served():
        assert lab.measure(progress=Intruder()).verdict == "pass"
    assert "in use by another mpe-bench run" in refusals[0]


def test_an_instrument_has_one_lock_however_it_is_spelt():
    same = ["TCPIP::m.example::5025::SOCKET", "tcpip0::M.example::inst0::INSTR", "TCPIP::m.example::hislip0"]
    others = ["TCPIP::m.example::gpib0,13::INSTR", "TCPIP::m.example::5026::SOCKET", "ASRL3::INSTR"]
    assert len(set(map(address_of, same))) == 1
    assert len(set(map(address_of, [*same, *others, "COM3"]))) == 4


def test_a_setting_that_is_never_sent_is_pointed_out(lab):
    lab.set_device(setting=40)
    assert "setting-not-sent" in codes(api.check(lab.device, lab.bench))


def test_an_export_never_overwrites_a_loss_file(lab):
    lab.write("cable.csv", "MHz,dB\n2400,1.0\n2500,2.0\n")
    lab.set_bench(loss=["20 dB", "cable.csv"])
    lab.simulate()
    for command in (("run", "device.yaml", "--bench", "bench.yaml", "--sim"), ("report",), ("resume",)):
        assert "would overwrite" in lab.cli(*command, "--out", "cable.csv").err
