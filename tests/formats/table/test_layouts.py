import pytest

from tests.formats.helpers import QUAY, QUAY_CSV, codes, faults, offers, read

LISTS = {
    "longer headers": (
        QUAY_CSV.replace("bidder,items,price", "Bidder Company,Lots Requested,Total bid amount")
    ),
    "plain": QUAY_CSV,
    "title and euros": (
        "Quay auction 2026;;\n;;\nBidder ;LOTS;Amount (EUR)\nAcme;A, B;1.200,50 €\n"
        "Borealis;C, B;1.350,00 €\n;;\n"
        "Côté;C;400,25 €\nDune;A;200,00 €\n"
    ),
    "tabs and braces": (
        'Buyer\tBundle\tOffer\nAcme\t{A, B}\t"$1,200.50"\nBorealis\t{B, C}\t"$1,350.00"\n'
        "Côté\t{C}\t$400.25\nDune\t{A}\t$200"
    ),
    "declared separator": "sep=|\nbidAmount|Item(s)\n1200.5|A+B\n1350|B + C\n400.25|C\n200|A\n",
    "written by pandas": (
        ",price,items\n0,1200.5,\"['A', 'B']\"\n1,1350.0,\"['B', 'C']\"\n2,400.25,['C']\n3,200.0,['A']\n"
    ),
    "spaces around cells": (
        'Bid #, Bidder Name, Lots, Bid\n7, Acme, "A,B" , 1200.5\n8, Bo, "B,C" , 1350\n'
        "9, Cy, C, 400.25\n10, Di, A, 200\n"
    ),
    "spaces between items": "price,items\n1200.5,A B\n1350,B C\n400.25,C\n200,A\n",
    "items to the right": "bidder,price,items\nAcme,1200.5,A,B\nBo,1350,B,C\nCy,400.25,C\nDi,200,A\n",
    "numbered item columns": (
        "bidder,Item 1,Item 2,price\nAcme,A,B,1200.5\nBo,B,C,1350\nCy,C,,400.25\nDi,A,,200\n"
    ),
    "German": "Bieter;Lose;Gebot\nAcme;A|B;1 200,5\nBo;B|C;1 350,-\nCy;C;400,25\nDi;A;200\n",
    "comment and repeated header": (
        "# price, in dollars\nbidder,items,price\nAcme,A;B;,1200.5\nBo,B;C,1350\n"
        "bidder,items,price\nCy,C,400.25\nDi,A,200\n"
    ),
    "count headed items": (
        "bidder,lots,items,price\nAcme,A;B,2,1200.5\nBo,B;C,2,1350\nCy,C,1,400.25\nDi,A,1,200\n"
    ),
    "package names": (
        "bidder,package,items,price\nAcme,P1,A;B,1200.5\nBo,P1,B;C,1350\nCy,P2,C,400.25\nDi,P3,A,200\n"
    ),
}
LONGS = {
    "row ids beside bid ids": (
        "id,bid,item,price\n1,1,A,1200.5\n2,1,B,\n3,2,B,1350\n4,2,C,\n5,3,C,400.25\n6,4,A,200\n"
    ),
    "price repeated or once": (
        "bid,bidder,item,price\n1,Acme,A,1200.50\n1,Acme,B,1200.5\n2,Bo,B,1350\n2,Bo,C,\n3,Cy,C,400.25\n4,Di,A,200\n"
    ),
    "rows of a bid apart": "bid,item,price\n1,A,\n2,B,1350\n3,C,400.25\n4,A,200\n1,B,1200.5\n2,C,1350\n",
    "id on the first row only": (
        "Bid ID,Bidder,Lot,Amount\n1,Acme,A,1200.5\n,,B,\n2,Bo,B,1350\n,,C,\n3,Cy,C,400.25\n4,Di,A,200\n"
    ),
    "no ids": "bidder,item,price\nAcme,A,1200.5\n,B,\nBo,B,1350\n,C,\nCy,C,400.25\nDi,A,200\n",
    "ids numbered by bidder": (
        "bidder,bid no,item,price\nAcme,1,A,1200.5\nAcme,1,B,\nBo,1,B,1350\n"
        "Bo,1,C,\nBo,2,C,400.25\nDi,1,A,200\n"
    ),
    "price on a row of its own": (
        "id,bidder,item,price\na,Acme,,1200.5\na,,A,\na,,B,\nb,Bo,,1350\nb,,B,\nb,,C,\nc,Cy,C,400.25\nd,Di,A,200\n"
    ),
    "ids as decimals": (
        "bid,item,value\n1.0,A,1200.5\n1.0,B,1200.5\n2.0,B,1350\n2.0,C,1350\n3.0,C,400.25\n4.0,A,200\n"
    ),
}
MATRICES = {
    "ones and crosses": (
        "Bidder,A,B,C,Bid\nAcme,1,1,0,1200.50\nBorealis,,x,X,1350\nCôté,0,0,1,400.25\nDune,1,0,0,200\n"
    ),
    "words and ticks": "Price,A,B,C\n1200.5,TRUE,TRUE,FALSE\n1350,no,yes,yes\n400.25,-,-,✓\n200,1.0\n",
    "bidders without a header": (
        ",A,B,C,Offer,Notes\nAcme,x,x,,1200.5,late\nBo,,x,x,1350,\nCy,,,x,400.25,\nDi,x,,,200,\n"
    ),
    "count headed Items": (
        "Bidder,A,B,C,Items,Price\nAcme,1,1,0,2,1200.5\nBo,0,1,1,2,1350\nCy,0,0,1,1,400.25\nDi,1,0,0,1,200\n"
    ),
    "count headed Total": (
        "Bidder,A,B,C,Total,Price\nAcme,1,1,0,2,1200.5\nBo,0,1,1,2,1350\nCy,0,0,1,1,400.25\nDi,1,0,0,1,200\n"
    ),
}


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        pytest.param(layout, text, id=f"{layout}, {name}")
        for layout, texts in (("list", LISTS), ("long", LONGS), ("matrix", MATRICES))
        for name, text in texts.items()
    ],
)
def test_one_auction_kept_in_many_ways(layout, text):
    auction = read(text)
    assert (offers(auction), auction.reading.layout) == (QUAY, layout)


def test_the_reading_says_what_was_decided():
    assert read(LISTS["title and euros"].encode("cp1252")).reading.model_dump(exclude={"notes"}) == {
        "format": "csv",
        "bids": 4,
        "items": 3,
        "bidders": 4,
        "encoding": "windows-1252",
        "layout": "list",
        "delimiter": ";",
        "item_separator": ",",
        "decimal_mark": ",",
        "currency": "EUR",
        "columns": {"bidder": "Bidder", "items": "LOTS", "price": "Amount (EUR)"},
        "skipped_row_count": 1,
        "skipped_rows": [{"location": "line 1", "reason": "it is above the header"}],
    }


def test_unusual_headers_are_named_by_options():
    text = "Envelope,Line,Berths,Final,Pick one\ne1,Acme,A;B,5,g\ne2,Acme,C,6,g\n"
    assert "`items_column`" in faults(text)
    columns = {"id": "envelope", "bidder": "Line", "items": "BERTHS", "price": "Final", "xor": "Pick one"}
    auction = read(text, **{f"{part}_column": header for part, header in columns.items()})
    assert auction.bids[1] == ("e2", "Acme", ("C",), 6, ("g",))
    assert "did you mean 'Final'" in faults(text, items_column="Berths", price_column="Finale")


def test_a_file_without_a_header_takes_columns_by_number():
    text = QUAY_CSV.partition("\n")[2]
    assert "no header row" in faults(text)
    assert offers(read(text, header=False, bidder_column=1, items_column=2, price_column="C")) == QUAY


def test_xor_groups_and_language():
    auction = read(
        "bidder,items,price,XOR\nAcme,A,1,g;h\nAcme,B,2,g\nAcme,C,3,no\nAcme,D,4,no\n", language="xor"
    )
    assert [bid.xor_groups for bid in auction.bids] == [("g", "h"), ("g",), (), ()]
    assert auction.language == "xor"


def test_a_matrix_sells_items_that_nobody_marks_and_may_call_them_anything():
    auction = read("Bidder,Lot,Value,007,Price\nAcme,1,1,0,5\nBo,0,1,0,6\n")
    assert [item.id for item in auction.items] == ["Lot", "Value", "007"]


def test_a_matrix_row_with_no_item_is_skipped_with_a_warning():
    auction = read(MATRICES["ones and crosses"] + "Empty,0,0,0,10\n")
    assert (offers(auction), codes(auction)) == (QUAY, ["skipped_row"])
    assert auction.reading.skipped_rows[0].location == "line 6"


def test_repeated_prices_without_ids_are_settled_by_the_layout():
    text = "bidder,item,price\nAcme,A,700\nAcme,B,700\nBo,B,500\n"
    assert "line 3" in faults(text) and "`layout`" in faults(text)
    assert offers(read(text, layout="long")) == [("AB", 700), ("B", 500)]
    assert len(read(text, layout="list").bids) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "bid,bidder,item,price\n1,Acme,A,700\n1,Acme,B,500.50\n",
            "two prices: '700' at line 2 and '500.50' at line 3",
            id="two prices in a bid",
        ),
        pytest.param(
            "bid,bidder,item,price\n1,Acme,A,700\n1,Bo,B,700\n",
            "line 3, column 2: bid '1' has two bidders",
            id="two bidders in a bid",
        ),
        pytest.param("bid,item,price\n1,A,5\n1,A,5\n", "in the bid twice", id="item twice in a bid"),
        pytest.param(
            "bid,item,price\n1,A,5\n1,B,5\n,C,6\n",
            "line 4, column 1: the row has no bid id",
            id="row without a bid id",
        ),
        pytest.param(
            "id,items,price\n1,A;B,5\n1,C,5\n", "bid id '1' is also used at line 2", id="bid id twice"
        ),
        pytest.param(
            "bidder,items,price\nAcme,,5\nBo,A,6\n",
            "line 2, column 2: a bid needs at least one item",
            id="no items",
        ),
        pytest.param(
            "bidder,items,price\nAcme,A,5\nBo,B\n", "line 3, column 3: the price is missing", id="no price"
        ),
        pytest.param(
            "Bidder,Bid,A,B\nAcme,10,2,0\nDune,8,1,1\n",
            "line 2, column 3: the bid asks for '2' units",
            id="two units of a single item",
        ),
        pytest.param(
            "Bidder,Bid,A,B\nAcme,10,2,3\nDune,8,4,5\n", "but there is only one", id="units in every cell"
        ),
        pytest.param("Bid,1,2\n10,0,2\n8,1,1\n", "asks for '2' units of '2'", id="units of a numbered item"),
        pytest.param(
            "Bidder,Bid,A,B\nAcme,10,?,1\nDune,8,1,1\n",
            "'?' under 'A' does not say whether",
            id="unknown mark",
        ),
        pytest.param("Bidder,Bid,A,A\nAcme,10,1,1\n", "item 'A' has two columns", id="item with two columns"),
        pytest.param("Bidder,A,,Bid\nAcme,1,1,10\n", "no item's name", id="marks without a header"),
        pytest.param("Line,A,B,Bid\nAcme,1,1,10\n", "`bidder_column`", id="unknown bidder header"),
        pytest.param("bidder,berths,price\nAcme,A;B,5\n", "found no items column", id="unknown items header"),
        pytest.param("bidder,items,final\nAcme,A;B,5\n", "found no price column", id="unknown price header"),
        pytest.param(
            "bidder,items,price,amount\nAcme,A,5,6\n", "could be the price column", id="price and amount"
        ),
        pytest.param(
            "bidder,items,bid,value\nAcme,A,500,600\n", "could be the price column", id="bid and value"
        ),
        pytest.param("items,price,xor\nA,5,g\nB,6,g\n", "needs a bidder", id="XOR group without a bidder"),
        pytest.param(
            "Bidder,Package,A,B,Price\nAcme,P1,1,1,5\nBo,P2,0,1,6\n", "`layout`", id="list or matrix"
        ),
        pytest.param(",Acme,Bo\nA,1,0\nB,1,1\nPrice,5,6\n", "found no price column", id="matrix on its side"),
    ],
)
def test_refusals_name_place_and_cause(text, expected):
    assert expected in faults(text)
