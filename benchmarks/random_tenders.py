"""Auctions whose rules, terms, sizes and magnitudes are drawn from all that docs/auctions.md allows.

Most limits are set near what a planted award reaches. That award ignores the prices, so the rules can
usually be met, and bind.
"""

import math
import random
from collections import Counter, defaultdict
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from benchmarks.random_offers import Market
from benchmarks.random_terms import add_offer_terms, criterion_rule

Json = dict[str, Any]

_UNPLANTED_SHARE = 0.04


def random_tender(seed: int) -> Json:
    rng = random.Random(f"tender {seed}")
    market = Market(rng)
    add_offer_terms(rng, market)
    rules = [_RuleDraw(rng, market).rule() for _ in range(rng.choice((0, 1, 2, 2, 3, 3, 4, 6)))]
    rules.append(criterion_rule(rng, market))
    named = [{"name": f"rule {number}"} | rule for number, rule in enumerate(rules) if rule]
    return market.auction | {"name": f"random tender {seed}", "rules": named}


class _RuleDraw:
    def __init__(self, rng: random.Random, market: Market) -> None:
        self._rng, self._market, auction = rng, market, market.auction
        self._limit = rng.choice(("winners", "units", "spend"))
        self._per = rng.choice(([], [], ["bidder"], ["bidder"], ["item"], ["bidder", "item"]))
        if self._limit == "winners" and rng.random() < 0.95:
            self._per = rng.choice(([], ["item"]))
        self._scope: Json = {}
        self._bidders = self._draw_scope("bidder", auction["bidders"], 0.15 if self._per else 0.5)
        self._items = self._draw_scope("item", auction["items"], 0.35)
        if rng.random() < 0.06:
            self._scope["bids"] = [bid["id"] for bid in auction["bids"] if rng.random() < 0.4]

    def rule(self) -> Json | None:
        """None if the draw makes no sense here."""
        rng = self._rng
        if self._scope.get("bids") == [] or (self._limit == "spend" and self._splits_a_package()):
            return None
        is_share = self._limit != "winners" and rng.random() < 0.6
        reached = self._reached(is_share) or [Decimal(0)]
        low, high = min(reached), max(reached)
        if rng.random() < _UNPLANTED_SHARE:
            low = high = sorted(reached)[len(reached) // 2]
        ends = rng.choice((["min"], ["max"], ["max"], ["min", "max"])) if low else ["max"]
        limits = {"min": low, "max": high}
        if self._limit != "winners":
            limits = {"min": low * Decimal(rng.uniform(0.7, 1)), "max": high * Decimal(rng.uniform(1, 1.2))}
        written = {end: self._written(limits[end], end, is_share) for end in ends}
        return {"limit": self._limit, "per": self._per} | self._scope | written

    def _draw_scope(self, kind: str, entries: list[Json], chance: float) -> set[str]:
        rng = self._rng
        if rng.random() >= chance:
            return {entry["id"] for entry in entries}
        if rng.random() < 0.7:
            tag = self._scope[f"{kind}_tag"] = rng.choice(entries)["tags"][0]
            return {entry["id"] for entry in entries if tag in entry["tags"]}
        chosen = rng.sample(entries, rng.randint(1, max(len(entries) // 3, 1)))
        self._scope[f"{kind}s"] = [entry["id"] for entry in chosen]
        return set(self._scope[f"{kind}s"])

    def _splits_a_package(self) -> bool:
        """A rule on spend cannot say how much of its price is in scope."""
        bundles = [bid["items"].keys() for bid in self._market.auction["bids"] if len(bid["items"]) > 1]
        return any(
            bundle & self._items and ("item" in self._per or bundle - self._items) for bundle in bundles
        )

    def _reached(self, is_share: bool) -> list[Decimal]:
        """What the planted award comes to, in each part that the rule limits apart."""
        amounts: dict[str | None, Counter[str]] = defaultdict(Counter)
        wholes: Counter[str | None] = Counter()
        for item in self._market.auction["items"]:
            if item["id"] in self._items:
                part = item["id"] if "item" in self._per else None
                wholes[part] += item["quantity"] if self._limit == "units" else 0
        named = set(self._scope.get("bids", ()))
        for bid, times in self._market.planted:
            for item in sorted(bid["items"].keys() & self._items):
                part, amount = item if "item" in self._per else None, times * bid["items"][item]
                if self._limit == "spend":
                    amount = times * Decimal(bid["price"]) / len(bid["items"])
                    wholes[part] += amount
                if bid["bidder"] in self._bidders and (not named or bid["id"] in named):
                    amounts[part][bid["bidder"]] += amount
        reached = []
        for part, whole in wholes.items():
            own = [1] * len(amounts[part]) if self._limit == "winners" else list(amounts[part].values())
            for amount in own if "bidder" in self._per else [sum(own)]:
                reached.append(Decimal(amount) * 100 / (whole or 1) if is_share else Decimal(amount))
        return reached

    def _written(self, amount: Decimal, end: str, is_share: bool) -> str:
        """To two figures, as people write limits, and rounded outward."""
        if not amount:
            return "0%" if is_share else "0"
        exponent = math.floor(math.log10(amount)) - 1
        if not is_share and self._limit != "spend":
            exponent = 0 if self._limit == "winners" else max(exponent, 0)
        rounded = amount.quantize(Decimal(1).scaleb(exponent), ROUND_FLOOR if end == "min" else ROUND_CEILING)
        return f"{min(rounded, 100):f}%" if is_share else f"{rounded:f}"
