"""Seeded benches for `calibrate` and `verify`, sound or with a wiring fault that no guard of a run sees.

`python -m tests.path_campaign BENCHES [FIRST_SEED]` makes so many of each kind, and prints the tally.
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from mpe_bench import api
from tests.campaign import ANALYSERS, METERS, SWITCHES, WIRING_FAULTS, arrange_wiring_fault, print_tally
from tests.lab import Lab, bench_keys, instrument

GENERATORS = ["N5182B", "E4438C", "SMB100A", "SMW200A", "DSG3060", "SSG5060X", None]  # None: set by hand
READERS = [*METERS, *ANALYSERS]
BROKEN = (
    "false alarm",
    "fault missed",
    "loss outside its uncertainty",
    "calibration void",
    "generator left on",
)


def arrange(lab, seed, fault=None):
    """A bench whose losses lie within 0.2 dB of the declared ones, but for the fault."""
    rng = random.Random(seed)
    model, method = READERS[seed % len(READERS)]
    if (model, method) in ANALYSERS or method == "gated" or model == "RPR3006W":  # these take real time
        lab.set_device(modes=[{"name": "b", "channels": [rng.choice([1, 6, 11])]}])
    wiring = "switch" if fault == "stuck relay" else rng.choice(["switch", "switch", "hand", "sensors"])
    keys = bench_keys(wiring, model, loss=f"{rng.uniform(10, 25):.1f} dB", method=method)
    if wiring == "switch":
        switch = rng.choice(list(SWITCHES))
        keys["instruments"]["switch"] = instrument(switch, "switch")
        for chain, port in zip(keys["chains"], SWITCHES[switch], strict=True):
            chain["switch"]["port"] = port
    if generator := rng.choice(GENERATORS):
        keys["instruments"]["generator"] = instrument(generator, "generator")
    extra = [{"chain": chain, "loss": f"{rng.uniform(-0.2, 0.2):.2f} dB"} for chain in range(3)]
    truth = {"seed": seed, "extra_loss": extra}
    if fault:
        truth |= arrange_wiring_fault(fault, keys, rng)
    lab.write("bench.yaml", keys)
    lab.write("scenario.yaml", truth)


def sound_bench(seed):
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(folder)
        arrange(lab, seed)
        with lab.served(operated=True) as sim:
            calibration, verification = lab.calibrate(), lab.verify()
            errors = [
                abs(each.loss_db - sim.true_loss_db("WLAN", each.chain, each.frequency_mhz))
                / each.uncertainty_db
                for each in calibration.points
                if calibration.ok
            ]
            return Counter(
                {
                    "sound benches": 1,
                    "false alarm": not verification.ok,
                    "calibration void": not calibration.ok,
                    "losses measured": len(errors),
                    "loss outside its uncertainty": sum(error > 1 for error in errors),
                    "generator left on": sim.generating,
                }
            )


def faulty_bench(seed):
    fault = WIRING_FAULTS[seed % len(WIRING_FAULTS)]
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(folder)
        arrange(lab, seed, fault)
        with lab.served(operated=True) as sim:
            caught = lab.verify().verdict == "fail" and is_refused(lab)
            return Counter(
                {f"benches with {fault}": 1, "fault missed": not caught, "generator left on": sim.generating}
            )


def is_refused(lab):
    try:
        lab.measure()
    except api.InputError as error:
        return "failed verification" in str(error)
    return False


def both_benches(seed):
    tally = sound_bench(seed) + faulty_bench(seed)
    if broken := [name for name in BROKEN if tally[name]]:
        print(f"seed {seed}: {', '.join(broken)}", file=sys.stderr)
    return tally


def campaign(seeds, map=map):
    total = Counter(dict.fromkeys(BROKEN, 0))
    for tally in map(both_benches, seeds):
        total.update(tally)
    return total


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    with ProcessPoolExecutor(8) as pool:  # most of the time goes in waiting for sweeps
        sys.exit(print_tally(campaign(range(first, first + count), pool.map), BROKEN))
