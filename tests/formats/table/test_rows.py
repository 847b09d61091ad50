"""Rows and columns that are not bids."""

import pytest

from tests.formats.helpers import QUAY, QUAY_CSV, codes, faults, offers, read

MATRIX = "Bidder,A,B,C,Bid\nAcme,1,1,0,1200.50\nBo,0,1,1,1350\nCy,0,0,1,400.25\nDi,1,0,0,200\n"
LONG = "bid,item,price\n1,A,1200.5\n1,B,\n2,B,1350\n2,C,\n3,C,400.25\n4,A,200\n"
ITEMS_FIRST = "items,price\nA;B,1200.5\nB;C,1350\nC,400.25\nA,200\n"


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(QUAY_CSV + "Total,,3150.75\n", id="total as the bidder"),
        pytest.param(QUAY_CSV + ",Grand total:,3150.75\n", id="grand total as the items"),
        pytest.param(QUAY_CSV + "TOTAL,4,3150.75\n", id="total with a count"),
        pytest.param(QUAY_CSV + ",,3150.75\n", id="sum without a label"),
        pytest.param(QUAY_CSV + "Prepared by the harbour office\n", id="footnote"),
        pytest.param(QUAY_CSV.replace("Dune", "Côté Total,,400.25\nDune"), id="subtotal"),
        pytest.param(QUAY_CSV.replace("Acme", "(name),,(dollars)\nAcme"), id="row of units"),
        pytest.param(ITEMS_FIRST + "Total,3150.75\n", id="total with items first"),
        pytest.param(ITEMS_FIRST + "\nPrepared by the harbour office\n", id="footnote with items first"),
        pytest.param(MATRIX + "Total,2,2,2,3150.75\n", id="matrix total"),
        pytest.param(MATRIX + "Total,2,2,2,\n", id="matrix counts"),
        pytest.param(MATRIX + ",2,2,2,3150.75\n", id="matrix sum without a label"),
        pytest.param(LONG + "Total,,3150.75\n", id="long total"),
    ],
)
def test_totals_and_remarks_are_skipped_with_a_warning(text):
    auction = read(text)
    assert (offers(auction), codes(auction), auction.reading.skipped_row_count) == (QUAY, ["skipped_row"], 1)


def test_a_company_called_total_may_bid():
    auction = read(QUAY_CSV + "Total,A;C,900\n")
    assert (auction.bids[-1].bidder, codes(auction)) == ("Total", ["total_row"])


def test_a_nameless_row_that_sums_the_others_is_neither_dropped_nor_read():
    assert faults("bidder,items,price\nAcme,A,1\nBo,B,2\n,C,3\n").startswith("line 4: the row has no bidder")


def test_a_bid_above_the_header_is_pointed_out():
    assert codes(read("Ely,A,5\n" + QUAY_CSV)) == ["skipped_row"]


def test_quantities_are_refused_unless_harmless_or_left_out():
    text = "bidder,items,Qty,price\nAcme,A,1,5\nBo,B,3,6\n"
    assert faults(text).startswith("line 3, column 3: the bid asks for '3' units")
    assert read(text, ignore_columns="qty").reading.ignored_columns == ["Qty"]
    assert read(text.replace("3", "1")).warnings == []


@pytest.mark.parametrize(
    ("header", "warnings"),
    [("Notes", []), ("Status", ["ignored_column"]), ("Hue", ["ignored_column"])],
    ids=["notes", "status", "unknown header"],
)
def test_other_columns_are_listed(header, warnings):
    auction = read(f"bidder,items,price,{header}\nAcme,A,5,green\n")
    assert (auction.reading.ignored_columns, codes(auction)) == ([header], warnings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "bidder,items,price\nAcme,A,1,200\n",
            "line 2, column 4: the row has 4 cells but the header has 3",
            id="comma in a price",
        ),
        pytest.param("bidder,items,price\nAcme,1,2,500\n", "needs quotes", id="comma in the items"),
        pytest.param(
            "bidder,items,price,notes\nAcme,A,1,200.50,\n",
            "one price in two cells",
            id="price spills into notes",
        ),
        pytest.param(
            "bidder,items,price,\nAcme,A,1,200\n",
            "one price in two cells",
            id="price spills into an unnamed column",
        ),
        pytest.param(
            "bidder,price,items\nAcme,1,200,A\nBo,5,B\n",
            "one price in two cells",
            id="price spills into items",
        ),
        pytest.param(
            'bidder,items,price,notes\nAcme,A,5,"see\nBo,B,6,\n', "line 2: a quote", id="unclosed quote"
        ),
        pytest.param(
            'bidder,items,price\nAcme,A,5\n",B,6\n",C,7\n', "line 3: a lone quote", id="ditto marks"
        ),
    ],
)
def test_cells_out_of_place_are_refused(text, expected):
    assert expected in faults(text)


@pytest.mark.parametrize(
    "word",
    [
        pytest.param("", id="blank"),
        pytest.param("no bid", id="no bid"),
        pytest.param("No Bid.", id="capitals and a full stop"),
        pytest.param("N/A", id="not applicable"),
        pytest.param("excluded", id="excluded"),
        pytest.param("-", id="dash"),
        pytest.param("kein Angebot", id="German"),
    ],
)
def test_a_price_that_says_no_bid_is_none(word):
    auction = read(QUAY_CSV + f"Ely,D,{word}\n")
    assert (offers(auction), codes(auction), auction.items[-1].id) == (QUAY, ["no_price"], "D")
    assert "line 6, column 3" in auction.warnings[0].message
    assert offers(read(LONG + f"5,A,{word}\n5,B,\n")) == QUAY
    assert offers(read(MATRIX + f"Ely,1,0,0,{word}\n")) == QUAY


@pytest.mark.parametrize("word", ["TBC", "included", "#N/A", "1O"])
def test_any_other_word_for_a_price_is_a_fault(word):
    assert "line 6, column 3: the price must be a number" in faults(QUAY_CSV + f"Ely,D,{word}\n")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Status", "withdrawn"), ("Valid", "no"), ("Discount %", "4"), ("Max bid", "9"), ("Minimum order", "3")],
)
def test_a_column_that_may_change_the_winners_is_asked_about(header, cell):
    text = f"bidder,items,price,{header}\nAcme,A,5,{cell}\n"
    assert "`ignore_columns`" in faults(text)
    assert read(text, ignore_columns=header).warnings == []


def test_a_last_row_that_lacks_cells_is_pointed_out():
    assert codes(read("Bid,A,B,C\n5,1,0,0\n6,0,1,0\n7,1")) == ["cut_short"]


def test_a_header_alone_is_an_auction_without_bids():
    assert read("bidder,items,price\n").bids == ()
