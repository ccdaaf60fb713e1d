"""Which rows a printed sum adds up, and what they come to."""

import math
import re
from collections.abc import Callable
from itertools import combinations, islice
from typing import NamedTuple

from mpe_bench.audit.checks import CheckedRow
from mpe_bench.audit.figures import PrintedFigure
from mpe_bench.audit.recompute import recompute
from mpe_bench.power_tables.headings import words_of

_MAX_SUBSETS = 5000


class Addend(NamedTuple):
    """One figure that a sum may include, in linear units."""

    row: CheckedRow
    right: float
    printed: float  # a sum of rounded figures is fair
    ratio: float | None  # its share of the limit


Addends = list[Addend]


def addends_of(row: CheckedRow, quantity: str, column: str | None = None) -> Addends:
    """The row's figures of this kind, or only the one in this column. If it prints none, the right one."""
    found = []
    for claim, check in zip(row.claims, row.found.checks, strict=True):
        if claim.figure.quantity == quantity and column in (None, claim.column):
            right = claim.figure._replace(number=check.recomputed).linear
            printed = claim.figure.linear if check.agrees else right
            ratio = right if quantity == "ratio" else recompute(claim.inputs).first("ratio")
            found.append(Addend(row=row, right=right, printed=printed, ratio=ratio))
    if not found and row.inputs and (value := recompute(row.inputs).first(quantity)):
        return [Addend(row=row, right=value, printed=value, ratio=recompute(row.inputs).first("ratio"))]
    return found


def sums_of(addends: Addends) -> list[float]:
    return [math.fsum(each.right for each in addends), math.fsum(each.printed for each in addends)]


def gives(figure: PrintedFigure, addends: Addends) -> bool:
    return any(map(figure.matches, sums_of(addends)))


def usual_choices(addends: Addends) -> list[Addends]:
    """The worst row of each radio, however the table tells its radios apart, or all the rows."""
    choices = []
    for name in (_cell("radio"), lambda row: row.source.section, _cell("band"), _cell("mode")):
        if len(worst := worst_of_each(addends, name)) > 1:
            choices.append(worst)
    if choices and all("radio" in each.row.source.own for each in addends):
        return [choices[0], addends]
    return [*choices, addends]


def named_choice(label: str, addends: Addends) -> Addends | None:
    """From a label such as "Total WLAN + BT": the worst row of each name. None unless all are found."""
    parts = [
        part for part in re.split(r"\+|&|\band\b", label.partition("=")[0]) if re.search(r"[^\W\d]", part)
    ]
    chosen = []
    for part in parts if len(parts) > 1 else ():
        words = set(words_of(part).split())
        shared = [len(words & set(words_of(_names(each.row)).split())) for each in addends]
        if not any(shared):
            return None
        most = max(shared)
        chosen.append(_worst([each for each, count in zip(addends, shared, strict=True) if count == most]))
    return chosen if chosen and len(set(map(id, chosen))) == len(chosen) else None


def some_choice(figure: PrintedFigure, addends: Addends) -> Addends | None:
    """Any few rows that give the figure, which the table does not say belong together."""
    subsets = (list(some) for count in range(2, len(addends)) for some in combinations(addends, count))
    return next((some for some in islice(subsets, _MAX_SUBSETS) if gives(figure, some)), None)


def worst_of_each(addends: Addends, name: Callable[[CheckedRow], str]) -> Addends:
    by_name: dict[str, Addends] = {}
    for each in addends:
        by_name.setdefault(name(each.row), []).append(each)
    return [_worst(alike) for alike in by_name.values()]


def radio_of(row: CheckedRow) -> str:
    return _cell("radio")(row)


def _worst(addends: Addends) -> Addend:
    return max(addends, key=lambda each: each.right)


def _cell(role: str) -> Callable[[CheckedRow], str]:
    return lambda row: row.source.own[role][0].text if role in row.source.own else ""


def _names(row: CheckedRow) -> str:
    return f"{row.source.section} {row.source.label} {_cell('band')(row)}"
