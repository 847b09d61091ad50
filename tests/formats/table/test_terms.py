"""Bidders' terms and rules, in sheets and columns."""

import pytest

from tests.formats.helpers import book, faults, read
from tests.formats.writers import workbook

BIDS = "Supplier,Lot,Price\nAlder,x,5\nAlder,y,6\nBirch,y,5\n"
TWO = {"limit": "winners", "max": "2"}
SHARE = {"limit": "units", "per": "bidder", "max": "70%"}


def rules(auction):
    return [{key: value for key, value in rule.to_dict().items() if key != "name"} for rule in auction.rules]


@pytest.mark.parametrize(
    "listed",
    [
        pytest.param(
            b"Name,Limit,Per,Min,Max,Notes\ntwo,winners,,,2,board\n,units,bidder,,70%,\n",
            id="a column for each key",
        ),
        pytest.param(
            b"Rule;Value\nMax number of suppliers;2\nMax share of volume per supplier (%);70\n", id="phrases"
        ),
        pytest.param(b"Max winners,2\nMax units per bidder,70%\n", id="phrases without a header"),
        pytest.param(
            b'[{"limit": "winners", "max": 2}, {"limit": "units", "per": "bidder", "max": "70%"}]', id="JSON"
        ),
        pytest.param(
            workbook(
                [["Limit", "Per", "Max"], ["winners", "", 2], ["units", "supplier"]],
                adjust=lambda book, sheet: sheet.write("C3", 0.7, book.add_format({"num_format": "0%"})),
            ),
            id="workbook with a percentage",
        ),
    ],
)
def test_rules_from_a_second_file(listed):
    assert rules(read(BIDS, rules=listed)) == [TWO, SHARE]


def test_sheets_of_terms_and_rules():
    auction = read(
        book(
            Bids=BIDS,
            Suppliers=(
                "Supplier,Fixed cost,Adjustment %,Tags,Discount %,Min spend,Capacity\n"
                "Alder,25,-3,old,2,600,1\nAlder,,,,4,900,\n"
            ),
            Rules="Limit,Min,Bidder tag,Items\nunits,1,old,x;y\n",
        )
    )
    discounts = [{"min_spend": "600", "percent": "2"}, {"min_spend": "900", "percent": "4"}]
    assert auction.bidders[0].to_dict() == {
        "id": "Alder",
        "fixed_cost": "25",
        "adjust_percent": "-3",
        "tags": ["old"],
        "discounts": discounts,
    }
    assert rules(auction) == [
        {"limit": "units", "min": "1", "bidder_tag": "old", "items": ["x", "y"]},
        {"limit": "units", "per": "bidder", "max": "1", "bidders": ["Alder"]},
    ]


@pytest.mark.parametrize(
    ("header", "limit"), [("Max wins", "units"), ("Maximum number of lots", "units"), ("Budget", "spend")]
)
def test_a_limit_beside_the_bids_is_a_rule(header, limit):
    auction = read(f"Bidder,Item,Price,{header}\nAsh,p,1,2\nAsh,q,3,\nElm,p,1,2\nOak,q,1,\n")
    assert rules(auction) == [{"limit": limit, "per": "bidder", "max": "2", "bidders": ["Ash", "Elm"]}]


@pytest.mark.parametrize(
    ("content", "listed", "expected"),
    [
        pytest.param(
            BIDS,
            b"Rule,Value\nMax winners,2\nPrefer locals,1\n",
            "rules file, line 3, column 1: 'Prefer locals' is not understood",
            id="unknown phrase",
        ),
        pytest.param(
            BIDS,
            b"Limit,Max,Bidders\nunits,1,Aldar\n",
            "line 2, column 3: there is no bidder 'Aldar'",
            id="unknown bidder in a rule",
        ),
        pytest.param(BIDS, b"Limit,Max\nspend,0.7\n", "can be a share or an amount", id="share or amount"),
        pytest.param(
            BIDS,
            b"Limit,Max,Active\nwinners,1,no\n",
            "column 'Active' is not one that a sheet of rules can have",
            id="unknown column",
        ),
        pytest.param(
            BIDS, b"Supplier,Fixed cost\nAlderr,5\n", "did you mean 'Alder'", id="unknown bidder in terms"
        ),
        pytest.param(
            BIDS,
            b"Supplier,Discount\nAlder,0.02\n",
            "can mean 0.02% or 2%",
            id="discount without a percent sign",
        ),
        pytest.param(
            book(Bids=BIDS, Rules="No more than two\n"),
            None,
            "seems to hold rules",
            id="sheet of rules in prose",
        ),
        pytest.param(
            "Bidder,Item,Price,Max wins\nAsh,p,1,2\nAsh,q,4,3\n",
            None,
            "line 3, column 4: 'Ash' has a different",
            id="terms that disagree",
        ),
        pytest.param(
            "Bidder,Items,Price,Max wins\nAsh,p;q,1,2\n",
            None,
            "each bid is for one unit",
            id="max wins with bundles",
        ),
    ],
)
def test_refusals(content, listed, expected):
    assert expected in faults(content, rules=listed)


def test_an_open_auction_may_have_rules_for_bidders_yet_to_come():
    auction = read(BIDS, rules=b"Limit,Max,Bidders\nunits,1,Cedar\n", more_bids_to_come=True)
    assert auction.rules[0].bidders == ("Cedar",)
