"""A meter file: a user's own, or one of those in meters/ that a bench file names by model."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from mpe_bench.formats.yaml_file import YamlFile, load_yaml
from mpe_bench.inputs.control_keys import LINE_ENDINGS
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.inputs.schema.meter import MeterKeys
from mpe_instruments.meters.described import model_of
from mpe_instruments.meters.description import Description
from mpe_instruments.model import Model
from mpe_instruments.roles import Limits

SHIPPED = Path(__file__).parent / "meters"
# How many make a MHz, and the decimals that are sent: whole kHz are fine enough for any sensor.
FREQUENCY_UNITS = {"Hz": (1e6, 0), "kHz": (1e3, 0), "MHz": (1.0, 3), "GHz": (1e-3, 6)}


def is_meter_file(model: str) -> bool:
    return model.lower().endswith((".yaml", ".yml"))


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


@cache
def shipped_model(name: str) -> Model | None:
    """Capitals don't matter."""
    if (name := name.strip().upper()) not in shipped_names():
        return None
    return model_of(read_description(InputFile.read("meter", SHIPPED / f"{name}.yaml"), shipped=True))


def read_description(file: InputFile, *, shipped: bool = False) -> Description:
    yaml = load_yaml(file.content, file.name)
    keys = yaml.validate(MeterKeys)
    _check(yaml, keys)
    per_mhz, decimals = FREQUENCY_UNITS[keys.frequency.unit]
    reading, errors = keys.reading, keys.errors
    return Description(
        name=keys.name,
        vendor=keys.vendor,
        limits=Limits(
            methods=frozenset({"average"}),
            min_mhz=keys.range.frequency[0],
            max_mhz=keys.range.frequency[1],
            min_dbm=keys.range.min_power,
            max_dbm=keys.range.max_power,
            sensor="" if shipped else f"description {_digest(yaml)}",
            cw_only=keys.cw_only,
        ),
        identity_query=keys.identity.query,
        identity=keys.identity.contains,
        serial_query=keys.identity.serial,
        firmware_query=keys.identity.firmware,
        setup=tuple(keys.setup or ()),
        frequency_command=keys.frequency.command,
        frequency_per_mhz=per_mhz,
        frequency_decimals=decimals,
        frequency_query=keys.frequency.query,
        zero_command=keys.zero.command if keys.zero else None,
        zero_time_s=keys.zero.time if keys.zero else 0.0,
        reading_query=reading.query,
        reading_pattern=reading.reply,
        reading_unit=reading.unit,
        reading_covers_s=reading.covers,
        reading_time_s=max(reading.covers, reading.time or 0.0),
        decimal_comma=reading.decimal_comma,
        acknowledge=keys.acknowledge,
        error=errors.reply,
        under_range=errors.under_range,
        over_range=errors.over_range,
        error_query=errors.query,
        no_error=errors.none,
        line_ending=LINE_ENDINGS[keys.line_ending],
        baud_rate=keys.baud_rate,
    )


def _check(yaml: YamlFile, keys: MeterKeys) -> None:
    if keys.range.min_power >= keys.range.max_power:
        raise yaml.error(("range", "max_power"), "this must lie above 'min_power'")
    if keys.range.frequency[0] == keys.range.frequency[1]:
        raise yaml.error(("range", "frequency"), "expected a range, such as 10-6000 MHz")
    if not (keys.acknowledge or keys.errors.query):
        raise yaml.error(
            ("errors",),
            "a refused command would go unseen. Give 'acknowledge' if the meter answers each command, "
            "or else a 'query' under 'errors', such as SYST:ERR?",
        )
    written = re.search(r"(?<![A-Za-z])(dBm|mW|W)(?![A-Za-z])", keys.reading.reply)
    if written and written[1] != keys.reading.unit:
        raise yaml.error(("reading", "unit"), f"the 'reply' is in {written[1]}, not in {keys.reading.unit}")


def _digest(yaml: YamlFile) -> str:
    """It stands with the meter's identity, so a run that goes on with another description is noticed."""
    return hashlib.sha256(json.dumps(yaml.data, sort_keys=True).encode()).hexdigest()[:8]
