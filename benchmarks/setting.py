"""What the benchmarks share: made-up devices and benches, and a simulator in a process of its own."""

import datetime
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from mpe_bench import api
from tests.lab import Lab


class Line(NamedTuple):
    """One row of the table."""

    what: str
    ours: str
    baseline: str
    figure: str
    target: str
    holds: bool


def ratio_line(what: str, ours_s: float, baseline_s: float, at_most: float | None = None) -> Line:
    ratio = ours_s / baseline_s
    target, holds = ("", True) if at_most is None else (f"≤ {at_most:g}×", ratio <= at_most)
    return Line(what, seconds(ours_s), seconds(baseline_s), f"{ratio:.2f}×", target, holds)


def speed_line(what: str, ours_s: float, baseline_s: float, at_least: float) -> Line:
    speed = baseline_s / ours_s
    figure, target = f"{speed:.0f}× faster", f"≥ {at_least:g}×"
    return Line(what, seconds(ours_s), seconds(baseline_s), figure, target, speed >= at_least)


def seconds(time_s: float) -> str:
    return f"{time_s:.3g} s" if time_s >= 1 else f"{1000 * time_s:.3g} ms"


@contextmanager
def laboratory(channels: int, chains: int) -> Iterator[Lab]:
    """In the working folder, since the temporary one may be in memory, where a commit costs nothing."""
    with tempfile.TemporaryDirectory(prefix=".bench-", dir=".") as folder:
        lab = Lab(folder)
        frequencies = [f"{2400 + step / 100:.2f} MHz" for step in range(channels)]
        lab.set_device(chains=chains, modes=[{"name": "b", "channels": frequencies}])
        yield lab


@contextmanager
def simulator(lab: Lab) -> Iterator[None]:
    lab.twin = lab.folder / "twin.yaml"
    lab.twin.unlink(missing_ok=True)
    files = ("device.yaml", "--bench", "bench.yaml", "--scenario", "scenario.yaml")
    with lab.start("sim", *files, "--write-bench", "twin.yaml") as server:
        try:
            while not lab.twin.exists():
                assert server.poll() is None, server.stderr.read()
                time.sleep(0.05)
            yield
        finally:
            server.terminate()


def run_command(lab: Lab) -> api.Run:
    """The real command, with its progress lines."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    assert lab.start("run", "device.yaml", "--bench", "twin.yaml", **quiet).wait() == 0
    return api.load_run(log=lab.log).run


def between_s(first: str, last: str) -> float:
    return (datetime.datetime.fromisoformat(last) - datetime.datetime.fromisoformat(first)).total_seconds()


def time_per_reading_s(run: api.Run) -> float:
    return between_s(run.readings[0].time, run.readings[-1].time) / (len(run.readings) - 1)
