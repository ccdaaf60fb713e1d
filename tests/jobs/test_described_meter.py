"""A meter that is described in a file, from the bench file to the log and back."""

import math
import random
from contextlib import closing

import pytest

from mpe_bench import api
from mpe_bench.inputs.instrument_model import listed_model
from mpe_instruments.errors import BadReading, NoSignal
from mpe_instruments.meters import described
from mpe_instruments.roles import Signal
from tests.instruments.peers import Peer
from tests.lab import bench_keys, codes, voided

METER = {
    "name": "PM-1",
    "vendor": "Example",
    "range": {"frequency": "10-6000 MHz", "min_power": "-50 dBm", "max_power": "10 dBm"},
    "cw_only": False,
    "errors": {"query": "SYST:ERR?"},
    "setup": ["*RST", "OFFSET 0"],
    "frequency": {"command": "FREQ {frequency}GHZ", "unit": "GHz", "query": "FREQ?"},
    "zero": {"command": "ZERO", "time": "10 s"},
    "reading": {"query": "READ?", "reply": r"P=\s*{number} W", "unit": "W", "covers": "100 ms"},
}


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(described, "sleep", lambda pause_s: None)


def describe(lab, **changes):
    keys = {key: value for key, value in (METER | changes).items() if value is not None}
    lab.write("bench.yaml", bench_keys(model="meter.yaml"))
    return lab.write("meter.yaml", keys)


@pytest.mark.parametrize("changes", [{}, {"errors": None, "acknowledge": "^(OK|1)$", "line_ending": "cr"}])
def test_its_twin_proves_the_wiring_and_says_no_more(lab, changes):
    describe(lab, **changes)
    lab.set_scenario(power=[13, 14, 15])
    result = lab.simulate()
    assert result.results[0].chains_dbm == pytest.approx([13, 14, 15], abs=0.005)
    assert "> FREQ 2.412GHZ" in "".join(each.transcript for each in result.run.readings)
    assert any("proves only the wiring" in note.text and note.prominent for note in result.notes)


@pytest.mark.parametrize("kind", ["overload", "loose-cable", "sentinel", "garbage", "radio-off"])
def test_every_guard_holds(lab, kind):
    describe(lab)
    lab.set_bench(model="meter.yaml", timeout="0.1 s", retries=0)
    lab.set_scenario({"kind": kind, "channel": 6, "chain": 1})
    result = lab.simulate()
    assert [each.verdict for each in result.results] == ["pass", "incomplete", "pass"]
    assert {each.chain for each in voided(result)} == {1}


def test_the_log_keeps_it_and_a_change_is_noticed(lab):
    path = describe(lab)
    assert lab.simulate().run.file("meter").content == path.read_bytes()
    describe(lab, setup=["*RST", "OFFSET 3"])
    with pytest.raises(api.InputError, match=r"'meter' was PM-1 .*description"):
        api.resume(remeasure=["channel=6"], log=lab.log)
    path.unlink()
    assert api.resume(remeasure=["channel=6"], log=lab.log).verdict == "pass"
    lab.bench.unlink()
    assert api.resume(remeasure=["channel=1"], log=lab.log).verdict == "pass"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"errors": None}, "would go unseen"),
        ({"cw_only": None}, "cw_only"),
        ({"acknowledge": "OK|"}, "fits no empty line"),
        ({"frequency": {"command": "FREQ", "unit": "Hz"}}, r"\{frequency\} in it"),
        ({"reading": METER["reading"] | {"reply": "(.*) W"}}, r"write \{number\} once"),
        ({"reading": METER["reading"] | {"reply": "({number}"}}, "no regular expression"),
        ({"reading": METER["reading"] | {"unit": "dBm"}}, "is in W, not in dBm"),
        ({"reading": METER["reading"] | {"covers": "0.1 ms"}}, "1 ms or more"),
        ({"range": METER["range"] | {"max_power": "-60 dBm"}}, "above 'min_power'"),
        ({"range": METER["range"] | {"frequency": "10-2000 MHz"}}, "ends at 2000 MHz"),
        ({"range": METER["range"] | {"max_power": "-10 dBm"}}, "add an attenuator"),
        ({"cw_only": True}, "CW only, and would misread bursts or a signal over 5 MHz wide"),
    ],
)
def test_what_is_refused(lab, changes, message):
    describe(lab, **changes)
    with pytest.raises(api.InputError, match=message):
        api.check(lab.device, lab.bench)


def test_a_meter_for_cw_only_says_so_and_refuses_bursts(lab):
    lab.set_device(chains=1, band="ble", bandwidth="1 MHz", modes=[{"name": "LE", "channels": [19]}])
    lab.set_bench(model="pwr-8ghs-rc", count=1, loss="10 dB")
    lab.set_scenario(power=[14])
    result = lab.simulate()
    assert "cw-only" in codes(result)
    assert result.results[0].chains_dbm == pytest.approx([14], abs=0.02)
    lab.set_bench(model="PWR-8GHS-RC", count=1, dut={"control": "ble-hci", "resource": "ASRL3::INSTR"})
    with pytest.raises(api.InputError, match="would misread bursts"):
        api.check(lab.device, lab.bench)


def radipower_reads(next_reply, duty_cycle=None):
    """The mean in dBm, and how many readings it took."""
    fixed = {"*IDN?": "D.A.R.E!!, RPR3006W, 2.27", "FREQUENCY?": "2437000 kHz"}

    def answer(data):
        line = bytes.fromhex(data).decode().strip()
        return f"{next_reply() if line == 'POWER?' else fixed.get(line, 'OK')}\n".encode()

    with (
        Peer(answer, by_line=False) as peer,
        closing(listed_model("RPR3006W").build(peer.connection(2))) as meter,
    ):
        meter.connect()
        signal = Signal(2437, duty_cycle=duty_cycle)
        return meter.read_power("A", signal).power_dbm, peer.traffic.count("> POWER?")


def test_short_readings_are_averaged_in_power_over_200_ms_or_more():
    assert radipower_reads(lambda: "-38,81 dBm") == (pytest.approx(-38.81), 40)
    # A 5 ms reading of 1 mW bursts, on for 1 ms in every 2.1 ms, holds 2 to 2.8 ms of them.
    rng = random.Random(1)

    def window():
        start_ms = rng.uniform(0, 2.1)
        on = sum((start_ms + step / 100) % 2.1 < 1 for step in range(500))
        return f"{10 * math.log10(on / 500):.2f} dBm"

    level_dbm, count = radipower_reads(window)
    assert count > 40 and level_dbm == pytest.approx(10 * math.log10(1 / 2.1), abs=0.07)


def test_a_gap_in_a_continuous_signal_is_not_averaged_in():
    replies = iter(["0 dBm", "-19 dBm"])
    with pytest.raises(BadReading, match=r"should be continuous.* moved by 19\.0 dB"):
        radipower_reads(lambda: next(replies, "0 dBm"), duty_cycle=1.0)
    assert radipower_reads(lambda: "0 dBm", duty_cycle=1.0) == (0.0, 40)


def test_bursts_that_are_too_slow_for_it_are_no_reading():
    rng = random.Random(1)
    with pytest.raises(BadReading, match="averages too briefly"):
        radipower_reads(lambda: rng.choice(["0 dBm", "ERROR_603", "ERROR_603"]))


@pytest.mark.parametrize(
    ("reply", "error", "message"),
    [
        ("ERROR_603", NoSignal, "no signal"),
        ("ERROR_602", BadReading, "overloaded"),
        ("ERROR 1;[POWER?];", BadReading, "ERROR 1"),
        ("-3", BadReading, "'-3'"),
    ],
)
def test_an_error_is_never_taken_for_a_number(reply, error, message):
    with pytest.raises(error, match=message):
        radipower_reads(lambda: reply)
