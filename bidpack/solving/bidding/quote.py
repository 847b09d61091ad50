"""The price to win for a bid that has not been made."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from bidpack.certificate.exchanges import Exchanges
from bidpack.model.award import Award
from bidpack.model.bid import Bid, SimpleItem
from bidpack.model.binding import Binding
from bidpack.model.improvement import MinImprovement, in_auctioneers_favour
from bidpack.model.merit import bundle_key
from bidpack.model.money import ZERO
from bidpack.model.options import Options
from bidpack.solving.bidding.price_to_win import PriceSearch, PriceToWin
from bidpack.solving.bidding.provisional import Provisional
from bidpack.solving.explaining.repriced import step_of

ANY_PRICE = Decimal("Infinity")
"""A supplier's quote for lots that must be bought, and that no other bids can supply."""


def quote(
    provisional: Provisional,
    bid: Bid,
    improvement: MinImprovement,
    options: Options,
    should_stop: Callable[[], bool] | None = None,
) -> PriceToWin:
    """`bid` has the bidder, the bundle and all else but the price."""
    if provisional.award is None:
        return PriceToWin(None, is_exact=False)
    auction = provisional.award.auction
    step = step_of(auction, improvement.amount)
    bid = bid._replace(price=ZERO if auction.direction == "sell" else _too_dear(provisional, step))
    # An auction that does not list its items takes a bid on a new one.
    new_items = [
        SimpleItem(name, ZERO) for name in set(bid.items).difference(item.id for item in auction.items)
    ]
    extended = auction.varied(bids=(*auction.bids, bid), items=(*auction.items, *new_items))
    award, position = Award(extended, provisional.award.quantities), len(auction.bids)

    wanted, bundle = set(bid.items), bundle_key(bid)
    rivals = (other for other in auction.bids if other.items[0] in wanted and bundle_key(other) == bundle)
    search = PriceSearch(
        award, position, improvement, step, Binding(auction, improvement).price_to_beat(bid, rivals)
    )
    search.run(options, should_stop)
    if not search.is_settled:
        any(search.consider(quantities) for quantities in Exchanges(award).letting_in(position))
    price, is_exact = search.found()
    if provisional.gap_price and price is not None and 2 * price > bid.price:
        price = ANY_PRICE
    return PriceToWin(price, is_exact and provisional.is_exact)


def _too_dear(provisional: Provisional, step: Decimal) -> Decimal:
    """Where a supplier's search begins: a price that beats nothing, unless the bid fills a gap."""
    assert provisional.award
    award, auction = provisional.award, provisional.award.auction
    if provisional.gap_price:
        return in_auctioneers_favour(
            Fraction(provisional.gap_price) * Fraction(auction.finest_step) / 2, step, "buy"
        )
    amounts = [
        award.objective,
        *(bid.price for bid in auction.bids),
        *(item.reserve for item in auction.items),
    ]
    return Decimal(10 ** (max(0, *(amount.adjusted() for amount in amounts)) + 2))
