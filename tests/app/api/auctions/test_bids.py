import random

import pytest

from tests.app.api.auctions.calls import Desk, bid
from tests.app.calls import HARBOUR, problem


def locations(reply, status=422, code="invalid_input"):
    return [fault["location"] for fault in problem(reply, status, code)["errors"]]


def test_bids_are_listed_as_they_came_with_exact_prices(desk):
    reply = desk.post(b'{"bids": [{"items": [1], "price": 0.10000000000000000001, "bidder": "A"}]}')
    assert (reply.json()["added"], reply.json()["counts"]) == (1, {"bids": 1, "items": 1, "bidders": 1})
    desk.add(bid("x y", "2.50", id="mine", xor_groups=["g"]))
    assert desk.bids() == [
        {"id": "0", "bidder": "A", "items": ["1"], "price": "0.10000000000000000001", "xor_groups": []},
        {"id": "mine", "bidder": None, "items": ["x", "y"], "price": "2.5", "xor_groups": ["g"]},
    ]
    assert desk.add() == []


def test_a_given_id_is_never_one_that_any_bid_has_had(desk):
    assert desk.add(bid(id="2"), bid(id="3")) == ["2", "3"]
    desk.withdraw("3")
    assert desk.add(bid(), bid(), bid(), bid(id="4")) == ["2-2", "3-2", "4-2", "4"]
    desk.withdraw("4")
    assert desk.add(bid()) == ["6"]


def test_a_position_in_the_request_is_no_id(desk):
    desk.add(bid(), bid())
    desk.withdraw("1")
    assert desk.add(bid(), bid(id="x")) == ["2", "x"]


def test_one_bad_bid_keeps_out_the_whole_batch(service):
    desk = Desk(service.http, {"items": ["north", "south"], "bids": [bid("north", id="a")]})
    assert locations(desk.post([bid("south"), bid("south", -1)])) == ["/bids/1/price"]
    reply = desk.post([bid("south"), bid("south", id="a"), bid("north suoth")])
    assert locations(reply) == ["/bids/1/id", "/bids/2/items/1"]
    assert "did you mean 'south'" in reply.json()["errors"][1]["message"]
    assert locations(desk.post(b"items,price\nsouth,1\neast,2\n")) == ["bid number 2 of the file"]
    assert desk.ids() == ["a"]
    assert desk.add(bid("south")) == ["1"]


def test_a_withdrawn_bid_is_gone_and_its_id_can_be_used_again(desk):
    desk.add(bid(id="a"), bid(id="b"))
    assert desk.withdraw("a").status_code == 204
    problem(desk.withdraw("a"), 404, "not_found")
    problem(desk.http.get(desk.bid_url("a")), 404, "not_found")
    desk.add(bid(price=7, id="a"))
    assert [(entry["id"], entry["price"]) for entry in desk.bids()] == [("b", "1"), ("a", "7")]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("a/b", id="slash"),
        pytest.param("../..", id="parent folders"),
        pytest.param("a/", id="trailing slash"),
        pytest.param("two\nlines\n", id="line breaks"),
        pytest.param("50% ?#", id="URL characters"),
        pytest.param('q"\\\x00', id="quote, backslash and NUL"),
        pytest.param("Côte 🍇", id="accent and emoji"),
    ],
)
def test_any_text_can_be_an_id_a_bidder_and_an_item(desk, name):
    assert desk.add({"id": name, "bidder": name, "items": [name], "price": 1}) == [name]
    assert desk.http.get(desk.bid_url(name)).json()["bidder"] == name
    assert locations(desk.post([bid(id=name)])) == ["/bids/0/id"]
    assert desk.withdraw(name).status_code == 204
    assert desk.get()["counts"] == {"bids": 0, "items": 0, "bidders": 0}


def test_an_id_that_a_url_would_resolve_to_the_auction_is_refused(desk):
    assert locations(desk.post([bid(id=".."), bid(id=".")])) == ["/bids/0/id", "/bids/1/id"]


def test_pages_pass_over_withdrawn_bids(desk):
    ids = desk.add(*[bid()] * 1200)
    for gone in ("0", "499", "500", "1199"):
        desk.withdraw(gone)
        ids.remove(gone)
    assert desk.ids(limit=299) == desk.ids(limit=598) == ids


def test_counts_and_snapshots_follow_any_history(store):
    rng = random.Random(1)
    desk, standing = Desk(store.http), []
    for _ in range(60):
        if standing and rng.random() < 0.5:
            desk.withdraw(standing.pop(rng.randrange(len(standing))))
        else:
            bundle = " ".join(rng.sample("abcdefghijkl", 2))
            standing += desk.add(bid(bundle, bidder=rng.choice([None, "0", "1", "A"])))
        job = desk.order().json()
        assert job["counts"] == desk.get()["counts"]
    assert [entry["id"] for entry in desk.snapshot()["bids"]] == standing


def test_files_add_bids_and_say_how_they_were_read(desk):
    sheet = b"Who;Lots;Offer\nAcme;a, b;1.200,50\n"
    files = {"file": ("bids.csv", sheet)}
    reply = desk.http.post(f"{desk.url}/bids", files=files, params={"bidder_column": "Who"})
    assert reply.json()["reading"]["decimal_mark"] == ","
    assert desk.post(sheet, bidder_column="Who").json()["ids"] == ["1"]
    assert [entry["price"] for entry in desk.bids()] == ["1200.5"] * 2


def test_files_in_two_currencies_do_not_mix(desk):
    desk.post(b"items,price\na,5 EUR\n")
    assert "USD" in problem(desk.post(b"items,price\na,6 USD\n"), 422, "invalid_input")["detail"]
    assert desk.post(b"items,price\na,6 USD\n", ignore_currency=True).status_code == 201
    assert desk.get()["currency"] == "EUR"


def test_an_upload_may_repeat_the_terms_but_not_change_them(service, desk):
    assert "amend the auction first" in problem(desk.post(HARBOUR), 422, "invalid_input")["detail"]
    assert locations(desk.post(b'{"language": "xor", "bids": []}')) == ["/language"]
    reply = desk.post(b'{"options": {"payments": "vcg"}, "bids": []}')
    assert [warning["code"] for warning in reply.json()["warnings"]] == ["options_ignored"]

    same = Desk(service.http, {"items": Desk(service.http, HARBOUR).created["items"]}, language="xor")
    assert same.post(HARBOUR).json()["added"] == 8
    assert locations(same.post([], language="or")) == ["language"]


def test_a_closed_auction_changes_no_more(desk):
    desk.add(bid(id="a"))
    closed = desk.close().json()
    assert (closed["status"], closed["closed_at"] >= closed["created_at"]) == ("closed", True)
    for reply in (desk.post([bid()]), desk.post([bid()], key="late"), desk.withdraw("a")):
        problem(reply, 409, "auction_closed")
    assert desk.close().json() == closed
    assert desk.ids() == ["a"]


def test_a_retry_changes_nothing_even_after_the_close(desk):
    adding, withdrawing = f"{desk.url} add", f"{desk.url} withdraw"
    ids = desk.post([bid(), bid(id="a")], adding).json()["ids"]
    desk.withdraw("a", withdrawing)
    desk.add(bid(id="a", price=2))
    assert desk.withdraw("a", withdrawing).status_code == 204
    desk.close()
    assert desk.post([bid(), bid(id="a")], adding).json()["ids"] == ids
    problem(desk.post([bid()], adding), 422, "idempotency_key_reused")
    assert desk.ids() == ["0", "a"]
