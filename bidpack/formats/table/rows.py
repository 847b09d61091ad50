"""Telling bids from the other rows of a table: titles, totals, remarks and repeated headers."""

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from itertools import compress, count, filterfalse
from operator import not_

from bidpack.formats.context import Context
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, is_amount
from bidpack.formats.table.header import folded
from bidpack.formats.table.table import Bundles, Table
from bidpack.model.money import total

_REPEATED_HEADER = "it repeats the header"
MAX_SHOWN_PLACES = 3
_LABEL_PARTS = ("bidder", "id", "items")


def skip_titles(table: Table) -> None:
    price = table.parts["price"]
    for number, cells in zip(table.sheet.numbers, table.sheet.rows, strict=True):
        if number >= table.header_number:
            return
        looks_like_bid = sum(map(bool, cells)) > 1 and len(cells) > price and is_amount(cells[price])
        table.skip(number, "it is above the header", warn=looks_like_bid)


class Sifter:
    """`bundles` has each row's items, and `odd` the rows of a matrix that hold more than marks."""

    def __init__(self, table: Table, prices: Amounts, bundles: Bundles, odd: Container[int]) -> None:
        self._table, self._prices, self._bundles, self._odd = table, prices, bundles, odd
        self._price_cells, self._bidders, self._ids = map(table.cells, ("price", "bidder", "id"))
        self._labelled = {row for part in _LABEL_PARTS for row in self._total_labels(part)}

    def bid_rows(self) -> list[int]:
        """The rows that are bids or parts of bids. Every other is accounted for in the reading."""
        table, rows = self._table, range(len(self._bundles))
        without_items = compress(rows, map(not_, self._bundles))
        unusual = {
            *self._labelled,
            *self._prices.wordy_rows(),
            *without_items,
            *rows[self._first_footnote :],
            *rows[-1:],
        }
        skipped = set()
        for row in sorted(unusual):
            if reason := self._reason_to_skip(row):
                table.skip(table.numbers[row], reason, warn=reason != _REPEATED_HEADER)
                skipped.add(row)
        kept = list(filterfalse(skipped.__contains__, rows))
        for row in sorted(self._labelled - skipped)[:1]:
            message = f"The row at {table.locate(row)} is labelled like a total, but was read as a bid."
            table.context.warn("total_row", message)
        return kept

    def _total_labels(self, part: str) -> Iterator[int]:
        cells = self._table.cells(part)
        has_stem = any(map("".join(cells).lower().__contains__, words.TOTAL_STEMS))
        labels = set(filter(words.TOTAL_LABEL.fullmatch, set(cells))) if has_stem else set()
        if not labels:
            return iter(())
        return (row for row, cell in enumerate(cells) if cell in labels)

    def _repeats_header(self, row: int) -> bool:
        cells = (
            list(map(folded, filter(None, cells))) for cells in (self._table.rows[row], self._table.headers)
        )
        return next(cells) == next(cells)

    def _reason_to_skip(self, row: int) -> str | None:
        table = self._table
        if self._repeats_header(row):
            return _REPEATED_HEADER
        if self._is_total(row):
            return "it is a total"
        if self._bundles[row]:
            return (
                f"{table.describe(row)} looks like a note below the bids"
                if row >= self._first_footnote
                else None
            )
        if "items" not in table.parts:
            return f"{table.describe(row)} has no item marked"
        # A price with a name but no items is a broken bid, or the first row of a long one.
        is_named = self._bidders[row] or self._ids[row]
        if is_named and is_amount(self._price_cells[row]):
            return None
        return f"{table.describe(row)} has no items"

    def _is_total(self, row: int) -> bool:
        """Total is also a company's name, so a label alone does not decide."""
        table = self._table
        if not self._bundles[row]:
            return any(map(words.TOTAL_WORD.search, table.rows[row]))
        if row not in self._labelled:
            is_nameless = not self._bidders[row] and not self._ids[row]
            if not (is_nameless and row > 0 and self._bidders[row - 1] and self._is_sum(row)):
                return False
            if row not in self._odd:
                message = (
                    "the row has no bidder, and its price is the sum of the others, so it may be a total; "
                    "delete it if it is, or else fill in its bidder"
                )
                table.fault(row, None, message)
            return True
        if words.TOTAL_LABEL.fullmatch(table.cells("items")[row]) and not self._bidders[row]:
            return True
        is_count = "items" not in table.parts and not self._price_cells[row]
        return is_count or self._is_sum(row) or (row in self._odd and row == len(table.rows) - 1)

    def _is_sum(self, row: int) -> bool:
        price = self._price(row)
        others = (
            self._sum if row in self._labelled or price is None else total([self._sum, price.copy_negate()])
        )
        return row > 1 and bool(price) and price == others

    @cached_property
    def _sum(self) -> Decimal:
        rows = (row for row in range(len(self._bundles)) if row not in self._labelled)
        return total(filter(None, map(self._price, rows)))

    def _price(self, row: int) -> Decimal | None:
        with suppress(ValueError):
            return self._prices.value(row)
        return None

    @cached_property
    def _first_footnote(self) -> int:
        """Where the rows begin that hold one sentence each, after an empty row at the table's end."""
        rows, numbers = self._table.rows, self._table.numbers
        start = first = len(rows)
        while start > 1 and " " in rows[start - 1][0] and not any(rows[start - 1][1:]):
            start -= 1
            if numbers[start] > numbers[start - 1] + 1:
                first = start
        return first


def declined_rows(table: Table, prices: Amounts) -> set[int]:
    """The rows whose price is blank or says that there is no bid."""
    cells, column = table.cells("price"), table.parts["price"]
    blank: Iterable[int] = compress(count(), map(not_, cells))
    if table.sheet.delimiter and not table.is_added("price"):
        # A line that lacks the cell may have lost another one, or its end.
        blank = (row for row in blank if len(table.rows[row]) > column)
    return {*blank, *(row for row in prices.wordy_rows() if words.is_no_bid(cells[row]))}


def warn_of_no_bids(context: Context, number: int, first_locations: Sequence[str]) -> None:
    if number:
        more = f", and {number - len(first_locations):,} more" if number > len(first_locations) else ""
        message = (
            "A price that is blank, or has words such as 'N/A', was read as no bid: "
            f"{'; '.join(first_locations)}{more}."
        )
        context.warn("no_price", message)
