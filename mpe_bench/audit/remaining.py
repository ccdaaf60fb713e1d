"""A row's cells while its inputs are taken out of them. What is left is what the row claims."""

import math
from collections.abc import Callable
from typing import TypeVar

from mpe_bench.audit.cells import ExposureRow, HeadedCell
from mpe_bench.errors import InputError

T = TypeVar("T")
_ROUNDING = 0.03  # between one value in two units


class RemainingCells:
    """The cells of a row that have not been taken as inputs yet."""

    def __init__(self, row: ExposureRow) -> None:
        self._cells = dict(row.own)
        self.beside = row.beside
        self.has_tolerance_column = "tolerance" in row.own
        self.remarks: list[str] = []
        self.doubts: list[str] = []
        self.chains: list[str | None] = []  # the names of those whose powers were taken

    def __getitem__(self, role: str) -> list[HeadedCell]:
        return self._cells.get(role, [])

    def drop(self, role: str) -> bool:
        """Whether there was anything to drop."""
        return bool(self._cells.pop(role, None))

    def take(self, role: str) -> list[HeadedCell]:
        """A role's cell, or one per chain. The same value in another unit is left, as a claim."""
        cells = self[role]
        taken: dict[str | None, HeadedCell] = {}
        for cell in sorted(cells, key=_rank):
            _refuse_rivals(taken.setdefault(cell.meaning.chain, cell), cell)
        whole = taken.pop(None, None)
        # A directional gain beside each antenna's is the one to use. A total power beside the chains is not.
        if whole and (role == "gain" or not taken):
            self._cells[role] = [cell for cell in cells if cell is not whole and not cell.meaning.chain]
            return [whole]
        self._cells[role] = [cell for cell in cells if cell not in taken.values()]
        chains = sorted(taken, key=lambda chain: (len(chain or ""), chain))
        if role != "gain" and chains:
            self.chains = chains
        return [taken[chain] for chain in chains]

    def values(self, role: str, parse: Callable[..., T], option: tuple[T, ...] | None) -> tuple[T, ...]:
        """The row's own, or else the option's, or else one that stands beside the table."""
        own = tuple(cell.read(parse) for cell in self.take(role))
        if own and option and own != option:
            self.remarks.append(f"The row's own {role} was used, not the option's.")
        return own or option or ((self.beside[role].read(parse),) if role in self.beside else ())

    def value(self, role: str, parse: Callable[..., T], option: T | None = None) -> T | None:
        """An input that a row has once. A second column of it must say the same."""
        cells = sorted(self[role], key=_rank)
        value = next(iter(self.values(role, parse, None if option is None else (option,))), None)
        for other in cells[1:]:
            if not _is_same(other.read(parse), value):
                raise _rivals_error(cells[0], other)
        return value


def _rank(cell: HeadedCell) -> tuple[bool, bool, bool]:
    chosen = bool(cell.column and cell.column.chosen)
    return not chosen, "directional" not in cell.meaning.stem, cell.meaning.unit not in ("dBm", "dBi", "MHz")


def _refuse_rivals(first: HeadedCell, other: HeadedCell) -> None:
    alike = _rank(first) == _rank(other) and first.meaning.unit == other.meaning.unit
    if alike and first.text != other.text:
        raise _rivals_error(first, other)


def _is_same(first: object, other: object) -> bool:
    if isinstance(first, float) and isinstance(other, float):
        return math.isclose(first, other, rel_tol=_ROUNDING)
    if isinstance(first, tuple) and isinstance(other, tuple):
        return all(map(_is_same, first, other))
    return first == other


def _rivals_error(first: HeadedCell, other: HeadedCell) -> InputError:
    options = " or ".join(cell.column.option("ignore") for cell in (first, other) if cell.column)
    return InputError(
        f"{first.name} and {other.name} could both be the {first.meaning.role}; leave one out with {options}"
    )
