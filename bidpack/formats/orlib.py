"""OR-Library set packing: `rows columns`, the columns' weights, then each row's count and columns.

A row is an item and a column is a bid. Line breaks mean nothing.
"""

import re
from bisect import bisect_right
from itertools import accumulate

from bidpack.formats.batch import Batch, BatchBuilder
from bidpack.formats.context import Context, at_line
from bidpack.formats.numbered import Line, content_lines, declare_items, whole_number
from bidpack.formats.source import refusal
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import InputError, quoted

_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,18}+ )*+")
_SAMPLE_ROWS = 1000


class _Tokens:
    def __init__(self, lines: list[Line]) -> None:
        split = [line.text.split() for line in lines]
        self.all = [token for tokens in split for token in tokens]
        self.line_ends = list(accumulate(map(len, split)))
        self._lines = lines

    def line(self, position: int) -> int:
        return self._lines[min(bisect_right(self.line_ends, position), len(self._lines) - 1)].number

    def count(self, position: int, what: str) -> int:
        if position >= len(self.all):
            raise refusal(f"the file ends before {what}; it may be cut short", at_line(self.line(position)))
        if (number := whole_number(self.all[position])) is None:
            message = f"{what} must be a whole number, not {quoted(self.all[position])}"
            raise refusal(message, at_line(self.line(position)))
        return number


def read_orlib(text: str, context: Context) -> AuctionBuilder:
    lines = list(content_lines(text))
    if not lines:
        raise refusal("the file has only comments")
    tokens = _Tokens(lines)
    rows, columns = tokens.count(0, "the number of rows"), tokens.count(1, "the number of columns")
    spans = _row_spans(tokens, rows, columns)
    builder = BatchBuilder(lambda position, _field, _index: at_line(tokens.line(position)), context.limits)
    declare_items(builder, lines[0].number, rows, first=1)
    bundles = _bundles(tokens, spans, columns, builder)
    if free := [column for column, bundle in enumerate(bundles) if not bundle]:
        message = (
            f"Columns that are in no row, {len(free)} here, always win; each was given an item of its own."
        )
        context.warn("free_columns", message)
    for column in free:
        bundles[column].append(f"column {column + 1}")
        builder.add_item(column + 2, *bundles[column])
    builder.add_bids(Batch(range(2, 2 + columns), bundles, tokens.all[2 : 2 + columns]))
    return builder


def _row_spans(tokens: _Tokens, rows: int, columns: int) -> list[range]:
    """Where each row's columns are. The counts are held to the file before anything is sized by them."""
    spans, position = [], 2 + columns
    for row in range(1, rows + 1):
        end = position + 1 + tokens.count(position, f"the count of row {row} of {rows}")
        spans.append(range(position + 1, end))
        position = end
    if position > len(tokens.all):
        raise refusal(
            "the file ends inside its last row; it may be cut short", at_line(tokens.line(position))
        )
    if position < len(tokens.all):
        raise refusal(
            f"more numbers follow the {rows} rows that are declared", at_line(tokens.line(position))
        )
    return spans


def _bundles(tokens: _Tokens, spans: list[range], columns: int, builder: AuctionBuilder) -> list[list[str]]:
    bundles: list[list[str]] = [[] for _ in range(columns)]
    for row, span in enumerate(spans, 1):
        item, numbers = str(row), _column_numbers(tokens, span, columns)
        if numbers is None:
            _report_row(tokens, span, columns, row, builder)
        for number in numbers or ():
            bundles[number - 1].append(item)
    return bundles


def _column_numbers(tokens: _Tokens, span: range, columns: int) -> set[int] | None:
    """A row's columns, or None if they are not all valid."""
    listed = tokens.all[span.start : span.stop]
    if not listed:
        return set()
    if not _WHOLE_NUMBERS.fullmatch(" ".join([*listed, ""])):
        return None
    numbers = set(map(int, listed))
    return numbers if len(numbers) == len(listed) and min(numbers) > 0 and max(numbers) <= columns else None


def _report_row(tokens: _Tokens, span: range, columns: int, row: int, builder: AuctionBuilder) -> None:
    seen = set()
    for position in span:
        column = whole_number(tokens.all[position])
        if column is None or not 1 <= column <= columns:
            message = f"a column must be a number from 1 to {columns}, not {quoted(tokens.all[position])}"
            builder.fault(at_line(tokens.line(position)), message)
        elif column in seen:
            builder.fault(at_line(tokens.line(position)), f"column {column} is in row {row} twice")
        seen.add(column)


def orlib_fit(lines: list[Line]) -> bool | None:
    """True if the counts account for every number. None if only the start fits, as in a file cut short."""
    tokens = _Tokens(lines)
    try:
        rows, columns = tokens.count(0, "rows"), tokens.count(1, "columns")
    except InputError:
        return False
    try:
        spans = _row_spans(tokens, rows, columns)
    except InputError:
        return None if _starts_like_orlib(tokens, columns) else False
    if (
        rows
        and columns
        and all(_column_numbers(tokens, span, columns) is not None for span in spans[:_SAMPLE_ROWS])
    ):
        return True
    return None if _starts_like_orlib(tokens, columns) else False


def _starts_like_orlib(tokens: _Tokens, columns: int) -> bool:
    """Whether the weights and the first rows each end with a line."""
    ends, position = set(tokens.line_ends), 2 + columns
    for rows_seen in range(3):
        if not columns or 2 not in ends or position not in ends:
            return False
        if position == len(tokens.all):
            return rows_seen > 0
        count = whole_number(tokens.all[position])
        if count is None or count > columns:
            return False
        position += 1 + count
        if position > len(tokens.all):
            return True
    return True
