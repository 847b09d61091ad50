"""Telling bids from the other rows of a table: titles, totals, remarks and repeated headers."""

from collections.abc import Container, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from itertools import compress
from operator import not_

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, is_amount
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.grid import is_left_out
from bidpack.formats.table.plan import Bundles, RowRole
from bidpack.formats.table.table import Table
from bidpack.formats.table.vocabulary import folded
from bidpack.model.errors import quoted
from bidpack.model.money import total

_LABEL_PARTS = ("bidder", "id", "items")
_TOTAL = RowRole("total", "it is a total")


def find_headings(table: Table) -> None:
    """A row with one cell may also go on from the bid above it, but not if it is the first, or says so."""
    prices, items = table.cells("price"), table.cells("items")
    bare = [
        row
        for row in compress(range(len(prices) - 1), map(not_, prices))
        if sum(map(bool, table.rows[row])) == 1
    ]
    goes_on = any(items[row] for row in bare) and bare[0] > 0
    if goes_on and not any(
        hints.has(hints.OPTIONAL, label) for label in set(map(table.row_label, bare[:1000]))
    ):
        bare = [row for row in bare if not items[row]]
    for row in bare:
        if (
            row not in table.asked_rows
            and prices[row + 1]
            and not words.TOTAL_WORD.search(table.row_label(row))
        ):
            table.row_roles[row] = RowRole("section", f"{table.describe(row)} has no price")


class Sifter:
    """`bundles` has each row's items, and `odd` the rows of a matrix that hold more than marks."""

    def __init__(self, table: Table, prices: Amounts, bundles: Bundles, odd: Container[int]) -> None:
        self._table, self._prices, self._bundles, self._odd = table, prices, bundles, odd
        self._price_cells, self._bidders, self._ids = map(table.cells, ("price", "bidder", "id"))
        self._labelled = {row for part in _LABEL_PARTS for row in self._total_labels(part)}

    def sift(self) -> None:
        """Give its role to every row that is no bid, and no part of one."""
        table, rows = self._table, range(len(self._bundles))
        without_items = compress(rows, map(not_, self._bundles))
        unusual = {
            *self._labelled,
            *self._prices.wordy_rows(),
            *without_items,
            *rows[self._first_footnote :],
            *rows[-1:],
        }
        for row in sorted(unusual - table.asked_rows - table.row_roles.keys()):
            if role := self._role_of(row):
                table.row_roles[row] = role
        self._leave_out_bidders()
        if "quantity" in table.parts:
            self._leave_out_notes()

    def warn_of_labels(self) -> None:
        for row in sorted(self._labelled - self._table.row_roles.keys() - self._table.asked_rows)[:1]:
            message = f"The row at {self._table.locate(row)} is labelled like a total, but was read as a bid."
            self._table.context.warn("total_row", message)

    def _leave_out_bidders(self) -> None:
        table, names = self._table, set(self._bidders)
        if not table.context.options.ignore_bidders:
            names = {name for name in names if hints.MAY_BE_ESTIMATE.search(name)}
        left_out, bidder = {name for name in names if is_left_out(table, name)}, ""
        for row, name in enumerate(self._bidders) if left_out else ():
            # A row with neither a bidder nor a price goes on from the one above.
            bidder = name or ("" if self._price_cells[row] else bidder)
            if bidder in left_out and row not in table.asked_rows:
                table.row_roles[row] = RowRole("ignore", f"{quoted(bidder)} is not a bidder that takes part")

    def _leave_out_notes(self) -> None:
        """With no price and no quantity, a row is no lot unless another row makes it one."""
        table, counts = self._table, self._table.cells("quantity")
        extensions = table.cells("extension")
        blank = (row for row in compress(range(len(counts)), map(not_, counts)) if not self._ids[row])
        empty = {row for row in blank if self._bidders[row]}
        empty = {
            row
            for row in empty
            if words.is_no_bid(self._price_cells[row]) and not extensions[row].strip("0.,")
        }
        if empty and any(counts):
            lots = {name for row, own in enumerate(self._bundles) if row not in empty for name in own}
            for row in empty - table.asked_rows - table.row_roles.keys():
                if lots.isdisjoint(self._bundles[row]):
                    table.row_roles[row] = RowRole(
                        "ignore", "it has no price and no quantity, so it is a note"
                    )

    def _total_labels(self, part: str) -> Iterator[int]:
        cells = self._table.cells(part)
        has_stem = any(map("".join(cells).lower().__contains__, words.TOTAL_STEMS))
        labels = set(filter(words.TOTAL_LABEL.fullmatch, set(cells))) if has_stem else set()
        if not labels:
            return iter(())
        return (row for row, cell in enumerate(cells) if cell in labels)

    def _repeats_header(self, row: int) -> bool:
        cells = (
            list(map(folded, filter(None, cells)))
            for cells in (self._table.rows[row], self._table.heading.cells)
        )
        return next(cells) == next(cells)

    def _role_of(self, row: int) -> RowRole | None:
        table = self._table
        if self._repeats_header(row):
            return RowRole("ignore", "it repeats the header", is_expected=True)
        if self._is_total(row):
            return _TOTAL
        if self._bundles[row]:
            is_note = row >= self._first_footnote
            return (
                RowRole("ignore", f"{table.describe(row)} looks like a note below the bids")
                if is_note
                else None
            )
        if "items" not in table.parts:
            return RowRole("ignore", f"{table.describe(row)} has no item marked")
        # A price with a name but no items is a broken bid, or the first row of a long one.
        is_named = self._bidders[row] or self._ids[row]
        if is_named and is_amount(self._price_cells[row]):
            return None
        return RowRole("ignore", f"{table.describe(row)} has no items")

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
