"""Windows' behaviour, injected: these run on any system, and prove our side of each call only."""

import errno
import io
import sqlite3
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from mpe_bench import api, system
from mpe_bench.capture.locks import locked
from mpe_bench.cli import terminal
from mpe_bench.cli.app import execute
from mpe_instruments.radios import CommandRadio
from tests.lab import codes

CTRL_C_EVENT, CTRL_CLOSE_EVENT = 0, 2
DRIVE_FIXED, DRIVE_REMOTE = 3, 4


@pytest.fixture
def windows(monkeypatch):
    def set_handler(handler, add):
        (kernel.handlers.append if add else kernel.handlers.remove)(handler)

    kernel = SimpleNamespace(
        handlers=[],
        SetConsoleCtrlHandler=set_handler,
        GetDriveTypeW=lambda root: DRIVE_FIXED,
        GetStdHandle=lambda which: 7,
        GetConsoleMode=lambda handle, mode: 0,
    )
    monkeypatch.setattr(system, "kernel32", lambda: kernel)
    return kernel


def test_the_radio_is_off_by_the_time_that_windows_ends_the_process(lab, windows):
    lab.set_scenario(reading_time="20 ms")
    at_the_end = []

    def close_the_window():
        at_the_end.append((windows.handlers[0](CTRL_CLOSE_EVENT), sim.transmitting))

    closer = threading.Thread(target=close_the_window)

    class Closer(api.Progress):
        def reading(self, reading):
            if not closer.ident:
                assert sim.transmitting and not windows.handlers[0](CTRL_C_EVENT)
                closer.start()

    with lab.served() as sim:
        with pytest.raises(KeyboardInterrupt):
            lab.measure(progress=Closer())
        closer.join()
    assert (at_the_end, windows.handlers) == ([(1, False)], [])


def test_a_closed_pipe_keeps_the_exit_code(lab, windows, monkeypatch):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (lab.folder / "pipe").open("w", encoding="utf-8") as pipe:
        monkeypatch.setattr(sys, "stdout", SimpleNamespace(write=write, fileno=pipe.fileno, isatty=bool))
        assert execute(["calc", "--frequency", "2412MHz", "--eirp", "100W"]) == 1


@pytest.mark.parametrize("is_console", [False, True], ids=["NUL", "console"])
def test_nul_is_no_operator(windows, monkeypatch, is_console):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True, fileno=lambda: 0))
    windows.GetConsoleMode = lambda handle, mode: is_console
    assert (terminal.operator(no_input=False) is not None) == is_console


def test_keys_pressed_before_a_question_are_dropped(windows, monkeypatch):
    typed = ["\n"]
    stdin = SimpleNamespace(isatty=lambda: True, fileno=lambda: 0, readline=lambda: [*typed, "q\n"][0])
    monkeypatch.setattr(sys, "stdin", stdin)
    windows.GetConsoleMode = lambda handle, mode: True
    windows.FlushConsoleInputBuffer = lambda handle: typed.clear()
    assert terminal.operator(no_input=False)("Start transmitting") == "q\n"


def test_a_lock_holds_against_a_user_with_another_temporary_folder(lab, windows, monkeypatch):
    monkeypatch.setenv("PUBLIC", str(lab.folder))
    with locked("meter", "the meter"):
        (lab.folder / "theirs").mkdir()
        monkeypatch.setattr("tempfile.tempdir", str(lab.folder / "theirs"))
        with pytest.raises(api.BenchError, match="in use"), locked("meter", "the meter"):
            pass


def journal_of(log):
    with closing(sqlite3.connect(log)) as db:
        return db.execute("PRAGMA journal_mode").fetchone()[0]


def test_a_log_that_is_moved_to_a_network_drive_gives_up_write_ahead_logging(lab, windows):
    api.evaluate(lab.device)
    assert journal_of(lab.log) == "wal"
    windows.GetDriveTypeW = lambda root: DRIVE_REMOTE
    api.evaluate(lab.device)
    assert (journal_of(lab.log), api.load_run(1).verdict) == ("delete", "pass")


@pytest.mark.skipif(sys.platform == "win32", reason="reads a list of mounts")
@pytest.mark.parametrize(("kind", "journal"), [("cifs", "delete"), ("nfs4", "delete"), ("ext4", "wal")])
def test_a_share_is_recognised_on_linux_too(lab, monkeypatch, kind, journal):
    mounts = f"root / nfs rw 0 0\n//files.example/lab {lab.folder.resolve()} {kind} rw 0 0\n"
    monkeypatch.setattr(system, "_MOUNTS", lab.write("mounts", mounts))
    api.evaluate(lab.device)
    assert journal_of(lab.log) == journal


@pytest.mark.parametrize(
    ("code_page", "shown"), [("cp1252", "lambda/2pi >= 1 cm²"), ("ascii", "1 cm2 [U+6D4B]")]
)
def test_symbols_are_spelt_out_where_the_code_page_lacks_them(monkeypatch, code_page, shown):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=code_page)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    terminal.tolerate_any_text()
    terminal.show("λ/2π ≥ 1 cm² 测")
    assert shown in stream.buffer.getvalue().decode(code_page)


@pytest.mark.skipif(sys.platform == "win32", reason="the program is a shell script")
def test_a_program_is_found_beside_the_bench_file_and_check_says_when_it_is_not(lab, monkeypatch):
    lab.set_bench(
        dut={"control": "command", "start": [["tools\\wl", "{frequency_mhz}"]], "stop": [["tools/wl"]]}
    )
    (lab.folder / "tools").mkdir()
    monkeypatch.chdir(lab.folder.parent)
    assert "The program 'tools\\wl' was not found" in lab.cli("check", lab.device, "--bench", lab.bench).out
    lab.write("tools/wl", "#!/bin/sh\necho ran >> calls\n").chmod(0o755)
    assert "program-missing" not in codes(api.check(lab.device, lab.bench))
    radio = CommandRadio([], [["tools\\wl"]], cwd=lab.folder)
    radio.stop()
    assert (lab.folder / "calls").read_text(encoding="utf-8") == "ran\n"
