"""Reading the bids of one sheet."""

import re
from functools import partial
from itertools import chain

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import layout, matrix
from bidpack.formats.table.amounts import Amounts, check_currency
from bidpack.formats.table.bundles import split_bundles
from bidpack.formats.table.columns import assign_columns
from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.header import bids_score, find_header
from bidpack.formats.table.names import review_bidders, review_items
from bidpack.formats.table.offers import add_long_bids, add_row_bids
from bidpack.formats.table.rows import Sifter, skip_titles, warn_of_formatting
from bidpack.formats.table.sheet import Number, Sheet, Unusable
from bidpack.formats.table.spare_columns import check_spare_columns
from bidpack.formats.table.table import Bundles, Table
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted

NO_HEADER = (
    "found no header row with names such as bidder, items and price; add one, or name the columns with "
    "the options `items_column` and `price_column` (by number, with `header` false, if there is no header)"
)
_SCALE = re.compile(
    r"000|\b(thousands?|millions?|billions?|[km]|mio|mn|bn|tsd|cents?|pence|per|each)\b", re.I
)


def read_bids(sheet: Sheet, context: Context) -> AuctionBuilder:
    table = _find_table(sheet, context)
    spare = assign_columns(table)
    listing = layout.list_columns(table, spare)
    for part in ("bidder", "id", "xor_groups"):
        table.fill_merged(part)
    odd: dict[int, list[int]] = {}
    bundles: Bundles
    if listing:
        bundles = _listed_items(table, listing)
    else:
        context.reading.layout = "matrix"
        bundles, odd = matrix.read_marks(table, matrix.item_columns(table, spare))
    context.reading.columns = {part: table.label(table.parts[part]) for part in sorted(table.parts)}
    skip_titles(table)
    prices = amounts_of(table, "price")
    rows = Sifter(table, prices, bundles, odd).bid_rows()
    if listing:
        context.reading.layout = context.options.layout or layout.list_or_long(table, rows, bundles)
        _check_item_cells(table, listing, rows)
    check_spare_columns(table, spare, rows, bundles)
    for row in filter(odd.__contains__, rows):
        for column in odd[row]:
            matrix.report_odd_mark(table, row, column)
    (add_long_bids if context.reading.layout == "long" else add_row_bids)(table, rows, bundles, prices)
    _review(table, rows)
    return table.builder


def _find_table(sheet: Sheet, context: Context) -> Table:
    if sheet.rows and context.options.header is False:
        return Table(sheet, None, context)
    position = find_header(sheet, partial(bids_score, options=context.options))
    if position is None:
        raise refusal(NO_HEADER, sheet.locate(sheet.numbers[0] if sheet.rows else 1))
    return Table(sheet, position, context)


def amounts_of(table: Table, part: str) -> Amounts:
    """A column of amounts, held to the currency that the file has named so far."""
    column, context = table.parts[part], table.context
    header = table.headers[column]
    if currency := currency_in(header):
        check_currency(context, currency, table.locate_header(column))
    if _SCALE.search(header):
        context.warn("price_unit", f"Amounts under {quoted(header)} were read as they stand, as whole sums.")
    amounts = Amounts(
        table.columns[column], lambda row: table.locate(row, part), context, table.sheet.delimiter
    )
    for currency, row in amounts.currencies().items():
        check_currency(context, currency, table.locate(row, part))
    return amounts


def _listed_items(table: Table, columns: list[int]) -> Bundles:
    cells, height = list(chain.from_iterable(table.columns[column] for column in columns)), len(table.rows)
    bundles = split_bundles(
        cells,
        lambda at: table.locate(at % height, columns[at // height]),
        table.context,
        expect_lists=layout.expects_lists(table),
    )
    if len(columns) == 1:
        return bundles
    return [tuple(chain.from_iterable(bundles[row::height])) for row in range(height)]


def _check_item_cells(table: Table, columns: list[int], rows: list[int]) -> None:
    """A spreadsheet turns `1-2` into a date, and `1,2` or `101,102` into one number."""
    if table.sheet.name is None:
        return
    may_be_list = layout.expects_lists(table) and table.context.options.item_separator != "none"
    for column in columns:
        for row in rows if set(map(type, table.columns[column])) != {str} else ():
            cell = table.columns[column][row]
            if isinstance(cell, Unusable):
                table.fault(row, column, f"the cell {cell.cause}")
            elif (
                may_be_list and isinstance(cell, Number) and ("." in cell or (cell.grouped and len(cell) > 3))
            ):
                message = (
                    f"the number {cell} may be a list of items that the spreadsheet took for one number; "
                    "format the column as text and type it again, or set the option `item_separator` to "
                    "'none'"
                )
                table.fault(row, column, message)


def _review(table: Table, rows: list[int]) -> None:
    """Point out what is valid but unlikely to be meant."""
    context, bids = table.context, table.builder.bids
    if not rows and context.reading.skipped_row_count:
        message = "no row below this header is a bid; each bid needs a row, with its price and items"
        raise refusal(message, table.locate_header())
    warn_of_formatting(table, rows)
    review_items(context, table.builder.item_names)
    review_bidders(context, {bid.bidder for bid in bids} if "bidder" in table.parts else ())
    nameless = sorted(table.builder.without_bidder)
    if any(bids[position].xor_groups for position in nameless):
        message = "an XOR group binds one bidder's bids, so a bid in one needs a bidder; see `bidder_column`"
        table.builder.fault(table.locate_header(table.parts["xor_groups"]), message)
    elif nameless and ("bidder" in table.parts or context.options.language == "xor"):
        context.warn(
            "no_bidder", f"Bids that name no bidder, {len(nameless)} here, are each their own bidder."
        )
    if {group for bid in bids for group in bid.xor_groups} in ({"0"}, {"0", "1"}):
        context.warn(
            "xor_column", "'0' was read as the name of an XOR group. For no group, leave the cell empty."
        )
