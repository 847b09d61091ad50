"""What is valid in an auction, but unlikely to be meant."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from operator import mul
from typing import Any

from bidpack.model.bid import Bid, Cover, Direction, FullBid, Item, ZeroPrices
from bidpack.model.bidder import Bidder
from bidpack.model.criterion import Criterion
from bidpack.model.errors import MAX_PROBLEMS, quoted
from bidpack.model.fields import FieldChecker
from bidpack.model.money import ZERO, exactly, format_amount, percent_of
from bidpack.model.notice import Notice
from bidpack.model.odd_prices import OddPrice, odd_prices
from bidpack.model.rule import in_a_list

BID_WARNINGS = ("zero_bid", "oversized_bid", "odd_price")
"""The codes that `bid_warnings` gives."""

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
            remedy = f"did you mean {quoted(twin)}? If they are different bidders, list both as bidders"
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
    items: Sequence[Item], bids: Sequence[Bid], direction: Direction, cover: Cover, zero_prices: ZeroPrices
) -> Iterator[Notice]:
    """Of bids that can never win, though their bidders may think so, and of prices that look like slips."""
    if direction == "buy" and zero_prices == "ignore" and (free := [bid.id for bid in bids if not bid.price]):
        message = f"A bid of 0 never wins, since it usually means no bid. This applies to {_named(free)}."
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
    odd = odd_prices(bids)
    yield from (Notice(code="odd_price", message=_out_of_line(one)) for one in odd[:_MAX_NAMED])
    if len(odd) > _MAX_NAMED:
        others = _named(one.bid.id for one in odd[_MAX_NAMED:])
        yield Notice(code="odd_price", message=f"The prices of these bids are far out of line too: {others}.")


def _out_of_line(odd: OddPrice) -> str:
    factor = float(f"{max(odd.ratio, 1 / odd.ratio):.2g}")
    times = f"about {factor:,.0f} times" if factor <= 10**9 else "over a billion times"
    return (
        f"The price of bid {quoted(odd.bid.id)}, {format_amount(odd.bid.price)}, is {times} "
        f"{'higher' if odd.ratio > 1 else 'lower'} than other bids on the same items. It was used as "
        "written; check its digits and its unit."
    )


def dropped_bid_warnings(
    items: Sequence[Item],
    bids: Sequence[Bid],
    bidders: Sequence[Bidder],
    criteria: Sequence[Criterion],
    direction: Direction,
) -> Iterator[Notice]:
    """A bid is held against its reserves at its own price, before its bidder's terms and the criteria."""
    weights = {criterion.name: criterion.weight for criterion in criteria if criterion.weight}
    favoured = {bid.bidder: Bidder(bid.bidder) for bid in bids} if weights else {}
    favoured |= {one.id: one for one in bidders if one.discounts or one.adjust_percent or weights}
    reserves = {item.id: item.reserve for item in items if not item.required} if favoured else {}
    if not reserves:
        return
    theirs = [bid for bid in bids if bid.bidder in favoured]
    sign, lots, dropped = 1 if direction == "sell" else -1, set(reserves), []
    with exactly():
        most_spend: dict[str, Decimal] = defaultdict(Decimal)
        for bid in theirs:
            most_spend[bid.bidder] += bid.price * bid.max_quantity
        factors = {name: _best_factor(favoured[name], spend, direction) for name, spend in most_spend.items()}
        for bid in theirs:
            if bid.price and lots.issuperset(bid.items):
                limit = sum(map(mul, map(reserves.__getitem__, bid.items), bid.units))
                values = dict((*favoured[bid.bidder].values, *bid.values))
                penalty = sum(bid.units) * sum(
                    weight * values.get(name, 0) for name, weight in weights.items()
                )
                if sign * bid.price < sign * limit <= sign * bid.price * factors[bid.bidder] - penalty:
                    dropped.append(bid.id)
    if dropped:
        worse, remedy = ("below", "lower") if direction == "sell" else ("above", "raise")
        message = (
            f"These bids never win, because their prices are {worse} the reserves of their items, although "
            f"discounts, adjustments or criteria could make up the difference: {_named(dropped)}. To let "
            f"them take part, {remedy} those reserves, or set reserves_are to 'alternatives'."
        )
        yield Notice(code="dropped_by_reserve", message=message)


def _best_factor(bidder: Bidder, most_spend: Decimal, direction: Direction) -> Decimal:
    """What its prices count for at best. Call it in an exact context."""
    if direction == "sell":
        return percent_of(Decimal(1), 100 + max(bidder.adjust_percent, ZERO))
    reached = (step.percent for step in bidder.discounts if step.min_spend <= most_spend)
    discounted = percent_of(Decimal(1), 100 - max(reached, default=ZERO))
    return percent_of(discounted, 100 + min(bidder.adjust_percent, ZERO))


def _named(names: Iterable[str]) -> str:
    return in_a_list([quoted(name) for name in names], _MAX_NAMED)
