"""One table of a sheet: its columns, its rows, and what each column was read as."""

from dataclasses import dataclass, field
from functools import cached_property

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.formats.workbook import StoredNumber
from mpe_bench.power_tables.grid import CellGrid, GridRow
from mpe_bench.power_tables.header import TableColumn
from mpe_bench.units import decimal_mark


@dataclass
class SheetTable:
    """The rows of numbers under one header."""

    grid: CellGrid
    header: list[GridRow]
    columns: list[TableColumn]
    rows: list[GridRow] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)  # a label on its own line, by the row below it
    title: str = ""  # the short line above its header
    notes: list[Note] = field(default_factory=list)  # on how its cells were read
    _read_as: dict[int, str] = field(default_factory=dict)

    @cached_property
    def is_export(self) -> bool:
        """Whether we wrote it."""
        return bool(self.having("origin") and self.having("simulated"))

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one that its typed quantities show beyond doubt."""
        columns = [column for column in self.columns if column.meaning.usual_unit]
        cells = {
            cell for column in columns for cell in self.cells(column) if not isinstance(cell, StoredNumber)
        }
        return decimal_mark(cells)

    @cached_property
    def places(self) -> list[str]:
        """Where each row stands, for messages."""
        return [self.grid.where(row.line) for row in self.rows]

    def having(self, *roles: str) -> list[TableColumn]:
        """The columns of these roles: the ones chosen or plainly headed, or else the fallbacks."""
        found = [column for column in self.columns if column.meaning.role in roles]
        return [column for column in found if not column.meaning.weak] or found

    def only(self, role: str) -> TableColumn | None:
        found = self.having(role)
        found = [column for column in found if column.chosen] or found
        if len(found) > 1:
            raise self.ambiguous(found[0], found[1], f"the {role}")
        return found[0] if found else None

    def ambiguous(self, first: TableColumn, second: TableColumn, what: str) -> InputError:
        return self.error(
            f"{first.name} and {second.name} could both be {what}; "
            f"leave one out with {first.option('ignore')} or {second.option('ignore')}"
        )

    @property
    def where(self) -> str:
        return self.grid.where((self.header or self.rows)[0].line)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    def cells(self, column: TableColumn) -> list[str]:
        position = column.position
        return [cells[position] if position < len(cells) else "" for _, cells in self.rows]

    def use(self, column: TableColumn, read_as: str) -> None:
        self._read_as[column.position] = read_as

    def use_quantity(self, column: TableColumn, read_as: str) -> None:
        self.use(column, f"{read_as} ({column.meaning.unit})" if column.meaning.unit else read_as)

    def unused(self) -> list[TableColumn]:
        return [column for column in self.columns if column.position not in self._read_as]

    def report(self) -> list[str]:
        """Each heading, and what its column was read as."""
        return [
            f"{column.name}: {self._read_as.get(column.position, 'ignored')}"
            for column in self.columns
            if column.heading or column.position in self._read_as or any(self.cells(column))
        ]
