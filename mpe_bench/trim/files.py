"""A trim's power table as a CSV, and as a device file that `run` sends."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from mpe_bench.assessment import assess
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS
from mpe_bench.errors import InputError, OutputError
from mpe_bench.formats.yaml_file import load_yaml
from mpe_bench.formats.yaml_text import as_yaml
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.report.csv_export import as_csv
from mpe_bench.report.findings import SIMULATED
from mpe_bench.report.output import write_atomically, write_report
from mpe_bench.report.reading_conditions import condition_cells
from mpe_bench.report.result_rows import Value
from mpe_bench.sources.evaluation import new_run
from mpe_bench.trim.channel import is_searched
from mpe_bench.trim.result import Trim, is_over_a_limit

DEVICE_SUFFIXES = (".yaml", ".yml")
REGION = "{region}"  # in a file's name: write one for each region


def paths_by_region(path: Path, regions: Iterable[str]) -> dict[Path, str | None]:
    """The files that a name stands for, each with its region; None is the table for all."""
    if REGION not in path.name:
        return {path: None}
    if path.suffix.lower() not in (".csv", *DEVICE_SUFFIXES):
        raise InputError(f"{path}: only a .csv power table or a .yaml device file is written per region")
    if not (paths := {path.with_name(path.name.replace(REGION, name)): name for name in regions}):
        raise InputError(f"{path}: a file for each region needs 'mpe-bench trim --per-region'")
    return dict(paths)


def write_trim(trim: Trim, path: Path) -> tuple[str, ...]:
    """Any other extension gives the exhibit or export of the confirming readings."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", *DEVICE_SUFFIXES):
        if trim.region:
            raise OutputError("a region's table is written as a .csv or as a .yaml device file")
        return write_report(trim.assessment, path)
    write_atomically(path, _table(trim) if suffix == ".csv" else _device_file(trim))
    return ()


def mode_keys(trim: Trim) -> dict[tuple[str, str], dict[str, dict[str, Any]]]:
    """By radio and mode: `setting` and `target` by channel. A channel without a setting is left out."""
    modes: dict[tuple[str, str], dict[str, dict[str, Any]]] = {}
    for each in trim.channels:
        if each.target_dbm:
            keys = modes.setdefault((each.radio, each.mode), {"setting": {}, "target": {}})
            keys["setting"][each.channel] = each.setting
            # The old target may have carried the tolerance, so the new one does.
            tolerance = "" if each.tolerance_db is None else f" ± {each.tolerance_db:.10g}"
            keys["target"][each.channel] = [f"{dbm:.2f}{tolerance} dBm" for dbm in each.target_dbm]
    return modes


def _table(trim: Trim) -> bytes:
    """A row for each channel that was measured. Its last columns are those of an export."""
    run = trim.assessment.run
    chains = range(max(point.chain for point in run.plan.points) + 1)
    place = ("radio", "mode", "channel", "frequency_mhz")
    powers = [f"chain{chain}_dbm" for chain in chains]
    reuse = ("simulated", "origin", "test_duty_cycle", "conditions", "assumed")
    limit = ["limited_by"] if run.device.has_power_limits else []
    rows: list[list[Value]] = [[*place, "setting", *powers, "headroom_db", "outcome", *reuse, *limit]]
    searched = iter(trim.channels)
    for channel, emission, cells in zip(
        run.device.channels, trim.assessment.emissions, condition_cells(run), strict=True
    ):
        if emission.origin != "measured":
            continue
        line = next(searched) if is_searched(channel) else None
        setting = line.setting if line else channel.setting
        powers_dbm = dict(
            zip(emission.chains, (line.target_dbm or ()) if line else emission.chains_dbm, strict=False)
        )
        rows.append(
            [
                *(getattr(emission, name) for name in place),
                json.loads(setting) if line and setting else setting,
                *map(powers_dbm.get, chains),
                *((line.headroom_db, line.outcome) if line else (None, "fixed")),
                SIMULATED if run.simulated else None,
                emission.origin,
                cells.test_duty_cycle,
                cells.conditions,
                "continuous" if ASSUMED_CONTINUOUS in emission.notes else None,
                *(line and line.limited_by for _ in limit),
            ]
        )
    return as_csv(rows)


def _device_file(trim: Trim) -> bytes:
    if unset := [each for each in trim.channels if each.setting is None and each.outcome != "no-rule"]:
        raise OutputError(f"no device file was written, since {len(unset)} channel(s) have no setting")
    run = trim.assessment.run
    file = run.file("device")
    assert file
    document = json.loads(json.dumps(load_yaml(file.content, file.name).data))  # aliases come apart
    for key in ("logo", "template"):
        if absolute := getattr(run.device.report, key):
            document["report"][key] = absolute
    if trim.region:
        _keep_to_region(document, trim)
    found = mode_keys(trim)
    for radio in document["radios"]:
        keys = [found.get((radio["name"].strip(), mode["name"].strip())) for mode in radio["modes"]]
        for mode, own in zip(radio["modes"], keys, strict=True):
            mode.update(own or {})
        if all(keys):
            for key in ("setting", "target"):
                radio.pop(key, None)
    _require_within_limits(document, file)
    if run.simulated:
        document = {"simulated": True} | document
    return f"# Settings and targets from trim run {run.id}.\n{as_yaml(document)}".encode()


def _keep_to_region(document: dict[str, Any], trim: Trim) -> None:
    """The region's rules alone, and none of the channels for which it has no rule."""
    device = trim.assessment.run.device
    document["power_limits"] = list(device.power_limits)
    document.setdefault("exposure", {})["rules"] = list(device.conditions.rules)
    off = {(each.radio, each.mode, each.channel) for each in trim.channels if each.outcome == "no-rule"}
    for radio in document["radios"]:
        for mode in radio["modes"]:
            names = radio["name"].strip(), mode["name"].strip()
            own = [each for each in trim.assessment.emissions if (each.radio, each.mode) == names]
            kept = [each for each in own if (*names, each.channel) not in off]
            if len(kept) < len(own):
                mode["channels"] = [{each.channel: f"{each.frequency_mhz:.10g} MHz"} for each in kept]
                _drop_labels(mode.get("values", {}), {each.channel for each in own if each not in kept})
        radio["modes"] = [mode for mode in radio["modes"] if mode.get("channels") != []]
    document["radios"] = [radio for radio in document["radios"] if radio["modes"]]
    if "simultaneous" in document:
        left = {radio["name"].strip() for radio in document["radios"]}
        groups = ([name for name in group if name.strip() in left] for group in document["simultaneous"])
        document["simultaneous"] = [group for group in groups if len(group) > 1]


def _drop_labels(values: dict[str, Any], labels: set[str]) -> None:
    for name, value in values.items():
        if isinstance(value, dict):
            values[name] = {label: entry for label, entry in value.items() if label not in labels}


def _require_within_limits(document: dict[str, Any], original: InputFile) -> None:
    """The file is judged as it will be read: it may name more rule sets than the trim was given."""
    without_report = {key: value for key, value in document.items() if key != "report"}
    try:
        file = DeviceFile(replace(original, content=as_yaml(without_report).encode()))
        declared = file.as_declared()
    except InputError as error:
        raise OutputError(f"no device file was written, since it would be refused: {error}") from None
    if is_over_a_limit(assess(new_run(file, declared, simulated=False))):
        raise OutputError(
            f"no device file was written, since it would not pass under its own rules "
            f"({', '.join(file.conditions.rules)}): trim again without --rules, or change them in the file"
        )
