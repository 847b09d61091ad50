"""The checks on a certificate of version 1, which speaks of a partition and of duals on its elements."""

from collections import Counter

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.faults import Faults, differs
from bidpack.certificate.ground_set import GroundSet
from bidpack.certificate.local_maximizer import local_maximizer
from bidpack.model.errors import quoted
from bidpack.model.money import total
from bidpack.model.result import Result


def partition_faults(ground: GroundSet, winners: list[int], result: Result, deadline: Deadline) -> Faults:
    """For winners that are known to be right. Only its last check can raise OutOfTimeError."""
    certificate = result.certificate
    sold = [(winner.bid, tuple(sorted(winner.items)), winner.price) for winner in result.winners]
    blocks = Counter(sold + [(None, (item,), ground.reserves[item]) for item in result.unsold])
    if blocks != Counter((b.bid, tuple(sorted(b.items)), b.weight) for b in certificate.partition):
        yield "the certificate's partition is not the winners and the unsold items, each once at its weight"
    if certificate.prices.keys() != ground.reserves.keys():
        yield "the certificate does not price exactly the auction's items and XOR elements"
    elif any(price < 0 for price in certificate.prices.values()):
        yield "the certificate has a negative price"
    else:
        yield from differs("price_bound", certificate.price_bound, ground.price_bound(certificate.prices))
    if result.stats.tie_break in (None, "earliest"):
        yield from _tie_faults(ground, winners)
    stated = certificate.local_maximizer
    if stated != local_maximizer(ground, winners, bounded=bool(stated and stated.skipped), deadline=deadline):
        yield "local_maximizer misreports where the condition holds"


def _tie_faults(ground: GroundSet, winners: list[int]) -> Faults:
    bids, has_reserves = ground.auction.bids, any(ground.reserves.values())
    holder = {element: winner for winner in winners for element in ground.bundles[winner]}
    for position, bid in enumerate(bids):
        rival = holder.get(bid.items[0])
        if rival is None:
            meets = has_reserves and 0 < bid.price == total(map(ground.reserves.__getitem__, bid.items))
        else:
            meets = (
                position < rival and bid.price == bids[rival].price and {*bid.items} == {*bids[rival].items}
            )
        if meets and all(holder.get(element, rival) == rival for element in ground.bundles[position]):
            equal = (
                "the reserves of its unsold items"
                if rival is None
                else f"the later bid {quoted(bids[rival].id)}"
            )
            yield f"bid {quoted(bid.id)} should win: it equals {equal}"
