"""Rates, quantities, capacities and the lots that they are of."""

from decimal import Decimal
from pathlib import Path

import pytest

import bidpack
from tests.formats.helpers import book, codes, faults, quantities, read, summary

LOTS = "Lane,Annual loads,Current rate,Region\nx,10,98,north\ny,4,70,south\n"
RATES = "Carrier,Lane,Rate per load,Capacity\nN,x,90,6\nN,y,75,\nQ,x,101,\nQ,y,66,3\n"
LONG = (
    "Lane,Volume,Baseline,Tags,Carrier,Rate,Capacity\nx,10,98,north,N,90,6\ny,4,70,south,N,75,\n"
    "x,10,98,north,Q,101,no limit\ny,,,,Q,66,3\n"
)
SEATS = b"Item,Quantity\nS,3\nW,1\n"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        pytest.param(book(Lanes=LOTS, Rates=RATES), {}, id="named sheets"),
        pytest.param(book(Sheet1=RATES, Sheet2=LOTS), {}, id="unnamed sheets"),
        pytest.param(RATES, {"items": LOTS.encode()}, id="lots in a second file"),
        pytest.param(LONG, {}, id="one long table"),
        pytest.param(
            book(Lanes=LOTS.replace("Annual loads", "Runs"), Rates=RATES.replace("Capacity", "Trucks")),
            {"quantity_column": "Runs", "capacity_column": "Trucks"},
            id="columns named by options",
        ),
    ],
)
def test_one_tender_kept_in_many_ways(content, options):
    auction = read(content, **options)
    assert summary(auction) == "N x 90 1-6; N y 75 1-4; Q x 101 1-10; Q y 66 1-3"
    assert auction.to_dict()["items"] == [
        {"id": "x", "quantity": 10, "baseline": "98", "tags": ["north"]},
        {"id": "y", "quantity": 4, "baseline": "70", "tags": ["south"]},
    ]
    assert (codes(auction), auction.reading.price_is) == (["direction"], "per_unit")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "Bidder,Tracts,Acres,Bid ($/acre)\nA,1,80.5,2\nB,2,20,3\nC,1+2,100.5,4\n",
            "A 1 161; B 2 60; C 1+2 402",
            id="per acre",
        ),
        pytest.param(
            "Bieter;Parzelle;Fläche (ha);Gebot (€/ha)\nA;1;2,5;100\n", "A 1 250", id="per hectare in German"
        ),
        pytest.param(
            "Bidder,Tracts,Acres,$/acre,Total bid\nA,1,80,2,160\n",
            "A 1 160",
            id="total beside a rate per acre",
        ),
        pytest.param("Bidder,Tracts,Acres,Bid\nA,1,80,160\n", "A 1 160", id="total beside acres"),
        pytest.param(
            "Bidder,Lot,Tonnes,Bid\nA,1,80,160\nB,1,80,170\n", "A 1 160; B 1 170", id="total beside tonnes"
        ),
        pytest.param(
            "Carrier,Origin,Destination,Miles,Loads,Rate per mile\nN,a,b,100,10,2.5\n",
            "N a-b 250 1-10",
            id="per mile and load",
        ),
        pytest.param(
            "Fournisseur;Lot;Quantité;Prix unitaire HT\nN;x;10;2,5\n",
            "N x 2.5 1-10",
            id="unit price in French",
        ),
        pytest.param(
            "Supplier,Item,Qty,Unit price,Total\nN,x,10,2,20\n", "N x 2 1-10", id="unit price beside a total"
        ),
        pytest.param("Supplier,Item,Qty,Total price\nN,x,10,20\n", "N 10 x 20", id="total for a quantity"),
        pytest.param("Supplier,Item,Qty,Unit price\nN,x,12.5,2\n", "N x 25", id="quantity with a fraction"),
        pytest.param(
            "Supplier,Item,Qty,Unit price,Capacity\nN,x,9.5,2,4\n", "N x 2 0.1-4", id="capacity on a fraction"
        ),
        pytest.param(
            "Supplier,Item,Qty,Unit price,MOQ,Capacity\nN,x,10,2,4,7\nQ,x,10,1,,0\n",
            "N x 2 4-7",
            id="minimum and capacity",
        ),
        pytest.param(
            "Supplier,Lanes,Loads,Rate\nN,x,10,2\nN,y,4,3\nQ,x;y,14,2\n",
            "N x 2 1-10; N y 3 1-4; Q 10 x+4 y 28",
            id="one rate for two lanes",
        ),
        pytest.param(
            "Supplier,Package,Lane,Volume,Rate\nN,,x,10,2\nN,P,x,10,1.5\nN,P,y,4,3\n",
            "N x 2 1-10; N 10 x+4 y 27",
            id="package of rates",
        ),
    ],
)
def test_prices_and_their_units(text, expected):
    assert summary(read(text)) == expected


def test_volume_tiers_exclude_one_another():
    auction = read("Supplier,Item,Demand,Min qty,Max qty,Unit price\nN,x,100,1,49,2\nN,x,100,50,100,1.8\n")
    assert (summary(auction), len(auction.exclusions)) == ("N x 2 1-49; N x 1.8 50-100", 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param("Bidder,S,W,Bid\nAsh,2,,30\nElm,x,1,20\n", "Ash 2 S 30; Elm S+W 20", id="matrix"),
        pytest.param("Bidder,Items,Price\nElm,S;W,20\n", "Elm S+W 20", id="list"),
        pytest.param(
            "Bidder,Item,Qty,Total price\nAsh,S,2,30\nElm,S,1,25\n",
            "Ash 2 S 30; Elm S 25",
            id="quantity column",
        ),
        pytest.param(
            "Bid,Bidder,Item,Qty,Total price\n1,Ash,S,2,30\n1,Ash,W,1,\n", "Ash 2 S+W 30", id="long"
        ),
    ],
)
def test_selling_many_units(text, expected):
    auction = read(text, items=SEATS)
    assert (summary(auction), quantities(auction)) == (expected, {"S": 3, "W": 1})


def test_sizes_and_reserves_by_the_acre_on_a_sheet_of_lots():
    auction = read(
        book(
            Bids="Bidder,Tracts,Price per acre\nA,1+2,3\n",
            Tracts="Tract,Acres,Reserve per acre\n1,80,2\n2,20.5,\n",
        )
    )
    assert (summary(auction), dict(auction.items)) == ("A 1+2 301.5", {"1": 160, "2": 0})


def test_a_total_reserve_is_shared_among_the_units():
    auction = read(RATES, items=b"Lane,Loads,Total reserve\nx,10,1005\ny,4,\n")
    assert [(item.reserve, item.required) for item in auction.items] == [(Decimal("100.5"), False), (0, True)]


def test_a_reserve_beside_the_bids():
    assert dict(read("Bidder,Lots,Bid,Reserve\nA,x,5,6\nB,y,5,1\nC,x;y,9,7\n").items) == {"x": 6, "y": 1}


def test_a_lot_that_nobody_quotes_for_is_still_to_be_bought():
    assert quantities(read("Supplier,Item,Qty,Unit price\nN,x,3,2\nN,y,4,no bid\n")) == {"x": 3, "y": 4}
    assert quantities(read(RATES, items=(LOTS + "z,2,,\n").encode()))["z"] == 2


def test_sheets_that_only_describe_a_sale_change_nothing():
    bids = "Bidder,Lots,Bid\nA,x,5\n"
    others = {
        "Catalogue": "Lot,Category,Acres\nx,a,5\ny,b,4\n",
        "Bidders": "Bidder,Region\nA,north\n",
        "Rules": "Deposit,10\n",
    }
    assert read(book(Bids=bids, **others)).to_dict() == read(bids).to_dict()


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        pytest.param(
            RATES.replace("Q,x", "Q,X"),
            {"items": LOTS.encode()},
            "line 4, column 2: item 'X' is not among the lots",
            id="unlisted lot",
        ),
        pytest.param(
            "Supplier,Item,Price\nN,Bolt,1\nQ,bolt,2\n", {}, "look like one item", id="two spellings of a lot"
        ),
        pytest.param(
            LONG.replace("x,10,98,north,Q", "x,12,98,north,Q"),
            {},
            "line 4, column 2: 'x' has the quantity '12' here",
            id="quantities that disagree",
        ),
        pytest.param(
            RATES, {"items": b"Lane,Loads\nx,10\ny,\n"}, "'y' has no quantity", id="lot without a quantity"
        ),
        pytest.param(
            "Supplier,Item,Tonnes,Price per kg\nN,x,3,2\n", {}, "different units", id="tonnes and kilograms"
        ),
        pytest.param(
            "Supplier,Item,Qty,Price per 1000\nN,x,3000,2\n", {}, "different units", id="price per thousand"
        ),
        pytest.param(
            "Supplier,Item,Qty,Unit price,MOQ,Capacity\nN,x,9,2,5,4\n",
            {},
            "above the capacity",
            id="minimum above capacity",
        ),
        pytest.param(
            "Supplier,Package,Lane,Volume,Rate\nN,P,x,10,1.5\nN,P,y,4,\n",
            {},
            "the price is missing",
            id="package with a missing rate",
        ),
        pytest.param(
            "Bidder,Lots,Bid,Reserve\nA,x;y,5,6\n", {}, "a reserve is for one item", id="reserve for a bundle"
        ),
        pytest.param(
            "Bidder,Lots,Unit price\nA,x;y,5\n",
            {},
            "several items and no quantity",
            id="rate for a bundle without quantities",
        ),
    ],
)
def test_refusals(content, options, expected):
    assert expected in faults(content, **options)


def test_a_cell_that_is_read_twice_is_reported_once():
    lines = faults("Bidder,Parcels,Acres,Bid ($/acre)\nAsh,1,about 80,9000\nElm,2,20,7000\n").splitlines()
    assert sum("not 'about 80'" in line for line in lines) == 1


def test_the_example_tender():
    auction = bidpack.read(Path(__file__).parents[3] / "examples" / "tender.xlsx")
    assert (len(auction.items), len(auction.bidders), len(auction.rules), codes(auction)) == (
        5,
        4,
        2,
        ["direction", "no_price"],
    )
