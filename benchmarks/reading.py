"""The time per reading with instant instruments, beside plain scripts and in a long run."""

import io
import socket
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, redirect_stderr

import pyvisa

from benchmarks.setting import (
    Line,
    laboratory,
    ratio_line,
    run_command,
    simulator,
    speed_line,
    time_per_reading_s,
)
from mpe_bench import api
from mpe_bench.cli.views.live import LiveProgress
from mpe_bench.log.store import Log
from tests.lab import Lab

TRIES = 3  # the best counts, for us and for the baseline alike


def messages(reading: api.Reading, *, split: bool) -> list[tuple[str, str]]:
    """What was sent for a reading, and to whom. `split` parts a compound message into its commands."""
    sent = [line.partition(" > ")[::2] for line in reading.transcript.splitlines() if " > " in line]
    return [(name, command) for name, line in sent for command in (line.split(";") if split else [line])]


def script_s(lab: Lab, readings: Sequence[api.Reading], *, tuned: bool, split: bool = True) -> float:
    """A plain PyVISA script's time per reading. `tuned` adds TCP_NODELAY and a durable commit."""
    bench, manager = api.load_bench(lab.twin), pyvisa.ResourceManager("@py")
    addresses = {name: each.resource for name, each in bench.instruments.items()}
    steps = [messages(reading, split=split) for reading in readings]
    with ExitStack() as stack:
        links = {
            name: stack.enter_context(
                manager.open_resource(address, read_termination="\n", write_termination="\n")
            )
            for name, address in (addresses | {"dut": bench.control("WLAN").resource}).items()
        }
        db = stack.enter_context(closing(sqlite3.connect(lab.folder / "script.sqlite")))
        db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS r (a)"
        )
        for link in links.values() if tuned else ():
            manager.visalib.sessions[link.session].interface.setsockopt(
                socket.IPPROTO_TCP, socket.TCP_NODELAY, 1
            )
        start = time.perf_counter()
        for step in steps:
            replies = [
                links[name].query(text) if name == "dut" or "?" in text else links[name].write(text)
                for name, text in step
            ]
            if tuned:
                with db:
                    db.execute("INSERT INTO r VALUES (?)", (str(replies),))
        return (time.perf_counter() - start) / len(steps)


def against_scripts() -> Iterator[Line]:
    with laboratory(1000, 1) as lab:
        lab.set_bench("sensors", count=1)
        with simulator(lab):
            runs = [run_command(lab) for _ in range(TRIES)]
            readings = runs[0].readings[1:]  # the first one's traffic has the set-up too
            plain_s = script_s(lab, readings[:50], tuned=False)
            tuned_s = min(script_s(lab, readings, tuned=True) for _ in range(TRIES))
            joined_s = min(script_s(lab, readings, tuned=True, split=False) for _ in range(TRIES))
    ours_s = min(map(time_per_reading_s, runs))
    yield speed_line("Time per reading, against a plain PyVISA script", ours_s, plain_s, 15)
    yield ratio_line("Against that script with TCP_NODELAY and a commit", ours_s, tuned_s, 2)
    yield ratio_line("Against the same, sending our compound messages", ours_s, joined_s, 2)


def screen_update_s(assessment: api.Assessment) -> float:
    """The live table takes in the whole run, and is then drawn."""
    with redirect_stderr(io.StringIO()):
        view = LiveProgress()
        view.started(assessment.run, len(assessment.emissions))
        for index, emission in enumerate(assessment.emissions):
            view.channel(index, emission, len(assessment.emissions) - index - 1)
        times_s = []
        for _ in range(100):
            start = time.perf_counter()
            view.console.print(view.draw())
            times_s.append(time.perf_counter() - start)
    return min(times_s)


def scaling() -> Iterator[Line]:
    figures = []
    for readings, earlier_runs, tries in (1000, 0, TRIES), (10_000, 1000, 1):
        with laboratory(30, 1) as small, laboratory(readings, 1) as lab:
            small.set_bench("sensors", count=1)
            lab.set_bench("sensors", count=1)
            earlier, times_s = small.simulate().run, []
            with Log(lab.log, write=True) as log:
                for _ in range(earlier_runs):
                    log.add_run(earlier)
            with simulator(lab):
                for _ in range(tries):
                    if not earlier_runs:
                        lab.log.unlink()
                    times_s.append(time_per_reading_s(run_command(lab)))
            figures.append((min(times_s), screen_update_s(api.load_run(log=lab.log))))
    for what, short_s, long_s in zip(("reading", "screen update"), *figures, strict=True):
        yield ratio_line(
            f"Time per {what}: 10,000 readings after 1,000 runs, against 1,000 after none",
            long_s,
            short_s,
            1.2,
        )
