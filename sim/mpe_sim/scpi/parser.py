"""SCPI syntax: compound messages, short and long forms, optional nodes and numeric suffixes.

A header pattern is written as manuals write it, such as `[SENSe#]:BANDwidth|BWIDth[:RESolution]`.
`#` takes any suffix and passes it on. A digit, as in `GAIN2`, takes that suffix alone; as
everywhere in SCPI, a 1 may be left out.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from mpe_sim.scpi.errors import ScpiError

Mnemonic = tuple[str, int | None]
Suffixes = tuple[tuple[str, int], ...]
"""The short name and the number of each `#` node."""

_UNIT = re.compile(r"(\*[A-Z]+|:?[A-Z]\w*(?::[A-Z]\w*)*)(\??)(?:(?:\s+|(?=\())(.*))?", re.I | re.A | re.S)
_PIECE = re.compile(r""""[^"]*"|'[^']*'|.""", re.S)
_NODE = re.compile(r"(\[?):?([*\w|#]+)\]?")


class Unit(NamedTuple):
    """One command of a message, with its header made absolute."""

    header: tuple[Mnemonic, ...]
    query: bool
    arguments: tuple[str, ...]


class Node(NamedTuple):
    """One level of a header pattern."""

    name: str
    spellings: dict[str, str]
    """Each legal spelling, with its suffix rule: "", "#" or digits."""
    optional: bool
    numbered: bool


def short_form(word: str) -> str:
    return "".join(letter for letter in word if not letter.islower())


def split_outside(text: str, separator: str) -> list[str]:
    """Split where the separator is in no string and no bracket."""
    if not any(mark in text for mark in "\"'("):
        return text.split(separator)
    parts, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece == "(") - (piece == ")")
        if piece == separator and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


@lru_cache(maxsize=4096)
def parse_message(message: bytes) -> tuple[Unit | None, ...]:
    """None stands for a command with bad syntax, at which parsing ends."""
    units: list[Unit | None] = []
    path: tuple[Mnemonic, ...] = ()
    for text in split_outside(message.decode("latin-1"), ";"):
        if not (text := text.strip()):
            continue
        if not (found := _UNIT.fullmatch(text)):
            return (*units, None)
        name, query, rest = found.groups()
        header = tuple(_mnemonic(word) for word in name.upper().lstrip(":").split(":"))
        if name[0] not in ":*":
            header = path + header
        if name[0] != "*":
            path = header[:-1]
        arguments = tuple(part.strip() for part in split_outside(rest, ",")) if rest else ()
        units.append(Unit(header, bool(query), arguments))
    return tuple(units)


def _mnemonic(word: str) -> Mnemonic:
    name = word.rstrip("0123456789")
    return name, int(word[len(name) :][:9]) if name != word else None


@cache
def parse_pattern(pattern: str) -> tuple[Node, ...]:
    return tuple(_node(bool(bracket), words) for bracket, words in _NODE.findall(pattern))


@cache
def _node(optional: bool, words: str) -> Node:
    spellings = {}
    for word in words.split("|"):
        name = word.rstrip("#0123456789")
        spellings[short_form(name)] = spellings[name.upper()] = word[len(name) :]
    return Node(next(iter(spellings)), spellings, optional, "#" in words)


def match_header(nodes: tuple[Node, ...], header: tuple[Mnemonic, ...]) -> Suffixes | None:
    if not nodes:
        return None if header else ()
    node = nodes[0]
    if header and _fits(node, header[0]) and (rest := match_header(nodes[1:], header[1:])) is not None:
        number = header[0][1]
        return ((node.name, 1 if number is None else number), *rest) if node.numbered else rest
    if node.optional and (rest := match_header(nodes[1:], header)) is not None:
        return ((node.name, 1), *rest) if node.numbered else rest
    return None


def _fits(node: Node, mnemonic: Mnemonic) -> bool:
    name, number = mnemonic
    rule = node.spellings.get(name)
    if rule is None:
        return False
    return rule in ("", "1", "#") if number is None else rule in ("#", str(number))


def same_keywords(pattern: str, text: str) -> bool:
    """Whether a string parameter, such as "POW:AVG", spells a pattern."""
    header = tuple(_mnemonic(word) for word in text.upper().split(":"))
    return match_header(parse_pattern(pattern), header) is not None


def unquote(text: str) -> str:
    if len(text) < 2 or text[0] not in "\"'" or text[-1] != text[0]:
        raise ScpiError(-104)
    return text[1:-1]


def block(data: bytes, digits: int | None = None) -> bytes:
    """A definite-length block."""
    length = str(len(data)).zfill(digits or 1)
    return f"#{len(length)}{length}".encode("ascii") + data
