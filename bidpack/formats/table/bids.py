"""Reading the bids of one sheet, in steps, since each needs what the one before found in all sheets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property, partial
from itertools import chain, filterfalse

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import grid, layout, matrix
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.bundles import Expectation, split_bundles
from bidpack.formats.table.columns import (
    assign_bid_roles,
    assign_roles,
    assign_unit_column,
    take_asked_columns,
)
from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.header import bids_score, find_header
from bidpack.formats.table.lots import Lots
from bidpack.formats.table.offers import long_bids, row_bids
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.pricing import Pricing
from bidpack.formats.table.roles import BIDDER_ROLES, COLUMN_OPTIONS, UNIT_ROLES
from bidpack.formats.table.rows import (
    MAX_SHOWN_PLACES,
    Sifter,
    declined_rows,
    skip_titles,
    warn_of_no_bids,
)
from bidpack.formats.table.sheet import Number, Sheet, Unusable
from bidpack.formats.table.spare_columns import check_spare_columns
from bidpack.formats.table.table import Bundles, Table
from bidpack.formats.table.terms import BidderTermsCollector
from bidpack.formats.table.values import amounts_of, values_of
from bidpack.model.errors import quoted
from bidpack.model.file_reading import Layout
from bidpack.model.money import total

_NO_HEADER = (
    "found no header row with names such as bidder, items and price; add one, or name the columns with "
    "the options `items_column` and `price_column` (by number, with `header` false, if there is no header)"
)
_SAMPLE_ROWS = 1000


def open_table(sheet: Sheet, context: Context) -> tuple[Table, list[int]]:
    """The table of bids in a sheet, and the columns that no option names."""
    options, position = context.options, None
    if not sheet.rows or options.header is not False:
        position = find_header(sheet, partial(bids_score, options=options))
        if options.layout in ("bid_tab", "price_grid") and position is None:
            position = find_header(sheet, lambda row: sum(map(bool, row)) > 1)
        if position is None:
            raise refusal(_NO_HEADER, sheet.locate(sheet.numbers[0] if sheet.rows else 1))
        sheet, position = grid.with_both_header_rows(sheet, position)
    table = Table(sheet, position, context)
    return table, take_asked_columns(table, COLUMN_OPTIONS)


class BidSheet:
    """Creating it finds the bids' own columns. `bidder` makes the bids if no column names one."""

    def __init__(self, sheet: Sheet, context: Context, bidder: str | None) -> None:
        table, spare = open_table(sheet, context)
        if priced := grid.grid_layout(table, spare):
            grid.unpivot(table, spare, priced)
        assign_bid_roles(table, spare)
        self.table, self.bidder, self._spare = table, bidder, spare
        self._listing = layout.list_columns(table, spare)
        self._item_columns = [] if self._listing else matrix.item_columns(table, spare)
        self.is_named_by_file = bidder is not None and "bidder" not in table.parts
        self.declared = [str(table.headers[column]) for column in self._item_columns]
        if not priced:
            table.fill_merged({column for part, column in table.parts.items() if part != "price"})
        skip_titles(table)
        self._prices = amounts_of(table, "price")
        in_header, asked = basis_of(table.header("price")), context.options.price_is
        self.basis = Basis(asked or in_header.kind, in_header.unit)
        self._bundles: Bundles = []
        self._rows: list[int] = []
        self._declined: set[int] = set()
        self._marked: dict[int, dict[str, int]] = {}
        self._has_own_units = False

    def some_item_cells(self) -> set[str]:
        return {*self.table.cells("items")[:_SAMPLE_ROWS], *self.declared} - {""}

    def find_rows(self, lots: Lots) -> None:
        """Tell the bids from the other rows, and split their bundles."""
        table, reading = self.table, self.table.context.reading
        self._assign_terms(lots)
        odd: dict[int, list[int]] = {}
        if self._listing:
            self._bundles = self._listed_items(lots)
        else:
            self._bundles, odd = matrix.read_marks(table, self._item_columns)
        self._rows = Sifter(table, self._prices, self._bundles, odd).bid_rows()
        self._declined = declined_rows(table, self._prices)
        self._marked = {
            row: matrix.units_asked(table, row, odd[row]) for row in filter(odd.__contains__, self._rows)
        }
        reading.layout = self._layout()
        if self._listing:
            self._check_item_cells()
        if self.is_named_by_file:
            table.add_column("bidder", "Bidder", [self.bidder or ""] * len(table.rows))

    def _assign_terms(self, lots: Lots) -> None:
        table, spare = self.table, self._spare
        assign_unit_column(table, spare, self.basis.unit if self.basis.kind == "per_unit" else "")
        roles = UNIT_ROLES | lots.roles(table, self.basis)
        if lots.is_purchase:
            roles["capacity"] += roles.pop("stock")
        # Beside a rate, a bare `Minimum` may be an order as well as a price.
        if lots.is_purchase or self.basis.kind == "per_unit":
            roles["reserve"] = tuple(name for name in roles["reserve"] if name != "min")
        if "bidder" in table.parts or self.bidder:
            # Beside a bid, a discount may be for that row alone, and a buyer's budget for that lot.
            doubtful = ("discount", "budget") if lots.is_purchase else ("discount",)
            roles |= {role: names for role, names in BIDDER_ROLES.items() if role not in doubtful}
        assign_roles(table, spare, roles)
        if currency_in(table.header("min_order")) and "min_spend" not in table.parts:
            table.parts["min_spend"] = table.parts.pop("min_order")
        if not table.context.reading.grid:
            table.fill_merged({table.parts[role] for role in roles if role in table.parts})

    def _layout(self) -> Layout:
        table, asked = self.table, self.table.context.options.layout
        if not self._listing or table.context.reading.grid:
            return "matrix"
        merged = [
            merge
            for merge in table.sheet.merges
            if merge.column == table.parts["price"] and len(table.merged_rows(merge)) > 1
        ]
        found = (
            asked
            if asked in ("list", "long")
            else layout.list_or_long(
                table, self._rows, self._bundles, has_rates=self.basis.kind == "per_unit"
            )
        )
        if merged and found == "list":
            if asked != "list":
                message = (
                    "the price is merged over several rows; set the option `layout` to 'long' if it is one "
                    "price for all of those rows, or to 'list' if each row is a bid at that price"
                )
                raise refusal(message, table.locate(table.merged_rows(merged[0])[0], "price"))
            table.fill_merged({table.parts["price"]})
            self._prices = amounts_of(table, "price")
            self._declined = declined_rows(table, self._prices)
        return found

    def _listed_items(self, lots: Lots) -> Bundles:
        table, columns = self.table, self._listing
        cells = list(chain.from_iterable(table.columns[column] for column in columns))
        height = len(table.rows)
        lists = layout.expects_lists(table)
        bundles = split_bundles(
            cells,
            lambda at: table.locate(at % height, columns[at // height]),
            table.context,
            Expectation(lists, lists and table.name("items") in words.SEVERAL_ITEMS, lots.known),
        )
        if len(columns) == 1:
            return bundles
        return [tuple(chain.from_iterable(bundles[row::height])) for row in range(height)]

    def _check_item_cells(self) -> None:
        """A spreadsheet turns `1-2` into a date, and `1,2` or `101,102` into one number."""
        table = self.table
        if table.sheet.name is None:
            return
        may_be_list = layout.expects_lists(table) and table.context.options.item_separator != "none"
        for column in self._listing:
            if set(map(type, table.columns[column])) == {str}:
                continue
            for row in self._rows:
                cell = table.columns[column][row]
                if isinstance(cell, Unusable):
                    table.fault(row, column, f"the cell {cell.cause}")
                elif (
                    may_be_list
                    and isinstance(cell, Number)
                    and ("." in cell or (cell.grouped and len(cell) > 3))
                ):
                    message = (
                        f"the number {cell} may be a list of items that the spreadsheet took for one number; "
                        "format the column as text and type it again, or set the option `item_separator` to "
                        "'none'"
                    )
                    table.fault(row, column, message)

    def item_names(self) -> dict[str, None]:
        """All that the rows use, in order."""
        return dict.fromkeys(self.declared or chain.from_iterable(map(self._bundles.__getitem__, self._rows)))

    def locate_item(self, name: str) -> str | None:
        row = next((row for row in self._rows if name in self._bundles[row]), None)
        if name in self.declared:
            return self.table.locate_header(self.table.headers.index(name))
        return None if row is None else self.table.locate(row, "items")

    def tells_apart(self, name: str, other: str) -> bool:
        """Whether two names that look alike are plainly two items, as are `a` and `A`, or two in one bid."""
        return (
            len(name) == len(other) == 1
            or bool(self.declared)
            or not self._bids_on[name].isdisjoint(self._bids_on[other])
        )

    @cached_property
    def _bids_on(self) -> dict[str, set[int]]:
        rows = defaultdict(set)
        for row in self._rows:
            for name in self._bundles[row]:
                rows[name].add(row)
        return rows

    def locate_bidder(self, name: str) -> str | None:
        cells = self.table.cells("bidder")
        return self.table.locate(cells.index(name), "bidder") if name in cells else None

    def highest_prices(self) -> dict[str, Decimal]:
        """For each name, of the bids on it alone."""
        highest: dict[str, Decimal] = {}
        for row in self._rows:
            with suppress(ValueError):
                if len(bundle := self._bundles[row]) == 1:
                    highest[bundle[0]] = max(price := self._prices.value(row), highest.get(bundle[0], price))
        return highest

    def expand(self, meanings: Mapping[str, Sequence[str]]) -> None:
        """Put the items that shorthand stands for in its place."""

        def expanded(names: Sequence[str]) -> Sequence[str]:
            if meanings.keys().isdisjoint(names):
                return names
            return tuple(dict.fromkeys(chain.from_iterable(meanings.get(name, (name,)) for name in names)))

        self._bundles, self.declared = list(map(expanded, self._bundles)), list(expanded(self.declared))

    def describe_lots(self, lots: Lots) -> None:
        """Hand over what the rows say of their lots."""
        table, bundles = self.table, self._bundles
        counted = "stock" if "stock" in table.parts else "quantity" if self._counts_lots(lots) else None
        self._has_own_units = "quantity" in table.parts and counted != "quantity"
        if counted or not table.parts.keys().isdisjoint(("size", "reserve", "baseline", "tags")):
            lots.take(
                table,
                ((row, bundles[row][0]) for row in self._rows if len(bundles[row]) == 1),
                quantity_from=counted,
            )
        lots.lists_quantities |= counted == "stock"
        reserves = values_of(table, "reserve", is_money=True)
        if "reserve" not in table.parts:
            return
        for row in self._rows:
            if len(bundles[row]) > 1 and reserves(row) not in (
                None,
                total(filter(None, map(lots.reserve, bundles[row]))),
            ):
                message = (
                    "a reserve is for one item, but this row has several, and its reserve is not the sum of "
                    "their reserves; list each item's reserve in a file of `reserves`, and name "
                    f"{quoted(table.header('reserve'))} in the option `ignore_columns`"
                )
                table.fault(row, "reserve", message)

    def _counts_lots(self, lots: Lots) -> bool:
        """Whether the quantity is the lot's, not the bid's. One that says nothing loses its role."""
        table, name = self.table, self.table.name("quantity")
        if "quantity" not in table.parts or "stock" in table.parts or lots.lists_quantities:
            return False
        cells, bundles, options = table.cells("quantity"), self._bundles, table.context.options
        if lots.is_purchase or options.quantity_column or table.context.reading.grid:
            return True
        is_rate = self.basis.kind == "per_unit"
        if name not in words.QUANTITY and (is_rate or name in words.VOLUME):
            return True
        is_idle = all(
            cells[row] in ("", "1", str(len(bundles[row]))) or words.mark(cells[row]) for row in self._rows
        )
        # Tonnes or seats that are the same in every bid on a lot only describe it.
        offers = {(tuple(bundles[row]), cells[row]) for row in self._rows}
        if (is_idle and not is_rate) or (
            name not in words.QUANTITY and len(offers) == len({bundle for bundle, _ in offers})
        ):
            self._spare[:] = sorted([*self._spare, table.parts.pop("quantity")])
        return False

    def add_bids(self, lots: Lots, terms: BidderTermsCollector) -> None:
        table, rows, reading = self.table, self._rows, self.table.context.reading
        check_spare_columns(table, self._spare, rows, self._bundles, is_purchase=lots.is_purchase)
        self._refuse_unlisted_units(lots)
        pricing = Pricing(table, self.basis, lots, self._marked, has_own_units=self._has_own_units)
        for name in self.declared:
            table.builder.add_item(None, name)
        table.builder.items_declared = bool(self.declared)
        if reading.layout == "long" and (pricing.is_plain or not pricing.is_per_unit):
            batch, members, unpriced = long_bids(table, rows, self._bundles, self._prices, self._declined)
            batch = pricing.of_long_bids(batch, members, self._bundles)
        else:
            unpriced = self._unpriced_rows()
            made = list(filterfalse(set(unpriced).__contains__, rows))
            batch = pricing.of_rows(row_bids(table, made, self._bundles, self._prices))
        table.builder.add_bids(batch)
        self._account_for(unpriced)
        if not table.parts.keys().isdisjoint(BIDDER_ROLES):
            terms.take(
                table,
                ((row, name) for row, name in zip(rows, table.texts("bidder", rows), strict=True) if name),
            )
        reading.columns |= {
            part: table.header(part) for part in sorted(table.parts) if not table.is_added(part)
        }
        self._review()

    def _refuse_unlisted_units(self, lots: Lots) -> None:
        """In a sale, what a bid asks for does not tell how much there is."""
        table = self.table
        if self._has_own_units and not lots.quantities:
            cells = table.cells("quantity")
            for row in self._rows:
                if cells[row] not in ("", "1", str(len(self._bundles[row]))):
                    message = (
                        f"the bid asks for {quoted(cells[row])} units, but there is only one of each item; "
                        "list the lots with their quantities in a file of `items`, or name "
                        f"{quoted(table.header('quantity'))} in the option `quantity_column` if it is the "
                        "lot's quantity, or in the option `ignore_columns` to leave it out"
                    )
                    raise refusal(message, table.locate(row, "quantity"))
            self._has_own_units = False

    def _unpriced_rows(self) -> list[int]:
        """A package that lacks only some of its rates is at fault, and is not among these."""
        if self.table.context.reading.layout != "long":
            return list(filter(self._declined.__contains__, self._rows))
        keys = list(zip(self.table.cells("bidder"), self.table.cells("id"), strict=True))
        priced = {keys[row] for row in self._rows if row not in self._declined and keys[row][1]}
        return [row for row in self._rows if row in self._declined and keys[row] not in priced]

    def _account_for(self, unpriced: list[int]) -> None:
        """A lot stays in the auction though nobody bids on it. A line with nothing but words is no lot."""
        table = self.table
        for row in unpriced:
            if sum(map(bool, table.rows[row])) > 1 or table.context.reading.grid:
                for name in self._bundles[row]:
                    table.builder.describe_item(row, name)
        if not table.context.reading.grid:
            warn_of_no_bids(
                table.context,
                len(unpriced),
                [table.locate(row, "price") for row in unpriced[:MAX_SHOWN_PLACES]],
            )
            for row in unpriced:
                table.skip(table.numbers[row], "it has no price", warn=False)

    def _review(self) -> None:
        """Point out what is valid but unlikely to be meant."""
        table, context, bids = self.table, self.table.context, self.table.builder.bids
        if not self._rows and context.reading.skipped_row_count:
            message = "no row below this header is a bid; each bid needs a row, with its price and items"
            raise refusal(message, table.locate_header())
        check_formatting(table, self._rows, self._spare)
        nameless = sorted(table.builder.without_bidder)
        if any(bids[position].xor_groups for position in nameless):
            message = (
                "an XOR group is a set of one bidder's bids of which at most one wins, so this bid needs a "
                "bidder; fill in the bidder, or name the column of bidders in the option `bidder_column`"
            )
            table.builder.fault(table.locate_header(table.parts["xor_groups"]), message)
        elif nameless and ("bidder" in table.parts or context.options.language == "xor"):
            context.warn(
                "no_bidder",
                "Each bid that names no bidder was treated as coming from a separate bidder "
                f"({len(nameless)} in all).",
            )
        if "xor_groups" in table.parts and {group for bid in bids for group in bid.xor_groups} in (
            {"0"},
            {"0", "1"},
        ):
            context.warn(
                "xor_column", "'0' was read as the name of an XOR group. For no group, leave the cell empty."
            )
