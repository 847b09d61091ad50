"""A grid of cells, and the names of places in it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bidpack.model.errors import quoted
from bidpack.model.limits import Limits

BYTES_A_CELL = 8
IS_PERCENTAGE = "is a percentage"


class Number(str):
    """A workbook cell that holds a number, so its decimal mark is not in doubt."""

    __slots__ = ()

    currency: str | None = None
    grouped = False


class FormattedNumber(Number):
    """A number whose format shows a currency or thousands."""


class Unusable(str):
    """A workbook cell that holds no name or amount. `cause` continues "the cell ..."."""

    cause = ""


def unusable(text: str, cause: str) -> Unusable:
    cell = Unusable(text)
    cell.cause = cause
    return cell


class Merge(NamedTuple):
    """Merged cells, of which the first holds the value."""

    column: int
    first_row: int
    last_row: int
    last_column: int


@dataclass
class Sheet:
    """The rows that have content. `numbers` gives each one's line or row, counted from 1."""

    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    name: str | None = None
    delimiter: str | None = None
    prefix: str = ""
    # The name of its file, where there are several.
    file: str = ""
    hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    # The row and column of each cell that is struck through whole.
    struck_cells: list[tuple[int, int]] = field(default_factory=list)
    # Rows with a cell of which a struck or raised part was left out.
    edited_rows: list[int] = field(default_factory=list)

    def describe(self) -> str:
        return (self.prefix + (f"sheet {quoted(self.name)}" if self.name is not None else "")).rstrip(", ")

    def locate(self, number: int, column: int | None = None) -> str:
        if self.name is None:
            return f"{self.prefix}line {number}" + ("" if column is None else f", column {column + 1}")
        place = f"row {number}" if column is None else f"cell {column_letters(column)}{number}"
        return f"{self.prefix}sheet {quoted(self.name)}, {place}"


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def max_cells(limits: Limits) -> int:
    """Empty cells take memory but no room in a file, so they have a limit of their own."""
    return limits.max_bytes // BYTES_A_CELL
