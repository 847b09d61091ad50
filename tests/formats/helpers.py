"""Short ways to read a text and to say what was read."""

import csv
from decimal import Decimal

import pytest

import bidpack
from bidpack.model.money import format_amount
from tests.formats.writers import workbook

QUAY = [("AB", Decimal("1200.5")), ("BC", Decimal(1350)), ("C", Decimal("400.25")), ("A", Decimal(200))]
QUAY_CSV = "bidder,items,price\nAcme,A;B,1200.50\nBorealis,B;C,1350\nCôté,C,400.25\nDune,A,200\n"


def read(content, **options):
    return bidpack.read(content.encode() if isinstance(content, str) else content, **options)


def summary(auction):
    """The bids, as `bidder items price least-most` with semicolons between."""

    def described(bid):
        items = "+".join(
            f"{n} {item}" if n > 1 else item for item, n in zip(bid.items, bid.units, strict=True)
        )
        times = f" {bid.min_quantity}-{bid.max_quantity}" * (bid.max_quantity > 1)
        return f"{bid.bidder} {items} {format_amount(bid.price)}{times}"

    return "; ".join(map(described, auction.bids))


def quantities(auction):
    return {item.id: item.quantity for item in auction.items}


def book(**sheets):
    """A workbook of sheets that are given as CSV."""

    def typed(cell):
        return float(cell) if cell.replace(".", "", 1).isdigit() else cell

    return workbook(
        **{
            name: [list(map(typed, row)) for row in csv.reader(text.splitlines())]
            for name, text in sheets.items()
        }
    )


def offers(auction):
    """Each bid as its items, sorted and run together, and its price."""
    return [("".join(sorted(bid.items)), bid.price) for bid in auction.bids]


def bundles(content, **options):
    return [list(bid.items) for bid in read(content, **options).bids]


def codes(auction):
    return [notice.code for notice in auction.warnings]


def faults(content, **options):
    """The refusal, a fault a line."""
    with pytest.raises(bidpack.InputError) as caught:
        read(content, **options)
    return str(caught.value)
