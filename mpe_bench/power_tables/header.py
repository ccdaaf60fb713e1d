"""From the rows of a header, and the user's `--column` choices, to columns."""

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.errors import InputError, require_kind, suggest
from mpe_bench.power_tables.grid import GridRow, letter
from mpe_bench.power_tables.headings import ROLES, HeadingMeaning, meaning_of

# Roles that a lower line keeps, whatever stands over it.
_SELF_CONTAINED = ("radio", "mode", "channel", "frequency", "band", "chain", "verdict")


_SHELL_SPECIAL = re.compile(r'["$`\\!]')


class TableColumn(NamedTuple):
    """A column of a table, and what its heading or the user says it holds."""

    position: int
    parts: tuple[str, ...]  # the heading's lines, from the top
    meaning: HeadingMeaning
    chosen: bool = False  # by --column
    address: str = ""  # of its top cell: "book.xlsx!5 GHz!D7"
    keys: tuple[str, ...] = ()  # the names by which --column reaches it and no column unlike it

    @property
    def heading(self) -> str:
        return " ".join(" ".join(self.parts).split())

    @property
    def title(self) -> str:
        """For a list of columns."""
        return self.heading or f"column {letter(self.position)}"

    @property
    def name(self) -> str:
        """For a message."""
        return f"column {letter(self.position)}" + (f" '{self.heading}'" if self.heading else "")

    @property
    def heading_role(self) -> str | None:
        """What the heading alone says, whatever the column is read as."""
        return _meaning(list(self.parts)).role

    def option(self, role: str, by_heading: bool = False) -> str:
        """The option that gives this column a role, ready to paste into a shell."""
        key = self.keys[0] if self.keys else letter(self.position)
        if by_heading and self.heading in self.keys:
            key = self.heading
        text = f"{key}={role}"
        return f"--column {shlex.quote(text)}" if _SHELL_SPECIAL.search(text) else f'--column "{text}"'


class ColumnChoices:
    """The `--column` options: a heading or a column letter, and a role with an optional unit."""

    def __init__(self, options: Sequence[str]) -> None:
        self._meanings: dict[str, HeadingMeaning] = {}
        self._typed: dict[str, str] = {}
        for option in options:
            require_kind(option, str, 'a column as text, such as "Avg power=chain0"')
            heading, _, role = option.rpartition("=")
            if not heading.strip():
                raise InputError(f'--column "{option}": write it as in --column "Avg power=chain0:dBm"')
            meaning = _chosen(heading, role)
            if self._meanings.setdefault(_key(heading), meaning) != meaning:
                raise InputError(f"--column gives '{heading}' two roles")
            self._typed[_key(heading)] = heading

    def __bool__(self) -> bool:
        return bool(self._meanings)

    def names(self, cell: str) -> bool:
        return _key(cell) in self._meanings

    def apply(self, columns: Sequence[TableColumn]) -> list[TableColumn]:
        applied = list(columns)
        for key, chosen in self._meanings.items():
            for column in _matching(key, columns):
                found = column.meaning
                meaning = found._replace(role=chosen.role, units=chosen.units or found.units, weak=False)
                if chosen.role != "ignore":  # an ignored "Chain 0" still shows how the others count
                    keeps_chain = chosen.units and chosen.role == found.role
                    meaning = meaning._replace(chain=chosen.chain or (found.chain if keeps_chain else None))
                applied[column.position] = column._replace(meaning=meaning, chosen=True)
        return applied

    def check_used(self, headers: Sequence[Sequence[TableColumn]], where: str) -> None:
        for key, typed in self._typed.items():
            if not any(_matching(key, columns) for columns in headers):
                headings = [column.heading for columns in headers for column in columns if column.heading]
                raise InputError(f"{where}: --column names no column '{typed}'; {suggest(typed, headings)}")


def name_columns(headers: Sequence[list[TableColumn]]) -> None:
    """Gives each column its `keys`. A letter won't do if it is also a heading, or if tables differ."""
    reached: dict[str, set[tuple[int, str]]] = {}
    for column in (column for columns in headers for column in columns):
        for name in (*_names(column), *column.parts):
            reached.setdefault(_key(name), set()).add((column.position, column.heading))
    for columns in headers:
        for column in columns:
            keys = tuple(name for name in _names(column) if len(reached[_key(name)]) == 1)
            columns[column.position] = column._replace(keys=keys or (column.address,))


def _names(column: TableColumn) -> list[str]:
    return list(filter(None, (letter(column.position), column.heading, *_addresses(column))))


def _addresses(column: TableColumn) -> list[str]:
    """ "D7", "5 GHz!D7" and "book.xlsx!5 GHz!D7"."""
    parts = column.address.split("!")
    return ["!".join(parts[start:]) for start in reversed(range(len(parts)))]


def columns_of(header: Sequence[GridRow], width: int) -> list[TableColumn]:
    parts: list[list[str]] = [[] for _ in range(width)]
    for level, row in enumerate(header):
        below = [any(lower.cell(index) for lower in header[level + 1 :]) for index in range(width)]
        group = ""
        for index in range(width):
            cell = row.cell(index)
            # A heading with others under it covers the columns to its right that have none of their own.
            if cell or not below[index] or any(upper.cell(index) for upper in header[:level]):
                group = cell if below[index] else ""
            text = cell or group
            if text and text not in parts[index]:  # a cell merged downwards repeats
                parts[index].append(text)
    _share_out(parts)
    return [
        TableColumn(position=index, parts=tuple(lines), meaning=_meaning(lines))
        for index, lines in enumerate(parts)
    ]


def _share_out(parts: list[list[str]]) -> None:
    """ "Mode, Channel & Frequency" over three columns gives each its part."""
    for index, lines in enumerate(parts):
        names = re.split(r"\s*(?:[,&/]|\band\b)\s*", " ".join(lines))
        rest = parts[index + 1 : index + len(names)]
        spans = 0 < len(rest) == len(names) - 1 and not any(rest)
        if spans and all(meaning_of(name).role in _SELF_CONTAINED for name in names):
            parts[index : index + len(names)] = [[name] for name in names]


def _meaning(lines: list[str]) -> HeadingMeaning:
    if len(lines) > 1 and lines[-1].isdecimal():  # a chain's number, under "Chain power (dBm)"
        lines = [*lines[:-1], f"chain {lines[-1]}"]
    whole = meaning_of(" ".join(lines))
    for start in range(len(lines) - 1, 0, -1):
        lower = meaning_of(" ".join(lines[start:]))
        if lower.role in _SELF_CONTAINED and lower.stem and whole.role not in ("frequency-high", "band"):
            return whole if whole.role == lower.role and not lower.units else lower
        if lower.units and lower.units != whole.units:  # "Total (mW)" under "Power (dBm)"
            upper = meaning_of(" ".join(lines[:start])).stem
            return meaning_of(" ".join([upper, *lines[start:]]))
    return whole


def _key(text: str) -> str:
    return " ".join(text.split()).casefold()


def _matching(key: str, columns: Sequence[TableColumn]) -> list[TableColumn]:
    """A whole heading comes before a line of one, that before a letter, and that before an address."""
    return (
        [column for column in columns if _key(column.heading) == key]
        or [column for column in columns if key in map(_key, column.parts)]
        or [column for column in columns if letter(column.position).casefold() == key]
        or [column for column in columns if key in map(_key, _addresses(column))]
    )


def _chosen(key: str, text: str) -> HeadingMeaning:
    role, _, unit = (part.strip() for part in text.partition(":"))
    role = role.lower().replace("_", "-")
    numbered = re.fullmatch(r"(chain|gain) ?([0-9]{1,2})", role)
    if numbered:
        role = "power" if numbered[1] == "chain" else "gain"
    if role not in ROLES:
        raise InputError(f"--column \"{key}={text}\": no role '{role}'; {suggest(role, [*ROLES, 'chain0'])}")
    spelled = (meaning_of(f"({unit})").unit or unit).lower()
    units = tuple(known for known in ROLES[role] if known.lower() == spelled)[:1]
    if unit == "MW" and unit in ROLES[role]:
        units = (unit,)
    if unit and not units:
        raise InputError(f'--column "{key}={text}": {role} takes {", ".join(ROLES[role]) or "no unit"}')
    # "#" marks a chain that is counted from 0, whatever the other headings do.
    return HeadingMeaning(role=role, units=units, chain=f"#{numbered[2]}" if numbered else None)
