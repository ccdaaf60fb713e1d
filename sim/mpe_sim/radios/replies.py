"""Invents a console's replies from the pattern that a bench file expects."""

import importlib
import re
import string
from typing import Any

_PRINTABLE = "0" + string.ascii_letters + string.digits + " " + string.punctuation
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}


def example(pattern: str, likely: str) -> str:
    """A line that the pattern finds: `likely`, if that will do."""
    # The standard library has no public way to take a pattern apart.
    parsed = importlib.import_module("re._parser").parse(pattern)
    for reply in (likely, _example(parsed, {}).strip("\r\n")):
        if re.search(pattern, reply):
            return reply
    raise ValueError(f"the simulator can't invent a reply that matches '{pattern}'")


def refusal(expect: str | None, refuse: str | None, reason: str) -> str:
    replies = (f"ERROR {reason}", "ERROR", "FAIL", "?")
    if refuse:
        return example(refuse, replies[0])
    return next((reply for reply in replies if not (expect and re.search(expect, reply))), replies[0])


def _example(parsed: Any, groups: dict[int, str]) -> str:
    text = ""
    for operation, value in parsed:
        match str(operation):
            case "LITERAL":
                text += chr(value)
            case "NOT_LITERAL":
                text += "1" if chr(value) == "0" else "0"
            case "ANY":
                text += "0"
            case "IN":
                negated = str(value[0][0]) == "NEGATE"
                text += next((c for c in _PRINTABLE if any(_holds(i, c) for i in value) != negated), "")
            case "BRANCH":
                text += _example(value[1][0], groups)
            case "SUBPATTERN":
                groups[value[0]] = _example(value[3], groups)
                text += groups[value[0]]
            case "GROUPREF":
                text += groups.get(value, "")
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                text += _example(value[2], groups) * value[0]
    return text


def _holds(item: Any, character: str) -> bool:
    operation, value = item
    match str(operation):
        case "LITERAL":
            return bool(ord(character) == value)
        case "RANGE":
            return bool(value[0] <= ord(character) <= value[1])
        case "CATEGORY":
            inside = re.match(_CATEGORIES[str(value).rpartition("_")[2]], character) is not None
            return inside != ("_NOT_" in str(value))
    return False
