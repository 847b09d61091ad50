"""From rows to bids, in the layouts with a bid a row and with an item a row."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from bidpack.errors import quoted
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts
from bidpack.formats.table.table import Table
from bidpack.money import ZERO

_GROUP_SEPARATOR = re.compile(r"\s*[;,|\n]\s*")
_NO_GROUP = (words.NO - {"0", "n", "."}) | {"or"}


def add_row_bids(table: Table, rows: list[int], bundles: list[list[str]], prices: Amounts) -> None:
    """One bid a row."""
    ids, add_bid = bid_ids(table, rows), table.draft.add_bid
    has_groups = "xor_groups" in table.parts
    for row in rows:
        groups = _groups(table, [row]) if has_groups else ()
        add_bid(row, bundles[row], _price(table, prices, row), ids[row], table.name(row, "bidder"), groups)


def add_long_bids(table: Table, rows: list[int], bundles: list[list[str]], prices: Amounts) -> None:
    """The rows under one id are one bid. Its bidder and price may repeat or stand once."""
    ids = bid_ids(table, rows)
    for members in _gather(table, rows, ids):
        items = [item for row in members for item in bundles[row]]
        price, bidder = _one_price(table, prices, members), _one_bidder(table, members)
        groups = _groups(table, members) if "xor_groups" in table.parts else ()
        table.draft.add_bid(members[0], items, price, ids[members[0]], bidder, groups)


def bid_ids(table: Table, rows: list[int]) -> Sequence[str | None]:
    """Each row's bid id. Where every bidder numbers its own bids, the id begins with the bidder."""
    cells, bidders = table.cells("id"), table.cells("bidder")
    if table.sheet.name is None:
        ids = [cell or None for cell in cells]
    else:
        ids = [None] * len(cells)
        for row in rows:
            ids[row] = table.name(row, "id")
    if "id" in table.parts and "bidder" in table.parts and _ids_are_per_bidder(table, rows):
        table.context.note("Bidders use the same bid ids, so each id begins with its bidder.")
        bidder = ""
        for row in rows:
            bidder = bidders[row] or bidder
            ids[row] = ids[row] and f"{bidder}/{ids[row]}"
    return ids


def _ids_are_per_bidder(table: Table, rows: list[int]) -> bool:
    cells, bidders = table.cells("id"), table.cells("bidder")
    pairs = dict.fromkeys((bidders[row], cells[row]) for row in rows if bidders[row] and cells[row])
    if len({bid_id for _, bid_id in pairs}) == len(pairs):
        return False
    lowest: dict[str, str] = {}
    for bidder, bid_id in pairs:
        lowest[bidder] = min(lowest.get(bidder, bid_id), bid_id)
    all_start_alike = len(set(lowest.values())) == 1 and len(pairs) > len(lowest)
    return all_start_alike or table.names[table.parts["id"]].split()[0] in words.PACKAGE


def _gather(table: Table, rows: list[int], ids: Sequence[str | None]) -> Iterable[list[int]]:
    bids: dict[str | int, list[int]] = defaultdict(list)
    bidders, prices = table.cells("bidder"), table.cells("price")
    current: list[int] = []
    for row in rows:
        if (bid_id := ids[row]) is not None:
            current = bids[bid_id]
        elif not (
            current
            and table.numbers[row] == table.numbers[current[-1]] + 1
            and bidders[row] in ("", bidders[current[0]])
            and prices[row] in ("", prices[current[0]])
        ):
            if "id" in table.parts:
                table.fault(row, "id", "the row has no bid id, and does not continue the bid above it")
                continue
            current = bids[row]
        current.append(row)
    return bids.values()


def _price(table: Table, prices: Amounts, row: int) -> Decimal:
    try:
        return prices.value(row)
    except ValueError as error:
        table.fault(row, "price", f"the price {error}")
        return ZERO


def _one_price(table: Table, prices: Amounts, members: list[int]) -> Decimal:
    cells = table.cells("price")
    first, *others = [row for row in members if cells[row]] or members[:1]
    price = _price(table, prices, first)
    for row in others:
        if cells[row] != cells[first] and _price(table, prices, row) != price:
            _contradiction(
                table, "price", first, row, "give the price of the whole bid, once or on every row"
            )
            break
    return price


def _one_bidder(table: Table, members: list[int]) -> str | None:
    cells = table.cells("bidder")
    first, *others = [row for row in members if cells[row]] or members[:1]
    for row in others:
        if cells[row] != cells[first]:
            _contradiction(table, "bidder", first, row, "give each bid an id of its own")
            break
    return table.name(first, "bidder")


def _contradiction(table: Table, part: str, first: int, second: int, advice: str) -> None:
    cells, bid = table.cells(part), table.cells("id")[first]
    message = (
        f"{f'bid {quoted(bid)}' if bid else 'the bid'} has two {part}s: {quoted(cells[first])} at "
        f"{table.locate(first)} and {quoted(cells[second])} at {table.locate(second)}; {advice}"
    )
    table.fault(second, part, message)


def _groups(table: Table, rows: list[int]) -> list[str]:
    cells = filter(None, (table.name(row, "xor_groups") for row in rows))
    names = (name for cell in cells for name in _GROUP_SEPARATOR.split(cell.strip("[]{}")))
    return [name for name in names if name.casefold() not in _NO_GROUP]
