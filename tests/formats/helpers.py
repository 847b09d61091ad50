"""Short ways to read a text and to say what was read."""

from decimal import Decimal

import pytest

import bidpack

QUAY = [("AB", Decimal("1200.5")), ("BC", Decimal(1350)), ("C", Decimal("400.25")), ("A", Decimal(200))]
QUAY_CSV = "bidder,items,price\nAcme,A;B,1200.50\nBorealis,B;C,1350\nCôté,C,400.25\nDune,A,200\n"


def read(content, **options):
    return bidpack.read(content.encode() if isinstance(content, str) else content, **options)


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
