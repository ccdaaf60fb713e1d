"""`python -m benchmarks [NAME…]` prints the table of docs/performance.md."""

import compileall
import heapq
import os
import platform
import sys
from collections.abc import Iterator

from benchmarks import calibration, commands, exhibit, reading, sweep
from benchmarks.setting import Line, seconds
from tests.lab import ROOT


def exhibit_lines() -> Iterator[Line]:
    for suffix, time_s in heapq.nlargest(3, exhibit.measure().items(), key=lambda item: item[1]):
        yield Line(f"A 500-row exhibit as {suffix}", seconds(time_s), "", "", "< 5 s", time_s < 5)


BENCHMARKS = {
    "sweep": sweep.sweeps,
    "power": sweep.power_limits,
    "inputs": sweep.inputs,
    "calibration": calibration.path_tests,
    "reading": reading.against_scripts,
    "handling": sweep.handling,
    "table": commands.tables,
    "scaling": reading.scaling,
    "start": commands.starts,
    "estimate": sweep.estimates,
    "exhibit": exhibit_lines,
}

if __name__ == "__main__":
    for package in ("mpe_bench", "instruments", "sim"):
        compileall.compile_dir(ROOT / package, quiet=1)  # as pip does on installing
    machine = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores"
    print(f"Measured on {machine} and Python {platform.python_version()}.\n")
    print("| What | Ours | Baseline | Figure | Target |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for line in BENCHMARKS[name]():
            print(f"| {' | '.join(line[:5])}{'' if line.holds else ' **missed**'} |", flush=True)
