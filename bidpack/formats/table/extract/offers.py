"""From rows to batches of bids, in the layouts with a bid a row and with an item a row."""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import accumulate, chain, compress, count, groupby
from operator import itemgetter, ne, not_
from typing import NamedTuple

from bidpack.formats.batch import Batch
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import Amounts, is_amount
from bidpack.formats.table.plan import Bundles
from bidpack.formats.table.table import Table
from bidpack.model.errors import quoted
from bidpack.model.money import ZERO

_GROUP_SEPARATOR = re.compile(r"[;,|\n]")
_ADVICE = {
    "price": "give the price of the whole bid, once or on every row",
    "bidder": "give each bid an id of its own",
}
_NO_GROUP = (words.NO - {"0", "n", "."}) | {"or"}


class LongBids(NamedTuple):
    batch: Batch
    members: Iterator[list[int]]
    """The rows of each bid."""
    unpriced: list[int]


def row_bids(table: Table, rows: list[int], bundles: Bundles, prices: Amounts) -> Batch:
    """One bid a row."""
    ids, bidders, groups = (table.texts(part, rows) for part in ("id", "bidder", "xor_groups"))
    amounts = [_price(table, prices, row) for row in rows]
    items = list(map(bundles.__getitem__, rows))
    return Batch(
        rows, items, amounts, _distinct_ids(table, ids, bidders), bidders, list(map(cache(_groups), groups))
    )


def long_bids(
    table: Table, rows: list[int], bundles: Bundles, prices: Amounts, declined: Container[int]
) -> LongBids:
    """The rows under one id are one bid. Its bidder and price may repeat or stand once.

    A bid whose price is in a `declined` row is none.
    """
    bidders = list(map(table.cells("bidder").__getitem__, rows))
    order, keys = _gather(table, rows, _distinct_ids(table, table.texts("id", rows), bidders))
    starts = list(_changes(keys))
    spans = list(map(slice, starts, [*starts[1:], len(keys)]))
    priced, named = (_agreed(table, part, order, starts, prices) for part in ("price", "bidder"))
    unpriced = []
    if not all(made := [row not in declined for row in priced]):
        unpriced = sorted(row for span in compress(spans, map(not_, made)) for row in order[span])
        starts, priced, named = (list(compress(column, made)) for column in (starts, priced, named))
        spans = list(compress(spans, made))
    listed, groups = list(map(bundles.__getitem__, order)), table.texts("xor_groups", order)
    batch = Batch(
        [order[start] for start in starts],
        [tuple(chain.from_iterable(listed[span])) for span in spans],
        [_price(table, prices, row) for row in priced],
        [key if isinstance(key, str) else None for key in map(keys.__getitem__, starts)],
        table.texts("bidder", named),
        [_groups(";".join(groups[span])) for span in spans] if any(groups) else None,
    )
    return LongBids(batch, map(order.__getitem__, spans), unpriced)


def _changes(values: Sequence[object]) -> Iterator[int]:
    """Where each run of equal values starts."""
    return compress(count(), map(ne, values, chain([None], values)))


def _distinct_ids(table: Table, ids: list[str], bidders: list[str]) -> list[str]:
    """Where every bidder numbers its own bids, an id begins with its bidder."""
    if not _ids_are_per_bidder(table, ids, bidders):
        return ids
    table.context.note(
        "Several bidders use the same bid ids, so each bidder's name was put in front of its ids."
    )
    owners: Iterator[str] = accumulate(bidders, lambda above, bidder: bidder or above)
    return [bid_id and f"{bidder}/{bid_id}" for bidder, bid_id in zip(owners, ids, strict=True)]


def _ids_are_per_bidder(table: Table, ids: list[str], bidders: list[str]) -> bool:
    pairs = list(filter(all, map(itemgetter(0), groupby(zip(bidders, ids, strict=True)))))
    distinct = len({bid_id for _, bid_id in pairs})
    if distinct == len(pairs) or distinct == len(set(pairs)):
        return False
    lowest: dict[str, str] = {}
    for bidder, bid_id in pairs:
        lowest[bidder] = min(lowest.get(bidder, bid_id), bid_id)
    all_start_alike = len(set(lowest.values())) == 1 and len(set(pairs)) > len(lowest)
    return all_start_alike or table.names[table.parts["id"]].partition(" ")[0] in words.PACKAGE


def _gather(table: Table, rows: list[int], ids: list[str]) -> tuple[list[int], Sequence[str | int]]:
    """The rows with each bid's together, and each one's bid: an id, or the position of its first row."""
    keys = ids if all(ids) else list(_continued(table, rows, ids))
    runs = list(map(keys.__getitem__, _changes(keys)))
    if len(runs) == len(set(runs)):
        return rows, keys
    rank = {key: position for position, key in enumerate(dict.fromkeys(runs))}
    order = sorted(range(len(rows)), key=lambda at: rank[keys[at]])
    return [rows[at] for at in order], [keys[at] for at in order]


def _continued(table: Table, rows: list[int], ids: list[str]) -> Iterator[str | int]:
    """A row with no id goes on from the one directly above, unless it has a bidder or price of its own."""
    bidders, prices, numbers = table.cells("bidder"), table.cells("price"), table.numbers
    key: str | int = -1
    first = above = -1
    for row, bid_id in zip(rows, ids, strict=True):
        if bid_id:
            key, first = bid_id, first if bid_id == key else row
        elif not (
            above >= 0
            and numbers[row] == numbers[above] + 1
            and bidders[row] in ("", bidders[first])
            and prices[row] in ("", prices[first])
        ):
            if "id" in table.parts:
                table.fault(
                    row, "id", "the row has no bid id, and does not continue the bid above it; give it an id"
                )
            key = first = row
        above = row
        yield key


def _agreed(table: Table, part: str, rows: list[int], starts: list[int], prices: Amounts) -> list[int]:
    """For each bid, the first row that gives a part. Its other rows may not say otherwise."""
    cells = table.cells(part)
    in_order = list(map(cells.__getitem__, rows))
    givers = [rows[start] for start in starts]
    changes = set(_changes(in_order)).difference(starts)
    for bid in sorted({bisect_right(starts, at) - 1 for at in changes if in_order[at]}):
        end = starts[bid + 1] if bid + 1 < len(starts) else None
        first, *others = (row for row in rows[starts[bid] : end] if cells[row])
        givers[bid] = first
        for row in others:
            if cells[row] != cells[first] and (part != "price" or _differ(table, prices, first, row)):
                _contradiction(table, part, first, row)
                break
    return givers


def _differ(table: Table, prices: Amounts, first: int, row: int) -> bool:
    """A cell that is no price is a fault of its own, not a second price."""
    try:
        price = prices.value(first)
    except ValueError:
        return False
    return _price(table, prices, row) != price and is_amount(table.cells("price")[row])


def _price(table: Table, prices: Amounts, row: int) -> Decimal:
    try:
        # Within one contract, a line may be a credit.
        return prices.value(row, signed=table.context.options.joins_lines)
    except ValueError as error:
        table.fault(row, "price", f"the price {error}")
        return ZERO


def _contradiction(table: Table, part: str, first: int, second: int) -> None:
    cells, bid = table.cells(part), table.cells("id")[first]
    message = (
        f"{f'bid {quoted(bid)}' if bid else 'the bid'} has two {part}s: {quoted(cells[first])} at "
        f"{table.locate(first)} and {quoted(cells[second])} at {table.locate(second)}; {_ADVICE[part]}"
    )
    table.fault(second, part, message)


def _groups(cell: str) -> tuple[str, ...]:
    names = (name.strip("[]{}'\" ") for name in _GROUP_SEPARATOR.split(cell))
    return tuple(dict.fromkeys(name for name in names if name.casefold() not in _NO_GROUP))
