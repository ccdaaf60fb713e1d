"""The plain console: prompts, refusals, logins, boots and shells."""

import os
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from mpe_instruments.dialogue import Login, dialogue
from mpe_instruments.dialogue.telnet import Telnet
from mpe_instruments.errors import InstrumentError, LinkError, SetupError
from mpe_instruments.radios import BleTwoWireRadio, CommandRadio, ConsoleRadio, bluetooth
from mpe_instruments.radios.templates import fill
from mpe_instruments.roles import Connection, Transmission
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, ControlSpec
from tests.instruments.peers import Peer

SENT = Transmission("WLAN", "b", "6", 2437.0, values=(("rate", "5.5"),))
CHANNEL = ChannelSpec("WLAN", "b", "6", 2437.0, (0,), (10.0,), values=(("rate", "5.5"),))
START, STOP = ("tx {frequency_khz} {rate}",), ("tx off",)
PASSWORD = "s3cret;'$ \\word"
KERNEL = "[   12.345678] eth0: link up\r\n"
NOWHERE = Connection("")
on_a_pseudo_terminal = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@contextmanager
def console(twin, timeout_s=2.0, **keys):
    """`twin` is what only the twin is told."""
    shared = {key: value for key, value in keys.items() if key != "login"}
    control = ControlSpec("dut", "console", ("WLAN",), START, STOP, **shared | twin)
    with SimBench(BenchSpec(channels=(CHANNEL,), controls=(control,))) as sim:
        traffic = []
        connection = Connection(sim.resources["dut"], timeout_s, record=traffic.append)
        with closing(ConsoleRadio(connection, START, STOP, **keys)) as radio:
            yield sim, radio, traffic


def comes_to(sim, transmitting):
    """A console that acknowledges nothing may obey after the driver has returned."""
    deadline = time.monotonic() + 2
    while sim.transmitting != transmitting and time.monotonic() < deadline:
        time.sleep(0.01)
    return sim.transmitting == transmitting


def keys_and_stops(sim, radio):
    radio.connect()
    radio.stop()
    radio.start(SENT)
    keyed = sim.transmitting
    radio.stop()
    return keyed and not sim.transmitting


@on_a_pseudo_terminal
@pytest.mark.parametrize(
    "keys", [{"expect": "OK"}, {"prompt": "# $"}, {"expect": "OK", "refuse": "(?i)error"}], ids=str
)
def test_a_board_that_resets_when_its_port_is_opened(keys, monkeypatch):
    monkeypatch.setattr(dialogue, "BOOT_S", 0.4)
    monkeypatch.setattr(dialogue, "RESEND_S", 0.1)
    with console({"transport": "resetting-serial", "boot_s": 0.15}, **keys) as (sim, radio, _):
        assert keys_and_stops(sim, radio)
        radio.start(SENT)
        radio.connect()
        assert sim.transmitting  # a second opening would have reset it


@on_a_pseudo_terminal
def test_a_board_that_resets_and_acknowledges_nothing_is_given_time_to_boot(monkeypatch):
    monkeypatch.setattr(dialogue, "BOOT_S", 0.8)
    with console({"transport": "resetting-serial", "boot_s": 0.15}) as (sim, radio, _):
        radio.connect()
        radio.start(SENT)
        assert comes_to(sim, transmitting=True)
        radio.connect()
        assert sim.transmitting  # a second opening would have reset it
        radio.stop()
        assert comes_to(sim, transmitting=False)


@on_a_pseudo_terminal
def test_a_boot_that_outlasts_the_timeout_is_not_begun_again():
    with console({"transport": "resetting-serial", "boot_s": 0.5}, 0.15, expect="OK") as (sim, radio, _):
        for _ in range(20):
            try:
                assert keys_and_stops(sim, radio)
                return
            except InstrumentError:
                continue
    pytest.fail("the board never came up")


@on_a_pseudo_terminal
def test_direct_test_mode_waits_out_a_boot(monkeypatch):
    monkeypatch.setattr(bluetooth, "RESEND_S", 0.2)
    board, port = os.openpty()
    heard = []

    def boot_then_answer():
        for reply in (b"", b"booting\r\n", b"\x80\x00", b"\x80\x00"):
            heard.append(os.read(board, 2))
            os.write(board, reply)

    threading.Thread(target=boot_then_answer, daemon=True).start()
    with closing(BleTwoWireRadio(Connection(f"ASRL{os.ttyname(port)}::INSTR", 5))) as radio:
        radio.connect()
        radio.stop()
    os.close(board)
    os.close(port)
    assert heard == [b"\xc0\x00"] * 4


@pytest.mark.parametrize("keys", [{"prompt": "# $", "refuse": "ERROR"}, {"expect": "^OK$"}], ids=str)
def test_telnet_with_a_login_whose_password_is_never_recorded(keys, monkeypatch):
    monkeypatch.setenv("DUT_PASSWORD", PASSWORD)
    twin = {"transport": "telnet", "user": "root", "password": PASSWORD}
    with console(twin, login=Login("root", "DUT_PASSWORD"), setup=("test-mode",), **keys) as bench:
        sim, radio, traffic = bench
        assert keys_and_stops(sim, radio)
    assert traffic[:2] == ["> (login as root)", "> test-mode"]
    assert not any("s3cret" in line or "\x1b" in line for line in traffic)


@pytest.mark.parametrize(
    ("login", "message"),
    [
        (None, "Give the control a 'login'"),
        (Login("root"), "name that in 'password_env'"),
        (Login("root", "DUT_UNSET"), "DUT_UNSET is not set"),
        (Login("root", "DUT_PASSWORD"), "refused the login of 'root'"),
    ],
)
def test_a_login_that_fails_says_why(login, message, monkeypatch):
    monkeypatch.setenv("DUT_PASSWORD", PASSWORD)
    twin = {"transport": "telnet", "user": "root", "password": "another"}
    with (
        console(twin, login=login, prompt="# $") as (_, radio, traffic),
        pytest.raises(SetupError, match=message) as failure,
    ):
        radio.connect()
    assert "s3cret" not in f"{failure.value} {traffic}"


def test_kernel_messages_after_the_prompts_of_a_login(monkeypatch):
    monkeypatch.setenv("DUT_PASSWORD", PASSWORD)

    def answer(line):
        return (("\r\nPassword: " if line == "root" else "\r\n# ") + KERNEL).encode()

    with Peer(answer, f"login: {KERNEL}".encode()) as peer:
        login = Login("root", "DUT_PASSWORD")
        with closing(ConsoleRadio(peer.connection(2), START, STOP, prompt="# $", login=login)) as radio:
            radio.connect()
            radio.stop()
    assert peer.received == ["root", PASSWORD, "tx off"]


def test_a_reply_that_holds_the_password_is_masked(monkeypatch):
    monkeypatch.setenv("DUT_PASSWORD", PASSWORD)
    with Peer(lambda line: f"error {'x' * 190}{PASSWORD}\n# ".encode(), b"# ") as peer:
        login = Login("root", "DUT_PASSWORD")
        radio = ConsoleRadio(peer.connection(2), START, STOP, prompt="# $", refuse="error", login=login)
        radio.connect()
        with pytest.raises(InstrumentError, match=r"x\*\*\*") as failure:
            radio.start(SENT)
    assert "s3c" not in f"{failure.value} {peer.traffic}"


def test_telnet_commands_are_found_however_they_are_cut():
    stream = b"a\xff\xfd\x18b\xff\xfb\x01\xff\xfa\x18\x01\xff\xf0c\xff\xf1\xff\xfe\x05d"
    for cut in range(len(stream)):
        telnet = Telnet()
        texts, answers = zip(telnet.split(stream[:cut]), telnet.split(stream[cut:]), strict=True)
        assert (b"".join(texts), b"".join(answers)) == (b"abcd", b"\xff\xfc\x18\xff\xfe\x01")


@pytest.mark.parametrize(
    ("reply", "keys", "problem"),
    [
        ("{line}\r\n\x1b[1;32mOK\x1b[m\r\n# ", {"expect": "^OK$"}, None),
        ("{line}\r\n# ", {"prompt": "# $", "refuse": "tx|#"}, None),
        ("{line}\r\n# OK\r\n# ", {"prompt": "# $", "expect": "^OK$"}, None),
        ("{line}\r\nOK# ", {"prompt": "# $", "expect": "^OK$"}, None),
        ("OK {line}\r\n", {"expect": "^OK$"}, None),
        ("# {line}\r\nerror\r\n# ", {"prompt": "# $", "refuse": "^error"}, "'error'"),
        ("OK\r\n\x1b[31merror\x1b[m\r\n", {"expect": "OK", "refuse": "^error"}, "'error'"),
        ("invalid: {line}\r\n# ", {"prompt": "# $", "refuse": "invalid"}, "invalid: tx 2437000 5.5"),
        ("{line}\r\nO" + KERNEL + "K\r\n# " + KERNEL * 2, {"prompt": "# $", "expect": "^OK$"}, None),
        ("{line}\r\nerr" + KERNEL + "or\r\n# ", {"prompt": "# $", "refuse": "error"}, "'error'"),
        ("{line}\r\n# " + KERNEL, {"prompt": "# $", "refuse": "link up"}, "link up"),
        ("# OK\r\n# ", {"expect": "^OK$"}, None),
        ("# error\r\n# ", {"refuse": "^error"}, "'error'"),
        ("{line}\r\n# ", {"expect": "#"}, None),
        ("invalid", {"refuse": "invalid"}, "'invalid'"),
        ("{line}\r\nworking\r\n", {"prompt": "# $"}, "no prompt after"),
    ],
)
def test_what_passes_for_success(reply, keys, problem):
    with Peer(lambda line: reply.format(line=line).encode() if line else b"\r\n# ", b"# ") as peer:
        radio = ConsoleRadio(peer.connection(0.5), START, STOP, **keys)
        radio.connect()
        if problem:
            with pytest.raises(InstrumentError, match=problem):
                radio.start(SENT)
        else:
            radio.start(SENT)
    assert list(filter(None, peer.received)) == ["tx 2437000 5.5"]


def test_a_prompt_that_never_comes_is_told_with_what_came():
    with Peer(lambda line: b"\r\nphy> ") as peer, pytest.raises(LinkError, match="last line is 'phy> '"):
        ConsoleRadio(peer.connection(0.4), START, STOP, prompt="# $").connect()


def test_a_refused_setup_still_stops_the_radio():
    with Peer({"test-mode": b"busy\n", "tx off": b"OK\n"}.get) as peer:
        radio = ConsoleRadio(peer.connection(1), START, STOP, "OK", setup=["test-mode"], refuse="busy")
        assert radio.describe(SENT) == ("test-mode", "tx 2437000 5.5")
        with pytest.raises(InstrumentError, match="busy"):
            radio.connect()
    assert peer.received == ["test-mode", "tx off"]


@pytest.mark.parametrize(
    "mode", ["b;echo x", "b|echo x", "b&echo x", "$(echo x)", "`echo x`", "b>x", "b';'x"]
)
def test_a_value_never_becomes_a_second_command(mode, tmp_path):
    sent = replace(SENT, mode=mode)
    unquoted = (
        ConsoleRadio(NOWHERE, ["tx {mode}"], []),
        CommandRadio([["sudo", "/usr/bin/ssh", "dut.example", "tx", "{mode}"]], []),
        CommandRadio([["C:\\tools\\ADB.EXE", "shell", "tx {mode}"]], []),
    )
    for radio in unquoted:
        with pytest.raises(SetupError, match=r"Write \{mode!q\}"):
            radio.describe(sent)
    with pytest.raises(SetupError, match="adds its own quotes"):
        fill('tx "{mode!q}"', sent)
    assert fill("tx {mode!s}", sent, shell=True) == f"tx {mode}"
    if sys.platform != "win32":
        line = fill("printf %s {mode!q}", sent, shell=True)
        assert subprocess.check_output(["sh", "-c", line], cwd=tmp_path, text=True) == mode


def test_frequencies_in_other_units_are_exact():
    assert fill("{frequency_khz} {frequency_hz}", replace(SENT, frequency_mhz=868.3)) == "868300 868300000"
    assert (
        fill("{frequency_khz} {frequency_hz}", replace(SENT, frequency_mhz=146.5125)) == "146512.5 146512500"
    )


def test_a_program_s_setup_and_refusal():
    def say(text):
        return [sys.executable, "-S", "-c", f"print('{text}')"]

    traffic = []
    radio = CommandRadio([say("Unsupported")], [], record=traffic.append, setup=[say("up")], refuse="Unsup")
    radio.connect()
    assert traffic[-1] == "< up"
    with pytest.raises(InstrumentError, match="printed 'Unsupported'"):
        radio.start(SENT)
