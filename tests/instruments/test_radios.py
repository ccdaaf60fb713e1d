import json
import sys
from dataclasses import replace

import pytest

from mpe_instruments.errors import InstrumentError, LinkError, OperatorStopped, SetupError
from mpe_instruments.operator import CableMover, RemoteOperator, TerminalOperator
from mpe_instruments.radios import BleHciRadio, BleTwoWireRadio, CommandRadio, ConsoleRadio, ManualRadio
from mpe_instruments.radios.templates import check_template, fill
from mpe_instruments.roles import Connection, Transmission
from tests.instruments.peers import DROP, Peer

WLAN = Transmission("WLAN", "HT 40", "6", 2437.0, (0, 2), 40.0, "17.0")
BLE = Transmission("BLE", "LE", "19", 2440.0)
NOWHERE = Connection("")


def python(code, *arguments):
    return [sys.executable, "-S", "-c", code, *arguments]


@pytest.mark.parametrize(
    ("template", "filled"),
    [
        ("{radio} {mode} {channel} {frequency_mhz} {bandwidth_mhz} {setting}", "WLAN HT 40 6 2437 40 17"),
        ("{chain_mask} {chain_mask:#04x} {channel:03d} {frequency_mhz:.1f} {{x}}", "5 0x05 006 2437.0 {x}"),
    ],
)
def test_templates(template, filled):
    assert fill(template, WLAN) == filled


def test_a_frequency_keeps_every_digit():
    assert fill("{frequency_mhz}", replace(WLAN, frequency_mhz=2412.34567)) == "2412.34567"


@pytest.mark.parametrize(
    "template", ["{frequency}", "{}", "{mode.upper}", "{mode!r}", "{mode", "{mode:q}", "{mode:999}"]
)
def test_bad_templates(template):
    with pytest.raises(SetupError):
        check_template(template)


def test_stop_takes_no_placeholder():
    with pytest.raises(SetupError, match="has no value here"):
        check_template("off {radio}", allow_placeholders=False)


@pytest.mark.parametrize(
    ("template", "mode"),
    [
        ("{mode}", "b\ntx on"),
        ("{phy}", "b"),
        ("{freq}", "b"),
        ("{chain}", "b"),
        ("{mode:d}", "b"),
        ("{mode:c}", "10"),
    ],
)
def test_values_that_can_not_be_sent(template, mode):
    with pytest.raises(SetupError):
        ConsoleRadio(NOWHERE, [template], []).describe(replace(WLAN, mode=mode))


def test_naming_a_chain_makes_a_control_per_chain():
    assert ConsoleRadio(NOWHERE, ["a", "b {chain_mask:x}"], []).per_chain
    assert CommandRadio([["wl", "{chain}"]], []).per_chain
    assert not ConsoleRadio(NOWHERE, ["{channel} {{chain}}"], []).per_chain


@pytest.mark.parametrize("expect", ["^OK$", "phy>$"])
def test_a_console_with_banner_echo_and_prompt(expect):
    with Peer(lambda line: f"{line}\n\r\nworking\r\nOK\r\nphy> ".encode(), b"OK\r\nphy> ") as peer:
        radio = ConsoleRadio(peer.connection(2), ["tx {channel}"], ["off"], expect, "\r\n")
        radio.connect()
        radio.start(WLAN)
        radio.stop()
        radio.close()
    assert peer.received == ["tx 6\r", "off\r"]
    assert peer.traffic.count("< working") == 2


def test_neither_banner_nor_echo_passes_for_the_reply():
    with Peer(lambda line: f"{line}\nERROR 5\n".encode(), b"OK\n") as peer:
        radio = ConsoleRadio(peer.connection(0.1), ["tx OK"], [], "OK")
        radio.connect()
        with pytest.raises(InstrumentError, match="ERROR 5"):
            radio.start(WLAN)


def test_stop_sends_every_line_whatever_fails():
    with Peer({"refused": b"ERROR\n", "dropped": DROP, "silent": None, "off": b"OK\n"}.get) as peer:
        radio = ConsoleRadio(peer.connection(0.1), [], ["refused", "dropped", "silent", "off"], "OK")
        radio.connect()
        with pytest.raises(InstrumentError, match="ERROR"):
            radio.stop()
    assert list(dict.fromkeys(peer.received)) == ["refused", "dropped", "silent", "off"]


@pytest.mark.parametrize("expect", ["OK", None])
def test_stop_gets_through_after_an_unnoticed_drop(expect):
    with Peer(lambda line: b"OK\n") as peer:
        radio = ConsoleRadio(peer.connection(2), [], ["off"], expect)
        radio.connect()
        peer.drop_clients()
        radio.stop()
        radio.close()
    assert peer.received == ["off"]


def test_a_value_stays_one_argument(tmp_path):
    traffic = []
    code = "import os, sys; print(os.path.samefile('.', sys.argv[1]), sys.argv[2:])"
    radio = CommandRadio([python(code, str(tmp_path), "{mode}")], [], 10, traffic.append, tmp_path, "^True")
    radio.start(replace(WLAN, mode="a b; $HOME {channel}"))
    assert traffic[-1] == "< True ['a b; $HOME {channel}']"


def test_a_batch_file_gets_no_shell_character():
    with pytest.raises(SetupError, match="batch file"):
        CommandRadio([["tx.bat", "{mode}"]], []).describe(replace(WLAN, mode="b & c"))


@pytest.mark.parametrize(
    ("command", "timeout_s", "error", "message"),
    [
        (python("raise SystemExit('no adapter')"), 10, InstrumentError, "status 1 and printed 'no adapter'"),
        (python("print('busy')"), 10, InstrumentError, "printed 'busy', not 'OK'"),
        (python("import time; time.sleep(30)"), 0.1, LinkError, "did not finish"),
        (["mpe-bench-has-no-such-program"], 10, SetupError, "can't run"),
    ],
)
def test_a_failing_program(command, timeout_s, error, message):
    with pytest.raises(error, match=message):
        CommandRadio([command], [], timeout_s, expect="OK").start(WLAN)


def test_stop_runs_every_program(tmp_path):
    radio = CommandRadio([], [python("raise SystemExit(3)"), python("open('off', 'w')")], cwd=tmp_path)
    with pytest.raises(InstrumentError, match="status 3"):
        radio.stop()
    assert (tmp_path / "off").exists()


@pytest.mark.parametrize(
    ("kind", "packet_bytes", "changes", "commands"),
    [
        (BleHciRadio, 37, {}, ["01 1e 20 03 13 25 00"]),
        (BleHciRadio, 37, {"phy": "2M", "frequency_mhz": 2402}, ["01 34 20 04 00 25 00 02"]),
        (BleHciRadio, 37, {"setting": "-4"}, ["01 7b 20 0a 13 25 00 01 00 00 02 00 00 fc"]),
        (BleTwoWireRadio, 37, {}, ["00 00", "93 94"]),
        (BleTwoWireRadio, 255, {"frequency_mhz": 2402}, ["00 00", "01 0c", "80 fc"]),
        (BleTwoWireRadio, 37, {"phy": "S8", "setting": "max"}, ["00 00", "02 0c", "09 7f", "93 94"]),
    ],
)
def test_direct_test_mode_bytes(kind, packet_bytes, changes, commands):
    assert list(kind(NOWHERE, packet_bytes).describe(replace(BLE, **changes))) == commands


@pytest.mark.parametrize(
    ("phy", "packet_bytes", "packet_us", "period_us"),
    [("1M", 37, 376, 625), ("1M", 255, 2120, 2500), ("2M", 255, 1064, 1875), ("S8", 255, 17040, 17500)],
)
def test_direct_test_mode_duty_cycle(phy, packet_bytes, packet_us, period_us):
    assert BleHciRadio(NOWHERE, packet_bytes).duty_cycle(replace(BLE, phy=phy)) == packet_us / period_us


@pytest.mark.parametrize(
    "changes", [{"frequency_mhz": 2441}, {"frequency_mhz": 2482}, {"phy": "3M"}, {"setting": "1.5"}]
)
def test_what_direct_test_mode_can_not_send(changes):
    with pytest.raises(SetupError):
        BleHciRadio(NOWHERE).describe(replace(BLE, **changes))


def test_hci_skips_other_events_and_resets_if_the_test_will_not_end():
    replies = {
        "01 1e 20 03 13 25 00": "04 ff 01 0a  04 0e 04 05 1e 20 0c",
        "01 1f 20 00": "04 0e 06 01 1f 20 0c 00 00",
        "01 03 0c 00": "04 0e 04 01 03 0c 00",
    }
    with Peer(lambda command: bytes.fromhex(replies[command]), by_line=False) as peer:
        radio = BleHciRadio(peer.connection(2))
        radio.connect()
        with pytest.raises(InstrumentError, match="status 0x0C"):
            radio.start(BLE)
        radio.stop()
    assert peer.received == list(replies)


def typing(*answers):
    prompts, left = [], list(answers)

    def ask(prompt):
        prompts.append(prompt)
        if not left:
            raise EOFError
        return left.pop(0)

    return TerminalOperator(ask), prompts


def test_the_operator_is_asked_no_more_than_needed():
    operator, prompts = typing(*[""] * 5)
    mover, radio = CableMover(operator, "meter", "A"), ManualRadio(operator)
    for port in ("LTE:B13:0", "LTE:B13:0", "WLAN:1"):
        mover.select(port)
        radio.stop()
    radio.start(WLAN)
    radio.stop()
    assert [prompt.split(". Then")[0] for prompt in prompts] == [
        "Connect LTE:B13 chain 0 to meter input A",
        "Switch the transmitter off",
        "Connect WLAN chain 1 to meter input A",
        "Start transmitting: WLAN HT 40, channel 6 (2437 MHz), 40 MHz wide, "
        "power setting 17.0, chains 0 and 2",
        "Switch the transmitter off",
    ]


def test_the_operator_chooses_or_leaves():
    operator, _ = typing("what", "S", "", "stop", "q")
    assert [operator.choose("no signal") for _ in range(3)] == ["skip", "retry", "stop"]
    for reason in ("stopped the run", "input closed"):
        with pytest.raises(OperatorStopped, match=reason):
            operator.stop_radio()


def test_the_remote_operator():
    with Peer(lambda line: b"ERROR no such chain\n" if "move" in line else b"OK\n") as peer:
        operator = RemoteOperator(peer.connection(2))
        operator.start_radio(WLAN)
        with pytest.raises(InstrumentError, match="no such chain"):
            operator.move_cable("WLAN", 7, "meter", "A")
        assert operator.choose("no signal") == "skip"
        operator.close()
    assert json.loads(peer.received[0]) == {
        "do": "start_radio",
        "radio": "WLAN",
        "mode": "HT 40",
        "channel": "6",
        "frequency_mhz": 2437,
        "chains": [0, 2],
        "setting": "17.0",
    }
