"""Whole processes: how quickly they start, and how long `evaluate` takes over a large table."""

import csv
import math
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import plain_script
from benchmarks.setting import Line, laboratory, ratio_line
from tests.lab import COMMAND, Lab

CHANNELS_OF_A_MODE = 500
EVALUATE = (*COMMAND, "evaluate", "device.yaml", "--powers", "powers.csv", "--out", "ours.csv")
READ_BACK = (*COMMAND, "evaluate", "device.yaml", "--powers", "ours.csv", "--out", "again.csv")
SCRIPT = (sys.executable, plain_script.__file__, "powers.csv", "script.csv")


class Cost(NamedTuple):
    """What a process took."""

    time_s: float
    memory_mb: float


def cost_of(command: Sequence[str], lab: Lab) -> Cost:
    """Each starts without a log."""
    lab.log.unlink(missing_ok=True)
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=lab.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    time_s = time.perf_counter() - start
    assert status == 0, command
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    return Cost(time_s=time_s, memory_mb=usage.ru_maxrss * unit_bytes / 1e6)


def least_costs(commands: Sequence[Sequence[str]], lab: Lab, tries: int) -> list[Cost]:
    """They take turns, so that a busy moment falls on all alike."""
    rounds = [[cost_of(command, lab) for command in commands] for _ in range(tries)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def write_table(lab: Lab, rows: int) -> None:
    """For the script's device. The powers scatter as real ones do, so hardly two rows have the same sums."""
    target = f"{plain_script.TARGET_DBM} ± {plain_script.TOLERANCE_DB} dBm"
    lab.set_device(modes=None, band=None, target=target)
    scatter = random.Random(1)
    lines = ["mode,frequency_mhz,chain0_dbm,chain1_dbm,chain2_dbm"]
    for row in range(rows):
        mode, channel = divmod(row, CHANNELS_OF_A_MODE)
        powers = ",".join(f"{scatter.gauss(15, 0.7):.2f}" for _ in range(3))
        lines.append(f"MCS{mode},{5180 + channel},{powers}")
    lab.write("powers.csv", "\n".join(lines))


def differences(ours: Path, scripts: Path) -> Iterator[str]:
    """Between two exports, cell by cell. A column that only one has must be empty."""
    with ours.open(encoding="utf-8-sig") as one, scripts.open(encoding="utf-8-sig") as other:
        for our_row, its_row in zip(csv.DictReader(one), csv.DictReader(other), strict=True):
            for heading in our_row | its_row:
                our_cell, its_cell = our_row.get(heading, ""), its_row.get(heading, "")
                if our_cell != its_cell and not _same_number(our_cell, its_cell):
                    yield f"{heading}: we write {our_cell!r}, the script {its_cell!r}"


def _same_number(one: str, other: str) -> bool:
    try:
        return math.isclose(float(one), float(other), rel_tol=1e-9)
    except ValueError:
        return False


def starts() -> Iterator[Line]:
    calc = (*COMMAND, "calc", "--frequency", "2412MHz", "--power", "23dBm", "--gain", "3dBi")
    timed = {
        "`evaluate` of 500 rows to CSV": (EVALUATE, 2),
        "`calc`": (calc, 1.3),
        "`--help`": ((*COMMAND, "--help"), 1.3),
    }
    with laboratory(1, 3) as lab:
        write_table(lab, 500)
        commands = [(sys.executable, "-c", "import pyvisa"), *(command for command, _ in timed.values())]
        baseline, *costs = least_costs(commands, lab, tries=8)
    for (what, (_, at_most)), cost in zip(timed.items(), costs, strict=True):
        yield ratio_line(f"{what}, against `import pyvisa`", cost.time_s, baseline.time_s, at_most)


def tables() -> Iterator[Line]:
    with laboratory(1, 3) as lab:
        write_table(lab, 10_000)
        small, read_back = least_costs([EVALUATE, READ_BACK], lab, tries=2)
        write_table(lab, 100_000)
        large, script = cost_of(EVALUATE, lab), cost_of(SCRIPT, lab)
        difference = next(differences(lab.folder / "ours.csv", lab.folder / "script.csv"), None)
    assert difference is None, difference
    what = "`evaluate` of 100,000 rows to CSV"
    yield ratio_line(f"{what}, against a plain script", large.time_s, script.time_s, 2)
    yield ratio_line(f"{what}, against 10,000 rows", large.time_s, small.time_s, 11)
    memory = (f"{each.memory_mb:.0f} MB" for each in (large, script))
    yield Line("Its peak memory, and the script's", *memory, "", "< 500 MB", large.memory_mb < 500)
    what = "`evaluate` of our own export of 10,000 rows, against the table that it came from"
    yield ratio_line(what, read_back.time_s, small.time_s)
