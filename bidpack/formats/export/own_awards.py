"""A workbook for each winner, with its own award and nothing of its rivals."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from io import BytesIO
from zipfile import ZipFile

from bidpack.formats import wording
from bidpack.formats.export.cells import Cell, count
from bidpack.formats.export.tables import Table
from bidpack.formats.export.workbook import workbook_of
from bidpack.model.auction import Auction
from bidpack.model.bid import Item
from bidpack.model.errors import InputError, Problem
from bidpack.model.money import difference, total
from bidpack.model.payments import BidderPayment
from bidpack.model.result import Result, Winner

MAX_WINNERS = 5000

_UNSAFE_IN_A_FILE_NAME = re.compile(r"[^\w .,&'()+-]")
_MAX_FILE_NAME = 60


def award_sheets(result: Result, auction: Auction) -> bytes:
    """As a zip. Raises InputError if nobody wins, or too many do."""
    payments = result.payments.bidders
    if not payments:
        raise InputError([Problem("", "nothing was awarded, so there are no award sheets")])
    if len(payments) > MAX_WINNERS:
        cause = f"there are more than {MAX_WINNERS:,} winners, the limit for award sheets"
        raise InputError([Problem("", f"{cause}; take the result as one workbook")])
    won = defaultdict(list)
    for winner in result.winners:
        won[winner.bidder].append(winner)
    items, title = {item.id: item for item in auction.items}, _title(auction)

    content, taken = BytesIO(), set[str]()
    with ZipFile(content, "w") as archive:
        for entry in payments:
            own = won[entry.bidder]
            tables = [_summary(result, title, entry, own), _lots(result, own, items)]
            places = wording.shared_places([entry.payment, entry.bid_total, *(one.price for one in own)])
            archive.writestr(_file_name(entry.bidder, taken), workbook_of(tables, places, result.currency))
    return content.getvalue()


def _title(auction: Auction) -> str | None:
    """A scenario's name may speak of a rival, as "Without Birch" does."""
    name = auction.name or ""
    bidders = {bid.bidder for bid in auction.bids if bid.bidder != bid.id} | {
        one.id for one in auction.bidders
    }
    is_scenario = any(notice.code == "what_if" for notice in auction.warnings)
    return (
        None
        if is_scenario or any(bidder.casefold() in name.casefold() for bidder in bidders)
        else auction.name
    )


def _summary(result: Result, title: str | None, entry: BidderPayment, own: Collection[Winner]) -> Table:
    spend = total(won.total for won in own)
    discount = difference(total((spend, entry.charges)), entry.bid_total)
    rows: list[tuple[str, Cell]] = [
        ("Auction", title),
        ("Awarded to", entry.bidder),
        ("Currency", result.currency),
        ("Your winning bids", spend),
        ("Less your discount", discount or None),
        ("Your fixed charges", entry.charges or None),
        ("You are paid" if result.direction == "buy" else "You pay", entry.payment),
        ("Payment rule", wording.payment_rule(result.payments)),
    ]
    return Table("Summary", ("Name", "Value"), [row for row in rows if row[1] is not None])


def _lots(result: Result, own: Sequence[Winner], items: dict[str, Item]) -> Table:
    """Without the bids' ids, since those that were filled in count the rivals' bids too."""
    headings = list(dict.fromkeys(name for won in own for lot in won.items for name, _ in items[lot].details))
    rows: list[Sequence[Cell]] = []
    packages = 0
    for won in own:
        packages += len(won.items) > 1
        for lot, units in won.units.items():
            item, is_first = items[lot], lot == won.items[0]
            rows.append(
                (
                    *(lot, item.description or None, count(units), item.unit or None),
                    won.price if won.units == {lot: won.quantity} else None,
                    won.total if is_first else None,
                    won.fixed_charge if is_first and won.fixed_charge else None,
                    f"package {packages}, priced as a whole" if len(won.items) > 1 else None,
                    *map(dict(item.details).get, headings),
                )
            )
    noun = wording.VOCABULARY[result.direction].item
    headers = (noun, "Description", "Units", "Unit", "Unit price", "Total", "Fixed charge", "Note", *headings)
    return Table(f"{noun}s", headers, rows).without_empty("Description", "Unit", "Fixed charge", "Note")


def _file_name(bidder: str, taken: set[str]) -> str:
    """Distinct even where a file system ignores case."""
    stem = name = "Award - " + _UNSAFE_IN_A_FILE_NAME.sub("_", bidder)[:_MAX_FILE_NAME]
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem} ({number})"
    taken.add(name.casefold())
    return f"{name}.xlsx"
