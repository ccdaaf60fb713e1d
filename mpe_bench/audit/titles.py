"""The rules and the population that titles name for the rows under them."""

import re
from bisect import bisect
from operator import itemgetter
from typing import NamedTuple

from mpe_bench.exposure.emission import Population
from mpe_bench.power_tables.grid import GridRow
from mpe_bench.power_tables.headings import population_named, rules_named, words_of
from mpe_bench.power_tables.layout import SheetLayout
from mpe_bench.power_tables.table import SheetTable

_TITLE_LINES = 3
_FOOTNOTE = re.compile(r"[*†‡]|(notes?|remarks?)\b", re.IGNORECASE)


class TitleConditions(NamedTuple):
    """What the lines above a row name."""

    rules: str | None
    population: Population | None

    def or_else(self, other: "TitleConditions") -> "TitleConditions":
        return TitleConditions(
            rules=self.rules or other.rules, population=self.population or other.population
        )


Titles = list[tuple[int, TitleConditions]]
"""What holds from each line on."""


def titles_of(layout: SheetLayout, table: SheetTable) -> Titles:
    """The table's own title, or else the first table's or the sheet's name; then those among its rows."""
    named = _above(layout, table).or_else(_above(layout, layout.tables[0]))
    titles = [(0, named.or_else(_named_in(table.grid.sheet or "")))]
    for row in () if table.grid.turned else layout.loose:
        if table.rows[0].line < row.line < table.rows[-1].line and _is_title(row):
            titles.append((row.line, _named_in(row.filled[0]).or_else(titles[-1][1])))
    return titles


def named_at(titles: Titles, line: int) -> TitleConditions:
    return titles[bisect(titles, line, key=itemgetter(0)) - 1][1]


def _is_title(row: GridRow) -> bool:
    return len(row.filled) == 1 and not _FOOTNOTE.match(row.filled[0])


def _above(layout: SheetLayout, table: SheetTable) -> TitleConditions:
    top = (table.header or table.rows)[0].line
    previous = max((each.rows[-1].line for each in layout.tables if each.rows[-1].line < top), default=0)
    above = [row for row in layout.outside if table.grid.turned or previous < row.line < top]
    if previous:  # the notes under the last table are not about this one
        above = list(filter(_is_title, above))
    return _named_in(" ".join(cell[:300] for row in above[-_TITLE_LINES:] for cell in row.filled[:10]))


def _named_in(text: str) -> TitleConditions:
    words = words_of(text)
    # "FCC ID" and "IC: 1234A" name the product, not the rules.
    rules = rules_named(re.sub(r"\bfcc id\b|\bic (id|\d)", "", words))
    return TitleConditions(rules=rules, population=population_named(words))
