"""A folder with a device, a bench and a log in it, and the ways that tests drive the product there."""

import json
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import yaml

from mpe_bench import api
from mpe_bench.cli.app import execute
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.session.twin import serve_twin

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "mpe_bench"]
CONSOLE = {
    "control": "console",
    "resource": "TCPIP::dut.example::23::SOCKET",
    "start": ["tx {mode} {frequency_mhz}"],
    "stop": ["tx off"],
    "expect": "OK",
    "settle": "0 ms",
}


def instrument(model, name="meter", **more):
    return {"model": model, "resource": f"TCPIP::{name}.example::5025::SOCKET", **more}


def device_keys(exposure=None, chains=3, **radio):
    """2 dBi a chain, uncorrelated, 15 dBm each, on channels 1, 6 and 11: far from the limit."""
    keys = {
        "name": "WLAN",
        "band": "wifi-2.4",
        "bandwidth": "20 MHz",
        "antennas": ["2 dBi"] * chains,
        "combining": "uncorrelated",
        "target": "15 dBm",
        "modes": [{"name": "b", "channels": [1, 6, 11]}],
    } | radio
    return {
        "device": {"name": "Sample"},
        "exposure": {"distance": "20 cm"} | (exposure or {}),
        "radios": [_given(keys)],
    }


def bench_keys(wiring="switch", model="N1914A", count=3, loss="20 dB", **more):
    """`wiring` is switch, hand, inputs or sensors."""
    instruments = {"meter": instrument(model)}
    chains = [{"instrument": "meter", "loss": loss} for _ in range(count)]
    if wiring == "switch":
        instruments["switch"] = instrument("RC-1SP4T-A18", "switch")
        for index, chain in enumerate(chains):
            chain["switch"] = {"instrument": "switch", "port": index + 1}
    elif wiring == "inputs":
        for input, chain in zip("ABCD", chains, strict=False):
            chain["input"] = input
    elif wiring == "sensors":
        instruments = {f"meter{n}": instrument(model, f"meter{n}") for n in range(count)}
        chains = [{"instrument": name, "loss": loss} for name in instruments]
    return _given({"instruments": instruments, "chains": chains, "dut": CONSOLE, "timeout": "2 s"} | more)


def _given(keys):
    return {key: value for key, value in keys.items() if value is not None}


class Ended(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Lab:
    def __init__(self, folder):
        self.folder = Path(folder).absolute()
        self.log = self.folder / "mpe-bench.sqlite"
        self.device = self.write("device.yaml", device_keys())
        self.bench = self.write("bench.yaml", bench_keys())
        self.scenario = self.write("scenario.yaml", {"noise": "0 dB"})

    def write(self, name, content):
        path = self.folder / name
        path.write_text(content if isinstance(content, str) else yaml.safe_dump(content), encoding="utf-8")
        return path

    def set_device(self, *args, **keys):
        self.write("device.yaml", device_keys(*args, **keys))

    def set_bench(self, *args, **keys):
        self.write("bench.yaml", bench_keys(*args, **keys))

    def set_scenario(self, *faults, power=None, **keys):
        if power is not None:
            keys["transmit"] = [{"power": [f"{dbm} dBm" for dbm in power]}, *keys.get("transmit", ())]
        self.write("scenario.yaml", {"noise": "0 dB", "faults": list(faults)} | keys)

    def simulate(self, **options):
        return api.measure(self.device, self.bench, sim=True, scenario=self.scenario, log=self.log, **options)

    @contextmanager
    def served(self, operated=False, **changes):
        """The twin, with `self.twin` as the bench file that points at it. `operated` adds its operator."""
        device = api.load_device(self.device).to_measure()
        with serve_twin(
            device, api.load_bench(self.bench), InputFile.read("scenario", self.scenario)
        ) as twin:
            if operated:
                changes["operator"] = twin.simulator.operator_resource
            self.twin = self.write("twin.yaml", _given(yaml.safe_load(twin.bench.files[0].content) | changes))
            yield twin.simulator

    def measure(self, **options):
        return api.measure(self.device, self.twin, log=self.log, **options)

    def calibrate(self, **options):
        return api.calibrate(self.device, self.twin, log=self.log, **options)

    def verify(self, **options):
        return api.verify(self.device, self.twin, log=self.log, **options)

    def cli(self, *arguments):
        with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
            code = execute(list(map(str, arguments)))
        return Ended(code, out.getvalue(), err.getvalue())

    def start(self, *arguments, **options):
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [*COMMAND, *map(str, arguments)]
        return subprocess.Popen(command, cwd=self.folder, encoding="utf-8", **streams | options)


def codes(outcome):
    return {note.code for note in outcome.notes}


def voided(assessment):
    return [reading for reading in assessment.run.readings if reading.status == "void"]
