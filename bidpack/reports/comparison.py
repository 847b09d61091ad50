"""How two results differ: in total, by bidder and by item."""

from collections import defaultdict
from decimal import Decimal
from typing import Self

from pydantic import BaseModel, Field

from bidpack.model.bid import Direction
from bidpack.model.errors import InputError, Problem
from bidpack.model.money import ZERO, Amount, difference, total
from bidpack.model.quantity import Quantity, Units
from bidpack.model.result import CriterionOutcome, Result, ResultStatus
from bidpack.reports.breakdown import units_by_bidder

_SUBTRACTED = "`other` less `base`."


class Totals(BaseModel):
    """The headline figures of a result. All are null without an allocation."""

    total: Amount | None = Field(description="The result's `revenue` or `cost`.", examples=["134800.5"])
    objective: Amount | None = Field(description="What allocations are ranked by.", examples=["134800.5"])
    savings: Amount | None = Field(description="Null too without baselines.", examples=["10799.5"])
    payments: Amount | None = Field(description="What changes hands in all.", examples=["134800.5"])
    penalty: Amount | None = Field(
        default=None,
        exclude_if=lambda penalty: penalty is None,
        description="What any criteria count against the auctioneer. It is not paid.",
        examples=[None],
    )
    winners: int | None = Field(description="Bidders who win anything.", examples=[2])


class Side(Totals):
    """One of the two results."""

    status: ResultStatus = Field(description="As in the result.", examples=["optimal"])

    criteria: list[CriterionOutcome] = Field(
        default=[], exclude_if=lambda criteria: not criteria, description="As in the result."
    )

    @classmethod
    def of(cls, result: Result) -> Self:
        return cls(
            status=result.status,
            total=result.revenue if result.direction == "sell" else result.cost,
            objective=result.objective,
            savings=result.savings,
            payments=result.payments.total if result.has_allocation else None,
            penalty=total(one.penalty for one in result.criteria) if result.criteria else None,
            criteria=result.criteria,
            winners=len(result.payments.bidders) if result.has_allocation else None,
        )


class Share(BaseModel):
    """What one bidder wins."""

    units: Units = Field(default=0, description="Of all items together.", examples=[112])
    total: Amount = Field(
        default=ZERO, description="Its winning bids, after discounts and with charges.", examples=["100800"]
    )
    payment: Amount = Field(default=ZERO, description="What it pays, or is paid.", examples=["100800"])
    percent: float = Field(default=0, description="`total`, as a part of all winners'.", examples=[74.8])


class BidderChange(BaseModel):
    """A bidder who wins in either result."""

    bidder: str = Field(description="The bidder.", examples=["Northline"])
    base: Share = Field(description="In the first result.")
    other: Share = Field(description="In the second.")
    difference: Share = Field(description=_SUBTRACTED)


class ItemChange(BaseModel):
    """An item of which some unit changes hands."""

    item: str = Field(description="The item.", examples=["York-Hull"])
    base: dict[str, Units] = Field(
        description="Its units by bidder in the first result.", examples=[{"A": 40}]
    )
    other: dict[str, Units] = Field(description="In the second.", examples=[{"A": 10, "B": 30}])


class Comparison(BaseModel):
    """How a second result differs from a first."""

    direction: Direction = Field(description="Of both.", examples=["buy"])
    base: Side = Field(description="The first result.")
    other: Side = Field(description="The second.")
    difference: Totals = Field(description=f"{_SUBTRACTED} Null where either is.")
    exact: bool = Field(
        description="Whether both are optimal. If not, the search may explain some of the difference.",
        examples=[True],
    )
    bidders: list[BidderChange] = Field(description="The largest in `base` first.")
    items: list[ItemChange] = Field(description="Only those that change hands.")


def compare(base: Result, other: Result) -> Comparison:
    """Bidders and items are matched by name. Raises InputError for a sale and a purchase."""
    if base.direction != other.direction:
        raise InputError([Problem("", "one result is a sale and the other a purchase; give two of a kind")])
    first, second = Side.of(base), Side.of(other)
    amounts = {
        name: _change(getattr(first, name), getattr(second, name))
        for name in ("total", "objective", "savings", "payments", "penalty")
    }
    winners = None if first.winners is None or second.winners is None else second.winners - first.winners
    return Comparison(
        direction=base.direction,
        base=first,
        other=second,
        difference=Totals(**amounts, winners=winners),
        exact=base.status == other.status == "optimal",
        bidders=_bidder_changes(_shares(base), _shares(other)),
        items=_item_changes(units_by_bidder(base), units_by_bidder(other)),
    )


def _change(before: Decimal | None, after: Decimal | None) -> Decimal | None:
    return None if before is None or after is None else difference(after, before)


def _shares(result: Result) -> dict[str, Share]:
    units: dict[str, Quantity] = defaultdict(int)
    for won in result.winners:
        units[won.bidder] += sum(won.units.values())
    in_all = float(total(entry.bid_total for entry in result.payments.bidders))
    return {
        entry.bidder: Share(
            units=units[entry.bidder],
            total=entry.bid_total,
            payment=entry.payment,
            percent=100 * float(entry.bid_total) / (in_all or 1),
        )
        for entry in result.payments.bidders
    }


def _bidder_changes(base: dict[str, Share], other: dict[str, Share]) -> list[BidderChange]:
    changes = []
    for bidder in base | other:
        before, after = base.get(bidder, Share()), other.get(bidder, Share())
        change = Share(
            units=after.units - before.units,
            total=difference(after.total, before.total),
            payment=difference(after.payment, before.payment),
            percent=after.percent - before.percent,
        )
        changes.append(BidderChange(bidder=bidder, base=before, other=after, difference=change))
    return sorted(changes, key=lambda change: (change.base.total, change.other.total), reverse=True)


def _item_changes(
    base: dict[str, dict[str, Quantity]], other: dict[str, dict[str, Quantity]]
) -> list[ItemChange]:
    return [
        ItemChange(item=item, base=base.get(item, {}), other=other.get(item, {}))
        for item in base | other
        if base.get(item) != other.get(item)
    ]
