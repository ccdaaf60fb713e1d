"""Plain dicts, lists and text from the YAML parser's events.

PyYAML's own loaders guess types, keep the last of two equal keys, and recurse without limit in C.
"""

import re
from typing import Any

import yaml

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_CELL_CHARS, MAX_NESTING, MAX_YAML_NODES, YAML_CHARS_PER_NODE

# For each dict or list, by its id: the line of each key or item.
Lines = dict[int, dict[str | int, int]]

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_BACKSLASH = (
    "a backslash between double quotes starts an escape: write a Windows path or a pattern in single quotes"
)
_TOO_DEEP = f"nested deeper than the limit of {MAX_NESTING} levels"
_CURLY = "curly quotes don't quote in YAML: use straight ones (' or \")"
_PATH = re.compile(r"[A-Za-z]:\\.*|\.{1,2}\\.*|.*\.[A-Za-z]\w{1,3}|[\w.-]+(?:\\[\w.-]{3,})+")
# Escapes that programs write, and that a path doesn't hold by accident.
_MEANT = re.compile(r'\\(?:[\\"/]|u[0-9a-fA-F]{4}|x[A-F][0-9A-F]|\n *\\?)')
_DECIMALS = r",[0-9]+\s?(?:[^\W\d]|[%±㍱-㏟])[^,:\]}]*(?=[,\]}]|$)"
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"', re.DOTALL)


def parse_tree(text: str, name: str) -> tuple[Any, Lines]:
    # Text pasted from a web page or a word processor is indented with no-break spaces.
    builder = _TreeBuilder(text.replace("\xa0", " "), name)
    try:
        return builder.document(), builder.lines
    except yaml.MarkedYAMLError as error:
        raise builder.syntax_error(error) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character) if isinstance(error.character, int) else error.character
        line = text.count("\n", 0, max(text.find(character), 0)) + 1
        raise builder.error(line, f"the character {character!r} is not allowed in YAML") from None


class _TreeBuilder:
    """Builds dicts, lists and text from the parser's events, within our limits."""

    def __init__(self, text: str, name: str) -> None:
        self.lines: Lines = {}
        self._name = name
        self._source = text.split("\n")
        self._events: Any = yaml.parse(text, Loader=_PARSER)
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # value, nodes, height
        self._merged: list[Any] = []  # kept alive, so that their ids stay theirs
        self._nodes = 0
        self._deepest = 0

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self._name}, line {line}: {message}")

    def document(self) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                first = next(self._events)
                if data is None:
                    data = self._node(first, 0)
                elif getattr(first, "value", None) != "":
                    raise self.error(_line(event), "'---' starts a second document: a file holds only one")
        return data

    def _node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self.error(
                    _line(event), f"no finished anchor '&{event.anchor}' comes before '*{event.anchor}'"
                )
            value, nodes, height = self._anchors[event.anchor]
            self._count(event, nodes, depth + height)
            return value
        if event.tag:
            raise self.error(_line(event), "tags are not supported: put text that starts with '!' in quotes")
        nodes_before, deepest_before, self._deepest = self._nodes, self._deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
            self._count(event, len(event.value) // YAML_CHARS_PER_NODE, depth)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._nodes - nodes_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _count(self, event: Any, nodes: int, depth: int) -> None:
        self._nodes += nodes
        self._deepest = max(self._deepest, depth)
        if depth > MAX_NESTING:
            raise self.error(_line(event), _TOO_DEEP)
        if self._nodes > MAX_YAML_NODES:
            raise self.error(
                _line(event), f"more than the limit of {MAX_YAML_NODES:,} values, with aliases expanded"
            )

    def _scalar(self, event: Any) -> str | None:
        value: str = event.value
        if len(value) > MAX_CELL_CHARS:
            raise self.error(
                _line(event), f"a value is longer than the limit of {MAX_CELL_CHARS:,} characters"
            )
        if event.style == '"':
            self._check_escapes(event)
        elif not event.style:
            if value in ("", "~", "null"):
                return None
            if value[0] in "“”„‘’":
                raise self.error(_line(event), _CURLY)
            if value[-1].isdigit():
                self._check_comma(event)
        return value

    def _check_escapes(self, event: Any) -> None:
        start, end = event.start_mark, event.end_mark
        lines = self._source[start.line : end.line + 1]
        lines[-1] = lines[-1][: end.column] if lines[1:] else lines[0][start.column : end.column]
        if lines[1:]:
            lines[0] = lines[0][start.column :]
        if quoted := _QUOTED.search("\n".join(lines)):
            rest = _MEANT.sub("_", quoted[1])
            if "\\" in rest and (_PATH.fullmatch(rest) or re.search(r"\\[^rntx]", rest)):
                raise self.error(_line(event), _BACKSLASH)

    def _check_comma(self, event: Any) -> None:
        """Between brackets, 1,5 dBi would be two values."""
        line, column = self._source[event.end_mark.line], event.end_mark.column
        after = re.match(_DECIMALS, line[column : column + 40])
        if after and re.fullmatch(r"[-+−±]?[0-9][-0-9 ~–±+/]*", event.value):
            raise self.error(
                _line(event),
                f"between brackets a comma separates values: put '{event.value}{after[0].strip()}' in quotes "
                "if it is one value, or add a space after the comma",
            )

    def _sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        lines = self.lines[id(items)] = {}
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            lines[len(items)] = _line(event)
            items.append(self._node(event, depth))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        lines = self.lines[id(mapping)] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, depth)
            if not isinstance(key, str):
                raise self.error(
                    _line(event), "a key must be a name: put text that starts with '{' or '[' in quotes"
                )
            if key in lines:
                raise self.error(_line(event), f"duplicate key {key[:60]!r}: it is also on line {lines[key]}")
            lines[key] = _line(event)
            mapping[key] = self._node(next(self._events), depth)
        if "<<" in mapping:
            self._merge(mapping, lines)
        return mapping

    def _merge(self, mapping: dict[str, Any], lines: dict[str | int, int]) -> None:
        merged, line = mapping.pop("<<"), lines.pop("<<")
        self._merged.append(merged)
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                raise self.error(line, "'<<' takes keys and values, such as an alias of them")
            for key, value in source.items():
                if key not in mapping:
                    mapping[key], lines[key] = value, self.lines[id(source)][key]

    def syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        problem, context = error.problem or "", error.context or ""
        mark = error.problem_mark
        is_open = "quoted" in context or "flow" in context or "simple key" in context
        if is_open and error.context_mark:
            mark = error.context_mark
        index = min(mark.line if mark else 0, len(self._source) - 1)
        return self.error(index + 1, f"{_advice(self._source[index], problem, context)} ({problem})")


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _advice(source: str, problem: str, context: str) -> str:
    if "nesting depth" in problem:
        return _TOO_DEEP
    if "escape" in problem or "hex" in problem:
        return _BACKSLASH
    if re.match(r"[ -]*\t", source) or "tab" in problem or "'\\t'" in problem:
        return "YAML is indented with spaces: replace the tab"
    if re.search("[“”„‘’]", source):
        return _CURLY
    if "quoted" in context:
        return "a quote opens here and is not closed"
    if "flow" in context:
        return "a bracket that opens here is not closed, or text inside it needs a comma or quotes"
    if "simple key" in context:
        return "expected 'key: value', with a space after the colon"
    if "mapping values" in problem:
        return "check the indentation and the colon on the line above; text that holds ': ' needs quotes"
    return "this is not valid YAML: check the indentation, and put text that starts with a symbol in quotes"
