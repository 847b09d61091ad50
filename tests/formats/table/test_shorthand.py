import pytest

from tests.formats.helpers import bundles, faults, read
from tests.formats.table.test_bundles import sheet


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        (["1-2", "3-4", "1-4"], "1,2,3,4"),
        (["2", "1 to 3"], "1,2,3"),
        (["2", "1 bis 3"], "1,2,3"),
        (["2", "5", "1\u20133, 5"], "1,2,3,5"),
        (["B", "A-C"], "A,B,C"),
        (["L01", "L01-L03"], "L01,L02,L03"),
        (["Lot 2", "Lots 1-3"], "Lot 1,Lot 2,Lot 3"),
        (["2", "Tracts 1 and 2"], "1,2"),
        (["Lot 1", "Lot 2", "Lot 1 & 2"], "Lot 1,Lot 2"),
        (["P", "Q", "PQ"], "P,Q"),
        (["L1", "L2", "L1L2"], "L1,L2"),
        (["1", "2", "All"], "1,2"),
        (["North", "South", "Both"], "North,South"),
        (["1-2", "2", "3", "Whole Farm"], "1,2,3"),
        (["1", "2", "alle Lose"], "1,2"),
        (["1", "2", "3", "All but 2"], "1,3"),
    ],
)
def test_plain_shorthand_is_a_bundle(cells, last):
    assert ",".join(bundles(sheet(*cells))[-1]) == last
    assert bundles(sheet(*cells), item_separator="none")[-1] == cells[-1:]


@pytest.mark.parametrize(
    "cells",
    [
        ["1-4", "3-6"],
        ["A", "B", "ABC"],
        ["North", "South", "NorthSouth"],
        ["North", "South", "Whole Vineyard"],
        ["1", "2", "Combination"],
    ],
)
def test_doubtful_shorthand_is_asked_about(cells):
    assert "`shorthand`" in faults(sheet(*cells))
    assert len(bundles(sheet(*cells), shorthand=True)[-1]) > 1
    assert bundles(sheet(*cells), shorthand=False)[-1] == cells[-1:]


@pytest.mark.parametrize(
    "cells",
    [
        ["Leeds-York", "York-Hull"],
        ["2027-01", "2027-02"],
        ["9-10", "10-11"],
        ["1-1", "1-2", "1-3", "2-1"],
        ["1", "2", "12"],
        ["A", "B", "AA", "AB"],
        ["CA", "AZ", "NY"],
        ["Whole milk", "Butter", "Eggs"],
    ],
)
def test_names_stay_names(cells):
    auction = read(sheet(*cells))
    assert ([bid.items for bid in auction.bids], auction.warnings) == ([(cell,) for cell in cells], [])


def test_everything_takes_in_the_lots_that_nobody_else_bids_on():
    assert bundles(sheet("1", "All"), reserves=b"item,reserve\n2,5\n")[1] == ["1", "2"]


def test_a_matrix_may_have_a_column_for_everything():
    assert bundles("Bidder,A,B,All,Bid\nAsh,x,,,1\nElm,,,x,3\n") == [["A"], ["A", "B"]]
