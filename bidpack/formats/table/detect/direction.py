"""Whether bids are offers to buy or to supply. The wrong guess would choose the worst of them."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.source import either, question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.detector import Detector
from bidpack.formats.table.header import find_header, names_in, terms_score
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.price_basis import basis_of
from bidpack.formats.table.sheet import Sheet
from bidpack.model.bid import Direction
from bidpack.model.errors import quoted

_SOLD = frozenset((*words.BUYER, *words.FLOOR, "revenue", "tracts", "tract", "licences", "licenses"))
# Beside suppliers, a column of bidders may be those who buy from them.
_BIDDERS = ("bidder", "bieter", "encherisseur", "postor", "offerente", "bieder")
_QUANTITIES = words.QUANTITY + words.VOLUME + ("loads",)
# Carriers buy slots, and vendors rent stalls. Beside these prices, nothing shows that they are selling.
_ALSO_BUYING = {"carrier": words.PRICE + words.PRICE_OR_ID + ("value",), "vendor": words.PRICE_OR_ID}
_TENDER = re.compile(
    r"\b(rf[qp]|procurement|request for (quot|propos)\w+|reverse auction|lowest (\w+ )?wins)\b", re.I
)


class Sign(NamedTuple):
    """`cost` is a hint of buying. `open` says that the layout serves either, which any other sign settles."""

    kind: Literal["buy", "sell", "cost", "open"]
    cause: str
    location: str


def signs_in_bids(sheet: Detector, *, has_lots: bool) -> Iterator[Sign]:
    table, where = sheet.table, sheet.table.locate_header()
    yield from _signs_in_bidders(sheet, has_lots=has_lots)
    price, name = quoted(sheet.price_header), header_name(sheet.price_header)
    if name in (*words.QUOTE, "cost", "unit cost") or "quoted" in sheet.price_header.casefold():
        yield Sign("cost", f"the prices are headed {price}", where)
    elif name in words.RATE or (sheet.basis.kind == "per_unit" and not has_lots and _has_quantities(sheet)):
        yield Sign("open", f"the prices are headed {price}", where)
    titles = [cell for cells in table.titles for cell in cells]
    if not any(hints.has(hints.SALE, title) for title in titles):
        for title in filter(_TENDER.search, titles):
            yield Sign("cost", f"the title says {quoted(title)}", where)
    if table.grid == "bid_tab":
        for title in (title for title in titles if header_name(title) in words.SUPPLIER):
            yield Sign("buy", f"the bidders are headed {quoted(title)}", where)
        yield Sign("open", "each bidder has a column of prices", where)
    if sheet.is_named_by_file:
        yield Sign("open", "each bidder has a file or a sheet", where)


def _has_quantities(sheet: Detector) -> bool:
    if sheet.table.context.options.price_is and basis_of(sheet.price_header).kind != "per_unit":
        return False
    return "extension" in sheet.table.parts or not set(sheet.table.names).isdisjoint(_QUANTITIES)


def _signs_in_bidders(sheet: Detector, *, has_lots: bool) -> Iterator[Sign]:
    table, where, bidders = sheet.table, sheet.table.locate_header(), sheet.table.name("bidder")
    own = [(name, quoted(header)) for name, header in zip(table.names, table.headers, strict=True)]
    if "items" not in table.parts:
        # The other headers are the names of items.
        own = [own[column] for role, column in table.parts.items() if role not in ("mark", "offers")]
    elif table.is_asked("bidder"):
        own = [entry for entry in own if entry[0] not in words.BIDDER or entry[0] == bidders]
    for name, header in own:
        if name in _SOLD or (bidders in words.SUPPLIER and name.startswith(_BIDDERS)):
            yield Sign("sell", f"a column is headed {header}", where)
    cause = f"the bidders are headed {quoted(table.header('bidder'))}"
    if bidders in words.SUPPLIER:
        is_plain_list = not (table.grid or has_lots or table.is_added("items")) and set(
            table.names
        ).isdisjoint(_QUANTITIES)
        is_unsettled = is_plain_list and table.name("price") in _ALSO_BUYING.get(bidders, ())
        yield Sign("open" if is_unsettled else "buy", cause, where)
    elif bidders in words.TENDERER:
        yield Sign("open", cause, where)
    elif bidders and bidders not in words.BIDDER and not table.context.options.bidder_column:
        # With `bidder_column`, the header may be any word, and has always been taken for a neutral one.
        yield Sign("open", cause, where)
    for estimate in filter(hints.is_estimate, set(table.cells("bidder")[:200])):
        yield Sign("cost", f"one row is {quoted(estimate)}", where)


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
        labels = {"buy": "A purchase: the lowest total wins", "sell": "A sale: the highest total wins"}
        raise question(message, doubt.location, either("direction", labels))
    return "sell"
