import pytest

from tests.formats.helpers import bundles, codes, faults, read


def sheet(*cells, header="items"):
    return f"{header},price\n" + "".join(f'"{cell}",{price}\n' for price, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        pytest.param(
            ["North pier;Lot 007", "Lot 007; Lot 7"],
            [["North pier", "Lot 007"], ["Lot 007", "Lot 7"]],
            id="semicolons",
        ),
        pytest.param(
            ["Lot 1", "Lot 2", "North pier"], [["Lot 1"], ["Lot 2"], ["North pier"]], id="spaces inside names"
        ),
        pytest.param(
            ["Paris, TX; Rome", "Rome"], [["Paris, TX", "Rome"], ["Rome"]], id="comma inside a name"
        ),
        pytest.param(
            ["North & South", "North", "South"], [["North", "South"], ["North"], ["South"]], id="ampersand"
        ),
        pytest.param(["1 2", "2 03"], [["1", "2"], ["2", "03"]], id="spaces between numbers"),
        pytest.param(["A, B and C", "C"], [["A", "B", "C"], ["C"]], id="comma and the word and"),
        pytest.param(["A;B", "B,C", "C"], [["A", "B"], ["B", "C"], ["C"]], id="two separators"),
        pytest.param(["north\nsouth", "south"], [["north", "south"], ["south"]], id="line break"),
        pytest.param(
            ["C++", "Ice & cold", "A-1", "A-2"],
            [["C++"], ["Ice & cold"], ["A-1"], ["A-2"]],
            id="symbols inside names",
        ),
        pytest.param(["(A, B)", "[B]", "{C}"], [["A", "B"], ["B"], ["C"]], id="brackets around a list"),
        pytest.param(["(old) pier (east)"], [["(old) pier (east)"]], id="brackets inside a name"),
    ],
)
def test_items_in_a_cell(cells, expected):
    auction = read(sheet(*cells))
    assert ([list(bid.items) for bid in auction.bids], auction.warnings) == (expected, [])


def test_words_that_also_stand_alone_are_settled_by_the_option():
    text = sheet("north south", "north", "south")
    assert faults(text).startswith("line 2, column 1: 'north south' can be one item or several")
    assert bundles(text, item_separator="space")[0] == ["north", "south"]
    assert bundles(text, item_separator="none")[0] == ["north south"]


@pytest.mark.parametrize(
    "cells",
    [
        pytest.param(["Tractor, red", "Trailer, red", "Plough, green"], id="colours"),
        pytest.param(["Dallas, TX", "Austin, TX"], id="state codes"),
        pytest.param(["Paris, Texas", "Austin, Texas", "Reno, Nevada"], id="state names"),
        pytest.param(["1,000 litre tank", "Pump"], id="thousands separator"),
        pytest.param(["Van (white, 2019)", "Pump"], id="comma in brackets"),
    ],
)
def test_a_comma_inside_a_name_invents_no_item(cells):
    assert "can be one item or several" in faults(sheet(*cells))
    assert bundles(sheet(*cells), item_separator="none") == [[cell] for cell in cells]
    assert bundles(sheet(*cells, header="Machine"), items_column="Machine") == [[cell] for cell in cells]


def test_a_listed_lot_is_never_split():
    assert bundles(sheet("Salt, Pepper", "Salt"), items=b'item\n"Salt, Pepper"\nSalt\n')[0] == [
        "Salt, Pepper"
    ]


def test_under_a_singular_header_a_comma_is_part_of_the_name_with_a_warning():
    auction = read(sheet("Paris, TX", "Austin, TX", header="item"))
    assert (auction.bids[0].items, codes(auction)) == (("Paris, TX",), ["item_separator"])


@pytest.mark.parametrize("twin", ["north  Pier", "North\xa0pier"])
def test_a_lot_is_not_sold_twice_under_two_spellings(twin):
    bids = sheet("North pier", twin)
    assert "line 3, column 1" in faults(bids) and "look like one item" in faults(bids)
    assert len(read(bids, items=f"Lot\nNorth pier\n{twin}\n".encode()).items) == 2
    assert len(read(bids, reserves=f"Lot,Reserve\nNorth pier,1\n{twin},1\n".encode()).items) == 2


@pytest.mark.parametrize(
    "cells", [("a", "A"), ("Lot a;Lot A", "Lot a")], ids=["single letters", "both in one bid"]
)
def test_names_that_are_plainly_two_get_a_warning(cells):
    auction = read(sheet(*cells))
    assert (len(auction.items), codes(auction)) == (2, ["similar_names"])


@pytest.mark.parametrize(
    "given",
    [{"language": "xor"}, {"rules": b'[{"limit": "units", "per": "bidder", "max": 1}]'}],
    ids=["exclusive bids", "rule per bidder"],
)
def test_a_bidder_does_not_escape_its_limits_under_two_spellings(given):
    bids = "Bidder,Lot,Price\nACME,A,5\nAcme,B,6\n"
    assert "line 3, column 1: 'Acme' and 'ACME' look like one bidder" in faults(bids, **given)
    assert codes(read(bids)) == ["similar_names"]


@pytest.mark.parametrize("name", ["Lot 2 (3)", "2x Lot 2"])
def test_a_quantity_in_a_name_is_pointed_out(name):
    assert "item_name" in codes(read(sheet(name, "Lot 2;Lot 9")))


def test_a_dash_is_no_item():
    assert "needs at least one item" in faults("bidder,items,price\nAcme,-,5\n")


def test_leading_zeros_survive_a_text_formula():
    assert bundles('items,price\n="007",1\n7,2\n') == [["007"], ["7"]]


def test_a_bundle_may_be_longer_than_the_csv_modules_own_limit():
    assert len(bundles(sheet(";".join(map(str, range(30_000)))))[0]) == 30_000
