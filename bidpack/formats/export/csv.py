"""A result as one table, whose first column says what each row is."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal

from bidpack.formats import wording
from bidpack.formats.export.cells import Cell
from bidpack.formats.export.tables import awards, reached, summary
from bidpack.model.auction import Auction
from bidpack.model.money import format_amount
from bidpack.model.result import Result

_COLUMNS = ("section", "bid", "bidder", "items", "price", "payment", "name", "value")
_VERSION_2_COLUMNS = ("quantity", "total", "allowed", "binding", "cost")
_VERSION_3_COLUMNS = ("fixed_charge", "description", "unit")
# Where a spreadsheet could begin a cell with a formula, whichever delimiter its locale splits at.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@]|(?<![\s\S])\s+[=+\-@])""")


def result_csv(result: Result, auction: Auction | None = None) -> bytes:
    """UTF-8 with the mark that Excel needs. The auction that was solved adds its lots' descriptions."""
    columns: tuple[str, ...] = _COLUMNS if result.version == 1 else _COLUMNS + _VERSION_2_COLUMNS
    if result.version > 2:
        columns += _VERSION_3_COLUMNS
    lots = {item.id: item for item in auction.items} if auction and result.version > 2 else {}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    for row in _rows(result):
        if lot := lots.get(str(row.get("items"))):
            row |= {"description": lot.description, "unit": lot.unit}
        writer.writerow([cell_text(row.get(column)) for column in columns])
    return text.getvalue().encode("utf-8-sig")


def _rows(result: Result) -> Iterator[dict[str, Cell]]:
    if result.has_allocation:
        yield from _allocation_rows(result)
    for name, value in summary(result):
        yield {"section": "summary", "name": name, "value": value}


def _allocation_rows(result: Result) -> Iterator[dict[str, Cell]]:
    for winner in result.winners:
        yield {"section": "winner", **dict(winner), "items": "; ".join(winner.items)}
    for entry in result.payments.bidders:
        yield {
            "section": "payment",
            "bidder": entry.bidder,
            "payment": entry.payment,
            "fixed_charge": entry.charges,
        }
    left_over = wording.VOCABULARY[result.direction].left_over.lower()
    for item, units in result.unawarded.items():
        yield {"section": left_over, "items": item, "quantity": units}
    for item, share in (result.item_shares or {}).items():
        yield {"section": "share", "items": item, "value": share}
    if result.version > 1:
        for item, winners in awards(result).items():
            for won in winners:
                yield {
                    "section": "award",
                    "bid": won.bid,
                    "bidder": won.bidder,
                    "items": item,
                    "quantity": won.units[item],
                }
    for criterion in result.criteria:
        yield {
            "section": "criterion",
            "name": criterion.name,
            "value": criterion.total,
            "cost": criterion.penalty,
        }
    for rule in result.rules:
        yield {
            "section": "rule",
            "name": rule.name,
            "bidder": rule.bidder,
            "items": rule.item,
            "value": reached(rule),
            "allowed": wording.allowed(rule),
            "binding": "yes" if rule.binding else "no",
            "cost": rule.cost,
        }


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Decimal | int):
        return format_amount(Decimal(cell))
    return _FORMULA_START.sub(r"\1'", cell or "")
