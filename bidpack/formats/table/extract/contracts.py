"""One contract: each bidder's lines, from all sheets, are one bid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from bidpack.formats.batch import Batch, Quantities
from bidpack.formats.source import either, question, refusal
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.table import Table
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
    first = sheets[0][0].table
    contracts: dict[str, dict[str, _Contract]] = defaultdict(dict)
    lots: dict[str, dict[str, None]] = defaultdict(dict)
    for lines, batch in sheets:
        for row in lines.rows:
            lots[_section(lines, row)] |= dict.fromkeys(lines.bundles[row])
        _collect(lines, batch, contracts)
    for section, names in lots.items():
        for name in names:
            first.builder.describe_item(None, name)
        for bidder, own in contracts[section].items():
            first.builder.add_bid(own.place, {**own.units}, total(own.prices), None, bidder)
            first.builder.add_offer_terms(own.place, total(own.charges), dict(own.values))
        incomplete = [own for own in contracts[section].values() if len(own.units) < len(names)]
        if len(incomplete) > 1:
            # Otherwise two of them could share the contract.
            first.builder.add_rule(incomplete[0].place, {"limit": "winners", "max": 1, "items": list(names)})
        if is_purchase:
            has_totals = any(lines.plan.has_totals for lines, _ in sheets)
            _check_incomplete(first, contracts[section], list(names), has_totals=has_totals)
    whole = "The lines are one contract" if len(lots) == 1 else "Each section is a contract"
    first.context.note(f"{whole}, for which each bidder's lines were read as one bid.")


def _section(lines: Lines, row: int) -> str:
    return lines.section_of(row) if lines.options.award == "by_section" else ""


def _check_incomplete(table: Table, bids: dict[str, _Contract], lots: list[str], *, has_totals: bool) -> None:
    complete = [total(own.prices) for own in bids.values() if len(own.units) == len(lots)]
    for bidder, own in bids.items():
        if not (missing := [quoted(name) for name in lots if name not in own.units]):
            continue
        lack = f"{quoted(bidder)} has no price for {in_a_list(missing, _MAX_NAMED)}"
        is_lowest = all(total(own.prices) < price for price in complete)
        if has_totals and is_lowest and not table.context.options.blank_prices:
            message = (
                f"{lack}, but has the lowest total without; set the option `blank_prices` to 'no_bid' if it "
                "cannot win the contract, or to 'included' if its other prices cover what it left blank"
            )
            labels = {
                "no_bid": "Its bid is incomplete",
                "included": "What is blank is included in its other prices",
            }
            raise question(message, own.location, either("blank_prices", labels))
        table.context.warn("incomplete_bid", f"{lack}, so its bid does not cover the whole contract.")


def _collect(lines: Lines, batch: Batch, contracts: dict[str, dict[str, _Contract]]) -> None:
    table, prices = lines.table, batch.prices
    for at, (row, bundle) in enumerate(zip(batch.places, batch.bundles, strict=True)):
        if not (bidder := batch.bidders[at] if batch.bidders else None):
            message = "one contract goes to one bidder, but this line names none; fill in the bidder"
            raise refusal(message, table.locate(row, "bidder"))
        values, bids = batch.values[at] if batch.values else (), contracts[_section(lines, row)]
        if bidder not in bids:
            bids[bidder] = _Contract(table.builder.foreign_place(row), table.locate(row, "price"), values)
        own = bids[bidder]
        sized = batch.quantities[at] if batch.quantities else Quantities((1,) * len(bundle))
        if twice := [name for name in bundle if name in own.units]:
            message = (
                f"{quoted(bidder)} prices {quoted(twice[0])} twice, so its lines cannot be one bid; set the "
                "option `repeated_lots` to 'separate' if they are different lots, or `award` to 'by_line'"
            )
            table.fault(row, "items", message)
        if values != own.values:
            message = "one contract has one value of each criterion; give it on all of the bidder's lines"
            table.fault(row, "criterion", message)
        own.units |= dict(zip(bundle, sized.units, strict=True))
        own.prices.append(Decimal(prices[at]))
        own.charges += batch.charges[at : at + 1] if batch.charges else ()
