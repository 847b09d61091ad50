from decimal import Decimal

import pytest

from bidpack.model.errors import TooLargeError
from tests.formats.helpers import codes, faults, offers, read

PLAIN = [("01", Decimal("1200.5")), ("12", 1350), ("2", Decimal("400.25")), ("0", 200)]


@pytest.mark.parametrize(
    ("header", "dummy", "warnings"),
    [
        pytest.param("%% made by CATS\n\ngoods 3\nbids 4\ndummy 1\n", "3", [], id="declared dummy"),
        pytest.param("goods 3\nbids 4\ndummy 1\n", "-1", [], id="negative dummy"),
        pytest.param("BIDS: 4\nGOODS: 3\n", "3", ["undeclared_dummies"], id="no count of dummies"),
        pytest.param("3 4 #\n", "7", ["undeclared_dummies"], id="short header without dummies"),
        pytest.param("3 4 1\n", "3", [], id="short header with dummies"),
    ],
)
def test_dummy_goods_make_one_bidders_bids_exclusive(header, dummy, warnings):
    auction = read(f"{header}0\t1200.5\t0\t1\t{dummy}\t#\n1 1350 1 2 #\n2 400.25 2 {dummy} #\n3 200 0 #\n")
    assert offers(auction) == PLAIN
    assert [item.id for item in auction.items] == ["0", "1", "2"]
    assert [bid.bidder for bid in auction.bids] == ["0", "1", "0", "3"]
    assert [exclusion.bids for exclusion in auction.exclusions] == [[0, 2]]
    assert codes(auction) == warnings


def test_a_chain_of_dummies_links_a_bidder_but_excludes_only_neighbours():
    auction = read("goods 4\nbids 4\ndummy 3\n0 1 0 4 #\n1 1 1 6 #\n2 1 2 5 6 #\n3 1 3 4 5 #\n")
    assert {bid.bidder for bid in auction.bids} == {"0"}
    assert sorted(exclusion.bids for exclusion in auction.exclusions) == [[0, 3], [1, 2], [2, 3]]


def test_a_loose_file_is_read_with_a_warning_about_its_count():
    auction = read(
        "% loose\r\nGOODS 5\r\nBIDS 9\r\n\r\n0 1.2005e+03 0 1 #\r\n1 1350 1 2#\r\n2 400.25 2 #\r\n3 200 0 #"
    )
    assert offers(auction) == PLAIN
    assert len(auction.items) == 5
    assert "declares 9 bids, but 4 were found" in auction.warnings[0].message


def test_goods_counted_from_one():
    auction = read("goods 2\nbids 2\ndummy 0\n0 5 1 2 #\n1 3 2 #\n")
    assert (offers(auction), codes(auction)) == ([("12", 5), ("2", 3)], ["numbering"])


def test_every_fault_is_listed_by_line():
    text = "goods 2\nbids 6\ndummy 1\n0 1O.5 0 #\n1 4 x #\n2 4 2 #\n3 4 #\n4 4 0 # 5 4 1 #\n6 -1 1 #\n7 4 0"
    lines = faults(text).splitlines()
    causes = ["'1O.5'", "whole number", "only dummy", "at least one good", "follows", "negative", "cut short"]
    for number, (line, cause) in enumerate(zip(lines, causes, strict=True), 4):
        assert line.startswith(f"line {number}: ") and cause in line


def test_bids_without_ids_are_not_shifted_by_one_field():
    assert "looks like a price" in faults("3 2\n1200.5 1 2 #\n400.25 2 0 #\n")


def test_an_absurd_count_of_goods_allocates_nothing():
    with pytest.raises(TooLargeError, match="line 1: 99999999999 items are declared"):
        read("goods 99999999999\nbids 1\n0 1 0 #\n")
