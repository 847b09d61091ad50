"""An award lot by lot, as tables."""

from collections.abc import Sequence
from decimal import Decimal

from bidpack.formats.export.cells import Cell, count
from bidpack.formats.export.tables import Table, awards
from bidpack.formats.wording import VOCABULARY
from bidpack.model.lot_award import LotAward, LotPart
from bidpack.model.result import Result

_TEXT = ("Description", "Unit")


def lots_of_result(result: Result) -> list[LotAward]:
    """As much as a result shows without its auction."""
    lots = []
    holders = awards(result)
    for item in holders | result.unawarded:
        parts = [
            LotPart(
                bidder=won.bidder,
                bid=won.bid,
                units=won.units[item],
                unit_price=won.price if won.units == {item: won.quantity} else None,
                total=won.total if len(won.items) == 1 else None,
                fixed_charge=won.fixed_charge if item == won.items[0] else Decimal(0),
                package_size=len(won.items),
                savings=None,
            )
            for won in holders.get(item, ())
        ]
        left = result.unawarded.get(item, 0)
        quantity = sum(part.units for part in parts) + left
        text = {"description": "", "unit": "", "details": {}}
        lots.append(
            LotAward(
                id=item, **text, quantity=quantity, baseline=None, parts=parts, left=left, next_best=None
            )
        )
    return lots


def item_table(result: Result, lots: Sequence[LotAward]) -> Table:
    """A row for each part of each item. The price of a package is not split among its items."""
    words = VOCABULARY[result.direction]
    rows: list[Sequence[Cell]] = []
    for lot in lots:
        whole = count(sum(part.units for part in lot.parts) + lot.left)
        rival = lot.next_best
        offer = (rival.unit_price, rival.fixed_charge or None, rival.bidder) if rival else (None, None, None)
        for part in lot.parts:
            row = (lot.id, lot.description or None, part.bidder, count(part.units), whole, lot.unit or None)
            amounts = (part.unit_price, part.total, part.fixed_charge or None)
            rows.append((*row, part.bid, *amounts, _note(part, result), lot.baseline, part.savings, *offer))
    headers = (
        words.item,
        "Description",
        words.bidder,
        "Units",
        "Out of",
        "Unit",
        "Bid",
        "Unit price",
        "Total",
    )
    further = ("Baseline", words.savings, "Next best offer", "Its charge", "Offered by")
    table = Table(f"Award by {words.item.lower()}", (*headers, "Fixed charge", "Note", *further), rows)
    return table.without_empty(*_TEXT, "Fixed charge", *further)


def holdings_table(result: Result, lots: Sequence[LotAward]) -> Table:
    """What each winner wins."""
    words, order = (
        VOCABULARY[result.direction],
        {one.bidder: at for at, one in enumerate(result.payments.bidders)},
    )
    pairs = sorted(
        ((lot, part) for lot in lots for part in lot.parts), key=lambda pair: order[pair[1].bidder]
    )
    rows = [
        (
            *(part.bidder, lot.id, lot.description or None, count(part.units), lot.unit or None),
            *(part.unit_price, part.total, part.fixed_charge or None, part.savings, _note(part, result)),
        )
        for lot, part in pairs
    ]
    headers = (words.bidder, words.item, "Description", "Units", "Unit", "Unit price", "Total")
    further = ("Fixed charge", words.savings, "Note")
    table = Table(f"{words.item}s by {words.bidder.lower()}", (*headers, *further), rows)
    return table.without_empty(*_TEXT, *further)


def left_over_table(result: Result, lots: Sequence[LotAward]) -> Table:
    words, known = VOCABULARY[result.direction], {lot.id: lot for lot in lots}
    rows = []
    for item, units in result.unawarded.items():
        description, unit = (known[item].description, known[item].unit) if item in known else ("", "")
        rows.append((item, count(units) if result.version > 1 else None, unit or None, description or None))
    table = Table(words.left_over, (words.item, "Units", "Unit", "Description"), rows)
    return table.without_empty(*_TEXT, *(["Units"] if result.version == 1 else []))


def _note(part: LotPart, result: Result) -> str | None:
    if part.package_size == 1:
        return None
    return f"in a package of {part.package_size} {VOCABULARY[result.direction].item.lower()}s"
