"""An award lot by lot: who wins each, what that saves, and which offer came next."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from pydantic import BaseModel, Field

from bidpack.model.auction import Auction
from bidpack.model.award import Award, is_acceptable, share_of
from bidpack.model.bid import Bid, Item, bundle_of
from bidpack.model.money import ZERO, Amount, exactly, total
from bidpack.model.quantity import Quantity, Units
from bidpack.model.rule_measure import average


class LotPart(BaseModel):
    """What one winning bid takes of a lot."""

    bidder: str = Field(description="Who wins it.", examples=["Alder"])
    bid: str = Field(description="The bid's id.", examples=["a1"])
    units: Units = Field(description="How many units.", examples=[100])
    unit_price: Amount | None = Field(description="Before any discount; null in a package.", examples=["82"])
    total: Amount | None = Field(description="Likewise, for all these units.", examples=["8200"])
    fixed_charge: Amount = Field(
        description="The bid's own. A package's is on its first lot.", examples=["0"]
    )
    package_size: int = Field(description="How many lots the bid has.", examples=[1])
    savings: Amount | None = Field(
        description="Against the baseline, after the discount and the bid's charge. A package's price is "
        "shared among its lots by their baselines.",
        examples=["800"],
    )


class NextBest(BaseModel):
    """The best offer on the lot alone, by what counts for the ranking, of a bidder who wins none of it."""

    bidder: str = Field(description="Who made it.", examples=["Birch"])
    bid: str = Field(description="The bid's id.", examples=["b1"])
    unit_price: Amount = Field(description="As it was bid, for one unit.", examples=["79"])
    fixed_charge: Amount = Field(description="The bid's own.", examples=["400"])


class LotAward(BaseModel):
    """One lot, and what became of it."""

    id: str = Field(description="The item's name.", examples=["201"])
    description: str = Field(description="Empty if it has none.", examples=["Asphalt base"])
    unit: str = Field(description="Likewise.", examples=["t"])
    details: dict[str, str] = Field(description="As in the auction.", examples=[{"Site": "Depot 2"}])
    quantity: Units = Field(description="How many units there are.", examples=["120.5"])
    baseline: Amount | None = Field(description="The price of a unit so far.", examples=["90"])
    parts: list[LotPart] = Field(description="Those with the most units first.")
    left: Units = Field(description="The units that are not awarded.", examples=[0])
    next_best: NextBest | None = Field(description="Null if no such offer could win.")


class LotAwards(BaseModel):
    """An award, lot by lot."""

    lots: list[LotAward] = Field(description="Every lot, in the auction's order.")


def lot_awards(award: Award) -> list[LotAward]:
    auction = award.auction
    items = {item.id: item for item in auction.items}
    parts: dict[str, list[LotPart]] = defaultdict(list)
    needed = {item.id: item.quantity for item in auction.items}
    for bid, times in award.won:
        for name, part in _parts(award, bid, times, items, needed):
            parts[name].append(part)
    runners_up = _runners_up(
        auction, items, {(name, one.bidder) for name, own in parts.items() for one in own}
    )
    return [
        LotAward(
            id=item.id,
            description=item.description,
            unit=item.unit,
            details=dict(item.details),
            quantity=item.quantity,
            baseline=item.baseline,
            parts=sorted(parts[item.id], key=lambda part: -part.units),
            left=award.unawarded.get(item.id, 0),
            next_best=runners_up.get(item.id),
        )
        for item in auction.items
    ]


def _parts(
    award: Award, bid: Bid, times: Quantity, items: dict[str, Item], needed: dict[str, Quantity]
) -> list[tuple[str, LotPart]]:
    """Takes its units off `needed`, since those beyond a lot's quantity replace nothing."""
    is_package, sign = len(bid.items) > 1, 1 if award.auction.direction == "buy" else -1
    parts: list[tuple[str, LotPart]] = []
    with exactly():
        spend = bid.price * times
        shares = _shares(award.discounted(bid.bidder, spend) + bid.fixed_charge, bid, items)
        for (name, count), paid in zip(bundle_of(bid).items(), shares, strict=True):
            baseline, useful = items[name].baseline, min(count * times, needed[name])
            needed[name] -= useful
            part = LotPart(
                bidder=bid.bidder,
                bid=bid.id,
                units=count * times,
                unit_price=None if is_package else _unit_price(bid),
                total=None if is_package else spend,
                fixed_charge=ZERO if parts else bid.fixed_charge,
                package_size=len(bid.items),
                savings=None if baseline is None else sign * (baseline * useful - paid),
            )
            parts.append((name, part))
    return parts


def _shares(paid: Decimal, bid: Bid, items: dict[str, Item]) -> Iterator[Decimal]:
    """For each lot of the bid: by baselines if all have one, and otherwise by units. They sum to `paid`."""
    weights = [(items[name].baseline or ZERO) * count for name, count in bundle_of(bid).items()]
    if not all(weights):
        weights = list(map(Decimal, bid.units))
    shares = [share_of(paid, weight, total(weights)) for weight in weights[:-1]]
    yield from (*shares, paid - total(shares))


def _unit_price(bid: Bid) -> Decimal:
    return bid.price if bid.units == (1,) else average(bid.price, bid.units[0])


def _runners_up(
    auction: Auction, items: dict[str, Item], holders: set[tuple[str, str]]
) -> dict[str, NextBest]:
    sign, best = 1 if auction.direction == "buy" else -1, dict[str, tuple[Fraction, Bid]]()
    for bid in auction.bids:
        name = bid.items[0]
        if len(bid.items) > 1 or (name, bid.bidder) in holders or not is_acceptable(bid, items, auction):
            continue
        if auction.cover == "exact" and bid.units[0] * bid.min_quantity > items[name].quantity:
            continue
        units = min(bid.units[0] * bid.max_quantity, items[name].quantity)
        adjusted = Fraction(bid.price) * (1 + Fraction(auction.terms_of(bid.bidder).adjust_percent) / 100)
        against = sign * adjusted / Fraction(bid.units[0]) + Fraction(auction.penalty_of(bid))
        against += Fraction(bid.fixed_charge) / Fraction(units)
        if name not in best or against < best[name][0]:
            best[name] = against, bid
    return {
        name: NextBest(
            bidder=bid.bidder, bid=bid.id, unit_price=_unit_price(bid), fixed_charge=bid.fixed_charge
        )
        for name, (_, bid) in best.items()
    }
