"""The part of a sheet below its header, by column, with the roles that have been given so far."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from bidpack.formats.batch import BatchBuilder
from bidpack.formats.context import Context
from bidpack.formats.source import check_count
from bidpack.formats.table.amounts import Amounts, figures, is_amount, likely_mark
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.plan import Owner, RowRole
from bidpack.formats.table.sheet import Merge, Sheet, Unusable, column_letters, max_cells
from bidpack.model.errors import MAX_PROBLEMS, quoted
from bidpack.model.file_reading import Grid, SkippedRow

SAMPLE_ROWS = 1000
_SPARE_COLUMNS = 100

Origin = Callable[[int], tuple[int, int | None]]
"""For each row of a column that was added, the row number and the column of its cell in the sheet."""


class Heading(NamedTuple):
    """The header, which may take two rows. `positions` are among the sheet's rows, and may be none."""

    positions: range = range(0)
    cells: Sequence[str] = ()
    owners: Mapping[int, Owner] = {}
    owners_position: int | None = None

    @classmethod
    def at(cls, sheet: Sheet, position: int) -> "Heading":
        return cls(range(position, position + 1), sheet.rows[position])

    def role_of(self, position: int) -> str:
        if position == self.owners_position:
            return "bidders"
        return "header" if position in self.positions else "ignore"


@dataclass
class _Places:
    """Where a table's cells are in its sheet. The builder keeps this, and must not keep the cells alive."""

    outline: Sheet
    numbers: list[int]
    parts: dict[str, int] = field(default_factory=dict)
    origins: dict[int, Origin | None] = field(default_factory=dict)

    def locate(self, row: int, part: str | int | None = None, _index: int | None = None) -> str:
        column = self.parts.get(part) if isinstance(part, str) else part
        if column not in self.origins:
            return self.outline.locate(self.numbers[row], column)
        origin = self.origins[column]
        return self.outline.locate(*origin(row)) if origin else self.outline.locate(self.numbers[row])


class Table:
    """Rows are known by their position here. `parts` gives the first column that has each role."""

    def __init__(self, sheet: Sheet, heading: Heading, context: Context) -> None:
        self.sheet, self.heading, self.context = sheet, heading, context
        start, header = heading.positions.stop, list(heading.cells)
        self.titles = sheet.rows[: heading.positions.start]
        self.header_number = sheet.numbers[max(start - 1, 0)] if sheet.rows else 1
        self.header_width = len(header)
        self.rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        self.width = max(map(len, [header, *self.rows]))
        self._check_size()
        self.headers = header + [""] * (self.width - len(header))
        self.names = [header_name(cell) if cell else "" for cell in self.headers]
        self.columns = _transposed(self.rows, self.width)
        self.grid: Grid | None = None
        self.owners = dict(heading.owners)
        self.roles: dict[int, str] = {}
        self.free = [c for c, cell in enumerate(self.headers) if cell or any(self.columns[c])]
        self.row_roles: dict[int, RowRole] = {}
        # The columns and rows whose roles the user gave, which are therefore never asked about.
        self.asked: dict[int, str] = {}
        self.asked_rows: set[int] = set()
        self.amounts: dict[int, Amounts] = {}
        self._figures: dict[int, list[Decimal | None]] = {}
        self._set_places(_Places(Sheet(name=sheet.name, prefix=sheet.prefix), self.numbers))

    def _set_places(self, places: _Places) -> None:
        self._places, self.parts, self.locate = places, places.parts, places.locate
        self.builder = BatchBuilder(self.locate, self.context.limits)

    def _check_size(self) -> None:
        limits, width = self.context.limits, self.width
        check_count(width, limits.max_items + _SPARE_COLUMNS, "columns")
        check_count(width * len(self.rows), max(max_cells(limits), 2 * sum(map(len, self.rows))), "cells")

    def give(self, column: int, role: str) -> None:
        self.take_back(column)
        self.free.remove(column)
        self.roles[column] = role
        if role != "ignore":
            self.parts.setdefault(role, column)

    def take_back(self, column: int) -> None:
        if self.parts.get(role := self.roles.pop(column, "")) == column:
            del self.parts[role]
            if others := self.having(role):
                self.parts[role] = others[0]
        at = bisect_left(self.free, column)
        if self.free[at : at + 1] != [column]:
            self.free.insert(at, column)

    def having(self, role: str) -> list[int]:
        return [column for column, own in self.roles.items() if own == role]

    def is_asked(self, role: str) -> bool:
        return self.parts.get(role) in self.asked

    def cells(self, part: str) -> Sequence[str]:
        """A part's column, or blanks if there is none."""
        return self.columns[self.parts[part]] if part in self.parts else [""] * len(self.rows)

    def name(self, part: str) -> str:
        return self.names[self.parts[part]] if part in self.parts else ""

    def header(self, part: str) -> str:
        return self.label(self.parts[part]) if part in self.parts else ""

    def sample(self, column: int) -> list[str]:
        """The first cells that have content."""
        return list(islice(filter(None, self.columns[column]), SAMPLE_ROWS))

    def holds_amounts(self, column: int) -> bool:
        cells = set(self.sample(column))
        return 2 * sum(map(is_amount, cells)) >= len(cells) > 0

    def figures(self, column: int) -> list[Decimal | None]:
        """A column's numbers, good enough to see what adds up. No price is read from these."""
        if column not in self._figures:
            self._figures[column] = figures(self.columns[column], self.likely_mark)
        return self._figures[column]

    def is_for_one(self, row: int) -> bool:
        """Whether a row has no quantity, or the quantity 1."""
        return "quantity" not in self.parts or self.figures(self.parts["quantity"])[row] in (None, 1)

    @cached_property
    def likely_mark(self) -> str:
        return self.context.options.decimal_mark or likely_mark(chain.from_iterable(self.rows[:100]))

    def add_column(self, part: str, header: str, cells: Sequence[str], origin: Origin | None = None) -> int:
        """Give a role to cells that do not stand in one column of the sheet."""
        column = self.parts[part] = len(self.columns)
        self._places.origins[column] = origin
        self.columns.append(cells)
        self.headers.append(header)
        self.names.append(header_name(header))
        return column

    def is_added(self, part: str) -> bool:
        return self.parts.get(part) in self._places.origins

    def with_parts(
        self, parts: Mapping[str, int], rows: list[int] | None = None, leave_out: Container[int] = ()
    ) -> "Table":
        """A table to build bids from, which leaves this one as it is. It may have `rows` many times."""
        other = copy(self)
        other.columns, other.headers, other.names = list(self.columns), list(self.headers), list(self.names)
        if rows is not None:
            blank = [""] * len(rows)
            other.columns = [
                blank if column in leave_out else list(map(cells.__getitem__, rows))
                for column, cells in enumerate(self.columns)
            ]
            other.rows = list(map(self.rows.__getitem__, rows))
            other.numbers = list(map(self.numbers.__getitem__, rows))
            other.amounts, other._figures = {}, {}
        other._set_places(
            _Places(self._places.outline, other.numbers, dict(parts), dict(self._places.origins))
        )
        other.builder.absorb(self.builder)
        return other

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        position = column + 1 if self.sheet.name is None else column_letters(column)
        return str(self.headers[column]) or f"column {position}"

    def own_label(self, column: int) -> str:
        """The header without the name of the bidder above it."""
        return (column in self.heading.owners and self.heading.owners[column].heading) or self.headers[column]

    def row_label(self, row: int) -> str:
        """The first cell with words in it."""
        cells = list(filter(None, self.rows[row]))
        return str(next((cell for cell in cells if cell[0].isalpha() or " " in cell), cells[0]))

    def describe(self, row: int) -> str:
        return quoted(next(filter(None, self.rows[row])))

    def locate_header(self, column: int | None = None) -> str:
        return self.sheet.locate(self.header_number, None if column in self._places.origins else column)

    def fault(self, row: int, part: str | int | None, message: str) -> None:
        self.builder.fault(self.locate(row, part), message)

    def texts(self, part: str, rows: Sequence[int]) -> list[str]:
        """The names in some rows of a part's column."""
        cells = list(map(self.cells(part).__getitem__, rows))
        if self.sheet.name is None:
            return cells
        kinds = set(map(type, cells))
        if Unusable in kinds:
            for row, cell in zip(rows, cells, strict=True):
                if isinstance(cell, Unusable):
                    self.fault(row, part, f"the cell {cell.cause}")
        return cells if kinds <= {str} else list(map(str, cells))

    def skip(self, number: int, reason: str, *, warn: bool = True) -> None:
        """Account for a row of the sheet that is no bid."""
        reading, location = self.context.reading, self.sheet.locate(number)
        reading.skipped_row_count += 1
        if len(reading.skipped_rows) < MAX_PROBLEMS:
            reading.skipped_rows.append(SkippedRow(location=location, reason=reason))
        if warn:
            self.context.warn("skipped_row", f"Skipped {location}: {reason}.")

    def merged_rows(self, merge: Merge) -> range:
        """The rows here that merged cells span. None, if they start above the table."""
        start = bisect_left(self.numbers, merge.first_row)
        is_inside = start < len(self.numbers) and self.numbers[start] == merge.first_row
        return range(start, bisect_right(self.numbers, merge.last_row) if is_inside else start)

    def fill_merged(self, columns: Container[int], *, across: bool = False) -> None:
        """Give each of some merged cells the value that only the first holds."""
        filled: dict[int, list[str]] = {}
        # Merges that overlap are no spreadsheet's, and would take long to fill.
        room = len(self.rows) * len(self.columns)
        for merge in sorted(merge for merge in self.sheet.merges if merge.column in columns):
            rows, last = self.merged_rows(merge), min(merge.last_column, len(self.columns) - 1)
            for column in range(merge.column, (last if across else merge.column) + 1):
                if not rows or column not in columns or (room := room - len(rows)) < 0:
                    break
                if column not in filled:
                    self.columns[column] = filled[column] = list(self.columns[column])
                    self.amounts.pop(column, None)
                    self._figures.pop(column, None)
                filled[column][rows.start : rows.stop] = [self.columns[merge.column][rows.start]] * len(rows)


def _transposed(rows: list[list[str]], width: int) -> list[Sequence[str]]:
    cells = list(
        chain.from_iterable(row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
    )
    return [cells[column::width] for column in range(width)]
