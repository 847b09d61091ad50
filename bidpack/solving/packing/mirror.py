"""A purchase as a sale with the same best allocations, so that one solver serves both."""

from decimal import Decimal

from bidpack.model.auction import Auction
from bidpack.model.money import ZERO, exactly, total
from bidpack.solving.packing.item_shares import item_shares
from bidpack.solving.packing.scaled_auction import ScaledAuction


class Mirror:
    """Each bid of `sale` offers as much above its reserves as the supplier saves. A sale mirrors itself."""

    def __init__(self, auction: Auction) -> None:
        self.is_purchase = auction.direction == "buy"
        self.sale = auction
        if self.is_purchase:
            reserve_of = {item.id: item.reserve for item in auction.items}.__getitem__
            with exactly():
                prices = (
                    bid.price and 2 * total(map(reserve_of, bid.items)) - bid.price for bid in auction.bids
                )
                bids = tuple(
                    bid._replace(price=max(price, ZERO))
                    for bid, price in zip(auction.bids, prices, strict=True)
                )
            self.sale = auction.varied(direction="sell", bids=bids)

    def amount(self, in_sale: Decimal, reserve: Decimal) -> Decimal:
        """What an amount in the sale stands for, given the reserves of the items that it is about."""
        with exactly():
            return 2 * reserve - in_sale if self.is_purchase else in_sale

    def item_shares(self, scaled: ScaledAuction, winners: list[int]) -> dict[str, Decimal]:
        reserves = {item.id: item.reserve for item in self.sale.items}
        return {
            item: self.amount(share, reserves[item]) for item, share in item_shares(scaled, winners).items()
        }
