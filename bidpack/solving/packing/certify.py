"""The evidence that the elements' duals give for an allocation."""

from collections.abc import Sequence
from decimal import Decimal

from bidpack.certificate.ground_set import GroundSet
from bidpack.certificate.local_maximizer import local_maximizer
from bidpack.certificate.program import program_of
from bidpack.model.auction import Auction
from bidpack.model.certificate import Block, row_name
from bidpack.solving.decision import DualEvidence


def dual_evidence(auction: Auction, winners: Sequence[int], duals: Sequence[Decimal]) -> DualEvidence:
    """`duals` are for the items, and then the exclusions."""
    if auction.version == 1:
        ground = GroundSet(auction)
        named = dict(zip(ground.reserves, duals, strict=True))
        bound = ground.price_bound(named)
        blocks = _partition(auction, winners)
        return DualEvidence(named, bound, ground.round_down(bound), blocks, local_maximizer(ground, winners))
    named = {row: dual for row, dual in zip(element_rows(auction), duals, strict=True) if dual}
    program = program_of(auction)
    bound = program.price_bound(named)
    return DualEvidence(named, bound, program.round_bound(bound), [], None)


def element_rows(auction: Auction) -> list[str]:
    """The program's row for each item, and then each exclusion."""
    rows = [row_name(("item", item.id)) for item in auction.items]
    return rows + [row_name(("xor", bidder, group)) for bidder, group, _ in auction.exclusions]


def _partition(auction: Auction, winners: Sequence[int]) -> list[Block]:
    bids = [auction.bids[position] for position in winners]
    sold = {item for bid in bids for item in bid.items}
    return [Block(items=list(bid.items), bid=bid.id, weight=bid.price) for bid in bids] + [
        Block(items=[item.id], bid=None, weight=item.reserve) for item in auction.items if item.id not in sold
    ]
