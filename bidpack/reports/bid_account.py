"""What a result shows of one bid: whether it won, and which winners stand in its way."""

from decimal import Decimal

from bidpack.certificate.ground_set import GroundSet
from bidpack.formats.wording import counted, money_writer
from bidpack.model.auction import Auction
from bidpack.model.award import is_acceptable, reserves_of
from bidpack.model.bid import Bid
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.explanation import BidAccount, ItemPrices, Outcome, Rival
from bidpack.model.money import ZERO, difference, total
from bidpack.model.result import Result


def position_of(auction: Auction, bid_id: str) -> int:
    ids = [bid.id for bid in auction.bids]
    if bid_id not in ids:
        raise InputError([Problem("bid", f"no bid has the id {quoted(bid_id)}{suggestion(bid_id, ids)}")])
    return ids.index(bid_id)


def bid_account(auction: Auction, result: Result, bid_id: str) -> BidAccount:
    """`result` must be this auction's. Raises InputError if it has no allocation, or for an unknown bid."""
    if not result.has_allocation:
        raise InputError([Problem("", f"the result is {result.status}, so no bid has won or lost")])
    return _Account(auction, result, position_of(auction, bid_id)).written()


class _Account:
    def __init__(self, auction: Auction, result: Result, position: int) -> None:
        self._auction, self._result, self._position = auction, result, position
        self._bid = bid = auction.bids[position]
        self._items = {item.id: item for item in auction.items}
        won = {winner.bid for winner in result.winners}
        self._winning = {other.id: at for at, other in enumerate(auction.bids) if other.id in won}
        self._write = money_writer(result, bid.price, grouped=True)
        self._rivals = self._find_rivals()

    def written(self) -> BidAccount:
        bid, result = self._bid, self._result
        outcome, reason = self._own_outcome() or self._outcome_among_rivals()
        is_free_supply = not bid.price and outcome != "won" and result.direction == "buy"
        return BidAccount(
            bid=bid.id,
            bidder=bid.bidder,
            price=bid.price,
            outcome=outcome,
            reason=reason,
            can_win=self._scarce_item() is None and not is_free_supply,
            rivals=self._rivals,
            binding_rules=[rule.name for rule in result.rules if rule.binding],
            item_prices=self._item_prices() if result.version == 1 else None,
        )

    def _find_rivals(self) -> list[Rival]:
        bid, rivals = self._bid, []
        wanted = set(bid.items)
        for winner in self._result.winners:
            shared = {item: units for item, units in winner.units.items() if item in wanted}
            is_alternative = self._excludes(self._auction.bids[self._winning[winner.bid]])
            if winner.bid != bid.id and (shared or is_alternative):
                rivals.append(
                    Rival(
                        bid=winner.bid,
                        bidder=winner.bidder,
                        price=winner.price,
                        quantity=winner.quantity,
                        units=shared,
                        has_other_items=len(shared) < len(winner.items),
                        is_alternative=is_alternative,
                    )
                )
        return rivals

    def _excludes(self, other: Bid) -> bool:
        if other.bidder != self._bid.bidder:
            return False
        return self._auction.language == "xor" or not set(other.xor_groups).isdisjoint(self._bid.xor_groups)

    def _own_outcome(self) -> tuple[Outcome, str] | None:
        """That it won, or a cause that lies in the bid itself."""
        bid, write = self._bid, self._write
        for winner in self._result.winners:
            if winner.bid == bid.id and winner.quantity != 1:
                how_much = f"is won {winner.quantity:,} times"
                if bid.step != 1:
                    how_much = f"wins {winner.quantity:,} {self._items[bid.items[0]].unit or 'units'}"
                return "won", f"It {how_much}, for {write(winner.total)}."
        if bid.id in self._winning:
            return "won", "It wins all that it bid for."
        if not bid.price and self._auction.zero_prices == "ignore":
            return "zero", "A bid of 0 never wins."
        reserves, is_sale = reserves_of(bid, self._items), self._auction.direction == "sell"
        if reserves is not None and not is_acceptable(bid, self._items, self._auction):
            distance, side = difference(bid.price, reserves).copy_abs(), "below" if is_sale else "above"
            return "reserve", f"It is {write(distance)} {side} its reserves, which are {write(reserves)}."
        if scarce := self._scarce_item():
            return "oversized", f"It needs more units of {quoted(scarce)} than there are."
        return None

    def _scarce_item(self) -> str | None:
        bid = self._bid
        if self._auction.cover == "exact":
            for item, units in zip(bid.items, bid.units, strict=True):
                if units * bid.min_quantity > self._items[item].quantity:
                    return item
        return None

    def _outcome_among_rivals(self) -> tuple[Outcome, str]:
        either_or = "Its bidder wins with another bid, and only one of the two may win."
        if self._result.version == 1:
            is_only_cause = self._rivals and not any(rival.units for rival in self._rivals)
            return ("xor", f"{either_or} {self._swap()}") if is_only_cause else self._outcome_in_packing()
        # Here a swap may break a rule or leave a lot short, so none is priced.
        if any(rival.is_alternative for rival in self._rivals):
            return "xor", either_or
        if self._result.objective == self._result.bound:
            reason = "No allocation that takes it has a better total."
            return "displaced", f"{reason} Bids are judged together, so its price alone does not decide."
        reason = "The best allocation that was found does without it."
        return "displaced", f"{reason} That allocation is not proven best, so a better one may take it."

    def _outcome_in_packing(self) -> tuple[Outcome, str]:
        bid, rivals, write = self._bid, self._rivals, self._write
        if not rivals:
            return "displaced", f"No winning bid stands in its way. {self._swap()}"
        first = rivals[0]
        if len(rivals) == 1 and len(first.units) == len(bid.items) and not first.has_other_items:
            if first.price > bid.price:
                margin = write(difference(first.price, bid.price))
                return "outbid", f"Another bid offers {margin} more for the same items."
            if first.price == bid.price and self._winning[first.bid] < self._position:
                return "tie", "An earlier bid offers the same price for the same items, and has priority."
        worth = write(total(rival.price for rival in rivals))
        return (
            "displaced",
            f"It collides with {counted(len(rivals), 'winning bid')} worth {worth}. {self._swap()}",
        )

    def _swap(self) -> str:
        """What taking it in place of its rivals would change, in a sale of single units."""

        def surplus(bid: Bid) -> Decimal:
            return difference(bid.price, reserves_of(bid, self._items) or ZERO)

        displaced = (self._auction.bids[self._winning[rival.bid]] for rival in self._rivals)
        gain = difference(surplus(self._bid), total(map(surplus, displaced)))
        amount = self._write(gain.copy_abs())
        if gain < 0:
            return f"Taking it instead would lower the total by {amount}, before other bids fill any gap."
        if gain > 0:
            return (
                f"Taking it instead would raise the total by {amount}; the search ended before it found that."
            )
        return "Taking it instead would give the same total."

    def _item_prices(self) -> ItemPrices:
        bid, duals = self._bid, self._result.certificate.prices
        elements = GroundSet(self._auction).bundles[self._position]
        in_all = total(duals[element] for element in elements)
        return ItemPrices(
            items={item: duals[item] for item in bid.items},
            xor=total(duals[element] for element in elements[len(bid.items) :]),
            total=in_all,
            shortfall=max(difference(in_all, bid.price), ZERO),
        )
