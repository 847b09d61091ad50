"""Seeded tenders, covers and sales of many units, for benchmarks that need no files."""

import random
from collections.abc import Callable
from math import dist

from bidpack import Auction


def _freight(rng: random.Random, lanes: int) -> Auction:
    """Carriers bid rates near their depots, and packages of those lanes. Terms and rules tie it together."""
    places = [(rng.random(), rng.random()) for _ in range(lanes)]
    loads, rates = [rng.randint(10, 200) for _ in places], [rng.randint(400, 2400) for _ in places]
    carriers, budget = 15 + lanes // 20, sum(load * rate for load, rate in zip(loads, rates, strict=True))
    bidders, bids = [], []
    for carrier in range(carriers):
        name, depot, level = f"carrier {carrier}", (rng.random(), rng.random()), rng.uniform(0.85, 1.05)
        tiers = [{"min_spend": step * budget // carriers, "percent": step} for step in (2, 4)]
        bidders.append({"id": name, "fixed_cost": budget // 1000, "discounts": tiers * (carrier % 2)})
        near = sorted(range(lanes), key=lambda lane: dist(places[lane], depot) + rng.random() / 2)
        asked = {lane: rates[lane] * level * rng.uniform(0.85, 1.2) for lane in near[: lanes // 5 + 1]}
        for lane, rate in asked.items():
            capacity = max(1, int(loads[lane] * rng.choice((0.3, 0.6, 1, 1))))
            bids.append({"bidder": name, "items": [lane], "price": f"{rate:.2f}", "max_quantity": capacity})
        for _ in range(len(asked) // 5):
            package = {lane: max(1, loads[lane] // 2) for lane in rng.sample(list(asked), rng.randint(2, 4))}
            price = rng.uniform(0.88, 0.98) * sum(asked[lane] * units for lane, units in package.items())
            items = {str(lane): units for lane, units in package.items()}
            bids.append({"bidder": name, "items": items, "price": f"{price:.2f}"})
    return Auction(
        bids,
        direction="buy",
        items=[{"id": lane, "quantity": loads[lane], "reserve": rates[lane] * 2} for lane in range(lanes)],
        bidders=bidders,
        rules=[
            {"name": "few carriers", "limit": "winners", "max": carriers // 3},
            {"name": "none too large", "limit": "units", "per": "bidder", "max": "25%"},
            {"name": "worth a contract", "limit": "spend", "per": "bidder", "min": budget // carriers},
        ],
    )


def _spectrum(rng: random.Random, packages: int) -> Auction:
    """Ten bidders, each with that many exclusive packages of blocks in 24 kinds of lot."""
    supply, worth = [rng.randint(4, 9) for _ in range(24)], [rng.randint(500, 5000) for _ in range(24)]
    bids = []
    for bidder in range(10):
        tastes = [rng.uniform(0.7, 1.3) for _ in supply]
        for _ in range(packages):
            reach = rng.uniform(0.2, 0.9)
            blocks = {lot: rng.randint(1, 3) for lot in range(24) if rng.random() < reach} or {0: 1}
            value = sum(worth[lot] * tastes[lot] * count**0.9 for lot, count in blocks.items())
            items, price = {str(lot): count for lot, count in blocks.items()}, int(value * (1 + reach / 4))
            bids.append({"bidder": f"operator {bidder}", "items": items, "price": 1000 * price})
    lots = [{"id": lot, "quantity": count, "reserve": 200 * worth[lot]} for lot, count in enumerate(supply)]
    return Auction(bids, items=lots, language="xor")


def _cover(rng: random.Random, bids: int) -> Auction:
    """Every item at least once, from bids on about 2% of them."""
    items = max(bids // 10, 10)
    bundles = [rng.sample(range(items), rng.randint(2, max(items // 25, 4))) for _ in range(bids)]
    offers = [{"items": bundle, "price": rng.randint(1, 100)} for bundle in bundles]
    return Auction(offers, direction="buy", cover="at_least")


def _partition(rng: random.Random, bids: int) -> Auction:
    """Every item exactly once, from tours of items that follow closely. Some tours make a whole schedule."""
    items, tours = max(bids // 40, 12), []
    order = sorted(range(items), key=lambda item: item + rng.uniform(0, 12))
    while order:
        length = rng.randint(2, 6)
        tours.append(order[:length])
        del order[:length]
    while len(tours) < bids:
        start = rng.randrange(items)
        tours.append([(start + step) % items for step in rng.sample(range(12), rng.randint(2, 6))])
    rng.shuffle(tours)
    offers = [{"items": tour, "price": 200 + int(len(tour) * rng.uniform(80, 140))} for tour in tours]
    return Auction(offers, direction="buy")


def _knapsack(rng: random.Random, bids: int) -> Auction:
    """Ten goods, of which a quarter of the demand is for sale. Prices follow the units."""
    wanted = [{f"good {good}": rng.randint(1, 1000) for good in range(10)} for _ in range(bids)]
    offers = [{"items": units, "price": sum(units.values()) // 10 + rng.randint(0, 500)} for units in wanted]
    goods = [{"id": good, "quantity": sum(units[good] for units in wanted) // 4} for good in wanted[0]]
    return Auction(offers, items=goods)


GENERAL_KINDS: dict[str, Callable[[random.Random, int], Auction]] = {
    "freight": _freight,
    "spectrum": _spectrum,
    "cover": _cover,
    "partition": _partition,
    "knapsack": _knapsack,
}


def generate_general(kind: str, size: int, seed: int = 0) -> Auction:
    return GENERAL_KINDS[kind](random.Random(f"{kind} {size} {seed}"), size)
