"""What each winner's squared distance from VCG is divided by."""

from collections import defaultdict
from decimal import Decimal

from bidpack.model.award import Award
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.money import exactly
from bidpack.model.options import CoreWeights


def core_weights(award: Award, kind: CoreWeights) -> dict[str, Decimal]:
    """Raises InputError if one would be 0."""
    if kind == "equal":
        return dict.fromkeys(award.spends, Decimal(1))
    reserves = {item.id: item.reserve for item in award.auction.items}
    weights: dict[str, Decimal] = defaultdict(Decimal)
    with exactly():
        for bid, times in award.won:
            weights[bid.bidder] += times * sum(
                reserves[item] * n for item, n in zip(bid.items, bid.units, strict=True)
            )
    for bidder, weight in weights.items():
        if not weight:
            cause = (
                f"the units that bidder {quoted(bidder)} wins have no reserve, and these weights are worked "
                "out from reserves"
            )
            raise InputError(
                [
                    Problem(
                        "core_weights", f"{cause}; give every item a reserve, or use the core_weights 'equal'"
                    )
                ]
            )
    return dict(weights)
