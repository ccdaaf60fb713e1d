"""Seconds to write a 500-row exhibit in each format, each in a new process as on the command line."""

import math
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from mpe_bench.assessment import assess
from mpe_bench.exposure.emission import Antennas, Conditions, Emission
from mpe_bench.inputs.device import Channel, Device, Product
from mpe_bench.log.records import Reading, Run
from mpe_bench.report.output import SUFFIXES, write_report

CHANNELS = 500
CHAINS = (0, 1, 2)
STARTED = "2026-03-09T10:15:00+00:00"


def measured_run(count: int) -> Run:
    """Three chains under two rule sets, so the exhibit has three tables of `count` rows."""
    emissions = [
        Emission(
            "WLAN",
            f"MCS {index // 25}",
            str(1 + 4 * (index % 25)),
            5955.0 + 20 * (index % 25),
            chains=CHAINS,
            antennas=Antennas((3.0,) * len(CHAINS)),
            target_dbm=(15.0 + index // 25 % 10,) * len(CHAINS),
            tolerance_db=1.0,
            origin="measured",
        )
        for index in range(count)
    ]
    readings = tuple(
        Reading(
            index, chain, STARTED, "meter", "A", "AVGPM", index // 25 % 10 - 5 + math.sin(index + chain), 20.0
        )
        for index in range(count)
        for chain in CHAINS
    )
    device = Device(Product("Benchmark"), Conditions(("fcc", "ised-6")), tuple(map(Channel, emissions)))
    return Run(1, "run", STARTED, STARTED, "0", False, device, readings=readings)


def writing_s(path: Path) -> float:
    """With the import of the format's libraries."""
    assessment = assess(measured_run(CHANNELS))
    start_s = time.perf_counter()
    write_report(assessment, path)
    return time.perf_counter() - start_s


def measure() -> dict[str, float]:
    """Seconds by extension."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        return {each: fresh.submit(writing_s, Path(folder, f"exhibit{each}")).result() for each in SUFFIXES}
