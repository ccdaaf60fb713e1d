"""What the software adds to the instruments' time, and whether `check` foresees that time."""

import time
from collections.abc import Iterator

from benchmarks.setting import Line, between_s, laboratory, ratio_line, run_command, seconds, simulator
from mpe_bench import api
from tests.lab import CONSOLE, device_keys

CHANNELS, CHAINS = 30, 3
READING_S, SETTLE_S, SWITCH_S = 0.1, 0.02, 0.025


def sweeps() -> Iterator[Line]:
    # From the end of the first reading to the end of the last.
    own_times_s = {
        "switch": (CHANNELS * CHAINS - 1) * (READING_S + SETTLE_S) + CHANNELS * (CHAINS - 1) * SWITCH_S,
        "sensors": (CHANNELS - 1) * (READING_S + SETTLE_S),
    }
    for (wiring, own_s), sensors in zip(own_times_s.items(), ("one sensor", "three sensors"), strict=True):
        with laboratory(CHANNELS, CHAINS) as lab:
            lab.set_bench(wiring, dut=CONSOLE | {"settle": f"{SETTLE_S} s"})
            lab.set_scenario(reading_time=f"{READING_S} s")
            with simulator(lab):
                readings = run_command(lab).readings
        ours_s = between_s(readings[0].time, readings[-1].time)
        yield ratio_line(f"Sweep of 30 × 3 at 100 ms, {sensors}", ours_s, own_s, 1.05)


def power_limits() -> Iterator[Line]:
    """With no key stated that could be left out, so that every case is tried."""
    own_s = (CHANNELS - 1) * (READING_S + SETTLE_S)
    modes = [{"name": "a", "channels": [f"{5500 + 5 * step} MHz" for step in range(CHANNELS)]}]
    device = device_keys(chains=CHAINS, band=None, target="5 dBm", modes=modes)
    with laboratory(CHANNELS, CHAINS) as lab:
        lab.write("device.yaml", device | {"power_limits": ["fcc", "ised", "eu"]})
        lab.set_bench("sensors", dut=CONSOLE | {"settle": f"{SETTLE_S} s"})
        lab.set_scenario(reading_time=f"{READING_S} s")
        with simulator(lab):
            readings = run_command(lab).readings
    what = "Sweep of 30 × 3 at 100 ms, three sensors, with the power limits of three regions"
    yield ratio_line(what, between_s(readings[0].time, readings[-1].time), own_s, 1.05)


def inputs() -> Iterator[Line]:
    times_s = {}
    for wiring in ("inputs", "sensors"):
        with laboratory(CHANNELS, 2) as lab:
            lab.set_bench(wiring, count=2, dut=CONSOLE | {"settle": f"{SETTLE_S} s"})
            lab.set_scenario(reading_time=f"{READING_S} s")
            with simulator(lab):
                readings = run_command(lab).readings
        times_s[wiring] = between_s(readings[0].time, readings[-1].time)
    what = "Sweep of 30 × 2 at 100 ms: both inputs of one meter, against two meters"
    yield ratio_line(what, times_s["inputs"], times_s["sensors"], 1.1)


def handling() -> Iterator[Line]:
    """Retunes, switch moves and prompts. A switch finds its first port, then moves twice a channel."""
    fewest = {
        "switch": (CHANNELS, 1 + CHANNELS * (CHAINS - 1), 0),
        "sensors": (CHANNELS, 0, 0),
        "hand": (1 + CHAINS * (CHANNELS - 1), 0, CHAINS),
    }
    for wiring, least in fewest.items():
        with laboratory(CHANNELS, CHAINS) as lab:
            lab.set_bench(wiring)
            with lab.served() as sim:
                lab.measure()
                counted = sim.counts.retunes, sim.counts.switch_moves, sim.counts.prompts
        ours, baseline = (", ".join(map(str, counts)) for counts in (counted, least))
        how = {"switch": "a switch", "sensors": "three sensors", "hand": "cables moved by hand"}[wiring]
        same = counted == least
        yield Line(
            f"Retunes, switch moves, prompts: {how}",
            ours,
            baseline,
            "equal" if same else "unequal",
            "equal",
            same,
        )


def estimates() -> Iterator[Line]:
    for model, method, wiring in (
        ("N1914A", "average", "switch"),
        ("NRP18S", "gated", "sensors"),
        ("FSV-7", "average", "switch"),
    ):
        with laboratory(6, CHAINS) as lab:
            lab.set_bench(wiring, model, method=method, dut=CONSOLE | {"settle": "100 ms"})
            lab.set_scenario(reading_time="real")
            foreseen_s = api.check(lab.device, lab.bench).estimate.time_s
            start = time.perf_counter()
            lab.simulate()
            taken_s = time.perf_counter() - start
        error = foreseen_s / taken_s - 1
        what = f"`check`'s estimate against a run at real timing, {model}"
        yield Line(
            what, seconds(foreseen_s), seconds(taken_s), f"{100 * error:+.1f} %", "± 10 %", abs(error) <= 0.1
        )
