"""Charges, bands, criteria, capacities and divided lots for a random market. Its planted award stays one."""

import random
from collections import Counter, defaultdict
from decimal import Decimal
from typing import Any

from benchmarks.random_offers import Market

Json = dict[str, Any]

_STEPS = tuple(map(Decimal, ("0.1", "0.1", "0.01", "0.25", "0.5", "0.001")))
_CRITERIA = {"lead days": (2, 40), "quality": (1, 5), "emissions": (50, 900)}


def add_offer_terms(rng: random.Random, market: Market) -> None:
    auction = market.auction
    if auction["direction"] == "buy":
        if rng.random() < 0.4:
            _add_charges(rng, auction)
        if rng.random() < 0.25:
            _turn_breaks_into_bands(auction)
    if rng.random() < 0.15:
        auction["zero_prices"] = "accept"
        for bid in rng.sample(auction["bids"], min(3, len(auction["bids"]))):
            bid["price"] = "0" if len(bid["items"]) == 1 else bid["price"]
    if rng.random() < 0.2:
        auction["reserves_are"] = "alternatives"
    if rng.random() < 0.4:
        _divide_lots(rng, market)
    if rng.random() < 0.45:
        _add_criteria(rng, auction)
    if rng.random() < 0.3:
        _add_capacities(rng, market)


def criterion_rule(rng: random.Random, market: Market) -> Json | None:
    """On a total or an average, near what the planted award comes to."""
    auction = market.auction
    if "criteria" not in auction or not market.planted or rng.random() < 0.4:
        return None
    name, limit = rng.choice(auction["criteria"])["name"], rng.choice(("average", "average", "total"))
    per = rng.choice(([], [], [], ["item"], ["bidder"]))
    defaults = {bidder["id"]: bidder.get("values", {}) for bidder in auction["bidders"]}
    totals: dict[object, Decimal] = defaultdict(Decimal)
    units: dict[object, Decimal] = defaultdict(Decimal)
    for bid, times in market.planted:
        for item, count in bid["items"].items():
            part = item if "item" in per else bid["bidder"] if per else None
            totals[part] += (defaults[bid["bidder"]] | bid.get("values", {}))[name] * count * times
            units[part] += count * times
    reached = [totals[part] / (units[part] if limit == "average" else 1) for part in totals]
    if name == "quality" and (limit == "average" or not per):
        end = {"min": f"{float(min(reached)) * rng.uniform(0.9, 0.99):.3g}"}
    else:
        end = {"max": f"{float(max(reached)) * rng.uniform(1.01, 1.1):.3g}"}
    return {"limit": limit, "of": name, "per": per} | end


def _cents(amount: float) -> str:
    return f"{amount:.2f}"


def _add_charges(rng: random.Random, auction: Json) -> None:
    """For delivery on a share of the bids, and for setting up with some bidders."""
    share, size = rng.choice((0.1, 0.5, 1)), rng.choice((0.01, 0.03, 0.1))
    offered: dict[str, float] = defaultdict(float)
    for bid in auction["bids"]:
        whole = float(bid["price"]) * bid.get("max_quantity", 1)
        offered[bid["bidder"]] += whole
        if rng.random() < share:
            bid["fixed_charge"] = _cents(whole * size * rng.uniform(0.3, 1.7))
    for bidder in auction["bidders"] if rng.random() < 0.5 else ():
        bidder["fixed_charge"] = _cents(offered[bidder["id"]] * 0.003 * rng.random())


def _turn_breaks_into_bands(auction: Json) -> None:
    before: dict[tuple[str, str], Json] = {}
    for bid in auction["bids"]:
        lot = next(iter(bid["items"]))
        if bid.get("xor_groups") != [lot]:
            continue
        if lower := before.get((bid["bidder"], lot)):
            difference = (Decimal(lower["price"]) - Decimal(bid["price"])) * lower["max_quantity"]
            bid["fixed_charge"] = Decimal(lower.get("fixed_charge", 0)) + difference
        before[bid["bidder"], lot] = bid


def _divide_lots(rng: random.Random, market: Market) -> None:
    """What was a unit becomes a step, at the same price."""
    auction, steps = market.auction, {}
    choices = rng.choice(([rng.choice(_STEPS)], [rng.choice(_STEPS), Decimal(1)], _STEPS))
    for lot in auction["items"]:
        step = steps[lot["id"]] = lot["step"] = rng.choice(choices)
        lot["quantity"] *= step
        lot.update({key: Decimal(lot[key]) / step for key in ("baseline", "reserve") if key in lot})
    bid_steps = {}
    for bid in auction["bids"]:
        if list(bid["items"].values()) == [1] and "max_quantity" in bid:
            step = bid_steps[bid["id"]] = steps[next(iter(bid["items"]))]
            bid["price"] = Decimal(bid["price"]) / step
            bid.update({end: bid[end] * step for end in ("min_quantity", "max_quantity")})
        else:
            bid["items"] = {lot: units * steps[lot] for lot, units in bid["items"].items()}
    market.planted = [(bid, times * bid_steps.get(bid["id"], 1)) for bid, times in market.planted]


def _add_criteria(rng: random.Random, auction: Json) -> None:
    """Each counts for a few percent of a typical rate, or only serves a rule."""
    rates = sorted(float(lot["baseline"]) for lot in auction["items"])
    auction["criteria"] = []
    for name in rng.sample(sorted(_CRITERIA), rng.randint(1, 3)):
        low, high = _CRITERIA[name]
        weight = (
            rates[len(rates) // 2] * rng.choice((0, 0.03, 0.15)) / high * (-1 if name == "quality" else 1)
        )
        auction["criteria"].append({"name": name, "weight": f"{weight:.2g}"})
        for bidder in auction["bidders"]:
            bidder.setdefault("values", {})[name] = rng.randint(low, high)
        for bid in auction["bids"] if name != "quality" else ():
            bid.setdefault("values", {})[name] = rng.randint(low, high)


def _add_capacities(rng: random.Random, market: Market) -> None:
    planted: Counter[str] = Counter()
    for bid, times in market.planted:
        planted[bid["bidder"]] += sum(bid["items"].values()) * times
    usual = float(planted.total()) / max(len(planted), 1)
    for bidder in market.auction["bidders"]:
        capacity = int(float(planted[bidder["id"]] or usual) * rng.uniform(1, 1.5)) + 1
        if rng.random() < 0.7 and capacity <= 10**9:
            bidder["capacity"] = capacity
