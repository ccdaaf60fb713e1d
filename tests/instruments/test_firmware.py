"""Every named firmware against its twin, which powers up transmitting, judged by what a meter then reads."""

import math
import re
import sys
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.radios import FirmwareRadio
from mpe_instruments.radios.firmware import FIRMWARES
from mpe_instruments.registry import find_model
from mpe_instruments.roles import Connection, Signal, Transmission
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, ControlSpec, Fault, InstrumentSpec, PathSpec, Scenario
from tests.instruments.peers import Peer

LOSS_DB = 20.0
# Espressif states a duty cycle of 98 % or more. The driver takes the least, and may read 0.088 dB high.
HIGH_DB = {"esp-cert-test": 0.09}


def sent(label, frequency_mhz, setting=None, rate=None, **more):
    values = (("rate", rate),) if rate else ()
    mode = rate or more.get("phy") or "mode"
    return Transmission("DUT", mode, str(label), frequency_mhz, setting=setting, **{"values": values} | more)


TRANSMISSIONS = {
    "nordic-radio-test": [
        sent(19, 2440, "8"),
        sent(19, 2440, "-4", phy="2M"),
        sent(0, 2402, "0", phy="S8"),
        sent(26, 2480, "4"),
    ],
    "nrf70": [
        sent(1, 2412, "15", "5.5"),
        sent(1, 2412, None, "54"),
        sent(11, 2462, "12", "MCS7"),
        sent(36, 5180, "10", "VHT-MCS0"),
        sent(149, 5745, "10", "HE-MCS7"),
    ],
    "esp-cert-test": [
        sent(1, 2412, "8", "1"),
        sent(1, 2412, "0", "54"),
        sent(6, 2437, "4", "MCS7", bandwidth_mhz=40),
        sent(19, 2440, "11", phy="2M"),
    ],
    "railtest": [sent(11, 2405, "100"), sent("915 MHz", 915, "-35", values=(("plan_channel", "64"),))],
    "openthread-diag": [sent(11, 2405, "8"), sent(26, 2480, "-10")],
    "stm32wl": [sent("868.3 MHz", 868.3, "14"), sent("915 MHz", 915, "22")],
}


@contextmanager
def bench(name, transport="socket", faults=(), timeout_s=2.0):
    """Transmission n is sent at 10 + n dBm."""
    channels = tuple(
        ChannelSpec(
            radio="DUT",
            mode=each.mode,
            channel=each.channel,
            frequency_mhz=each.frequency_mhz,
            chains=(0,),
            power_dbm=(10.0 + n,),
            bandwidth_mhz=each.bandwidth_mhz,
            setting=each.setting,
            phy=each.phy,
            values=each.values,
        )
        for n, each in enumerate(TRANSMISSIONS[name])
    )
    spec = BenchSpec(
        (InstrumentSpec("meter", "N1913A"),),
        (PathSpec("DUT", 0, "meter", "A", lambda mhz: LOSS_DB),),
        channels,
        (ControlSpec("dut", name, ("DUT",), transport=transport),),
    )
    with (
        SimBench(spec, Scenario(noise_db=0, faults=faults)) as sim,
        closing(find_model("N1913A").build(Connection(sim.resources["meter"]))) as meter,
        closing(FirmwareRadio(Connection(sim.resources["dut"], timeout_s), FIRMWARES[name])) as radio,
    ):

        def burst_dbm(transmission):
            average_dbm = meter.read_power("A", Signal(transmission.frequency_mhz)).power_dbm
            return average_dbm + LOSS_DB - 10 * math.log10(radio.duty_cycle(transmission))

        meter.connect()
        yield sim, radio, burst_dbm


def test_every_firmware_is_tried():
    assert TRANSMISSIONS.keys() == FIRMWARES.keys()


@pytest.mark.parametrize("transport", ["socket", "serial"])
@pytest.mark.parametrize("name", FIRMWARES)
def test_it_sends_what_is_asked_and_stops_from_any_state(name, transport):
    if transport == "serial" and sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    with bench(name, transport) as (sim, radio, burst_dbm):
        assert sim.transmitting
        radio.connect()
        radio.stop()
        for n, transmission in enumerate(TRANSMISSIONS[name]):
            radio.stop()
            assert not sim.transmitting
            radio.start(transmission)
            assert -0.02 < burst_dbm(transmission) - (10 + n) < HIGH_DB.get(name, 0.02)
        radio.connect()
        radio.stop()
        assert not sim.transmitting


@pytest.mark.parametrize("kind", ["no-reply", "drop", "garbage"])
@pytest.mark.parametrize("name", FIRMWARES)
def test_a_fault_while_it_is_keyed_is_recovered_from(name, kind):
    first, second = TRANSMISSIONS[name][:2]
    fault = Fault(kind, instrument="dut", mode=second.mode, channel=second.channel, times=1)
    with bench(name, faults=(fault,), timeout_s=0.3) as (sim, radio, burst_dbm):
        radio.connect()
        radio.stop()
        with pytest.raises(InstrumentError):
            radio.start(second)
        radio.connect()
        radio.stop()
        assert not sim.transmitting
        radio.start(first)
        assert -0.02 < burst_dbm(first) - 10 < HIGH_DB.get(name, 0.02)


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("nordic-radio-test", "9", "Unknown argument: pos9dBm"),
        ("railtest", "220", "the amplifier gives only"),
    ],
)
def test_a_power_that_the_chip_lacks_keys_nothing(name, setting, message):
    with bench(name) as (sim, radio, _):
        radio.connect()
        radio.stop()
        with pytest.raises(InstrumentError, match=message):
            radio.start(replace(TRANSMISSIONS[name][0], setting=setting))
        assert not sim.transmitting


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("esp-cert-test", ["wifiscwout -e 1 -c 1 -p 0"]),
        ("esp-cert-test", ["bt_tx_tone -e 1 -n 19 -p 0"]),
        ("railtest", ["rx 0", "setChannel 11", "tx 0"]),
        ("railtest", ["rx 0", "setChannel 11", "setTxTone 1"]),
        ("openthread-diag", ["diag start", "diag channel 11", "diag cw start"]),
        ("openthread-diag", ["diag start", "diag channel 11", "diag repeat 5 127"]),
        ("openthread-diag", ["diag start", "diag channel 11", "diag stream start", "diag stop"]),
        ("nordic-radio-test", ["data_rate ble_1Mbit", "start_channel 40", "start_tx_carrier"]),
    ],
)
def test_it_stops_what_somebody_else_began(name, lines):
    with bench(name) as (sim, radio, _):
        radio.connect()
        radio.stop()
        with closing(FirmwareRadio(Connection(sim.resources["dut"]), FIRMWARES[name], lines)) as other:
            other.connect()
        assert sim.transmitting
        radio.stop()
        assert not sim.transmitting


@pytest.mark.parametrize(
    ("name", "transmission", "message"),
    [
        ("nordic-radio-test", sent(0, 2481), "2400 to 2480"),
        ("nordic-radio-test", sent(0, 2440.5), "2440.5 MHz"),
        ("nordic-radio-test", sent(0, 2402, rate="ieee802154_250Kbit"), "channels 11 to 26"),
        ("nordic-radio-test", sent(0, 2402, rate="nrf_2Mbit", phy="1M"), "one of the two"),
        ("nordic-radio-test", sent(0, 2402, "1.5"), "whole number"),
        ("nordic-radio-test", sent(0, 2402, chains=(0, 1)), "one chain"),
        ("nrf70", sent(1, 2412), "needs the mode's rate"),
        ("nrf70", sent(1, 2412, rate="MCS8"), "no rate 'MCS8'"),
        ("nrf70", sent(36, 5180, rate="11"), "only in the 2.4 GHz band"),
        ("nrf70", sent(1, 2412, rate="VHT-MCS0"), "only in the 5 GHz band"),
        ("nrf70", sent(3, 2422, rate="MCS0", bandwidth_mhz=40), "20 MHz wide"),
        ("nrf70", sent(1, 2412, "25", "6"), "from 0 to 24"),
        ("nrf70", sent(1, 2412, values=(("rat", "6"),)), "does not take 'rat'"),
        ("esp-cert-test", sent(36, 5180, rate="6"), "channels 1 to 14"),
        ("esp-cert-test", sent(6, 2437, rate="54", bandwidth_mhz=40), "40 MHz at MCS0"),
        ("esp-cert-test", sent(1, 2412, "-4", "6"), "back-off"),
        ("esp-cert-test", sent(0, 2403, phy="1M"), "Bluetooth LE channels"),
        ("esp-cert-test", sent(78, 2480), "If this mode is Bluetooth LE, give it a 'phy'"),
        ("esp-cert-test", sent(0, 2402, phy="1M", bandwidth_mhz=20), "20 MHz wide"),
        ("nordic-radio-test", sent(11, 2462, bandwidth_mhz=20), "20 MHz wide"),
        ("openthread-diag", sent(11, 2405, bandwidth_mhz=20), "20 MHz wide"),
        ("railtest", sent(11, 2462, bandwidth_mhz=20), "20 MHz wide"),
        ("stm32wl", sent(0, 915, bandwidth_mhz=8), "8 MHz wide"),
        ("railtest", sent(36, 5180), "5180 MHz"),
        ("railtest", sent(0, 2402, phy="2M"), "plan_channel"),
        ("openthread-diag", sent(0, 2402), "channels 11 to 26"),
        ("stm32wl", sent(0, 2402), "150 to 960 MHz"),
        ("stm32wl", sent(0, 915, "23"), "from -9 to 22"),
    ],
)
def test_what_it_can_not_send_is_refused_without_a_connection(name, transmission, message):
    with pytest.raises(SetupError, match=f"^{name} .*{message}"):
        FirmwareRadio(Connection(""), FIRMWARES[name]).describe(transmission)


@pytest.mark.parametrize(
    ("rate", "burst_us"), [("1", 8624), ("6", 5400), ("54", 620), ("MCS7", 536), ("HE-MCS7", 488)]
)
def test_the_nrf70_s_bursts_are_as_long_as_nordic_states(rate, burst_us):
    """From Nordic's page on regulatory certification, for a gap of 200 µs."""
    assert FIRMWARES["nrf70"].duty_cycle(sent(1, 2412, rate=rate)) == burst_us / (burst_us + 200)


def test_openthread_under_zephyr_with_its_interface_up():
    def answer(line):
        refused = line == "ot diag start" and "ot ifconfig down" not in peer.received
        reply = "Error 13: InvalidState" if refused else "Done"
        return f"{line}\r\n{reply if line else ''}\r\n\x1b[1;32muart:~$ \x1b[m".encode()

    with (
        Peer(answer) as peer,
        closing(FirmwareRadio(peer.connection(2), FIRMWARES["openthread-diag"])) as radio,
    ):
        radio.connect()
        radio.stop()
    assert peer.received[1:5] == ["ot diag start", "ot thread stop", "ot ifconfig down", "ot diag start"]
    assert peer.received[-1] == "ot diag stop"


@pytest.mark.parametrize(
    ("name", "transmission", "command", "reply"),
    [
        ("nordic-radio-test", sent(0, 2402), "output_power", "TX power: 10"),
        (
            "esp-cert-test",
            sent(1, 2404, phy="1M"),
            "esp_ble_tx",
            "fcc_le_tx_syncw: txpwr=10,chan=1,len=37,data_type=2,syncw=0x71764129,rate=0,tx_",
        ),
        (
            "esp-cert-test",
            sent(1, 2412, rate="MCS7"),
            "esp_tx",
            "Wifi tx out: channel=1, rate=0x17, BK=10, length=1300, delay=2000",
        ),
    ],
)
def test_the_wordings_of_other_chips_and_releases(name, transmission, command, reply):
    """As in radio_cmd.c, and in Espressif's earlier README and its RF test guide, for a setting of 10."""

    def accepted(setting):
        (step,) = (each for each in FIRMWARES[name].start(transmission, setting) if command in each.line)
        return all(re.search(pattern, reply) for pattern in step.expect)

    assert accepted(10) and not accepted(1)


def test_railtest_is_stopped_amid_a_count_of_packets():
    """In its source, `tx 0` ends a count too. `txCancel` starts a packet, in order to cancel it."""

    def answer(line):
        mode = "None" if "tx 0" in peer.received else "PacketTx"
        reply = {
            "setTxStream 0": "{{(setTxStream)}{error:Can't disable Stream during " + mode + "}{errorCode:1}}",
            "tx 0": "{{(tx)}{None:Enabled}{PacketTx:Disabled}{Time:1}}",
        }.get(line, "")
        return f"{line}\r\n{reply}\r\n> ".encode()

    with Peer(answer) as peer, closing(FirmwareRadio(peer.connection(2), FIRMWARES["railtest"])) as radio:
        radio.connect()
        radio.stop()
    assert list(filter(None, peer.received)) == ["setTxStream 0", "tx 0", "setTxStream 0"]
