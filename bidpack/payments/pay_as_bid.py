"""Each winner pays what it bid."""

from collections import defaultdict
from collections.abc import Iterable

from bidpack.auction import Auction
from bidpack.money import total
from bidpack.payments.model import BidderPayment, Payments


def winning_bids_by_bidder(auction: Auction, winners: Iterable[int]) -> dict[str, list[int]]:
    won: dict[str, list[int]] = defaultdict(list)
    for position in winners:
        won[auction.bids[position].bidder].append(position)
    return dict(won)


def pay_as_bid(auction: Auction, winners: Iterable[int]) -> Payments:
    totals = {
        bidder: total(auction.bids[position].price for position in positions)
        for bidder, positions in winning_bids_by_bidder(auction, winners).items()
    }
    return Payments(
        rule="pay_as_bid",
        exact=True,
        total=total(totals.values()),
        bidders=[
            BidderPayment(bidder=name, bid_total=amount, payment=amount) for name, amount in totals.items()
        ],
    )
