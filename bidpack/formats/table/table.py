"""The part of a sheet below its header, by column."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import chain

from bidpack.formats.batch import BatchBuilder
from bidpack.formats.context import Context
from bidpack.formats.source import check_count
from bidpack.formats.table.sheet import Sheet, Unusable, column_letters, max_cells
from bidpack.formats.table.vocabulary import header_name
from bidpack.model.errors import MAX_PROBLEMS, quoted
from bidpack.model.file_reading import SkippedRow

_SPARE_COLUMNS = 100

Bundles = Sequence[Sequence[str]]
"""The items of each row."""


class Table:
    """Rows are known by their position here. `parts` gives the column of each part of a bid."""

    def __init__(self, sheet: Sheet, header_position: int | None, context: Context) -> None:
        self.sheet, self.context = sheet, context
        start = 0 if header_position is None else header_position + 1
        header = [] if header_position is None else sheet.rows[header_position]
        self.header_number = sheet.numbers[header_position or 0]
        self.header_width = len(header)
        self.rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        width = max(map(len, [header, *self.rows]))
        self._check_size(width)
        self.headers = header + [""] * (width - len(header))
        self.names = [header_name(cell) if cell else "" for cell in self.headers]
        self.columns = _transposed(self.rows, width)
        self._blank = [""] * len(self.rows)
        self.parts: dict[str, int] = {}
        # The builder outlives the table, and must not keep the cells alive.
        outline, numbers, parts = Sheet(name=sheet.name, prefix=sheet.prefix), self.numbers, self.parts
        self.builder = BatchBuilder(
            lambda row, part, _: outline.locate(numbers[row], parts.get(part)), context.limits
        )

    def _check_size(self, width: int) -> None:
        limits = self.context.limits
        check_count(width, limits.max_items + _SPARE_COLUMNS, "columns")
        check_count(width * len(self.rows), max(max_cells(limits), 2 * sum(map(len, self.rows))), "cells")

    def cells(self, part: str) -> Sequence[str]:
        """A part's column, or blanks if there is none."""
        return self.columns[self.parts[part]] if part in self.parts else self._blank

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        position = column + 1 if self.sheet.name is None else column_letters(column)
        return str(self.headers[column]) or f"column {position}"

    def locate(self, row: int, part: str | int | None = None) -> str:
        column = self.parts.get(part) if isinstance(part, str) else part
        return self.sheet.locate(self.numbers[row], column)

    def locate_header(self, column: int | None = None) -> str:
        return self.sheet.locate(self.header_number, column)

    def fault(self, row: int, part: str | int | None, message: str) -> None:
        self.builder.fault(self.locate(row, part), message)

    def texts(self, part: str, rows: Sequence[int]) -> list[str]:
        """The names in some rows of a part's column."""
        cells = list(map(self.cells(part).__getitem__, rows))
        if self.sheet.name is None:
            return cells
        kinds = set(map(type, cells))
        for row, cell in zip(rows, cells, strict=True) if Unusable in kinds else ():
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

    def describe(self, row: int) -> str:
        return quoted(next(filter(None, self.rows[row])))

    def fill_merged(self, part: str) -> None:
        """Give each row of a merged cell the value that only its first row holds."""
        merges = sorted(merge for merge in self.sheet.merges if merge.column == self.parts.get(part))
        if not merges:
            return
        cells, end = list(self.cells(part)), 0
        for merge in merges:
            start = bisect_left(self.numbers, merge.first_row)
            if end <= start < len(cells) and self.numbers[start] == merge.first_row:
                end = bisect_right(self.numbers, merge.last_row)
                cells[start:end] = [cells[start]] * (end - start)
        self.columns[self.parts[part]] = cells


def _transposed(rows: list[list[str]], width: int) -> list[Sequence[str]]:
    cells = list(
        chain.from_iterable(row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
    )
    return [cells[column::width] for column in range(width)]
