import pytest

from tests.formats.helpers import bundles, faults, read
from tests.formats.table.test_bundles import sheet


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        pytest.param(["1-2", "3-4", "1-4"], "1,2,3,4", id="range of ranges"),
        pytest.param(["2", "1 to 3"], "1,2,3", id="range with to"),
        pytest.param(["2", "1 bis 3"], "1,2,3", id="German range"),
        pytest.param(["2", "5", "1\u20133, 5"], "1,2,3,5", id="range in a list"),
        pytest.param(["B", "A-C"], "A,B,C", id="range of letters"),
        pytest.param(["L01", "L01-L03"], "L01,L02,L03", id="range of codes"),
        pytest.param(["Lot 2", "Lots 1-3"], "Lot 1,Lot 2,Lot 3", id="range after a plural"),
        pytest.param(["2", "Tracts 1 and 2"], "1,2", id="list after a plural"),
        pytest.param(["Lot 1", "Lot 2", "Lot 1 & 2"], "Lot 1,Lot 2", id="list after a singular"),
        pytest.param(["P", "Q", "PQ"], "P,Q", id="letters run together"),
        pytest.param(["L1", "L2", "L1L2"], "L1,L2", id="codes run together"),
        pytest.param(["1", "2", "All"], "1,2", id="all"),
        pytest.param(["North", "South", "Both"], "North,South", id="both"),
        pytest.param(["1-2", "2", "3", "Whole Farm"], "1,2,3", id="whole farm"),
        pytest.param(["1", "2", "alle Lose"], "1,2", id="German all"),
        pytest.param(["1", "2", "3", "All but 2"], "1,3", id="all but one"),
    ],
)
def test_plain_shorthand_is_a_bundle(cells, last):
    assert ",".join(bundles(sheet(*cells))[-1]) == last
    assert bundles(sheet(*cells), item_separator="none")[-1] == cells[-1:]


@pytest.mark.parametrize(
    "cells",
    [
        pytest.param(["1-4", "3-6"], id="overlapping ranges"),
        pytest.param(["A", "B", "ABC"], id="a letter that has no bid"),
        pytest.param(["North", "South", "NorthSouth"], id="words run together"),
        pytest.param(["North", "South", "Whole Vineyard"], id="whole of an unknown thing"),
        pytest.param(["1", "2", "Combination"], id="combination"),
    ],
)
def test_doubtful_shorthand_is_asked_about(cells):
    assert "`shorthand`" in faults(sheet(*cells))
    assert len(bundles(sheet(*cells), shorthand=True)[-1]) > 1
    assert bundles(sheet(*cells), shorthand=False)[-1] == cells[-1:]


@pytest.mark.parametrize(
    "cells",
    [
        pytest.param(["Leeds-York", "York-Hull"], id="lanes"),
        pytest.param(["2027-01", "2027-02"], id="months"),
        pytest.param(["9-10", "10-11"], id="time slots"),
        pytest.param(["1-1", "1-2", "1-3", "2-1"], id="numbered pairs"),
        pytest.param(["1", "2", "12"], id="two digits"),
        pytest.param(["A", "B", "AA", "AB"], id="column letters"),
        pytest.param(["CA", "AZ", "NY"], id="state codes"),
        pytest.param(["Whole milk", "Butter", "Eggs"], id="whole milk"),
    ],
)
def test_names_stay_names(cells):
    auction = read(sheet(*cells))
    assert ([bid.items for bid in auction.bids], auction.warnings) == ([(cell,) for cell in cells], [])


def test_everything_takes_in_the_lots_that_nobody_else_bids_on():
    assert bundles(sheet("1", "All"), reserves=b"item,reserve\n2,5\n")[1] == ["1", "2"]


def test_a_matrix_may_have_a_column_for_everything():
    assert bundles("Bidder,A,B,All,Bid\nAsh,x,,,1\nElm,,,x,3\n") == [["A"], ["A", "B"]]
