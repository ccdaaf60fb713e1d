"""Pydantic's findings in plain words."""

import re
from collections.abc import Iterator, Mapping
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from mpe_bench.errors import suggest

_KeyPath = tuple[str | int, ...]

_MOST_FINDINGS = 200
# By the first word of pydantic's error type.
_EXPECTED = {
    "bool": "true or false",
    "date": "a date such as 2027-06-30",
    "dict": "keys and values",
    "float": "a number",
    "int": "a whole number",
    "list": "a list such as [a, b]",
    "model": "keys and values",
    "string": "text",
    "tuple": "a list such as [a, b]",
}


def explain(error: ValidationError, model: type[BaseModel]) -> list[tuple[_KeyPath, str]]:
    """Where each fault is, and what is wrong there."""
    findings = error.errors(include_url=False)[:_MOST_FINDINGS]
    faults: dict[_KeyPath, str] = {}
    misspelt = set()
    for finding in findings:
        path = _key_path(finding["loc"])
        if finding["type"] == "extra_forbidden":
            known = _known_keys(model, finding["loc"][:-1])
            hint = suggest(str(path[-1]), known)
            misspelt |= {(*path[:-1], key) for key in known if f"'{key}'" in hint}
            if finding["input"] is None and ":" in str(path[-1]):
                hint = "put a space after the colon"
            faults[path] = f"unknown key; {hint}"
        else:
            faults.setdefault(path, _message(finding))
    for finding in findings:
        if finding["type"] == "missing" and (path := _key_path(finding["loc"])) in misspelt:
            faults.pop(path, None)
    # A list whose only item is wrong is also reported as too short.
    parents = {path[:length] for path in faults for length in range(len(path))}
    for finding in findings:
        if finding["type"] == "too_short" and (path := _key_path(finding["loc"])) in parents:
            faults.pop(path, None)
    return list(faults.items())


def _is_label(step: str | int) -> bool:
    """Whether pydantic added this step, to name a union's branch or a dict's key."""
    return isinstance(step, str) and bool(re.fullmatch(r"<.*>|\[key\]", step))


def _key_path(location: _KeyPath) -> _KeyPath:
    return tuple(step for step in location if not _is_label(step))


def _message(finding: Mapping[str, Any]) -> str:
    kind, given, context = finding["type"], finding["input"], finding.get("ctx", {})
    if kind == "missing":
        return "this is required, but missing"
    if kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind in ("literal_error", "enum"):
        choices = re.findall(r"'([^']*)'", context["expected"])
        if isinstance(given, str) and choices:
            return f"{_describe(given)} is not known; {suggest(given, choices)}"
        return f"expected {context['expected']}, found {_describe(given)}"
    if kind.endswith("too_short"):
        least = context["min_length"]
        return "must not be empty" if least == 1 else f"needs at least {least} entries"
    if kind == "too_long":
        return f"takes at most {context['max_length']} entries"
    if re.search("_type|_parsing|_from_", kind) and (expected := _EXPECTED.get(kind.partition("_")[0])):
        return f"expected {expected}, found {_describe(given)}"
    if kind.startswith("union_tag"):
        return f"did not expect {_describe(given)} here"
    message = re.sub(r"^\w+ should", "should", finding["msg"])
    return f"{message}; found {_describe(given)}"


def _describe(value: object) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "keys and values"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def _known_keys(model: type[BaseModel], location: _KeyPath) -> list[str]:
    """The keys of the model that stands at this place."""
    types: list[Any] = [model]
    for step in location:
        if _is_label(step):
            types = [branch for outer in types for branch in _branches(outer, str(step))]
        else:
            types = [
                inner for outer in types for branch in _branches(outer) for inner in _inside(branch, step)
            ]
    return [key for outer in types for branch in _branches(outer) for key in _fields(branch)]


def _branches(annotation: Any, tag: str | None = None) -> Iterator[Any]:
    """The plain types that an annotation allows; with a tag, not those that carry another."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        if not tag or all(getattr(extra, "tag", tag) == tag for extra in arguments[1:]):
            yield from _branches(arguments[0], tag)
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _branches(argument, tag)
    else:
        yield annotation


def _fields(annotation: Any) -> dict[str, Any]:
    fields = getattr(annotation, "model_fields", {})
    return {field.alias or name: field.annotation for name, field in fields.items()}


def _inside(annotation: Any, step: str | int) -> list[Any]:
    if fields := _fields(annotation):
        return [fields.get(str(step))]
    arguments = get_args(annotation)
    return list(arguments if isinstance(step, int) else arguments[1:])
