from decimal import Decimal

import pytest

from bidpack import Auction, InputError
from bidpack.model.errors import TooLargeError
from bidpack.model.limits import Limits

BID = {"items": ["a"], "price": 1}


def faults(document, **limits):
    with pytest.raises(InputError) as raised:
        Auction.from_dict(document, Limits(**limits))
    return [str(problem) for problem in raised.value.errors]


def test_ids_bidders_and_items_are_filled_in():
    auction = Auction(
        [{"items": [2, "1"], "price": 0.1}, {"id": 7, "bidder": 8, "items": [1], "price": "1e2"}]
    )
    assert [item.id for item in auction.items] == ["2", "1"]
    assert auction.bids == (("0", "0", ("2", "1"), Decimal("0.1"), ()), ("7", "8", ("1",), 100, ()))


def test_the_json_form_reads_back_the_same():
    items = ["a", {"id": "b", "reserve": "2.50"}]
    auction = Auction(
        [{**BID, "xor_groups": ["g"]}], items=items, language="xor", name="n", options={"seed": 3}
    )
    again = Auction.from_dict(auction.to_dict())
    assert (again.bids, again.items, again.language, again.name, again.options.seed) == (
        auction.bids,
        auction.items,
        "xor",
        "n",
        3,
    )
    assert auction.to_dict(as_submitted=True)["bids"] == [{"items": ["a"], "price": "1", "xor_groups": ["g"]}]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        pytest.param({"items": []}, "/bids/0/items: a bid needs at least one item", id="no items"),
        pytest.param(
            {"items": "a"},
            "/bids/0/items: a bid needs a list of items, or a map from items to units",
            id="text for items",
        ),
        pytest.param({"items": [1, "1"]}, "/bids/0/items: item '1' is in the bid twice", id="item twice"),
        pytest.param(
            {"items": ["a", True]},
            "/bids/0/items/1: an item id must be a string or an integer",
            id="boolean item",
        ),
        pytest.param(
            {"items": [["a"]]}, "/bids/0/items/0: an item id must be a string or an integer", id="nested item"
        ),
        pytest.param(
            {"items": ["\ud800"]}, "/bids/0/items/0: an item id is not valid Unicode", id="invalid Unicode"
        ),
        pytest.param(
            {"price": -1}, "/bids/0/price: the price must not be negative, but is '-1'", id="negative price"
        ),
        pytest.param({"price": "NaN"}, "/bids/0/price: the price must be finite, not 'NaN'", id="NaN price"),
        pytest.param(
            {"price": float("inf")}, "/bids/0/price: the price must be finite, not 'inf'", id="infinite price"
        ),
        pytest.param(
            {"price": "1_0"},
            "/bids/0/price: the price must be a number such as 1200.50, not '1_0'",
            id="underscore in a price",
        ),
        pytest.param(
            {"price": True},
            "/bids/0/price: the price must be a number or a string that holds one",
            id="boolean price",
        ),
        pytest.param(
            {"price": "1e999999999"},
            "/bids/0/price: the price has more than 40 digits, the limit",
            id="huge price",
        ),
        pytest.param({"price": None}, "/bids/0/price: a bid needs a price", id="no price"),
        pytest.param({"id": ""}, "/bids/0/id: a bid id must not be empty", id="empty id"),
        pytest.param(
            {"bidder": "x" * 257},
            "/bids/0/bidder: a bidder is longer than 256 characters, the limit",
            id="long bidder",
        ),
        pytest.param(
            {"biddr": "x"}, "/bids/0/biddr: unknown key 'biddr'; did you mean 'bidder'?", id="misspelt key"
        ),
    ],
)
def test_a_bad_bid_is_located_and_explained(change, expected):
    assert faults({"bids": [{**BID, **change}]}) == [expected]


def test_a_repeated_id_names_both_places():
    assert faults({"bids": [{**BID, "id": 5}, {**BID, "id": "5"}]}) == [
        "/bids/1/id: bid id '5' is also used at /bids/0/id"
    ]


def test_an_undeclared_item_suggests_the_nearest():
    document = {"items": ["north", "south"], "bids": [{"items": ["nort"], "price": 1}]}
    assert faults(document) == ["/bids/0/items/0: item 'nort' is not for sale; did you mean 'north'?"]


def test_every_fault_is_listed_up_to_a_hundred():
    document = {"language": "and", "options": {"time_limit": 0}, "bids": [{**BID, "price": -1}] * 150}
    found = faults(document)
    assert len(found) == 100 and [fault.split(":")[0] for fault in found[:3]] == [
        "/language",
        "/options/time_limit",
        "/bids/0/price",
    ]


def test_too_many_bids_are_refused():
    with pytest.raises(TooLargeError, match="more than 2 bids"):
        Auction.from_dict({"bids": [BID] * 3}, Limits(max_bids=2))
