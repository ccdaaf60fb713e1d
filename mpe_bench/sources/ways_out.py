"""How a message names a table's figure, and tells the user to leave it out."""

from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.statements import StatedFigure


def source_of(stated: StatedFigure) -> str:
    if not stated.column:
        return stated.where if stated.quantity == "unclear" else f"{stated.where}, {stated.text[:60]!r},"
    return f"{stated.where}, {' plus '.join(column.name for column in (stated.column, *stated.added))}"


def set_aside(statements: list[StatedFigure]) -> str:
    """All that must go for the table to be accepted."""
    columns: dict[TableColumn, None] = {}
    lines: dict[str, None] = {}
    for stated in statements:
        if not stated.column:
            lines[stated.where] = None
        elif stated.added and stated.column.meaning.role == "power":  # the power itself is evaluated
            columns |= dict.fromkeys(stated.added)
        else:
            columns |= dict.fromkeys((stated.column, *stated.added))
    ways = []
    if columns:
        options = dict.fromkeys(column.option("ignore", by_heading=True) for column in columns)
        ways.append(f"leave it out with {' '.join(options)}")
    if lines:
        ways.append(f"take it out of {'; '.join(list(lines)[:5])}")
    return " and ".join(ways)
