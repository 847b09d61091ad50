"""Seeded auctions of several structures, for benchmarks that need no files."""

import random
from collections.abc import Callable, Iterator
from itertools import islice
from math import isqrt
from typing import Any

from bidpack import Auction

Bids = Iterator[dict[str, Any]]


def _bid(items: Any, price: float, **rest: Any) -> dict[str, Any]:
    return {"items": [str(item) for item in items], "price": f"{price:.3f}", **rest}


def _uniform(rng: random.Random, items: int) -> Bids:
    """Three to seven random items, at a price that grows with their number."""
    while True:
        size = min(rng.randint(3, 7), items)
        yield _bid(rng.sample(range(items), size), size * rng.uniform(1, 100))


def _triples(rng: random.Random, items: int) -> Bids:
    """Three random items at a random price."""
    while True:
        yield _bid(rng.sample(range(items), 3), rng.uniform(1, 1000))


def _dense(rng: random.Random, items: int) -> Bids:
    """Bundles so large that most pairs of bids conflict, priced near a common value for each item."""
    values = [rng.uniform(50, 450) for _ in range(items)]
    while True:
        bundle = rng.sample(range(items), rng.randint(max(1, isqrt(items) // 2), 2 * isqrt(items)))
        yield _bid(bundle, sum(values[item] for item in bundle) * rng.uniform(0.9, 1.1))


def _plots(rng: random.Random, items: int) -> Bids:
    """Each bidder wants one of a few neighbouring patches of a square grid, and larger ones more."""
    side = isqrt(items)
    values = [rng.uniform(1, 100) for _ in range(side * side)]
    while True:
        bidder, centre = f"b{rng.getrandbits(48):x}", rng.randrange(side * side)
        size, taste = min(2 + int(rng.expovariate(1 / 9)), side * side // 2), rng.uniform(0.8, 1.2)
        for _ in range(rng.randint(1, 5)):
            patch = [centre]
            while len(patch) < size:
                row, column = divmod(rng.choice(patch), side)
                down, right = rng.choice([(0, 1), (1, 0), (0, -1), (-1, 0)])
                if (cell := (row + down) % side * side + (column + right) % side) not in patch:
                    patch.append(cell)
            price = taste * sum(values[cell] * rng.uniform(0.6, 1.4) for cell in patch) + size**1.2
            yield _bid(patch, price, bidder=bidder, xor_groups=["patch"])


def _slots(rng: random.Random, items: int) -> Bids:
    """Each bidder wants one pair of a take-off and a landing slot, and pays less for later pairs."""
    while True:
        bidder, value = f"b{rng.getrandbits(48):x}", rng.uniform(5, 15)
        take_off, landing = rng.randrange(items // 2), rng.randrange(items // 2)
        for wait in range(3):
            for detour in range(3):
                pair = [
                    (take_off + wait) % (items // 2),
                    items // 2 + (landing + wait + detour) % (items // 2),
                ]
                yield _bid(pair, value * 0.9**wait * 0.8**detour, bidder=bidder, xor_groups=["flight"])


def _decay(rng: random.Random, items: int) -> Bids:
    """Mostly one to three items, now and then more, at a random price for each."""
    while True:
        size = min(1 + int(rng.expovariate(0.6)), items)
        yield _bid(rng.sample(range(items), size), size * rng.uniform(0, 1000))


def _mixed(rng: random.Random, items: int) -> Bids:
    """Sizes from one to dozens of items, at much the same price for each."""
    while True:
        size = min(1 + int(rng.expovariate(0.2)), items)
        yield _bid(rng.sample(range(items), size), size * rng.uniform(500, 1000))


def _scattered(rng: random.Random, items: int) -> Bids:
    """Each bidder wants one of a few unrelated bundles that share an item, and larger ones more."""
    values = [rng.uniform(1, 100) for _ in range(items)]
    while True:
        bidder, size = f"b{rng.getrandbits(48):x}", min(1 + int(rng.expovariate(1 / 10)), items // 2)
        taste, anchor = [rng.uniform(0.7, 1.3) for _ in range(16)], rng.randrange(items)
        for _ in range(rng.randint(1, 6) if size > 1 else 1):
            bundle = sorted({anchor, *rng.sample(range(items), size - 1)})
            price = sum(values[item] * taste[item % 16] for item in bundle) + size**1.2
            yield _bid(bundle, price, bidder=bidder, xor_groups=["bundle"])


def _routes(rng: random.Random, items: int) -> Bids:
    """Each bidder wants any one of a few shortest routes between two crossings of a street grid."""
    side = isqrt(items // 2)
    while True:
        bidder, row, column = f"b{rng.getrandbits(48):x}", rng.randrange(side), rng.randrange(side)
        steps = [0] * rng.randint(0, side // 2) + [1] * rng.randint(1, side // 2)
        value = len(steps) * rng.uniform(10, 15)
        for _ in range(rng.randint(1, 5)):
            rng.shuffle(steps)
            place, route = [row, column], []
            for axis in steps:
                route.append(2 * (place[0] % side * side + place[1] % side) + axis)
                place[axis] += 1
            yield _bid(route, value, bidder=bidder, xor_groups=["route"])


def _hub(rng: random.Random, items: int) -> Bids:
    """Like `uniform`, but every bid also wants one and the same item."""
    for bid in _uniform(rng, items - 1):
        yield {**bid, "items": [*bid["items"], "hub"]}


KINDS: dict[str, Callable[[random.Random, int], Bids]] = {
    "uniform": _uniform,
    "triples": _triples,
    "dense": _dense,
    "plots": _plots,
    "slots": _slots,
    "decay": _decay,
    "mixed": _mixed,
    "scattered": _scattered,
    "routes": _routes,
    "hub": _hub,
}


def generate(kind: str, items: int, bids: int, seed: int = 0) -> Auction:
    rng = random.Random(f"{kind} {items} {bids} {seed}")
    return Auction(islice(KINDS[kind](rng, items), bids), name=f"{kind}-{items}-{bids}")
