"""The lots, bidders and bids of a random tender, with one award that they allow."""

import math
import random
from typing import Any

Json = dict[str, Any]

_QUANTITIES = ((1, 1), (2, 8), (10, 200), (10, 200), (500, 50_000), (10**5, 10**7), (10**7, 10**9))
_MAX_OFFERS = 6000


class Market:
    """`auction` has no rules yet. `planted` has the bids of an award, each with the times that it is won."""

    def __init__(self, rng: random.Random) -> None:
        self._rng, self._is_purchase = rng, rng.random() < 0.75
        self._places = rng.choice((0, 2, 2, 2, 4))
        self._is_xor = rng.random() < 0.06
        lot_count = round(self._spread(8, 40 if self._is_xor else 300))
        self._quantities = [rng.choice(_QUANTITIES)] * 4
        odd_quantity = rng.choice(_QUANTITIES)
        if rng.random() < 0.25:
            self._quantities.append(odd_quantity)
        level, regions = self._spread(1000, 10**7) / 10**self._places, rng.randint(2, 8)
        self._rates = [level * self._spread(0.3, 3) for _ in range(lot_count)]
        self._has_reserves = rng.choice((0, 0, 0.3, 1, 1))
        self._lots = [self._lot(number, regions) for number in range(lot_count)]
        self._names = [f"firm {number}" for number in range(round(self._spread(5, 60)))]
        self._bids: list[Json] = []
        self.planted: list[tuple[Json, int]] = []
        # How often an offer takes each form.
        self._style = {
            form: rng.choice((0, 0, rng.random())) for form in ("whole", "breaks", "least", "capacity")
        }
        self._add_offers()
        self.auction: Json = {
            "direction": "buy" if self._is_purchase else "sell",
            "language": "xor" if self._is_xor else "or",
            "cover": "at_least" if self._is_purchase and rng.random() < 0.15 else "exact",
            "items": self._lots,
            "bidders": self._bidders(),
            "bids": self._bids,
        }

    def _spread(self, low: float, high: float) -> float:
        return math.exp(self._rng.uniform(math.log(low), math.log(high)))

    def _money(self, amount: float) -> str:
        return f"{max(amount, 10**-self._places):.{self._places}f}"

    def _better(self, share: float) -> float:
        """The factor that makes a price so much better for the auctioneer."""
        return 1 - share if self._is_purchase else 1 + share

    def _lot(self, number: int, regions: int) -> Json:
        rng, rate = self._rng, self._rates[number]
        lot = {
            "id": f"lot {number}",
            "quantity": round(self._spread(*rng.choice(self._quantities))),
            "baseline": self._money(rate),
            "tags": [f"region {number * regions // len(self._rates)}"],
        }
        if self._is_xor or rng.random() < self._has_reserves:
            lot["reserve"] = self._money(rate * (rng.uniform(1.6, 2.5) if self._is_purchase else 0.4))
        return lot

    def _add_offers(self) -> None:
        rng, names, count = self._rng, self._names, len(self._lots)
        winners = rng.sample(names, rng.randint(3, max(len(names) // 2, 3)))
        sources = rng.choice((1, 1, 2, 2, 3))
        shares = [self._planted_shares(lot, rng.sample(winners, sources)) for lot in self._lots]
        reach = min(rng.uniform(0.15, 0.9), _MAX_OFFERS / count / len(names))
        noise, packages = rng.choice((0.03, 0.08, 0.15)), rng.choice((0, 0, 0.1, 0.4))
        for name in names:
            level, home = rng.uniform(0.9, 1.1), rng.random()
            asked = {}
            for number in range(count):
                distance = min(abs(number / count - home), 1 - abs(number / count - home))
                if name in shares[number] or rng.random() < reach * (1.6 - 2.4 * distance):
                    factor = level * self._better(-0.3 * distance) * rng.uniform(1 - noise, 1 + noise)
                    asked[number] = self._rates[number] * factor
                    self._add_offer(name, number, asked[number], shares[number].get(name, 0))
            if len(asked) > 1:
                for _ in range(round((2 if self._is_xor else packages) * len(asked))):
                    self._add_package(name, asked)
        if self._is_xor:
            self.planted = list({bid["bidder"]: (bid, times) for bid, times in self.planted}.values())

    def _planted_shares(self, lot: Json, sources: list[str]) -> dict[str, int]:
        sources = sources[: lot["quantity"]]
        weights = [self._rng.uniform(1, 2) for _ in sources]
        spare = lot["quantity"] - len(sources)
        units = [1 + int(spare * weight / sum(weights)) for weight in weights]
        units[0] += lot["quantity"] - sum(units)
        return dict(zip(sources, units, strict=True))

    def _add_offer(self, name: str, number: int, rate: float, planted: int) -> None:
        rng, lot = self._rng, self._lots[number]
        takes = {form: rng.random() < chance for form, chance in self._style.items()}
        most = max(round(lot["quantity"] * (rng.uniform(0.2, 1) if takes["capacity"] else 1)), planted, 1)
        least = max(min(round(most * rng.uniform(0.05, 0.4)), planted or most), 1) if takes["least"] else 1
        if takes["whole"]:
            units = planted or most
            bid = self._add_bid(name, {lot["id"]: units}, rate * units * self._better(0.02))
            if planted > 0:
                self.planted.append((bid, 1))
            return
        breaks = rng.randint(1, 3) if takes["breaks"] and most - least > 10 else 0
        starts = [least, *sorted(rng.sample(range(least + 1, most + 1), breaks))]
        step = rng.uniform(0.01, 0.05)
        for tier, (start, end) in enumerate(zip(starts, [*starts[1:], most + 1], strict=True)):
            bid = self._add_bid(name, {lot["id"]: 1}, rate * self._better(step * tier))
            bid |= {
                "min_quantity": start,
                "max_quantity": end - 1,
                "xor_groups": [lot["id"]] if breaks else [],
            }
            if start <= planted < end:
                self.planted.append((bid, planted))

    def _add_package(self, name: str, asked: dict[int, float]) -> None:
        rng, offered = self._rng, list(asked)
        first = rng.randrange(len(offered) - 1)
        near = offered[first : first + 10]
        parts = rng.choice((1, 1, 2, 4))
        numbers = rng.sample(near, rng.randint(2, min(len(near), 6)))
        units = {number: max(self._lots[number]["quantity"] // parts, 1) for number in numbers}
        price = sum(asked[number] * count for number, count in units.items())
        items = {self._lots[number]["id"]: count for number, count in units.items()}
        bid = self._add_bid(name, items, price * self._better(rng.uniform(0.01, 0.1)))
        bid["max_quantity"] = rng.choice((1, parts))
        group = f"package {rng.randrange(3)}"
        bid["xor_groups"] = [group] if rng.random() < 0.2 else []

    def _add_bid(self, name: str, items: dict[str, int], price: float) -> Json:
        bid = {"id": f"bid {len(self._bids)}", "bidder": name, "items": items, "price": self._money(price)}
        self._bids.append(bid)
        return bid

    def _bidders(self) -> list[Json]:
        rng = self._rng
        worth = sum(rate * lot["quantity"] for rate, lot in zip(self._rates, self._lots, strict=True))
        share = worth / len(self._names)
        fixed = rng.choice((0, 0, self._spread(0.01, 1)))
        adjusted, discounted = (rng.choice((0, 0, rng.random())) for _ in range(2))
        bidders = []
        for name in self._names:
            terms: Json = {"id": name, "tags": [rng.choice(("local", "national", "national", "new"))]}
            if fixed:
                terms["fixed_cost"] = self._money(fixed * share * rng.uniform(0.5, 1.5))
            if rng.random() < adjusted:
                terms["adjust_percent"] = rng.choice(("-5", "-2.5", "3", "7.5"))
            if self._is_purchase and rng.random() < discounted:
                spend, percent = share * rng.uniform(0.4, 2), rng.choice((1, 1.5, 2, 3))
                terms["discounts"] = [
                    {"min_spend": self._money(spend * tier), "percent": str(percent * tier)}
                    for tier in range(1, rng.randint(2, 5))
                ]
            bidders.append(terms)
        return bidders
