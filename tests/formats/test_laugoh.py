from decimal import Decimal

import pytest

from tests.formats.helpers import codes, faults, offers, read

BODY = "1200.500 1 2\n1350.000 2 3\n400.250 3\n200.000 1\n"
BIDS = [("12", Decimal("1200.5")), ("23", 1350), ("3", Decimal("400.25")), ("1", 200)]


@pytest.mark.parametrize(
    ("header", "warnings"),
    [
        pytest.param("3 4\n", [], id="plain"),
        pytest.param("     3      4 \r\n", [], id="padded"),
        pytest.param("\n", [], id="missing"),
        pytest.param("4 3\n", ["header"], id="swapped"),
        pytest.param("3 9\n", ["bid_count"], id="wrong count of bids"),
    ],
)
def test_headers(header, warnings):
    auction = read(header + BODY)
    assert (auction.reading.format, offers(auction), len(auction.items)) == ("laugoh", BIDS, 3)
    assert codes(auction) == warnings


def test_ids_and_bidders_are_left_to_be_filled_in():
    assert read(BODY).to_dict(as_submitted=True)["bids"][2] == {"items": ["3"], "price": "400.25"}


def test_a_first_bid_of_two_whole_numbers_is_not_lost():
    assert offers(read("200 1\n1200 1 2\n1350 2 3\n")) == [("1", 200), ("12", 1200), ("23", 1350)]


def test_a_first_line_that_fits_both_ways_is_settled_by_the_option():
    text = "4 1\n12 1 2\n13 2 3\n"
    assert "`header`" in faults(text)
    assert len(read(text, header=True).bids) == 2
    assert len(read(text, header=False).bids) == 3


def test_a_first_bid_that_happens_to_count_the_others_is_not_lost():
    assert "`header`" in faults("400 3\n1200 1 2\n1350 2 3\n200 1\n")


def test_a_missing_last_bid_is_not_taken_for_a_swapped_header():
    assert codes(read("3 4\n1200 1 2\n1350 2 3\n400 3\n")) == ["bid_count"]


def test_a_header_that_is_one_item_short():
    auction = read("2 4\n" + BODY)
    assert (offers(auction), codes(auction)) == (BIDS, ["header"])


@pytest.mark.parametrize("header", ["3 4\n", ""], ids=["with a header", "without a header"])
def test_commas_between_items(header):
    assert offers(read(header + BODY.replace("1 2", "1,2").replace("2 3", "2, 3"))) == BIDS


def test_items_counted_from_zero():
    assert [item.id for item in read("2 2\n5 0 1\n3 1\n").items] == ["0", "1"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "3 2\n5.5 1 5\n6.5 2\n", "line 2: item 5 is not among the 3 declared", id="undeclared item"
        ),
        pytest.param(
            "3 2\n5.5 1 x\n6.5 2\n", "line 2: an item must be a whole number", id="letter for an item"
        ),
        pytest.param("3 2\n5.5\n6.5 2\n", "line 2: a bid needs at least one item", id="no items"),
        pytest.param("3 9\n5.5 1 3\n6.5 2", "line 3: the file is cut short", id="cut short"),
        pytest.param("0 12 0 1\n1 13 1 2\n2 14 2\n", "'cats' or 'laugoh'", id="id or price first"),
        pytest.param("5 2\n1 70 2\n2 45 3 5\n2 30 1\n", "start with a bidder", id="bidder first"),
        pytest.param("9.5 2 1 3\n8.5 1 4\n7.5 2 4 5\n", "may count the items", id="count after the price"),
    ],
)
def test_faults(text, expected):
    assert expected in faults(text)
