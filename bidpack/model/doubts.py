"""What is valid in an auction, but unlikely to be meant."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from bidpack.model.bid import Bid, Cover, Direction, FullBid, Item
from bidpack.model.bidder import Bidder
from bidpack.model.errors import MAX_PROBLEMS, quoted
from bidpack.model.fields import FieldChecker
from bidpack.model.notice import Notice
from bidpack.model.rule import in_a_list

_MAX_NAMED = 10
_MAX_COMPARED = 2000
# What tells "Carrier 1" from "Carrier 2", and "Team A" from "Team B".
_SERIAL = re.compile(r"\d+|(?<![^\W_])[^\W_]{1,2}$")


def check_listed_bidders(
    fields: FieldChecker, listed: Collection[tuple[Any, Bidder]], bids: Sequence[Bid]
) -> list[Notice]:
    """A bidder may be listed and not bid. But terms under a misspelt name would change the winners."""
    bidding = {bid.bidder for bid in bids}
    unlisted = sorted(bidding - {bidder.id for _, bidder in listed})
    absent = [(place, bidder.id) for place, bidder in listed if bidder.id not in bidding]
    for place, name in absent[:MAX_PROBLEMS]:
        if twin := _misspelling(name, unlisted[:_MAX_COMPARED]):
            remedy = f"did you mean {quoted(twin)}? If they are two, list both as bidders"
            fields.fault_at(place, "id", f"no bid is by {quoted(name)}; {remedy}")
    if not absent:
        return []
    names = _named(name for _, name in absent)
    return [Notice(code="no_bids", message=f"These bidders are listed, but have no bid: {names}.")]


def _misspelling(name: str, others: Iterable[str]) -> str | None:
    serial = _SERIAL.findall(name.casefold())
    alike = {other.casefold(): other for other in others if _SERIAL.findall(other.casefold()) == serial}
    return next((alike[key] for key in get_close_matches(name.casefold(), alike, n=1, cutoff=0.85)), None)


def bid_warnings(
    items: Sequence[Item], bids: Sequence[Bid], direction: Direction, cover: Cover
) -> Iterator[Notice]:
    """Of bids that can never win, though their bidders may think so."""
    if direction == "buy" and (free := [bid.id for bid in bids if not bid.price]):
        message = f"A bid of 0 never wins, since it usually means no bid. That holds for {_named(free)}."
        yield Notice(code="zero_bid", message=message)
    if cover == "exact" and (sized := [bid for bid in bids if type(bid) is FullBid]):
        quantity = {item.id: item.quantity for item in items}
        if oversized := [
            bid.id
            for bid in sized
            if any(
                n * bid.min_quantity > quantity[item] for item, n in zip(bid.items, bid.units, strict=True)
            )
        ]:
            message = f"These bids need more units than there are, and never win: {_named(oversized)}."
            yield Notice(code="oversized_bid", message=f"{message} An item's quantity is 1 unless given.")


def _named(names: Iterable[str]) -> str:
    return in_a_list([quoted(name) for name in names], _MAX_NAMED)
