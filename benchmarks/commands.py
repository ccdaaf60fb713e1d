"""Whole processes: how quickly they start, and how `evaluate` grows with its table."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Iterator

from benchmarks.setting import Line, laboratory, ratio_line
from tests.lab import COMMAND, ROOT


def process_s(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def starts() -> Iterator[Line]:
    compileall.compile_dir(ROOT / "mpe_bench", quiet=1)  # as pip does on installing
    commands = {
        "": [sys.executable, "-c", "import pyvisa"],
        "calc": [*COMMAND, "calc", "--frequency", "2412MHz", "--power", "23dBm", "--gain", "3dBi"],
        "--help": [*COMMAND, "--help"],
    }
    rounds = [{name: process_s(command) for name, command in commands.items()} for _ in range(15)]
    best_s = {name: min(each[name] for each in rounds) for name in commands}
    for name in ("calc", "--help"):
        yield ratio_line(f"`mpe-bench {name}`, against `import pyvisa`", best_s[name], best_s[""], 1.3)


def evaluate_table(rows: int) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    with laboratory(1, 3) as lab:
        lab.set_device(modes=None, band=None)
        lines = (
            f"MCS{n // 500},{5180 + n % 500},{12 + n % 7 / 3:.2f},14.20,{15 - n % 5 / 4:.2f}"
            for n in range(rows)
        )
        lab.write("powers.csv", "\n".join(["mode,frequency_mhz,chain0_dbm,chain1_dbm,chain2_dbm", *lines]))
        start = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = lab.start("evaluate", "device.yaml", "--powers", "powers.csv", "--out", "out.csv", **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return time.perf_counter() - start, usage.ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e6 / 1024
        )


def tables() -> Iterator[Line]:
    (small_s, _), (large_s, large_mb) = (
        min(evaluate_table(rows) for _ in range(2)) for rows in (10_000, 100_000)
    )
    yield ratio_line("`evaluate` of 100,000 rows to CSV, against 10,000", large_s, small_s, 11)
    yield Line("Its peak memory", f"{large_mb:.0f} MB", "", "", "< 500 MB", large_mb < 500)
