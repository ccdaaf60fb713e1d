"""Which cells of a power table hold which chain's power."""

from collections.abc import Sequence
from typing import NamedTuple

from mpe_bench.errors import InputError
from mpe_bench.power_tables.chains import TOTAL, chain_in, number_chains
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.power_tables.headings import chain_named
from mpe_bench.power_tables.labels import continued
from mpe_bench.power_tables.table import SheetTable
from mpe_bench.power_tables.values import cell_error, read_powers_dbm


class ChainPowers(NamedTuple):
    """A table's powers by chain, with an entry for each of its rows."""

    chains_dbm: list[dict[int, float | None]]
    totals_dbm: list[float | None]
    row_per_chain: bool
    columns: dict[int, TableColumn]  # by chain; a long table's only one stands under 0
    numbers: dict[str, int]  # of the chains, by the table's names for them

    def column_of(self, chain: int) -> TableColumn:
        return self.columns[0 if self.row_per_chain else chain]

    def is_of(self, column: TableColumn, chain: int) -> bool:
        """Whether a column holds for this chain: its heading names it, or none."""
        return self.numbers.get(chain_named(column.meaning.stem) or "", chain) == chain


def read_chain_powers(tables: Sequence[SheetTable]) -> list[ChainPowers]:
    """Each sheet numbers its own chains, unless it has a part of them: "Ant 1" here and "Ant 2" there."""
    in_cells = [_names_in_cells(table) for table in tables]
    by_sheet: dict[str, set[str]] = {}
    for table, names in zip(tables, in_cells, strict=True):
        by_sheet.setdefault(table.grid.name, set()).update(set(names) - {TOTAL}, _names_in_headings(table))
    stated = [
        int(column.meaning.unit)
        for table in tables
        for column in table.having("chain")
        if column.meaning.unit
    ]
    powers = []
    for table, names in zip(tables, in_cells, strict=True):
        of_sheet = by_sheet[table.grid.name]
        if len(of_sheet) == 1 or of_sheet.isdisjoint(("0", "1")):
            of_sheet = set().union(*by_sheet.values()) if of_sheet else of_sheet
        try:
            numbers = number_chains(of_sheet, stated[0] if stated else None)
        except InputError as error:
            raise table.error(f"{error}. Say so, as in {_numbering_options(table)}") from None
        powers.append(_long(table, names, numbers) if names else _wide(table, numbers))
    return powers


def _numbering_options(table: SheetTable) -> str:
    if columns := _chain_columns(table):
        return " ".join(column.option(f"chain{chain}") for chain, column in enumerate(columns))
    return (
        " ".join(column.option("chain:1") for column in table.having("chain")) + ", if the first is called 1"
    )


def _chain_columns(table: SheetTable) -> list[TableColumn]:
    named = [column for column in table.having("power") if column.meaning.chain]
    # Choosing a power that names no chain sets the chains aside.
    return (
        [] if any(column.chosen and not column.meaning.chain for column in table.having("power")) else named
    )


def _names_in_headings(table: SheetTable) -> list[str]:
    # An ignored "Chain 0" still shows how the others count.
    columns = table.having("power", "ignore") if _chain_columns(table) else []
    return [column.meaning.chain for column in columns if column.meaning.chain]


def _names_in_cells(table: SheetTable) -> list[str]:
    if _chain_columns(table) or not (column := table.only("chain")):
        return []
    cells, names = continued(table, column), {}
    for row, cell in zip(table.rows, cells, strict=True):
        if cell not in names:
            try:
                names[cell] = chain_in(cell)
            except InputError as error:
                cause = f"{error}, or leave the column out with {column.option('ignore')}"
                raise cell_error(table, row.line, column, cause) from None
    return [names[cell] for cell in cells]


def _wide(table: SheetTable, numbers: dict[str, int]) -> ChainPowers:
    by_chain: dict[int, TableColumn] = {}
    for column in sorted(_preferred(_chain_columns(table)), key=lambda column: not column.chosen):
        first = by_chain.setdefault(chain := numbers[column.meaning.chain or ""], column)
        if first is not column and first.chosen == column.chosen:
            raise table.ambiguous(first, column, f"the power of chain {chain}")
    by_chain = dict(sorted(by_chain.items())) or {0: _single(table)}
    for chain, column in by_chain.items():
        table.use_quantity(column, f"power of chain {chain}")
    powers_dbm = zip(*(read_powers_dbm(table, column) for column in by_chain.values()), strict=True)
    return ChainPowers(
        chains_dbm=[dict(zip(by_chain, row, strict=True)) for row in powers_dbm],
        totals_dbm=_totals_dbm(table),
        row_per_chain=False,
        columns=by_chain,
        numbers=numbers,
    )


def _long(table: SheetTable, names: list[str], numbers: dict[str, int]) -> ChainPowers:
    column = _single(table)
    table.use_quantity(column, "power")
    counted = ", ".join(f"{name} is chain {numbers[name]}" for name in sorted(set(names) - {TOTAL}))
    table.use(table.only("chain") or column, f"chain ({counted})")
    rows = list(zip(names, read_powers_dbm(table, column), _totals_dbm(table), strict=True))
    return ChainPowers(
        chains_dbm=[{} if name == TOTAL else {numbers[name]: power_dbm} for name, power_dbm, _ in rows],
        totals_dbm=[power_dbm if name == TOTAL else total_dbm for name, power_dbm, total_dbm in rows],
        row_per_chain=True,
        columns={0: column},
        numbers=numbers,
    )


def _single(table: SheetTable) -> TableColumn:
    columns = table.having("power")
    first, *others = _preferred([column for column in columns if column.chosen] or columns)
    if others:
        raise table.ambiguous(first, others[0], "the power")
    return first


def _preferred(columns: list[TableColumn]) -> list[TableColumn]:
    """The same power in dBm and in mW is read once, in dBm."""
    in_dbm = {column.meaning.stem for column in columns if column.meaning.unit == "dBm"}
    return [column for column in columns if column.meaning.unit == "dBm" or column.meaning.stem not in in_dbm]


def _totals_dbm(table: SheetTable) -> list[float | None]:
    columns = [column for column in table.having("total") if column.meaning.unit]
    if not columns or table.is_export:
        return [None] * len(table.rows)
    column = min(columns, key=lambda column: (not column.chosen, column.meaning.unit != "dBm"))
    table.use_quantity(column, "total, to check the chains")
    return read_powers_dbm(table, column)
