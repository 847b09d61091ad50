from decimal import Decimal

import pytest

from tests.formats.helpers import QUAY_CSV, codes, faults, read
from tests.formats.writers import workbook


@pytest.mark.parametrize(
    "reserves",
    [
        pytest.param(b"item,reserve\nA,100.5\nB,\nD,7\n", id="plain"),
        pytest.param(
            b"Reserves for 2027\n\nLot;Description;Minimum bid\nA;pier;100,50\nD;crane;7\nTotal;;107,50\n",
            id="title and total",
        ),
        pytest.param(b"A,100.5\nD,7\n", id="no header"),
        pytest.param(b"Berth,Price\nA,100.5\nD,7\n", id="headed price"),
        pytest.param(workbook([["Lot", "Reserve price"], ["A", 100.5], ["D", 7]]), id="workbook"),
    ],
)
def test_reserves_from_a_second_file(reserves):
    assert dict(read(QUAY_CSV, reserves=reserves).items) == {"A": Decimal("100.5"), "B": 0, "C": 0, "D": 7}


def test_a_reserve_for_a_misspelt_item_is_pointed_out():
    auction = read("items,price\nNorth pier,5\n", reserves=b"item,reserve\nNort pier,9\n")
    assert codes(auction) == ["unbid_reserve"]
    assert "did you mean 'North pier'" in auction.warnings[0].message


def test_where_the_items_are_declared_a_reserve_must_be_for_one():
    text = "goods 2\nbids 1\n0 5 0 #\n"
    assert dict(read(text, reserves=b"item,reserve\n1,9\n").items) == {"0": 0, "1": 9}
    assert "reserves file, line 2, column 1: item '7' is not for sale" in faults(
        text, reserves=b"item,reserve\n7,9\n"
    )


def test_faults_of_both_files_come_together():
    lines = faults("items,price\nA,x\n", reserves=b"item,reserve\nA,-1\nA,2\nB,1,200\n").splitlines()
    places = ["line 2, column 2", "reserves file, line 2, column 2", "reserves file, line 3, column 1"]
    assert [line.split(": ")[0] for line in lines] == [*places, "reserves file, line 4"]


@pytest.mark.parametrize(
    ("reserves", "expected"),
    [
        (b"item,reserve\nA,$5\n", "mixed currencies"),
        (b"", "reserves file, line 1: reserves need two columns"),
    ],
    ids=["another currency", "empty file"],
)
def test_refusals(reserves, expected):
    assert expected in faults("items,price\nA,5 €\n", reserves=reserves)
