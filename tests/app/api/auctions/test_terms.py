"""Open auctions with a direction, quantities, bidders' terms and rules."""

import json

import pytest

import bidpack
from tests.app.api.auctions.calls import Desk, bid
from tests.app.calls import problem
from tests.purchases import CAP, COST, ONE_CARRIER, TENDER

TERMS = {key: value for key, value in TENDER.items() if key != "bids"}


def fault(reply):
    (only,) = problem(reply, 422, "invalid_input")["errors"]
    return only["location"], only["message"]


def test_a_tender_collected_bid_by_bid_gives_the_result_of_the_whole_file(service):
    desk = Desk(service.http, TERMS)
    for entry in TENDER["bids"]:
        assert desk.post([entry]).json()["warnings"] == []
    shown = desk.get()
    assert (shown["direction"], shown["bidders"], shown["rules"]) == ("buy", TENDER["bidders"], [CAP])
    assert shown["items"] == [item | {"reserve": None} for item in TENDER["items"]]
    assert desk.bids() == [entry | {"xor_groups": []} for entry in TENDER["bids"]]
    result = desk.solve()["result"]
    assert result["cost"] == COST
    assert bidpack.verify(bidpack.Auction.from_dict(TENDER), result).valid


def test_the_client_reads_a_tender_and_its_bids(store):
    with bidpack.Client(store.url) as client:
        tender = client.auctions.get(client.auctions.create(TENDER))
        bids = list(client.auctions.bids(tender))
        job = client.auctions.submit(tender, name="No cap", rules=[])
        assert (job.name, job.direction, client.auction(job).rules) == ("No cap", "buy", ())
    assert (tender.direction, tender.items[0].quantity, tender.items[0].reserve) == ("buy", 120, None)
    assert (bids[0].max_quantity, bids[3].items) == (120, {"Leeds-York": 8, "York-Hull": 40})


def test_withdrawing_a_bid_with_units_frees_its_items_unless_a_rule_names_them(store):
    package = {"items": {"a": 2, "b": 3}, "price": 5}
    desk = Desk(store.http, {"bids": [package], "rules": [{"limit": "units", "items": ["b"], "max": 1}]})
    assert desk.withdraw("0").status_code == 204
    assert desk.get()["counts"] == {"bids": 0, "items": 1, "bidders": 0}
    assert desk.snapshot()["items"] == ["b"]


def test_a_batch_is_read_in_the_auctions_direction_and_against_its_quantities(store):
    desk = Desk(store.http, TERMS)
    reply = desk.post([bid("York-Hull", 0), {"items": {"York-Hull": 41}, "price": 5}])
    assert [warning["code"] for warning in reply.json()["warnings"]] == ["zero_bid", "oversized_bid"]
    location, cause = fault(desk.post([{"items": {"York-Hul": 2}, "price": 5}]))
    assert location == "/bids/0/items/York-Hul"
    assert "not among the items to buy; did you mean 'York-Hull'" in cause


@pytest.mark.parametrize(
    ("change", "location", "cause"),
    [
        pytest.param({"direction": "sell"}, "/direction", "the auction's direction is 'buy'", id="direction"),
        pytest.param({"cover": "at_least"}, "/cover", "the auction's cover is 'exact'", id="cover"),
        pytest.param(
            {"items": [{"id": "York-Hull", "quantity": 50}]},
            "/items",
            "has the quantity 40, not 50",
            id="quantity",
        ),
        pytest.param(
            {"items": [{"id": "York-Hull", "reserve": 0}]}, "/items", "has no reserve, not 0", id="reserve"
        ),
        pytest.param(
            {"bidders": [{"id": "Eastway", "fixed_cost": 9}]},
            "/bidders",
            "has the fixed_cost 500, not 9",
            id="fixed cost",
        ),
        pytest.param(
            {"bidders": [{"id": "Newcomer", "adjust_percent": -5}]},
            "/bidders",
            "has no adjust_percent",
            id="new bidder's adjustment",
        ),
        pytest.param(
            {"rules": [CAP | {"max": "80%"}]}, "/rules", "no such rule 'no one over 70%'", id="rule"
        ),
    ],
)
def test_a_later_file_may_repeat_the_terms_but_not_change_them(store, change, location, cause):
    desk = Desk(store.http, TERMS)
    assert desk.post(json.dumps(TENDER).encode()).json()["added"] == 6
    found = fault(desk.post(json.dumps({"bids": []} | change).encode()))
    assert found[0] == location
    assert cause in found[1]


def test_a_sheet_of_rates_is_read_against_the_auctions_lots(store):
    desk = Desk(store.http, TERMS)
    reply = desk.post(b"Carrier,Lane,Rate per load\nNorthline,Leeds-York,900\nNorthline,York-Hull,650\n")
    assert reply.status_code == 201, reply.text
    assert [entry["max_quantity"] for entry in desk.bids()] == [120, 40]
    assert desk.post(b"Carrier,Lane,Rate per load,Volume\nEastway,York-Hull,600,50\n").status_code == 422


def test_a_bid_that_a_rule_on_spend_cannot_count_is_refused(store):
    desk = Desk(
        store.http, TERMS | {"rules": [{"name": "north", "limit": "spend", "item_tag": "north", "max": 9}]}
    )
    location, cause = fault(desk.post([bid("Leeds-York"), bid("Leeds-York York-Hull")]))
    assert (location, "'north'" in cause, desk.ids()) == ("/bids/1/items", True, [])


def test_a_rule_may_wait_for_its_bidder_and_a_job_may_replace_it(store):
    waiting = {"name": "newcomer", "limit": "units", "bidders": ["Westway"], "min": 1}
    desk = Desk(store.http, TENDER | {"rules": [waiting]})
    location, cause = fault(desk.order())
    assert (location, "give the job `rules`" in cause) == ("/rules/0/bidders/0", True)
    assert desk.order({"rules": []}).json()["name"] == "What-if: Two lanes"
    desk.add(bid("York-Hull", bidder="Westway"))
    assert desk.snapshot()["rules"] == [waiting | {"min": "1"}]
    assert desk.order({"exclude_bidders": ["Westway"]}).status_code == 202


def test_a_bidder_named_much_like_one_with_terms_does_not_stop_the_jobs(service):
    desk = Desk(service.http, TERMS | {"rules": []})
    desk.add({"bidder": "Eastways", "items": {"Leeds-York": 120, "York-Hull": 40}, "price": 7})
    result = desk.solve()["result"]
    assert (result["objective"], result["warnings"][0]["code"]) == ("7", "no_bids")


def test_a_job_takes_its_own_name_and_rules(service):
    desk = Desk(service.http, TENDER)
    job = desk.solve({"name": "Single source", "rules": [ONE_CARRIER]})
    assert (job["name"], job["result"]["cost"]) == ("Single source", "134000")
    assert "under other rules" in job["result"]["warnings"][0]["message"]
    assert fault(desk.order({"rules": [{"limit": "winner", "max": 1}]}))[0] == "/rules/0/limit"
    assert fault(desk.order({"rules": [CAP | {"item_tag": "nort"}]}))[0] == "/rules/0/item_tag"
    assert "needs a set packing" in fault(desk.order(item_shares=True))[1]
