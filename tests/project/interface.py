"""What users are offered, as flat facts. `python -m tests.project.interface` prints a release's list."""

import dataclasses
import inspect
import tempfile
from contextlib import chdir
from functools import cached_property
from importlib import import_module

import typer

from mpe_bench import api
from mpe_bench.cli.app import build
from tests.lab import Lab, device_keys

# Beside mpe_bench.api: the engine's own entry, and what a plug-in driver builds on.
NAMES = {
    "mpe_bench.api": api.__all__,
    "mpe_bench.exposure.engine": ["evaluate"],
    "mpe_bench.exposure.emission": ["Antennas", "Conditions", "Emission", "Note"],
    "mpe_bench.exposure.results": ["Evaluation", "Exemption", "Group", "Member", "Result"],
    "mpe_instruments.analysers.analyser": ["analyser_model"],
    "mpe_instruments.analysers.sweeper": ["Sweep", "Sweeper", "Trace"],
    "mpe_instruments.errors": ["BadReading", "InstrumentError", "LinkError", "NoSignal", "SetupError"],
    "mpe_instruments.link": ["Link"],
    "mpe_instruments.meters.meter": ["AVERAGE_ONLY", "Meter", "from_dbm"],
    "mpe_instruments.model": ["Model"],
    "mpe_instruments.roles": [
        "ChainSelector", "Connection", "Identity", "Limits", "PowerReader", "Sample", "Signal", "Spectrum",
    ],
    "mpe_instruments.scpi": ["Scpi"],
}  # fmt: skip
LISTED_ELSEWHERE = (
    "api.trim().assessment",
    "api.compare().first",
    "api.compare().second",
    "api.check().device",
)
DRIVER_HOOKS = ("_prepare", "_zero", "_read_average", "_read_burst", "_read_peak")


def facts():
    found = {*_python_names(), *_options()}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        found.update(_results(Lab(folder)))
    return found


def _python_names():
    for module, names in NAMES.items():
        for name in names:
            value, where = getattr(import_module(module), name), f"{module}.{name}"
            yield where
            if inspect.isclass(value):
                yield from _class(where, value)
            elif callable(value):
                yield from _parameters(where, value)


def _class(where, cls):
    if issubclass(cls, Exception):
        yield from (f"{where} is a {base.__name__}" for base in cls.__mro__[1:-2])
        return
    yield from _parameters(where, cls)
    for name, member in inspect.getmembers(cls, inspect.isfunction):
        if name in DRIVER_HOOKS or not name.startswith("_"):
            yield f"{where}.{name}"
            yield from _parameters(f"{where}.{name}", member)


def _parameters(where, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        is_positional = each.kind == each.POSITIONAL_OR_KEYWORD
        yield f"{where}({each.name}) at {position}" if is_positional else f"{where}({each.name})"
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"REQUIRED {where}({each.name})"


def _options():
    for name, command in typer.main.get_command(build()).commands.items():
        yield f"mpe-bench {name}"
        yield from (f"mpe-bench {name} {option}" for each in command.params for option in each.opts)


def _results(lab):
    for kind in ("device", "bench", "scenario"):
        yield from (f"{kind} key {key}" for key in _schema_keys(lab.cli("schema", kind).json))
    keys = device_keys(chains=1, setting_range={"min": 0, "max": 40}, setting=10)
    keys["radios"].append({"name": "B", "modes": [{"name": "m", "channels": "900 MHz", "eirp": "1 mW"}]})
    lab.write("device.yaml", keys)
    lab.write("bench.yaml", lab.bench.read_text(encoding="utf-8").replace("{mode}", "{mode} {setting}"))
    lab.write("table.csv", "Frequency (MHz),EIRP (dBm),Distance (cm),Density (mW/cm2)\n2412,20,20,0.199\n")
    run, simulated = lab.simulate(), ("device.yaml", "--bench", "bench.yaml", "--sim")
    returned = {
        "measure": run,
        "trim": api.trim(lab.device, lab.bench, sim=True),
        "check": api.check(lab.device, lab.bench),
        "compare": api.compare(run, run),
        "audit": api.audit("table.csv"),
    }
    for name, value in returned.items():
        yield from _attributes(f"api.{name}()", value)
    for command in (
        ("show", 1, "--transcript"), ("show", 2), ("runs",), ("rules",), ("compare", 1, 1),
        ("audit", "table.csv"), ("check", *simulated[:3]), ("calc", "--frequency", "1GHz", "--eirp", "1W"),
    ):  # fmt: skip
        yield from _json_keys(f"{command[0]} --json ", lab.cli(*command, "--json").json)


def _schema_keys(schema):
    """As paths, so that the names of the schema's own definitions don't matter."""

    def walk(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        for key, inner in node.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from walk(inner, f"{path}.{key}")
        yield from (f"{path} = {word}" for word in node.get("enum", ()))
        for inner in (
            *node.get("anyOf", ()),
            *node.get("oneOf", ()),
            node.get("items"),
            node.get("additionalProperties"),
        ):
            if isinstance(inner, dict):
                yield from walk(inner, path)

    return walk(schema, "")


def _attributes(where, value):
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [field.name for field in dataclasses.fields(value)]
        computed = [
            name
            for name, _ in inspect.getmembers(
                type(value), lambda each: isinstance(each, property | cached_property)
            )
        ]
        for name in (name for name in (*names, *computed) if not name.startswith("_")):
            yield f"{where}.{name}"
            if f"{where}.{name}" not in LISTED_ELSEWHERE:
                yield from _attributes(f"{where}.{name}", getattr(value, name))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _attributes(f"{where}[]", each)


def _json_keys(where, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{where}.{key}"
            yield from _json_keys(f"{where}.{key}", inner)
    elif isinstance(value, list):
        for each in value:
            yield from _json_keys(f"{where}[]", each)


if __name__ == "__main__":
    print("\n".join(sorted(facts())))
