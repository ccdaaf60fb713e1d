"""A trim's power table as a CSV, and as a device file that `run` sends."""

import json
from pathlib import Path
from typing import Any

from mpe_bench.errors import OutputError
from mpe_bench.inputs.reading.yaml_file import load_yaml
from mpe_bench.jobs.trim import Trim
from mpe_bench.jobs.yaml_text import as_yaml
from mpe_bench.report.csv_export import as_csv
from mpe_bench.report.findings import SIMULATED
from mpe_bench.report.output import write_atomically, write_report

DEVICE_SUFFIXES = (".yaml", ".yml")


def write_trim(trim: Trim, path: Path) -> tuple[str, ...]:
    """Any other extension gives the exhibit or export of the confirming readings."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", *DEVICE_SUFFIXES):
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
    chains = range(max(each.chains[-1] for each in trim.channels) + 1)
    simulated = SIMULATED if trim.assessment.run.simulated else None
    names = [f"chain{chain}_dbm" for chain in chains]
    headings = ("radio", "mode", "channel", "frequency_mhz", "setting", *names, "headroom_db", "outcome")
    rows: list[list[str | float | None]] = [[*headings, "simulated"]]
    for each in trim.channels:
        targets_dbm = dict(zip(each.chains, each.target_dbm or (), strict=False))
        setting = None if each.setting is None else json.loads(each.setting)
        place = each.radio, each.mode, each.channel, each.frequency_mhz
        rows.append(
            [*place, setting, *map(targets_dbm.get, chains), each.headroom_db, each.outcome, simulated]
        )
    return as_csv(rows)


def _device_file(trim: Trim) -> bytes:
    if unset := [each for each in trim.channels if each.setting is None]:
        raise OutputError(f"no device file was written, since {len(unset)} channel(s) have no setting")
    run = trim.assessment.run
    file = run.file("device")
    assert file
    document = json.loads(json.dumps(load_yaml(file.content, file.name).data))  # aliases come apart
    for key in ("logo", "template"):
        if absolute := getattr(run.device.report, key):
            document["report"][key] = absolute
    found = mode_keys(trim)
    for radio in document["radios"]:
        keys = [found.get((radio["name"].strip(), mode["name"].strip())) for mode in radio["modes"]]
        for mode, own in zip(radio["modes"], keys, strict=True):
            mode.update(own or {})
        if all(keys):
            for key in ("setting", "target"):
                radio.pop(key, None)
    if run.simulated:
        document = {"simulated": True} | document
    return f"# Settings and targets from trim run {run.id}.\n{as_yaml(document)}".encode()
