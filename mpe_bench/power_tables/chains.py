"""From a table's names for its chains to our numbers, which count from 0."""

import re
from collections.abc import Iterable

from mpe_bench.errors import InputError
from mpe_bench.power_tables.headings import CHAIN_WORD, words_of

_NAMED = {"main": 0, "aux": 1}
_CELL = re.compile(rf"(?:{CHAIN_WORD} )*(?:no )?(\d{{1,2}}|[a-h])|(?:{CHAIN_WORD} )?(main|aux)(?: ant\w*)?")
_SEVERAL = re.compile(r"\+|\b(total|sum|summed|combined|mimo|all)\b")
TOTAL = "total"


def chain_in(cell: str) -> str:
    """The chain that a cell of a chain column names, or TOTAL."""
    words = words_of(cell)
    if (named := _CELL.fullmatch(words)) and not cell.startswith("-"):
        return named[1] or named[2]
    if _SEVERAL.search(words):
        return TOTAL
    raise InputError(f"{cell[:40]!r} is not a chain: write it as in '0', 'Ant 1' or 'A'")


def number_chains(names: Iterable[str], first: int | None = None) -> dict[str, int]:
    """Numbers count from 0 if there is a 0, and else from 1. A name such as "#2" is already ours."""
    names = set(names)
    numbers = {int(name) for name in names if name.isdecimal()}
    if first is None:
        first = min(numbers, default=0)
    if numbers and (first > 1 or min(numbers) < first):
        raise InputError(
            f"the chains start at {min(numbers)}, so it is not clear which of the device's they are"
        )
    return {name: _number(name, first) for name in names}


def _number(name: str, first: int) -> int:
    if name.isdecimal():
        return int(name) - first
    if name.startswith("#"):
        return int(name[1:])
    return _NAMED[name] if name in _NAMED else ord(name) - ord("a")
