"""What `calibrate` and `verify` add to the instruments' time."""

import subprocess
from collections.abc import Iterator

from benchmarks.setting import Line, between_s, laboratory, ratio_line, simulator
from mpe_bench import api
from tests.lab import bench_keys, instrument

CHANNELS, CHAINS = 10, 3
READING_S, SWITCH_S = 0.1, 0.025


def path_tests() -> Iterator[Line]:
    """From the end of the first reading to the end of the last. Cables and the generator move at once."""
    # A calibration reads each channel and two band edges, in two references and on each chain.
    # A verification has one reference, and reads the other switch ports after each chain.
    commands = {
        ("calibrate", "--out", "losses"): ((CHANNELS + 2) * (CHAINS + 2), CHAINS),
        ("verify",): (CHANNELS * (CHAINS + 1) + CHAINS * (CHAINS - 1), CHAINS * CHAINS - 1),
    }
    with laboratory(CHANNELS, CHAINS) as lab:
        keys = bench_keys()
        keys["instruments"]["generator"] = instrument("N5182B", "generator")
        lab.write("bench.yaml", keys)
        lab.set_scenario(reading_time=f"{READING_S} s")
        with simulator(lab):
            for (name, *options), (readings, moves) in commands.items():
                quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
                assert lab.start(name, "device.yaml", "--bench", "twin.yaml", *options, **quiet).wait() == 0
                result = api.load_path_test(log=lab.log)
                assert result
                ours_s = between_s(result.test.readings[0].time, result.test.readings[-1].time)
                own_s = (readings - 1) * READING_S + moves * SWITCH_S
                yield ratio_line(f"`{name}` of {CHANNELS} × {CHAINS} at 100 ms", ours_s, own_s, 1.1)
