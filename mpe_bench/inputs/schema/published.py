"""The JSON Schemas for editors. schemas/ holds a copy of each."""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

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
    schema = _tidied(KINDS[kind].model_json_schema(schema_generator=_WithDescriptions))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


class _WithDescriptions(GenerateJsonSchema):
    """Describes each key by the docstring under it. pydantic's own setting would parse them at each start."""

    def model_schema(self, schema: Any) -> dict[str, Any]:
        described = super().model_schema(schema)
        for section in reversed(schema["cls"].__mro__):
            for name, text in _docstrings(section).items() if issubclass(section, Section) else ():
                key = section.model_fields[name].alias or name
                described["properties"][key]["description"] = text
        return described


def _docstrings(section: type[Section]) -> dict[str, str]:
    [definition] = ast.parse(inspect.getsource(section)).body
    found = {}
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = inspect.cleandoc(text)
    return found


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
