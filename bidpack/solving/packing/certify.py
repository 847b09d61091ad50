"""Write the certificate for an allocation."""

from collections.abc import Sequence
from decimal import Decimal

from bidpack.certificate.canonical import auction_sha256
from bidpack.certificate.ground_set import GroundSet
from bidpack.certificate.local_maximizer import local_maximizer
from bidpack.model.auction import Auction
from bidpack.model.certificate import Block, Certificate, Proof
from bidpack.model.money import total


def certify(
    auction: Auction, winners: Sequence[int], prices: Sequence[Decimal], bound: Decimal, proven: bool
) -> tuple[Certificate, Decimal]:
    """The certificate and the upper bound, from winning positions, element prices and the solver's claims."""
    ground = GroundSet(auction)
    blocks = _partition(auction, winners)
    named_prices = dict(zip(ground.reserves, prices, strict=True))
    price_bound = ground.price_bound(named_prices)
    priced = ground.round_down(price_bound)
    upper_bound = min(priced, bound)
    proof: Proof = "none"
    if proven or upper_bound == total(block.weight for block in blocks):
        proof = "search" if bound < priced else "prices"
    certificate = Certificate(
        version=1,
        auction_sha256=auction_sha256(auction),
        partition=blocks,
        local_maximizer=local_maximizer(ground, winners),
        prices=named_prices,
        price_bound=price_bound,
        search_bound=bound if bound < priced else None,
        proof=proof,
    )
    return certificate, upper_bound


def _partition(auction: Auction, winners: Sequence[int]) -> list[Block]:
    bids = [auction.bids[position] for position in winners]
    sold = {item for bid in bids for item in bid.items}
    return [Block(items=list(bid.items), bid=bid.id, weight=bid.price) for bid in bids] + [
        Block(items=[item.id], bid=None, weight=item.reserve) for item in auction.items if item.id not in sold
    ]
