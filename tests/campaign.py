"""The fault campaign: seeded runs over every instrument family, with random faults, signals and kills.

`python -m tests.campaign RUNS [FIRST_SEED]` prints the tally. Each run is a process of its own, against a
simulator in this one, and is resumed until it ends by itself.
"""

import multiprocessing
import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from mpe_bench import api
from mpe_instruments.meters.described import STEADY_DB
from mpe_sim.twin import LINK_FAULTS
from tests.lab import CONSOLE, Lab, bench_keys, instrument

METERS = [
    ("N1914A", "average"), ("E4419B", "average"), ("N1912A", "gated"), ("N1912A", "peak"),
    ("U2000A", "average"), ("U2021XA", "gated"), ("U2044XA", "average"), ("NRP18S", "average"),
    ("NRP18P", "gated"), ("NRP2", "average"), ("ML2496A", "average"),
    ("RPR3006W", "average"), ("PWR-6RMS-RC", "average"),
]  # fmt: skip
ANALYSERS = [(model, "average") for model in ("N9020B", "E4440A", "FSV-7", "FSW-26", "SSA3032X", "DSA832")]
SWITCHES = {
    "RC-1SP4T-A18": ["1", "2", "3"],
    "34980A": ["1001", "1002", "1003"],  # a 34945A (1101) hides a stuck relay
    "OSP230": ["F01M01(0101)", "F01M01(0201)", "F01M01(0301)"],
}
WIFI = {"band": "wifi-2.4", "values": {"rate": 54}, "channels": [1, 6, 11]}
THREAD = {"band": "802.15.4", "bandwidth": "2 MHz", "channels": [11, 18, 26]}
FIRMWARES = {
    "nordic-radio-test": THREAD | {"setting": 4},
    "nrf70": WIFI | {"setting": 15},
    "esp-cert-test": WIFI | {"setting": 8},
    "railtest": THREAD | {"setting": 100},
    "openthread-diag": THREAD | {"setting": 8},
    "stm32wl": {
        "bandwidth": "0.5 MHz",
        "setting": 14,
        "channels": [{1: "868 MHz", 2: "902 MHz", 3: "915 MHz"}],
        "band": None,
    },
}
CASES = [*METERS, *ANALYSERS, *FIRMWARES]
FAULTS = [
    "late-reply", "no-reply", "drop", "garbage", "sentinel", "overload", "loose-cable", "stuck-switch",
    "radio-off",
]  # fmt: skip
WIRING_FAULTS = [
    "extra loss",
    "swapped chains",
    "stuck relay",
]  # no guard sees these, so `verify` comes first
ENDINGS = [None, None, signal.SIGKILL, signal.SIGTERM, signal.SIGINT]
HANG_S = 60
BROKEN = ("wrong power", "reading lost", "hang", "radio left on", "generator left on", "crash")

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["tests.lab", "pyvisa", "pyvisa_py"])


def arrange(lab, seed):
    """Writes the files. Returns the driver's tolerance in dB."""
    rng = random.Random(seed)
    if (case := CASES[seed % len(CASES)]) in FIRMWARES:
        return arrange_firmware(lab, case, seed, rng)
    model, method = case
    duty = rng.choice(["100 %", "50 %"])
    lab.set_device(antennas=[f"{rng.choice([2, 12, 17])} dBi"] * 3, test_duty_cycle=duty)
    start = rng.choice(["tx {mode} {frequency_mhz}", "tx {channel} {chain}"])
    control = rng.choice([CONSOLE | {"start": [start]}, CONSOLE, None])
    wiring = rng.choice(["switch", "switch", "hand", "sensors"])
    keys = bench_keys(wiring, model, method=method, dut=control, timeout="0.3 s", repeats=rng.choice([1, 2]))
    if wiring == "switch":
        switch = rng.choice(list(SWITCHES))
        keys["instruments"]["switch"] = instrument(switch, "switch")
        for chain, port in zip(keys["chains"], SWITCHES[switch], strict=True):
            chain["switch"]["port"] = port
    wiring_fault = {}
    if is_verified(seed):
        keys["instruments"]["generator"] = instrument("N5182B", "generator")
        if fault := rng.choice([None, *WIRING_FAULTS[: 3 if wiring == "switch" else 2]]):
            wiring_fault = arrange_wiring_fault(fault, keys, rng)
    lab.write("bench.yaml", keys)

    faults = random_faults(rng, channels=[1, 6, 11], chains=3, instruments=[None])
    transmit = [
        {
            "channel": channel,
            "power": [f"{rng.uniform(13, 17):.2f} dBm" for _ in range(3)],
            "duty_cycle": duty,
        }
        for channel in (1, 6, 11)
    ]
    lab.set_scenario(*faults, transmit=transmit, seed=seed, **wiring_fault)
    if model == "RPR3006W" and duty != "100 %":
        return 4 * STEADY_DB  # it samples the bursts, until the mean has this standard error
    return 0.1 if (model, method) in ANALYSERS else 0.02


def is_verified(seed):
    return seed % 4 == 3 and CASES[seed % len(CASES)] not in FIRMWARES


def arrange_wiring_fault(fault, keys, rng):
    """The scenario's keys for it. For a stuck relay, the bench's `keys` get a 34945A, which can't see it."""
    if fault == "extra loss":
        return {"extra_loss": [{"chain": rng.randrange(3), "loss": "1 dB"}]}
    if fault == "swapped chains":
        return {"swapped_chains": rng.sample(range(3), 2)}
    keys["instruments"]["switch"] = instrument("34980A", "switch")
    for chain, port in zip(keys["chains"], ("1101", "1102", "1103"), strict=True):
        chain["switch"]["port"] = port
    return {"stuck_on_chain": rng.randrange(3)}


def verify_first(lab, sim, tally):
    """Its verdict, or None. The random faults strike here too, so it is tried until it has one."""
    for _ in range(20):
        with suppress(api.BenchError):
            if (verdict := lab.verify().verdict) != "incomplete":
                break
    else:
        return None
    has_fault = any(key in lab.scenario.read_text("utf-8") for key in ("extra_loss", "swapped", "stuck_on"))
    tally[f"verified {'with' if has_fault else 'without'} a wiring fault: {verdict}"] += 1
    tally["generator left on"] += sim.generating
    return verdict


def arrange_firmware(lab, name, seed, rng):
    """One chain, keyed by a named firmware. Faults strike its console too."""
    radio = dict(FIRMWARES[name])
    channels = radio.pop("channels")
    lab.set_device(
        antennas=[f"{rng.choice([2, 21])} dBi"], modes=[{"name": "b", "channels": channels}], **radio
    )
    control = {"control": name, "resource": "ASRL3::INSTR", "settle": "0 ms"}
    lab.set_bench("hand", count=1, dut=control, timeout="0.5 s", repeats=rng.choice([1, 2]))
    labels = list(channels[0]) if isinstance(channels[0], dict) else channels
    faults = random_faults(rng, labels, chains=1, instruments=[None, "dut", "dut"])
    transmit = [{"channel": label, "power": f"{rng.uniform(13, 17):.2f} dBm"} for label in labels]
    lab.set_scenario(*faults, transmit=transmit, seed=seed)
    return 0.09 if name == "esp-cert-test" else 0.02  # its duty cycle is known only to be 98 % or more


def random_faults(rng, channels, chains, instruments):
    faults = []
    for kind in rng.sample(FAULTS, rng.randint(1, 3)):
        fault = {"kind": kind, "delay": "0.8 s", "loss": f"{rng.randint(10, 40)} dB"}
        if kind in LINK_FAULTS and (name := rng.choice(instruments)):
            fault["instrument"] = name
        where = {"channel": rng.choice(channels), "chain": rng.randrange(chains), "times": rng.randint(1, 4)}
        faults.append(
            fault | (where if rng.random() < 0.5 else {"rate": f"{rng.randint(2, 15)} %", "times": 6})
        )
    return faults


def operate(lab, resume, pipe):
    """In the run's own process. What goes down the pipe counts as shown."""

    class Shown(api.Progress):
        def doing(self, text):
            pipe.send(None)

        def reading(self, reading):
            pipe.send((reading.id, reading.raw_dbm))

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # outside the run, a signal is no crash
    try:
        with suppress(KeyboardInterrupt, api.BenchError):
            if resume:
                api.resume(log=lab.log, progress=Shown())
            else:
                lab.measure(progress=Shown())
    except api.InputError as error:
        if "failed verification" not in str(error):
            raise


def launch(lab, rng, ending):
    """Returns the readings shown, and the exit status; None for a hang."""
    ours, theirs = PROCESSES.Pipe(duplex=False)
    process = PROCESSES.Process(target=operate, args=(lab, logged(lab) is not None, theirs))
    process.start()
    theirs.close()
    shown, countdown = [], rng.randint(1, 12)
    with ours:
        while ours.poll(HANG_S):
            try:
                shown.append(ours.recv())
            except EOFError:
                break
            if ending and len(shown) == countdown:
                time.sleep(rng.uniform(0, 0.005))
                if process.is_alive():
                    os.kill(process.pid, ending)
    process.join(10)
    status = process.exitcode
    process.kill()
    return list(filter(None, shown)), status


def logged(lab):
    try:
        return api.load_run(log=lab.log)
    except api.InputError:
        return None


def one_run(seed):
    tally, rng = Counter(runs=1), random.Random(-seed)
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(folder)
        tolerance_db = arrange(lab, seed)
        with lab.served() as sim:
            endings = [rng.choice(ENDINGS), rng.choice(ENDINGS), None]
            if is_verified(seed) and (verified := verify_first(lab, sim, tally)) != "pass":
                if verified is None:
                    return tally + Counter(["verification without a verdict"])
                endings = [None]  # the run should be refused, so there is nothing to interrupt
            for ending in endings:
                shown, status = launch(lab, rng, ending)
                run = logged(lab)
                kept = {(each.id, each.raw_dbm) for each in run.run.readings} if run else set()
                tally["readings shown"] += len(set(shown))
                tally["reading lost"] += len(set(shown) - kept)
                tally["hang"] += status is None
                tally["crash"] += status == 1
                tally["radio left on"] += ending != signal.SIGKILL and sim.transmitting
                tally["wrong power"] += bool(run) and wrong_powers(run, sim, tolerance_db)
                if run and run.run.finished and not ending:
                    break
                if ending and not (run and run.run.finished):
                    tally[f"ended by {ending.name}"] += 1
            tally["faults injected"] += sim.counts.faults
            tally["readings voided"] += sum(each.status == "void" for each in run.run.readings) if run else 0
            tally[f"verdict {run.verdict if run else 'none: the run never began'}"] += 1
    if broken := [name for name in BROKEN if tally[name]]:
        print(f"seed {seed}: {', '.join(broken)}", file=sys.stderr)
    return tally


def wrong_powers(run, sim, tolerance_db):
    return sum(
        abs(power_dbm - sim.true_power_dbm(each.radio, each.mode, each.frequency_mhz, chain)) > tolerance_db
        for each in run.results
        if each.verdict in ("pass", "near")
        for chain, power_dbm in zip(each.chains, each.chains_dbm, strict=True)
    )


def campaign(seeds):
    total = Counter(dict.fromkeys(BROKEN, 0))
    with ThreadPoolExecutor(4) as pool:
        for tally in pool.map(one_run, seeds):
            total.update(tally)
    return total


def print_tally(total, broken):
    """Returns whether anything broke."""
    for name, count in sorted(total.items(), key=lambda item: (item[0] not in broken, item[0])):
        print(f"{count:8}  {name}")
    return any(total[name] for name in broken)


if __name__ == "__main__":
    runs, first = (*map(int, sys.argv[1:]), 0)[:2]
    sys.exit(print_tally(campaign(range(first, first + runs)), BROKEN))
