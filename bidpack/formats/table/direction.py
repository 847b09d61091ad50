"""Whether bids are offers to buy or to supply. The wrong guess would choose the worst of them."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.header import find_header, names_in, terms_score
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.price_basis import basis_of
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Table
from bidpack.model.bid import Direction
from bidpack.model.errors import quoted

_SOLD = frozenset((*words.BUYER, *words.FLOOR, "revenue", "tracts", "tract", "licences", "licenses"))
# Beside suppliers, a column of bidders may be those who buy from them.
_BIDDERS = ("bidder", "bieter", "encherisseur", "postor", "offerente", "bieder")
_TENDER = re.compile(
    r"\b(rf[qp]|procurement|request for (quot|propos)\w+|reverse auction|lowest (\w+ )?wins)\b", re.I
)


class Sign(NamedTuple):
    """`cost` is a hint of buying. `open` says that the layout serves either, which any other sign settles."""

    kind: Literal["buy", "sell", "cost", "open"]
    cause: str
    location: str


def signs_in_bids(table: Table, *, is_named_by_file: bool, has_lots: bool) -> Iterator[Sign]:
    options, where = table.context.options, table.locate_header()
    own = [(name, quoted(header)) for name, header in zip(table.names, table.headers, strict=True)]
    if "items" not in table.parts or table.context.reading.grid == "price_grid":
        # The other headers are the names of items.
        own = [own[column] for column in table.parts.values()]
    elif options.bidder_column:
        own = [entry for entry in own if entry[0] not in words.BIDDER or entry[0] == table.name("bidder")]
    has_suppliers = table.name("bidder") in words.SUPPLIER
    for name, header in own:
        if name in words.SUPPLIER and has_suppliers:
            yield Sign("buy", f"the bidders are headed {header}", where)
        elif name in _SOLD or (has_suppliers and name.startswith(_BIDDERS)):
            yield Sign("sell", f"a column is headed {header}", where)
    price = quoted(table.header("price"))
    if (
        table.name("price") in (*words.QUOTE, "cost", "unit cost")
        or "quoted" in table.header("price").casefold()
    ):
        yield Sign("cost", f"the prices are headed {price}", where)
    elif table.name("price") in words.RATE or (
        basis_of(table.header("price")).kind == "per_unit"
        and not has_lots
        and not set(table.names).isdisjoint(words.QUANTITY + words.VOLUME + ("loads",))
    ):
        yield Sign("open", f"the prices are headed {price}", where)
    titles = [cell for cells in table.titles for cell in cells]
    for title in filter(_TENDER.search, titles):
        yield Sign("cost", f"the title says {quoted(title)}", where)
    if table.context.reading.grid == "bid_tab":
        for title in (title for title in titles if header_name(title) in words.SUPPLIER):
            yield Sign("buy", f"the bidders are headed {quoted(title)}", where)
        yield Sign("open", "each bidder has a column of prices", where)
    if is_named_by_file:
        yield Sign("open", "each bidder has a file or a sheet", where)


def signs_in_terms(sheet: Sheet, *, of_bidders: bool) -> Iterator[Sign]:
    position = find_header(sheet, terms_score)
    names = names_in(sheet.rows[position]) if position is not None else set()
    where = sheet.locate(sheet.numbers[position or 0]) if sheet.rows else ""
    if (
        of_bidders
        and not names.isdisjoint(words.SUPPLIER)
        and not names.isdisjoint(words.FIXED_COST + words.DISCOUNT + words.ADJUSTMENT)
    ):
        yield Sign("cost", "the sheet of bidders' terms calls them suppliers", where)
    if not of_bidders and not names.isdisjoint(words.FLOOR):
        yield Sign("sell", "the lots have a minimum price", where)


def decide_direction(signs: Iterable[Sign], context: Context) -> Direction:
    """Raises InputError unless the option or the signs settle it."""
    if context.options.direction:
        return context.options.direction
    first = {sign.kind: sign for sign in reversed(list(signs))}
    buying, sell = first.get("buy") or first.get("cost"), first.get("sell")
    if "buy" in first and not sell:
        message = f"Read as a purchase, in which the lowest total wins, because {first['buy'].cause}."
        context.warn("direction", f"{message} For a sale, set the option `direction` to 'sell'.")
        return "buy"
    if doubt := buying or (None if sell else first.get("open")):
        cause = f"{doubt.cause}, but {sell.cause}" if sell else doubt.cause
        message = (
            f"{cause}, so it is not clear whether this is a purchase or a sale; set the option `direction` "
            "to 'buy' if the lowest total wins, or to 'sell' if the highest does"
        )
        raise refusal(message, doubt.location)
    return "sell"
