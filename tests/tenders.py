"""Small random auctions with every feature, and their answers by brute force from the definitions.

Nothing here uses bidpack: the auctions are plain JSON, and the arithmetic is in fractions.
"""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

RELEASE_2_FEATURES = (
    *("quantities", "ranges", "xor", "reserves", "at_least"),
    *("fixed", "adjust", "discounts", "rules"),
)
OFFER_FEATURES = ("steps", "charges", "criteria", "capacities", "zero_prices", "alternatives")
FEATURES = RELEASE_2_FEATURES + OFFER_FEATURES
# Those under which VCG and core payments have a meaning.
MONEY_FEATURES = tuple(name for name in FEATURES if name not in ("adjust", "criteria"))
PRICES = {
    "ties": lambda rng: str(rng.randint(0, 4)),
    "cents": lambda rng: f"{rng.randint(100, 3000) / 100:.2f}",
    "wide": lambda rng: f"{rng.randint(1, 9)}e{rng.randint(-2, 10)}",
    "long": lambda rng: repr(rng.uniform(1, 30)),
}


def random_tender(seed, direction, features=None, prices="cents", most_bids=7):
    rng = random.Random(f"{seed} {direction} {features} {prices}")
    on = set(features if features is not None else (name for name in FEATURES if rng.random() < 0.55))
    price, names, bidders = PRICES[prices], "ABC"[: rng.randint(1, 3)], "pqrs"[: rng.randint(2, 4)]

    def sometimes(feature, chance=0.5):
        return feature in on and rng.random() < chance

    items = [{"id": name, "tags": [rng.choice("ns")], "baseline": price(rng)} for name in names]
    for item in items:
        item["quantity"] = rng.randint(1, 4) if "quantities" in on else 1
        if sometimes("reserves", 0.8):
            item["reserve"] = (
                max(price(rng), price(rng), key=float) if direction == "buy" else str(rng.randint(0, 3))
            )
    bids = []
    for number in range(rng.randint(3, most_bids)):
        bundle = rng.sample(names, rng.choice([1, 1, rng.randint(1, len(names))]))
        units = {name: 2 if sometimes("quantities", 0.25) else 1 for name in bundle}
        bid = {"id": f"b{number}", "bidder": rng.choice(bidders), "items": units, "price": price(rng)}
        if sometimes("ranges", 0.7):
            bid["min_quantity"], bid["max_quantity"] = sorted([rng.choice([1, 1, 2]), rng.randint(1, 3)])
        bids.append(bid | {"xor_groups": ["g"] * sometimes("xor")})
    terms = [{"id": name, "tags": [rng.choice("xy")]} for name in bidders]
    for entry in terms:
        if sometimes("fixed"):
            entry["fixed_cost"] = price(rng)
        if sometimes("adjust"):
            entry["adjust_percent"] = rng.choice(["-12.5", "-3", "10"])
        if direction == "buy" and sometimes("discounts", 0.7):
            spends = sorted({Fraction(price(rng)) * 100 // 1 for _ in range(2)})
            entry["discounts"] = [
                {"min_spend": f"{2 * s}e-2", "percent": p} for s, p in zip(spends, (10, 35), strict=False)
            ]
    tender = {"direction": direction, "items": items, "bidders": terms, "bids": bids, "rules": []}
    tender["language"] = "xor" if sometimes("xor", 0.2) else "or"
    tender["cover"] = "at_least" if direction == "buy" and sometimes("at_least", 0.8) else "exact"
    for number in range(rng.randint(1, 3) if "rules" in on else 0):
        tender["rules"].append({"name": f"r{number}", **_random_rule(rng, tender, price)})
    _add_offer_features(rng, tender, on, price)
    return tender


def _add_offer_features(rng, tender, on, price):
    bids, bidders = tender["bids"], tender["bidders"]
    if "steps" in on:
        _divide_items(rng, tender)
    for entry in (*bids, *bidders):
        if "charges" in on and tender["direction"] == "buy" and rng.random() < 0.4:
            entry["fixed_charge"] = price(rng)
    for entry in bidders:
        if "capacities" in on and rng.random() < 0.6:
            entry["capacity"] = rng.choice([1, 2, "2.5", 4])
    if "zero_prices" in on:
        tender["zero_prices"] = "accept"
        for bid in rng.sample(bids, 2):
            bid["price"] = "0"
    if "alternatives" in on:
        tender["reserves_are"] = "alternatives"
    if "criteria" not in on:
        return

    tender["criteria"] = [{"name": name, "weight": rng.choice(["0", "0.4", "-1.5", "2"])} for name in "uv"]
    values = ["-1", "0", "1", "2.5", "3", "7"]
    for entry in bidders:
        entry["values"] = {"v": rng.choice(values)}
    for bid in bids:
        bid["values"] = {name: rng.choice(values) for name in rng.choice(["u", "uv"])}
    for rule in tender["rules"]:
        if rng.random() < 0.6:
            ends = sorted(rng.sample(["-0.5", "0", "1", "2.25", "4", "9"], 2), key=float)
            rule |= {"limit": rng.choice(["total", "average"]), "of": rng.choice("uv")}
            rule |= {end: limit for end, limit in zip(("min", "max"), ends, strict=True) if end in rule}


def _divide_items(rng, tender):
    """Every quantity of an item becomes that many of its steps."""
    steps = {item["id"]: Decimal(rng.choice(["0.1", "0.25", "0.5", "1", "2"])) for item in tender["items"]}
    for item in tender["items"]:
        item |= {"quantity": str(item["quantity"] * steps[item["id"]]), "step": str(steps[item["id"]])}
    for bid in tender["bids"]:
        if _is_rate(bid):
            (step,) = map(steps.get, bid["items"])
            least = bid.pop("min_quantity")
            bid |= {"max_quantity": str(bid["max_quantity"] * step)}
            bid |= {"min_quantity": str(least * step)} if least > 1 else {}
            continue
        bid["items"] = {name: str(units * steps[name]) for name, units in bid["items"].items()}
        if _is_rate(bid):
            del bid["min_quantity"], bid["max_quantity"]


def _is_rate(bid):
    return [Fraction(units) for units in bid["items"].values()] == [1] and "max_quantity" in bid


def _random_rule(rng, tender, price):
    rule = {"limit": rng.choice(["winners", "units", "spend"])}
    rule["per"] = rng.choice([[], [], ["bidder"], ["bidder"], ["item"], ["bidder", "item"]])
    for kind in ("bidder", "item"):
        entry = rng.choice(tender[f"{kind}s"])
        rule |= rng.choice([{}, {}, {}, {f"{kind}s": [entry["id"]]}, {f"{kind}_tag": entry["tags"][0]}])
    if rng.random() < 0.15:
        rule["bids"] = [bid["id"] for bid in rng.sample(tender["bids"], 2)]
    if rule["limit"] == "spend":
        scope = _scope(rule, "item", tender["items"])
        parts = [{name} for name in scope] if "item" in rule["per"] else [scope]
        if any(
            part & set(bid["items"]) and set(bid["items"]) - part for part in parts for bid in tender["bids"]
        ):
            rule["limit"] = "units"
    if rule["limit"] != "winners" and rng.random() < 0.5:
        low, high = f"{rng.choice([10, 25, 33.3])}%", f"{rng.choice([40, 50, 70])}%"
    elif rule["limit"] == "spend":
        low, high = sorted([price(rng), price(rng)], key=float)
    else:
        low, high = sorted([rng.randint(1, 2), rng.randint(1, 3)])
    return rule | rng.choice([{"min": low}, {"max": high}, {"max": high}, {"min": low, "max": high}])


def _scope(rule, kind, entries):
    if f"{kind}_tag" in rule:
        return {entry["id"] for entry in entries if rule[f"{kind}_tag"] in entry["tags"]}
    return set(rule.get(f"{kind}s", (entry["id"] for entry in entries)))


class BruteForce:
    """An allocation is a quantity for each bid. A value is an objective, negated when buying."""

    def __init__(self, tender):
        self.tender = tender
        self.bids = [
            bid | {"items": {name: Fraction(units) for name, units in bid["items"].items()}}
            for bid in tender["bids"]
        ]
        self.sign = 1 if tender["direction"] == "sell" else -1
        self.items = {item["id"]: item | {"quantity": Fraction(item["quantity"])} for item in tender["items"]}
        self.terms = {entry["id"]: entry for entry in tender["bidders"]}
        self.required = [name for name, item in self.items.items() if self.sign < 0 and "reserve" not in item]

    @cached_property
    def candidates(self):
        """Each allocation that the bids and the supply allow, with the demands that it breaks."""
        found = {}
        for allocation in product(*map(self._choices, self.bids)):
            units, won = self._units(allocation), self._won(allocation)
            groups = Counter(
                b["bidder"] for b, _ in won if self.tender["language"] == "xor" or b["xor_groups"]
            )
            too_many = any(units[name] > item["quantity"] for name, item in self.items.items())
            is_possible = max(groups.values(), default=0) <= 1 and self._keeps_capacities(won)
            if is_possible and not (too_many and self.tender["cover"] == "exact"):
                broken = {name for name in self.required if units[name] < self.items[name]["quantity"]}
                found[allocation] = broken | {
                    r["name"] for r in self.tender["rules"] if not self._keeps(won, r)
                }
        return found

    @cached_property
    def values(self):
        return {
            allocation: self.value(allocation) for allocation, broken in self.candidates.items() if not broken
        }

    def can_hold(self, demands):
        return any(broken.isdisjoint(demands) for broken in self.candidates.values())

    def best(self, absent=(), without_rule=None):
        """None if there is no allocation."""
        if without_rule:
            return max(self.value(one) for one, broken in self.candidates.items() if broken <= {without_rule})
        return max(
            (value for one, value in self.values.items() if not self.totals(one).keys() & absent),
            default=None,
        )

    def allocation_of(self, result):
        won = {winner.bid: Fraction(winner.quantity) for winner in result.winners}
        return tuple(won.get(bid["id"], 0) for bid in self.bids)

    def totals(self, allocation):
        """Each winner's spend after discounts, and its charges."""
        totals = self._discounted_spends(allocation)
        for bidder in totals:
            totals[bidder] += Fraction(self.terms[bidder].get("fixed_charge", 0))
        for bid, _ in self._won(allocation):
            totals[bid["bidder"]] += Fraction(bid.get("fixed_charge", 0))
        return totals

    def _discounted_spends(self, allocation):
        spends = Counter()
        for bid, times in self._won(allocation):
            spends[bid["bidder"]] += Fraction(bid["price"]) * times
        for bidder, spend in spends.items():
            reached = [
                d["percent"]
                for d in self.terms[bidder].get("discounts", ())
                if Fraction(d["min_spend"]) <= spend
            ]
            spends[bidder] *= 1 - Fraction(max(reached, default=0), 100)
        return spends

    def value(self, allocation):
        units, value = self._units(allocation), self.sign * sum(self.totals(allocation).values())
        for bidder, amount in self._discounted_spends(allocation).items():
            terms = self.terms[bidder]
            value += self.sign * amount * Fraction(terms.get("adjust_percent", 0)) / 100
            value -= Fraction(terms.get("fixed_cost", 0))
        for criterion in self.tender.get("criteria", ()):
            in_all = self._total(self._won(allocation), criterion["name"], self.items)
            value -= Fraction(criterion["weight"]) * in_all
        for name, item in self.items.items():
            value += self.sign * Fraction(item.get("reserve", 0)) * max(0, item["quantity"] - units[name])
        return value

    def core_limits(self, winners):
        """For each group of winners that the auction can do without, the most that it may keep."""
        groups = (group for size in range(len(winners)) for group in combinations(winners, size + 1))
        return {group: self.best() - best for group in groups if (best := self.best(group)) is not None}

    def _choices(self, bid):
        price, items = Fraction(bid["price"]), [self.items[name] for name in bid["items"]]
        reserves = sum(Fraction(item.get("reserve", 0)) * bid["items"][item["id"]] for item in items)
        is_beyond = self.sign * (price - reserves) < 0 and set(self.required).isdisjoint(bid["items"])
        if (not price and "zero_prices" not in self.tender) or (
            is_beyond and "reserves_are" not in self.tender
        ):
            return [0]
        step = Fraction(items[0].get("step", 1)) if _is_rate(bid) else 1
        least, most = Fraction(bid.get("min_quantity", step)), Fraction(bid.get("max_quantity", 1))
        return [0, *(steps * step for steps in range(least // step, most // step + 1))]

    def _total(self, won, criterion, items):
        return sum(
            Fraction((self.terms[bid["bidder"]]["values"] | bid["values"])[criterion]) * units * times
            for bid, times in won
            for name, units in bid["items"].items()
            if name in items
        )

    def _keeps_capacities(self, won):
        units = Counter()
        for bid, times in won:
            units[bid["bidder"]] += sum(bid["items"].values()) * times
        return all(own <= Fraction(self.terms[name].get("capacity", own)) for name, own in units.items())

    def _won(self, allocation):
        return [(bid, times) for bid, times in zip(self.bids, allocation, strict=True) if times]

    def _units(self, allocation):
        return sum(
            (
                Counter({n: u * times for n, u in bid["items"].items()})
                for bid, times in self._won(allocation)
            ),
            Counter(),
        )

    def _keeps(self, won, rule):
        items, bidders = (
            _scope(rule, "item", self.tender["items"]),
            _scope(rule, "bidder", self.tender["bidders"]),
        )
        for part in [{name} for name in items] if "item" in rule["per"] else [items]:
            inside = [(bid, times) for bid, times in won if part & bid["items"].keys()]
            counted = [(bid, times) for bid, times in inside if bid["id"] in rule.get("bids", [bid["id"]])]
            winners = {bid["bidder"] for bid, _ in counted} & bidders
            whole = sum(self.items[name]["quantity"] for name in part)
            if rule["limit"] == "spend":
                whole = sum(Fraction(bid["price"]) * times for bid, times in inside)
            for group in [{name} for name in winners] if "bidder" in rule["per"] else [winners]:
                own = [(bid, times) for bid, times in counted if bid["bidder"] in group]
                reached = {
                    "winners": len(group),
                    "units": sum(bid["items"].get(name, 0) * times for bid, times in own for name in part),
                    "spend": sum(Fraction(bid["price"]) * times for bid, times in own),
                }
                if "of" in rule:
                    reached["total"] = self._total(own, rule["of"], part)
                    reached["average"] = reached["total"] / reached["units"] if own else None
                if (reached := reached[rule["limit"]]) is None:
                    continue
                low, high = (_limit(rule.get(end, reached), whole) for end in ("min", "max"))
                if not low <= reached <= high:
                    return False
        return True


def _limit(limit, whole):
    return Fraction(limit[:-1]) * whole / 100 if str(limit).endswith("%") else Fraction(limit)
