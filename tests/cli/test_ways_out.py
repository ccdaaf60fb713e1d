"""Real processes, ended in every way: the radio is off, and what was shown is in the log."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest
import yaml

from mpe_bench import api
from mpe_bench.cli import terminal
from tests.lab import CONSOLE

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
RUN = ("run", "device.yaml", "--bench", "twin.yaml")


@pytest.fixture
def slow(lab):
    lab.set_device(modes=[{"name": "b", "channels": "all"}])
    lab.set_scenario(reading_time="15 ms")
    return lab


def shown_channels(text):
    return re.findall(r"\] WLAN b channel (\d+): ([\d. ]+) dBm", text)


def until_a_channel_is_shown(process):
    seen = ""
    while not shown_channels(seen):
        line = process.stderr.readline()
        assert line, seen
        seen += line
    return seen


def assert_logged(shown):
    logged = {r.channel: " ".join(f"{dbm or 0:.2f}" for dbm in r.chains_dbm) for r in api.load_run().results}
    assert shown and all(logged[channel] == powers for channel, powers in shown)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_switches_the_radio_off(slow, name):
    with slow.served() as sim:
        process = slow.start(*RUN, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
        seen = until_a_channel_is_shown(process)
        process.send_signal(getattr(signal, name))
        seen += process.communicate(timeout=30)[1]
        assert (process.returncode, sim.transmitting) == (130, False)
    assert "mpe-bench resume 1" in seen and "Traceback" not in seen
    assert_logged(shown_channels(seen))


def test_after_a_kill_resume_measures_only_the_rest(slow):
    with slow.served() as sim:
        process = slow.start(*RUN)
        seen = until_a_channel_is_shown(process)
        assert api.load_run().verdict == "incomplete"  # the log can be read meanwhile
        process.kill()
        assert_logged(shown_channels(seen + process.communicate(timeout=30)[1]))
        assert "not finished" in slow.cli("runs").out
        before = api.load_run().run.readings
        after = api.resume()
        assert not sim.transmitting
    assert after.verdict == "pass"
    assert after.run.readings[: len(before)] == before and len(after.run.readings) == 13 * 3


def test_closed_pipes_cost_neither_the_run_nor_its_exit_code(slow):
    with slow.served() as sim, slow.start(*RUN) as process:
        until_a_channel_is_shown(process)
        process.stdout.close()
        process.stderr.close()
        assert (process.wait(timeout=30), sim.transmitting) == (0, False)
    assert api.load_run().verdict == "pass"


@posix
def test_a_full_disk_ends_the_run_with_all_that_was_shown(slow):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    with slow.served() as sim:
        process = slow.start(*RUN, preexec_fn=limit)
        out, err = process.communicate(timeout=30)
        assert (process.returncode, sim.transmitting, out) == (3, False, "")
        assert "the log" in err and "Traceback" not in err
        assert_logged(shown_channels(err))
        assert api.resume().verdict == "pass"


def test_a_bug_exits_with_4_and_the_radio_off(lab, monkeypatch):
    monkeypatch.setattr("mpe_bench.capture.guards.implausible", lambda *_: 1 / 0)
    with lab.served() as sim:
        ended = lab.cli(*RUN)
        assert (ended.code, sim.counts.keyings, sim.transmitting) == (4, 1, False)
    assert "bug in mpe-bench" in ended.err


def test_a_bench_that_vanishes_ends_the_run_promptly_and_loudly(lab):
    warnings = []
    with lab.served() as sim:

        class Saboteur(api.Progress):
            def reading(self, reading):
                sim.__exit__(None, None, None)

            def warning(self, text):
                warnings.append(text)

        with pytest.raises(api.RunStopped, match=r"no longer answers.*could not be switched off") as stopped:
            lab.measure(progress=Saboteur())
    assert "THE RADIO MAY STILL BE TRANSMITTING" in warnings[-1]
    assert {each.channel for each in stopped.value.assessment.run.readings} == {0}


def test_a_console_that_refuses_is_reported_before_any_run(lab):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with lab.served(dut=CONSOLE | {"resource": f"TCPIP::127.0.0.1::{closed.getsockname()[1]}::SOCKET"}):
            ended = lab.cli(*RUN)
    assert ended.code == 3
    assert "refused" in ended.err and "MAY STILL BE TRANSMITTING" in ended.err


def test_a_program_that_fails_to_stop_the_radio_is_no_pass(lab):
    """The stop program works until the last reading has been taken."""
    lab.set_bench("sensors", dut={"control": "command", "start": ["tx {channel}"], "stop": ["off"]})
    lab.set_device(modes=[{"name": "b", "channels": [1]}])
    with lab.served():
        keys = yaml.safe_load(lab.twin.read_text("utf-8"))
        keys["dut"]["stop"].append([sys.executable, "-S", "-c", "import os; os.mkdir('once')"])
        ended = lab.cli("run", "device.yaml", "--bench", lab.write("b.yaml", keys))
    assert ended.code == 3
    assert "MAY STILL BE TRANSMITTING" in ended.err
    assert "radio-left-on" in {note.code for note in api.load_run().notes}


@posix
def test_at_a_terminal_the_table_is_live_and_the_operator_is_asked(lab):
    import pty

    lab.set_device(antennas=["17 dBi"] * 3)  # 3 · 31.6 mW · 50.1 / 5027 cm² = 95 %
    lab.set_scenario({"kind": "garbage", "channel": 11, "times": 3}, reading_time="20 ms")
    ours, theirs = pty.openpty()
    screen = b""
    with lab.served():
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
        process = lab.start(*RUN, stdin=theirs, stdout=subprocess.DEVNULL, stderr=theirs, env=environment)
        os.close(theirs)
        while b"Retry" not in screen:
            screen += os.read(ours, 65536)
        os.write(ours, b"r\n")
        with pytest.raises(OSError):  # the terminal closes with the process
            while chunk := os.read(ours, 65536):
                screen += chunk
            raise OSError
        assert process.wait(timeout=30) == 0
    os.close(ours)
    assert all(text in screen.decode() for text in ("Chains dBm", "/9 points", "NEAR", "\x1b[33m"))


@posix
def test_an_enter_pressed_before_a_question_does_not_answer_it(monkeypatch):
    keyboard, console = os.openpty()
    monkeypatch.setattr(terminal, "say", lambda *text, **style: os.write(keyboard, b"q\n"))
    with os.fdopen(console, encoding="utf-8") as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        os.write(keyboard, b"\n\n")
        assert terminal.operator(no_input=False)("Start transmitting") == "q\n"
    os.close(keyboard)


def test_an_interrupt_that_gets_swallowed_still_ends_the_run(lab):
    class Swallowing(api.Progress):
        def reading(self, reading):
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        lab.simulate(progress=Swallowing())
    assert len(api.load_run().run.readings) == 1


@pytest.mark.parametrize("firmware", ["esp-cert-test", "nrf70"])
def test_the_radio_is_stopped_once_its_dropped_console_returns(lab, firmware):
    lab.set_device(antennas=["2 dBi"], values={"rate": 54}, setting=8, modes=[{"name": "g", "channels": [1]}])
    control = {"control": firmware, "resource": "ASRL3::INSTR", "settle": "0 ms"}
    lab.set_bench("hand", count=1, dut=control, timeout="0.5 s")
    lab.set_scenario({"kind": "drop", "instrument": "dut", "channel": 1, "chain": 0, "times": 4})
    with lab.served() as sim:
        assessment = lab.measure()
        assert (sim.counts.faults, sim.transmitting) == (4, False)
    assert "radio-left-on" not in {note.code for note in assessment.notes}
