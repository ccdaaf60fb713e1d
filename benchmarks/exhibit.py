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


def time_writing(path: Path) -> tuple[float, float]:
    """Elapsed and processor seconds, with the import of the format's libraries."""
    assessment = assess(measured_run(CHANNELS))
    start_s, start_processor_s = time.perf_counter(), time.process_time()
    write_report(assessment, path)
    return time.perf_counter() - start_s, time.process_time() - start_processor_s


def timings() -> dict[str, tuple[float, float]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        return {
            suffix[1:]: fresh.submit(time_writing, Path(folder, f"exhibit{suffix}")).result()
            for suffix in SUFFIXES
        }


def measure() -> dict[str, float]:
    """Elapsed seconds by format."""
    return {name: elapsed_s for name, (elapsed_s, _) in timings().items()}


if __name__ == "__main__":
    for name, (elapsed_s, processor_s) in timings().items():
        print(f"{name:5}{elapsed_s:6.2f} s elapsed {processor_s:6.2f} s of processor")
