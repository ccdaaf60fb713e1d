"""On LOW, chain 0 arrives at 0 dBm and chain 1 at -3 dBm; on HIGH, 6 dB lower."""

import math
import re
import subprocess
import time
from dataclasses import replace

import pytest
from pytest import approx

from mpe_sim.spec import Amplifier, ChannelSpec, ControlSpec, Transmit
from tests.sim.rig import HIGH, LOW, path, rig

BLE = [ChannelSpec("WLAN", "LE", str(n), 2402.0 + 2 * n, (0,), (20.0,), 1.0) for n in (0, 5)]


def control(*start, stop=("tx off",), expect="OK", kind="console"):
    return [ControlSpec("dut", kind, ("WLAN",), start, stop, expect)]


def test_a_console_is_left_on_and_obeys_only_its_own_lines():
    with rig(controls=control("tx {mode} {frequency_mhz}")) as r:
        meter, console = r.meter(), r.connect("dut")
        assert r.bench.transmitting
        assert console.ask("tx off") == "OK"
        for line in ("tx 11g 2412.0", "tx 11b 2412", "tx 11g 2437", "reboot"):
            assert console.ask(line).startswith("ERROR")
        assert not r.bench.transmitting
        for line, power_dbm in (("tx 11g 2412", 0), ("tx 11g 2412", 0), ("tx 11g 2462", -6)):
            assert console.ask(line) == "OK"
            assert meter.number(f"FREQ {line[-4:]}MHZ;:READ?") == approx(power_dbm, abs=1e-6)
        counts = r.bench.counts
        assert (counts.keyings, counts.retunes, counts.readings, counts.highest_power_dbm) == (3, 2, 3, 20)


def test_fields_may_be_formatted_and_spread_over_lines():
    start = (
        "wl down",
        "wl chanspec {channel:02d}/{bandwidth_mhz}",
        "wl txchain {chain_mask:#x}",
        "go {mode}",
    )
    channels = [replace(channel, mode="HT 20 (MCS0)") for channel in (HIGH, LOW)]
    controls = control(*start, stop=("wl down",))
    with rig(controls=controls, channels=channels, paths=[path(0), path(1, "B")]) as r:
        meter, console = r.meter(2), r.connect("dut")
        assert console.ask("go HT 20 (MCS0)").startswith("ERROR")
        for line in ("wl down", "wl chanspec 01/20", "wl txchain 0x2"):
            assert console.ask(line) == "OK"
            assert not r.bench.transmitting
        assert console.ask("go HT 20 (MCS0)") == "OK"
        assert meter.number("READ2?") == approx(-3)
        assert meter.number("READ1?") < -60


def test_a_line_that_gets_no_reply_never_loses_the_race_with_a_reading():
    with rig(controls=control("tx {channel}", expect=None)) as r:
        meter, console = r.meter(), r.connect("dut")
        for _ in range(200):
            meter.send("AVER:COUN 4")
            console.send("tx 1")
            assert meter.number("READ?") > -1
            console.send("tx off")
            assert meter.number("READ?") < -60


@pytest.mark.parametrize("expect", ["done", r"^\[ok\] \d{2,}$", "(?i)^(ready|idle)>", r"rc=[^1-9]\s\w+", "R"])
def test_replies_match_the_expected_pattern_and_refusals_do_not(expect):
    with rig(controls=control("tx {channel}", expect=expect)) as r:
        console = r.connect("dut")
        assert re.search(expect, console.ask("tx 1"))
        assert not re.search(expect, console.ask("rx 1"))


def test_a_command_s_stand_in_passes_the_words_on():
    with rig(controls=control("/no/such/wl tx {channel}", stop=("/no/such/wl off",), kind="command")) as r:

        def run(*words):
            argv = [*r.bench.command_prefix("dut"), "/no/such/wl", *words]
            return subprocess.run(argv, capture_output=True, timeout=20, check=False)

        assert run("tx", "11").returncode == 0
        assert r.meter().number("FREQ 2462MHZ;:READ?") == approx(-6)
        refused = run("tx", "12")
        assert (refused.returncode, refused.stderr) == (1, b"unknown command\n")
        assert run("off").returncode == 0
        assert not r.bench.transmitting


@pytest.mark.parametrize(
    "line", ["[]", "{", '{"do": "dance"}', '{"do": "start_radio"}', '{"do": "start_radio", "radio": []}']
)
def test_the_operator_refuses_what_makes_no_sense(line):
    with rig() as r:
        assert r.operator.ask(line).startswith("ERROR ")


def test_the_last_matching_transmit_wins_and_the_true_loss_replaces_the_stated():
    rules = (Transmit((10.0,)), Transmit((23.0, 22.0), channel="1", duty_cycle=0.1))
    with rig(transmit=rules, path_loss_db=(21.0, 0.0)) as r:
        assert r.bench.true_power_dbm("WLAN", "11g", 2412, 1) == 22
        assert r.bench.true_power_dbm("WLAN", "11g", 2462, 1) == 10
        r.key()
        assert r.meter().number("READ?") == approx(23 - 21 - 10)


def test_the_amplifier_follows_rapp_s_model():
    rule = Transmit((20.0,), amplifier=Amplifier(setting=40, db_per_unit=-0.25, saturation_dbm=25.0))
    with rig(transmit=(rule,), controls=control("tx {channel} {setting}")) as r:
        meter, console = r.meter(), r.connect("dut")
        for setting, linear_dbm in ((120, 0), (40, 20), (0, 30)):
            volts, limit = 10 ** (linear_dbm / 20), 10 ** (25 / 20)
            power_dbm = 20 * math.log10(volts / (1 + (volts / limit) ** 4) ** 0.25)
            assert r.bench.true_power_dbm("WLAN", "11g", 2412, 0, setting) == approx(power_dbm)
            console.ask(f"tx 1 {setting}")
            assert meter.number("READ?") == approx(power_dbm - 20, abs=1e-5)


@pytest.mark.parametrize("setting_range", [(0, 63), (63, 0)])
def test_a_channel_with_a_setting_range_compresses_by_default(setting_range):
    with rig(channels=[replace(LOW, setting="32", setting_range=setting_range)]) as r:
        powers_dbm = [r.bench.true_power_dbm("WLAN", "11g", 2412, 0, n) for n in range(64)]
    assert powers_dbm[32] == approx(20)
    rising = powers_dbm[:: 1 if setting_range[0] == 0 else -1]
    assert rising == sorted(rising)
    assert 0 < rising[-1] - rising[-2] < (rising[1] - rising[0]) / 2


# Packet and interval in microseconds, from the Core specification's packet formats.
@pytest.mark.parametrize(
    ("length", "phy", "duty_cycle"),
    [
        (37, 1, 376 / 625),
        (255, 1, 2120 / 2500),
        (37, 2, 192 / 625),
        (37, 3, 3088 / 3750),
        (37, 4, 1054 / 1875),
    ],
)
def test_ble_test_packets_have_their_duty_cycle(length, phy, duty_cycle):
    average_dbm = approx(10 * math.log10(duty_cycle), abs=1e-4)
    with rig(channels=BLE, controls=control(kind="ble-hci")) as r:
        radio, start = r.connect("dut"), f"01 34 20 04 05 {length:02x} 00 {phy:02x}"
        assert radio.exchange(start, 7) == "04 0E 04 01 34 20 0C"
        assert radio.exchange("01 03 0C 00", 7) == "04 0E 04 01 03 0C 00"
        assert radio.exchange(start, 7) == "04 0E 04 01 34 20 00"
        assert r.meter().number("READ?") == average_dbm
        assert radio.exchange("01 1F 20 00", 9) == "04 0E 06 01 1F 20 00 00 00"
        assert not r.bench.transmitting
    with rig(channels=BLE, controls=control(kind="ble-2wire")) as r:
        radio = r.connect("dut")
        for word in (
            "00 00",
            f"02 {phy << 2:02x}",
            f"01 {length >> 6 << 2:02x}",
            f"85 {length << 2 & 255:02x}",
        ):
            assert radio.exchange(word, 2) == "00 00"
        assert r.meter().number("READ?") == average_dbm
        assert radio.exchange("C0 00", 2) == "80 00"
        assert not r.bench.transmitting


def test_ble_radios_refuse_bad_commands():
    with rig(channels=BLE, controls=control(kind="ble-hci")) as r:
        radio = r.connect("dut")
        radio.exchange("01 03 0C 00", 7)
        assert radio.exchange("01 1E 20 03 28 25 00", 7) == "04 0E 04 01 1E 20 12"
        assert radio.exchange("01 01 FC 00", 7) == "04 0E 04 01 01 FC 01"
    with rig(channels=BLE, controls=control(kind="ble-2wire")) as r:
        radio = r.connect("dut")
        radio.exchange("80", 0)
        assert r.bench.transmitting
        time.sleep(0.01)
        assert radio.exchange("00 00", 2) == "00 00"
        assert radio.exchange("09 FC", 2) == "01 F8"
        assert radio.exchange("A8 94", 2) == "00 01"
