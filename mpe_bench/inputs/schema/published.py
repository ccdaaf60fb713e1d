"""The JSON Schemas for editors. schemas/ holds a copy of each."""

from typing import Any

from mpe_bench.inputs.schema.bench import BenchKeys
from mpe_bench.inputs.schema.device import DeviceKeys
from mpe_bench.inputs.schema.fields import Section
from mpe_bench.inputs.schema.meter import MeterKeys
from mpe_bench.inputs.schema.scenario import ScenarioKeys

KINDS: dict[str, type[Section]] = {
    "device": DeviceKeys,
    "bench": BenchKeys,
    "scenario": ScenarioKeys,
    "meter": MeterKeys,
}


def json_schema(kind: str) -> dict[str, Any]:
    schema = _tidied(KINDS[kind].model_json_schema())
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _tidied(node: Any) -> Any:
    """Without null, which no key takes, and without the titles that only repeat a key's name."""
    if isinstance(node, list):
        return [_tidied(each) for each in node if each != {"type": "null"}]
    if not isinstance(node, dict):
        return node
    tidy = {
        "anyOf" if key == "oneOf" else key: _tidied(value)
        for key, value in node.items()
        if value is not None and not (key == "title" and isinstance(value, str))
    }
    if len(tidy.get("anyOf", ())) == 1:
        tidy.update(tidy.pop("anyOf")[0])
    return tidy
