"""One contract: each bidder's lines, from all sheets, are one bid."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from bidpack.formats.batch import Batch, Quantities
from bidpack.formats.source import either, question, refusal
from bidpack.formats.table.lines import Lines
from bidpack.model.criterion import Values
from bidpack.model.errors import quoted
from bidpack.model.money import total
from bidpack.model.quantity import Quantity
from bidpack.model.rule import in_a_list

_MAX_NAMED = 3


@dataclass
class _Contract:
    place: Any
    location: str
    values: Values
    units: dict[str, Quantity] = field(default_factory=dict)
    prices: list[Decimal] = field(default_factory=list)
    charges: list[Decimal] = field(default_factory=list)


def add_contracts(sheets: Sequence[tuple[Lines, Batch]], *, is_purchase: bool) -> None:
    """The first sheet's builder gets them all."""
    contracts: dict[str, _Contract] = {}
    lots: dict[str, None] = {}
    for lines, batch in sheets:
        lots |= {name: None for row in lines.rows for name in lines.bundles[row]}
        _collect(lines, batch, contracts)
    builder, context = sheets[0][0].table.builder, sheets[0][0].table.context
    for name in lots:
        builder.describe_item(None, name)
    for bidder, own in contracts.items():
        builder.add_bid(own.place, {**own.units}, total(own.prices), None, bidder)
        builder.add_offer_terms(own.place, total(own.charges), dict(own.values))
    context.note("The lines are one contract, so each bidder's lines were read as one bid.")
    if not is_purchase:
        return
    lowest = min(
        (total(own.prices) for own in contracts.values() if len(own.units) == len(lots)), default=None
    )
    has_totals = any(lines.plan.has_totals for lines, _ in sheets)
    for bidder, own in contracts.items():
        if not (missing := [quoted(name) for name in lots if name not in own.units]):
            continue
        lack = f"{quoted(bidder)} has no price for {in_a_list(missing, _MAX_NAMED)}"
        if has_totals and not context.options.blank_prices and (lowest is None or total(own.prices) < lowest):
            message = (
                f"{lack}, but has the lowest total without; set the option `blank_prices` to 'no_bid' if it "
                "cannot win the contract, or to 'included' if its other prices cover what it left blank"
            )
            labels = {
                "no_bid": "Its bid is incomplete",
                "included": "What is blank is included in its other prices",
            }
            raise question(message, own.location, either("blank_prices", labels))
        context.warn("incomplete_bid", f"{lack}, so its bid does not cover the whole contract.")


def _collect(lines: Lines, batch: Batch, contracts: dict[str, _Contract]) -> None:
    table, prices = lines.table, batch.prices
    for at, (row, bundle) in enumerate(zip(batch.places, batch.bundles, strict=True)):
        if not (bidder := batch.bidders[at] if batch.bidders else None):
            message = "one contract goes to one bidder, but this line names none; fill in the bidder"
            raise refusal(message, table.locate(row, "bidder"))
        values = batch.values[at] if batch.values else ()
        if bidder not in contracts:
            contracts[bidder] = _Contract(
                table.builder.foreign_place(row), table.locate(row, "price"), values
            )
        own, sized = (
            contracts[bidder],
            batch.quantities[at] if batch.quantities else Quantities((1,) * len(bundle)),
        )
        if twice := [name for name in bundle if name in own.units]:
            message = (
                f"{quoted(bidder)} prices {quoted(twice[0])} twice, so its lines cannot be one bid; set the option "
                "`repeated_lots` to 'separate' if they are different lots, or `award` to 'by_line'"
            )
            table.fault(row, "items", message)
        if values != own.values:
            message = "one contract has one value of each criterion; give it on all of the bidder's lines"
            table.fault(row, "criterion", message)
        own.units |= dict(zip(bundle, sized.units, strict=True))
        own.prices.append(Decimal(prices[at]))
        own.charges += batch.charges[at : at + 1] if batch.charges else ()
