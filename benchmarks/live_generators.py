"""Seeded bids for a live sale of land, and for a round of a tender."""

import random
from collections.abc import Callable
from typing import Any, NamedTuple

ROWS, COLUMNS = 6, 10
TRACTS = [f"Tract {number + 1}" for number in range(ROWS * COLUMNS)]
LOTS, SUPPLIERS = 100, 20
_LARGEST_BUNDLE = 8
_SYNERGY = 0.03

Bundle = tuple[int, ...]


def _neighbours(tract: int) -> list[int]:
    row, column = divmod(tract, COLUMNS)
    around = ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1))
    return [y * COLUMNS + x for y, x in around if 0 <= y < ROWS and 0 <= x < COLUMNS]


def _adjacent(rng: random.Random, size: int) -> Bundle:
    tracts = {rng.randrange(len(TRACTS))}
    while len(tracts) < size:
        tracts.add(rng.choice(_neighbours(rng.choice(sorted(tracts)))))
    return tuple(sorted(tracts))


def _arbitrary(rng: random.Random, size: int) -> Bundle:
    return tuple(sorted(rng.sample(range(len(TRACTS)), size)))


BUNDLE_KINDS: dict[str, Callable[[random.Random, int], Bundle]] = {
    "adjacent": _adjacent,
    "arbitrary": _arbitrary,
}


class LandMarket:
    """Bundles of one to eight tracts. Each further tract adds 3% to a price, and tastes differ by 20%."""

    def __init__(self, kind: str, seed: int) -> None:
        self.rng, self._draw = random.Random(f"{kind} {seed}"), BUNDLE_KINDS[kind]
        self._worth = [self.rng.randint(50_000, 400_000) for _ in TRACTS]

    def bundle(self) -> Bundle:
        return self._draw(self.rng, self.rng.randint(1, _LARGEST_BUNDLE))

    def standing_bids(self, count: int) -> dict[Bundle, int]:
        """Each on another bundle, since a live auction takes only a bid that beats the best on its own."""
        prices: dict[Bundle, int] = {}
        while len(prices) < count:
            bundle = self.bundle()
            worth = sum(self._worth[tract] for tract in bundle) * (1 + _SYNERGY * (len(bundle) - 1))
            prices.setdefault(bundle, int(worth * self.rng.uniform(0.8, 1.2)))
        return prices


def tract_names(bundle: Bundle) -> list[str]:
    return [TRACTS[tract] for tract in bundle]


class Offer(NamedTuple):
    supplier: str
    bids: list[dict[str, Any]]
    terms: dict[str, Any]


class RoundTender(NamedTuple):
    announcement: dict[str, Any]
    offers: list[Offer]


def round_tender(seed: int, *, is_plain: bool) -> RoundTender:
    """A rate from every supplier on every lot. Unless plain, also packages, terms and a rule on winners."""
    rng = random.Random(f"round {seed}")
    units = {f"Lot {number + 1}": rng.randint(10, 200) for number in range(LOTS)}
    usual_rates = {lot: rng.randint(400, 2400) for lot in units}
    budget = sum(units[lot] * usual_rates[lot] for lot in units)
    offers = []
    for number in range(SUPPLIERS):
        level = rng.uniform(0.95, 1.05)
        rates = {lot: usual * level * rng.uniform(0.85, 1.2) for lot, usual in usual_rates.items()}
        bids = [{"items": [lot], "price": f"{rates[lot]:.2f}", "max_quantity": units[lot]} for lot in units]
        terms: dict[str, Any] = {}
        if not is_plain:
            bids += [_package(rng, units, rates) for _ in range(5)]
            terms["capacity"] = int(sum(units.values()) * rng.uniform(0.15, 0.4))
            if number % 2:
                terms["discounts"] = [{"min_spend": step * budget // 25, "percent": step} for step in (2, 4)]
        offers.append(Offer(f"Supplier {number + 1}", bids, terms))
    announcement = {
        "direction": "buy",
        "items": [{"id": lot, "quantity": quantity} for lot, quantity in units.items()],
        "rules": [] if is_plain else [{"name": "few suppliers", "limit": "winners", "max": 6}],
    }
    return RoundTender(announcement, offers)


def _package(rng: random.Random, units: dict[str, int], rates: dict[str, float]) -> dict[str, Any]:
    lots = rng.sample(list(units), rng.randint(2, 6))
    price = rng.uniform(0.88, 0.98) * sum(rates[lot] * units[lot] for lot in lots)
    return {"items": {lot: units[lot] for lot in lots}, "price": f"{price:.2f}"}
