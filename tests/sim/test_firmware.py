"""Each firmware's dialogue and traps. A channel sends 20 dBm at its own setting, and arrives at 0 dBm."""

import json
import math
import re
from contextlib import contextmanager
from dataclasses import replace

import pytest
from pytest import approx

from mpe_sim.radios.firmware import FIRMWARES, wifi
from mpe_sim.spec import Amplifier, ChannelSpec, ControlSpec, Fault, Transmit
from tests.sim.rig import rig

COLOUR = re.compile(r"\x1b\[[0-9;]*m")
# Lower than its own setting, the default amplifier compresses 0.13 dB less.
LINEAR = 0.15


def channel(label, frequency_mhz, setting, **more):
    return ChannelSpec("WLAN", "test", label, frequency_mhz, (0,), (20.0,), setting=setting, **more)


class Board:
    def __init__(self, r, firmware):
        self.bench, self.meter, self.client = r.bench, r.meter(), r.connect("dut")
        self.silent = firmware == "stm32wl"

    def raw(self, line):
        """All that a line brings. An unknown word marks its end."""
        self.client.send(line, "END")
        text = ""
        while ("AT_ERROR" if self.silent else "END\r\n") not in text:
            text += self.client.file.readline().decode()
        if not self.silent:
            self.client.socket.sendall(b"MARK\n")
            while b"MARK\r\n" not in self.client.file.readline():
                pass
        text = text[text.find(line + "\r\n") :] if not self.silent else text
        return text.rpartition("\r\nAT_ERROR" if self.silent else "END")[0]

    def say(self, *lines):
        """The last line's reply, without colour, echo, prompt and time."""
        for line in lines:
            text = COLOUR.sub("", self.raw(line)).removeprefix(line + "\r\n")
        text = re.sub(r"uart:~\$ |phy> |^> |I \(\d+\) |\{Time:\d+\}|\d+s\d{3}:", "", text, flags=re.M)
        return text.replace("\r\n", "\n").strip()

    def level(self, frequency_mhz):
        return self.meter.number(f"FREQ {frequency_mhz}MHZ;:READ?")

    @property
    def frequency_mhz(self):
        (point,) = self.bench._rf.keyed_points()
        return point.channel.frequency_mhz


@contextmanager
def board(firmware, *channels, **scenario):
    with rig(controls=[ControlSpec("dut", firmware, ("WLAN",))], channels=channels, **scenario) as r:
        yield Board(r, firmware)


# A channel, the lines that stop, those that key it at a setting, a lower setting, and how much lower that is.
SESSIONS = {
    "nordic-radio-test": (
        channel("19", 2440.0, "8"), ["cancel"],
        ["data_rate ble_1Mbit", "start_channel 40", "output_power pos{}dBm", "start_tx_modulated_carrier"],
        4, 4,
    ),
    "nrf70": (
        channel("36", 5180.0, "15"), ["wifi_radio_test tx 0"],
        [f"wifi_radio_test {words}" for words in ("init 36", "tx_power {}", "tx 1")], 10, 5,
    ),
    "esp-cert-test": (
        channel("6", 2437.0, "4"), ["cmdstop"], ["esp_tx -n 6 -r 0xb -p {} -l 1000 -d 0 -c 0"], 28, 6,
    ),
    "railtest": (
        channel("3", 915.0, "140"), ["setTxStream 0"],
        ["rx 0", "setchannel 3", "setpower {}", "setTxStream 1"], 95, 4.5,
    ),
    "openthread-diag": (
        channel("26", 2480.0, "8"), ["diag start", "diag stream stop"],
        ["diag channel 26", "diag power {}", "diag stream start"], -2, 10,
    ),
    "stm32wl": (
        channel("1", 915.0, "22"), ["AT+TOFF"],
        ["AT+TCONF=915000000:{}:4:7:4/5:0:0:1:16:25000:2:3", "AT+TTONE"], 14, 8,
    ),
}  # fmt: skip


def key(b, firmware, setting):
    _, stop, start, _, _ = SESSIONS[firmware]
    b.say(*stop, *(line.format(setting) for line in start))


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_it_is_left_on_and_its_setting_has_its_own_unit_and_direction(firmware):
    own, stop, _, lower, drop_db = SESSIONS[firmware]
    with board(firmware, own) as b:
        assert b.bench.transmitting
        key(b, firmware, own.setting)
        assert b.frequency_mhz == own.frequency_mhz
        assert b.level(own.frequency_mhz) == approx(0, abs=1e-6)
        key(b, firmware, lower)
        assert b.level(own.frequency_mhz) == approx(-drop_db, abs=LINEAR)
        true_dbm = b.bench.true_power_dbm("WLAN", "test", own.frequency_mhz, 0, lower)
        assert b.level(own.frequency_mhz) == approx(true_dbm - 20, abs=1e-6)
        b.say(*stop)
        assert not b.bench.transmitting


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_a_scenario_gives_its_amplifier_duty_cycle_and_faults(firmware):
    own = SESSIONS[firmware][0]
    transmit = Transmit((10.0,), duty_cycle=0.1, amplifier=Amplifier(float(own.setting) - 1, 2.0))
    with board(firmware, own, transmit=(transmit,), faults=(Fault("radio-off", times=1),)) as b:
        key(b, firmware, own.setting)
        assert not b.bench.transmitting
        key(b, firmware, own.setting)
        assert b.level(own.frequency_mhz) == approx(10 + 2 - 10 - 20, abs=1e-3)


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_wild_arguments_break_nothing(firmware):
    own, stop, start, _, _ = SESSIONS[firmware]
    with board(firmware, own) as b:
        for wild in ("-1", "0", "9999999999", "x", "1.5", ""):
            for step, line in enumerate(start):
                wrong = re.sub(r"(?<=[ =:])(\{\}|\w+)$|(?<=-\w )\S+", wild, line)
                b.client.send(*stop, *(wrong if i == step else x.format(4) for i, x in enumerate(start)))
                assert math.isfinite(b.level(own.frequency_mhz))


def test_radio_test_keeps_the_old_power_and_moves_a_bad_channel():
    with board("nordic-radio-test", channel("19", 2440.0, "8")) as b:
        assert b.raw("output_power pos9dBm") == (
            "output_power pos9dBm\r\n\x1b[1;31mUnknown argument: pos9dBm\r\n\x1b[m\x1b[1;32muart:~$ \x1b[m"
        )
        assert "Channel set to 11" in b.say("start_channel 40", "start_tx_modulated_carrier")
        assert b.frequency_mhz == 2405 and b.level(2405) == approx(-8, abs=LINEAR)
        assert b.say("data_rate ble_2Mbit") == "Data rate: NRF_RADIO_MODE_BLE_2MBIT"
        assert b.frequency_mhz == 2405
        assert b.say("start_channel ch40") == "Start channel set to: 0"
        assert b.say("output_power pos8dBm", "start_duty_cycle_modulated_tx 10") == ""
        assert b.frequency_mhz == 2400 and b.level(2400) == approx(-10, abs=1e-3)
        assert b.say("cancel", "cancel") == ""


@pytest.mark.parametrize(
    ("rate", "length", "he", "burst_us"),
    [("1", 1024, False, 8624), ("6", 4000, False, 5400), ("54", 4000, False, 620),
     ("MCS7", 4000, False, 536), ("MCS7", 4000, True, 488)],
)  # fmt: skip
def test_frames_last_as_long_as_nordic_publishes(rate, length, he, burst_us):
    assert wifi.frame_us(rate, length, he=he) == burst_us


def test_nrf70_resets_on_init_refuses_changes_while_keyed_and_tells_modes_by_rate():
    slow = channel("1", 2412.0, None, values=(("rate", "6"),))
    fast = replace(slow, mode="fast", power_dbm=(17.0,), values=(("rate", "54"),))
    with board("nrf70", slow, fast) as b:

        def say(*lines):
            return b.say(*(f"wifi_radio_test {line}" for line in lines))

        assert say("tx_pkt_rate 54") == "Disable TX"
        assert say("init 1") == "Disabling ongoing TX test"
        assert "tx_power = 30\n" in say("tx_power 5", "init 1", "show_config")
        assert say("tx_power 25") == "Invalid TX power setting"
        assert say("tx_pkt_rate 54", "tx_pkt_len 4000", "tx_pkt_gap 200", "tx 1") == ""
        assert b.level(2412) == approx(-3 + 10 * math.log10(0.756), abs=0.01)
        assert say("tx 0", "tx_pkt_tput_mode 2", "tx 1").endswith("Invalid channel settings")


def test_espressif_has_a_scale_for_ble_and_may_log_after_its_prompt():
    with board("esp-cert-test", channel("19", 2440.0, "10", phy="1M")) as b:
        assert b.say("cmdstop") == "phy: Tx Over 0x0"
        assert b.say("cmdstop") == ""
        line = "esp_ble_tx -p 8 -n 19 -l 37 -t 2 -s 0x71764129 -r 0 -m 0"
        texts = [COLOUR.sub("", b.raw(line)) for _ in range(8)]
        assert {text.index("phy> ") < text.index("ble_tx:pwr=8,chan=19") for text in texts} == {True, False}
        assert b.level(2440) == approx(-6 + 10 * math.log10(376 / 625), abs=LINEAR)
        assert b.say("cmdstop") == "phy: rw done! e22e"
        assert "Default channel is 1" in b.say("esp_tx -r 0")
        assert b.frequency_mhz == 2412


def test_railtest_needs_idle_clips_its_power_and_toggles():
    with board("railtest", channel("3", 915.0, "140")) as b:
        assert b.say("setTxStream 0") == "{{(setTxStream)}{None:Enabled}{Stream:Disabled}}"
        assert b.say("settxstream 0") == (
            "{{(settxstream)}{error:Can't disable Stream during None}{errorCode:1}}"
        )
        assert b.say("setpower 100").endswith("{errorCode:23}}")
        assert b.say("rx 0", "setpower 300").endswith("{power:200}}")
        assert b.say("setchannel 99") == "{{(setchannel)}{error:Invalid channel '99'}{errorCode:17}}"
        b.say("setDebugMode 1", "freqOverride 902200000", "tx 0")
        assert b.frequency_mhz == 902.2
        assert "error" in b.say("setTxStream 0") and b.bench.transmitting
        assert "error" not in b.say("tx 0") and not b.bench.transmitting


def test_openthread_streams_on_after_diag_stop_and_repeats_the_power_asked():
    with board("openthread-diag", channel("11", 2405.0, "20")) as b:
        assert b.say("diag stream stop") == "diagnostics mode is disabled\nError 13: InvalidState"
        assert b.say("ifconfig up", "diag start") == "Error 13: InvalidState"
        assert b.say("ifconfig down", "diag start", "diag channel 27") == "Error 7: InvalidArgs"
        assert b.say("diag channel 11", "diag power 30", "diag power") == "30\nDone"
        b.say("diag repeat 5 127")
        assert b.level(2405) == approx(10 * math.log10(0.85), abs=0.01)
        assert b.say("diag repeat stop", "diag stream start", "diag stop") == "Done"
        assert b.bench.transmitting


def test_a_second_stm32wl_tone_leaves_the_first_on():
    with board("stm32wl", channel("1", 915.0, "14")) as b:
        assert b.say("AT+TOFF") == "Test Stop\n\nOK"
        assert b.say("AT+TCONF=915:14:4:7:4/5:0:0:1:16") == "AT_PARAM_ERROR"
        assert b.say("AT+TCONF=915:14:4:7:4/5:0:0:1:16:25000:2:3", "AT+TTONE") == "Tx FSK Test\n\nOK"
        assert b.say("AT+TCONF=903:14:4:7:4/5:0:0:1:16:25000:2:3", "AT+TTONE") == "AT_BUSY_ERROR"
        assert b.frequency_mhz == 915


def test_the_twins_answer_as_the_recorded_boards_did(shared):
    recorded = json.loads((shared / "data" / "transcripts.json").read_text("utf-8"))["transcripts"]
    by_device = {each["device"]: each for each in recorded}
    with board("esp-cert-test", channel("1", 2412.0, None)) as b:
        for device in ("Espressif cert_test, Wi-Fi", "Espressif cert_test, tone and BLE"):
            exchanges = re.findall(r"phy> (.+)\nI \(\d+\) (.+)", by_device[device]["text"])
            assert [b.say(line) for line, _ in exchanges] == [reply.strip() for _, reply in exchanges]
    with board("nrf70", channel("1", 2412.0, None)) as b:
        (exchange,) = by_device["nRF70 wifi_radio_test"]["exchanges"]
        assert b.say("wifi_radio_test init 1", exchange["send"]) == exchange["reply"]
