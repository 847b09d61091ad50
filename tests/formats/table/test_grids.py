"""A column of prices for each bidder, or for each bundle."""

import pytest

from tests.formats.helpers import book, codes, faults, quantities, read, summary
from tests.formats.writers import workbook

TAB = "Item,Description,Qty,Unit,Alder,Birch\nx,Kerb,10,m,2,3\ny,Sign,5,each,4,no bid\n"
GRID = "Bidder,North,South,North+South\nAsh,70,0,75\nElm,,50,N/A\n"


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TAB, id="plain"),
        pytest.param(
            "Road works\n\nItem,Qty,Engineer's Estimate,Alder,Birch,Lowest\n"
            "Paving,,,,,\nx,10,3,2,3,2\n"
            "y,5,5,4,,4\nTotal,,,40,30,\n",
            id="title, estimate and totals",
        ),
        pytest.param(
            "Item,Qty,Alder,,Birch,\n,,Unit price,Total,Unit price,Total\nx,10,2,20,3,30\ny,5,4,20,,\n",
            id="bidders on the header row",
        ),
        pytest.param(
            ",,Alder,,Birch,\nItem,Qty,Unit price,Total,Unit price,Total\nx,10,2,20,3,30\ny,5,4,20,,\n",
            id="bidders above the header row",
        ),
        pytest.param(
            "Item,Qty,Alder unit price,Alder total,Birch unit price,Birch total\n"
            "x,10,2,20,3,30\ny,5,4,20,-,-\n",
            id="bidders inside the price headers",
        ),
        pytest.param(
            "Pos;Menge;Einheit;Alder (EUR);Birch (EUR)\nx;10;m;2,00;3,00\ny;5;St;4,00;kein Angebot\n",
            id="German",
        ),
        pytest.param(
            book(Volumes="Item,Qty\nx,10\ny,5\n", Prices="Item,Alder,Birch\nx,2,3\ny,4,excluded\n"),
            id="volumes on another sheet",
        ),
    ],
)
def test_a_bid_tab(content):
    auction = read(content, direction="buy")
    assert summary(auction) == "Alder x 2 1-10; Birch x 3 1-10; Alder y 4 1-5"
    assert (quantities(auction), auction.reading.grid, auction.reading.layout) == (
        {"x": 10, "y": 5},
        "bid_tab",
        "matrix",
    )
    assert "no_price" in codes(auction)
    assert "`direction`" in faults(content)


def test_a_row_that_adds_up_the_prices_shows_that_they_are_totals():
    auction = read("Item,Qty,Alder,Birch\nx,10,20,30\ny,5,25,\nTotal,,45,30\n", direction="buy")
    assert summary(auction) == "Alder 10 x 20; Birch 10 x 30; Alder 5 y 25"


def test_a_price_grid():
    auction = read(GRID)
    assert (summary(auction), auction.version) == ("Ash North 70; Ash North+South 75; Elm South 50", 1)
    assert summary(read(GRID.replace("North+South", "Both"))) == summary(auction)
    assert summary(read(GRID.replace("70", "\uff17\uff10"))) == summary(auction)
    assert read(GRID.replace("Bidder", "Supplier"), zero_prices="ignore").direction == "buy"
    assert summary(read(GRID.removeprefix("Bidder"), layout="price_grid")) == summary(auction)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        pytest.param(
            TAB.replace("no bid", "TBC"),
            "line 3, column 6: the price must be a number",
            id="word for a price",
        ),
        pytest.param(TAB.replace("Birch", "Alder"), "'Alder' has two columns of prices", id="bidder twice"),
        pytest.param(
            TAB.replace("Birch", "Birch,").replace("no bid", "1,7"),
            "may hold bids",
            id="column without a header",
        ),
        pytest.param(
            TAB + "Fixed cost,,,,9,9\n", "the row 'Fixed cost' looks like a limit", id="row of fixed costs"
        ),
        pytest.param(
            TAB.replace("Alder,Birch", "Alder (EUR),Birch (USD)"), "mixed currencies", id="mixed currencies"
        ),
        pytest.param(
            "Bidder,A,B,Final\nAsh,1,0,50\nElm,1,1,70\n",
            "found no price column",
            id="matrix with an unknown price header",
        ),
        pytest.param(
            "Bidder,Berth,Final\nAsh,2,5000\nElm,3,7000\n",
            "found no price column",
            id="list with an unknown price header",
        ),
        pytest.param(
            workbook(
                [["Bidder", "N", "S"], ["Ash"], ["Elm", 4, 5]], adjust=lambda _, s: s.merge_range("B2:C2", 9)
            ),
            "cell B2: this price is merged",
            id="merged price",
        ),
    ],
)
def test_refusals(content, expected):
    assert expected in faults(content, direction="buy")
