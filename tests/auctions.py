"""Small random auctions, and their answers by brute force."""

import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from bidpack import Auction

HARBOUR = Path(__file__).parent.parent / "examples" / "harbour.json"

PRICES = {
    "ties": lambda rng: Decimal(rng.randint(0, 6)),
    "cents": lambda rng: Decimal(rng.randint(1, 10**5)) / 100,
    "wide": lambda rng: Decimal(rng.randint(1, 10)).scaleb(rng.randint(-4, 11)),
    "near": lambda rng: Decimal(10**12) - Decimal(rng.randint(0, 9)).scaleb(-4),
}


def auction_of(*bids, **rest):
    """From (bidder, items, price), with one letter an item."""
    return Auction(
        [{"bidder": who, "items": list(items), "price": price} for who, items, price in bids], **rest
    )


def random_auction(seed, prices="cents", most_items=8, most_bids=14, bidders=5):
    rng, price = random.Random(f"{prices} {seed}"), PRICES[prices]
    names = [f"i{n}" for n in range(rng.randint(2, most_items))]
    reserves = rng.random() < 0.4
    items = [
        {"id": name, "reserve": price(rng) // 4 if reserves and rng.random() < 0.6 else 0} for name in names
    ]
    bids = [
        {
            "bidder": f"b{rng.randrange(bidders)}",
            "items": rng.sample(names, rng.randint(1, min(4, len(names)))),
            "price": price(rng),
            "xor_groups": [group for group in "gh" if rng.random() < 0.3],
        }
        for _ in range(rng.randint(most_bids // 3, most_bids))
    ]
    return Auction(bids, items=items, language=rng.choice(["or", "or", "xor"]))


def clash(auction, first, second):
    exclusive = auction.language == "xor" or set(first.xor_groups) & set(second.xor_groups)
    return set(first.items) & set(second.items) or (first.bidder == second.bidder and exclusive)


def allocations(auction):
    """Every feasible tuple of bids, straight from the rules."""
    found = [()]
    for bid in auction.bids:
        found += [
            (*others, bid) for others in found if not any(clash(auction, bid, other) for other in others)
        ]
    return found


def objective_of(auction, bids):
    sold = {item for bid in bids for item in bid.items}
    unsold = sum(Fraction(item.reserve) for item in auction.items if item.id not in sold)
    return unsold + sum(Fraction(bid.price) for bid in bids)


def optimum(auction):
    return max(objective_of(auction, bids) for bids in allocations(auction))
