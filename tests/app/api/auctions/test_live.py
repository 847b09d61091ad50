"""Live bidding: binding bids, feedback, quotes, the board, and a deadline that moves."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

import bidpack
from bidpack.client import BidderClient
from tests.app.api.auctions.calls import Desk, bid
from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.calls import problem
from tests.service import Service, eventually

ALL_FEEDBACK = ["winning", "rank", "best_price", "price_to_win"]
SALE = {"direction": "sell", "items": ["a", "b", "c"], "bidders": [], "rules": [], "bidding": "live"}


def live_sale(service, **changes):
    """The auctioneer and three bidders."""
    tender = Tender(service, **SALE | changes)
    return tender, *map(tender.invite, ("Acme", "Borealis", "Cove"))


def test_a_package_leads_until_two_bids_beat_it(keyed_service):
    tender, acme, borealis, cove = live_sale(keyed_service, feedback=ALL_FEEDBACK, min_improvement=1)
    acme.add(bid("a b", 10))
    borealis.add(bid("a", 4))
    assert borealis.feedback() == {
        "round": 1,
        "revision": 2,
        "bids": [{"id": "Borealis:1", "winning": False, "rank": 1, "best_price": "4", "price_to_win": "11"}],
    }
    assert cove.quote("b").json() == {"price_to_win": "7", "exact": True, "revision": 2}
    cove.add(bid("b", 7))
    assert [row["winning"] for desk in (acme, borealis, cove) for row in desk.feedback()["bids"]] == [
        False,
        True,
        True,
    ]
    assert acme.feedback()["bids"][0]["price_to_win"] == "12"

    board = tender.board()
    assert (board["total"], board["open_lots"], board["stale"], board["exact"]) == ("11", ["c"], False, True)
    assert board["leaders"] == [
        {"items": ["a"], "price": "4", "quantity": 1},
        {"items": ["b"], "price": "7", "quantity": 1},
    ]
    assert [leader["bidder"] for leader in tender.board(names=True)["leaders"]] == ["Borealis", "Cove"]

    tender.close()
    job = tender.solve()
    assert job["result"]["objective"] == "11"
    assert tender.publish(job).status_code == 200
    assert bidpack.verify_archive(tender.archive()).valid
    assert [one["id"] for one in tender.http.get("/v1/jobs").json()["jobs"]] == [job["id"]]


def test_a_purchase_has_leaders_before_every_lot_has_a_bid(keyed_service):
    items = [{"id": "a", "quantity": 10}, {"id": "b", "quantity": 2}]
    tender, acme, borealis, _ = live_sale(keyed_service, direction="buy", items=items, min_improvement="10%")
    acme.add(rate("a", 50))
    assert acme.feedback()["bids"] == [{"id": "Acme:1", "winning": True, "price_to_win": None}]
    assert (tender.board()["total"], tender.board()["open_lots"]) == ("500", ["b"])
    assert borealis.quote("a", max_quantity=10).json()["price_to_win"] == "45"
    assert borealis.quote("b").json() == {
        "price_to_win": None,
        "exact": True,
        "revision": 1,
        "any_price": True,
    }
    assert "bid 45 or less" in problem(borealis.post([rate("a", 46)]), 422, "invalid_input")["detail"]
    borealis.add(rate("a", 45, 4), rate("b", 9, 2))
    assert tender.board()["total"] == "498"


def test_bids_bind_but_a_key_can_strike_one(keyed_service):
    tender, acme, *_ = live_sale(keyed_service)
    acme.add(bid("a", 900, id="x"))
    problem(acme.withdraw("x"), 409, "binding")
    problem(acme.post([], replace="all"), 422, "invalid_input")
    problem(acme.post([bid("a", 9, id="x")], replace="same_id"), 422, "invalid_input")
    problem(acme.state_terms(capacity=1), 422, "invalid_input")
    assert tender.board()["total"] == "900"
    assert tender.withdraw("Acme:x").status_code == 204
    assert tender.board()["total"] == "0"
    tender.close()
    verdict = bidpack.verify_archive(tender.archive())
    assert verdict.valid
    assert "The auctioneer struck 1 binding bid." in verdict.notes


def test_of_equal_bids_at_once_only_one_is_taken(keyed_service):
    tender = Tender(keyed_service, **SALE, min_improvement=1)
    desks = [tender, *(tender.invite(f"Bidder {number}") for number in range(7))]
    with ThreadPoolExecutor(len(desks)) as pool:
        replies = list(pool.map(lambda desk: desk.post([bid("b a", 5)]), desks))
    assert sorted(reply.status_code for reply in replies) == [201] + [422] * 7
    tender.close()
    assert bidpack.verify_archive(tender.archive()).valid


def test_a_retry_gets_its_receipt_although_it_does_not_beat_itself(keyed_service):
    tender, acme, *_ = live_sale(keyed_service, min_improvement=1)
    for desk, price in ((acme, 5), (tender, 6)):
        first, second = (desk.post([bid("a", price, bidder="Acme")], key="k") for _ in range(2))
        assert (second.status_code, second.json()["ids"]) == (201, first.json()["ids"])
    assert [(row["id"], row["winning"]) for row in acme.feedback()["bids"]] == [
        ("Acme:1", False),
        ("entered-2", True),
    ]


def test_only_what_was_announced_is_told(keyed_service):
    _, acme, borealis, _ = live_sale(keyed_service, feedback=["rank"], min_improvement=1)
    borealis.add(bid("a", 3))
    acme.add(bid("a", "41.625"))
    assert borealis.feedback()["bids"] == [{"id": "Borealis:1", "rank": 2}]
    problem(borealis.quote("a"), 409, "no_feedback")
    assert "42" not in problem(borealis.post([bid("a", 5)]), 422, "invalid_input")["detail"]


def test_a_late_bid_extends_the_close(keyed_service):
    tender, acme, *_ = live_sale(keyed_service, closes_at=in_seconds(60), extend_seconds=300)
    received_at = datetime.fromisoformat(acme.post([bid("a", 5)]).json()["receipt"]["received_at"])
    assert datetime.fromisoformat(acme.get()["closes_at"]) == received_at + timedelta(seconds=300)
    tender.close()
    assert [entry["action"] for entry in tender.log()][-3:] == ["add", "extend", "close"]
    verdict = bidpack.verify_archive(tender.archive())
    assert verdict.valid
    assert "The deadline had 1 extension." in verdict.notes


def test_events_follow_the_bids_to_the_close(keyed_service):
    tender, acme, borealis, _ = live_sale(keyed_service)
    with BidderClient(acme.invitation["url"]) as client:
        events = client.events()
        assert next(events).feedback.bids == []
        tender.add(bid("a", 5, bidder="Acme"))
        assert next(event for event in events if event.feedback.bids).feedback.bids[0].id == "entered-1"
        borealis.add(bid("a", 6))
        assert next(event for event in events if not event.feedback.bids[0].winning).feedback.revision == 2
        tender.amend(closes_at=in_seconds(0.5)).raise_for_status()
        assert list(events)[-1].status == "closed"
    problem(acme.post([bid("a", 7)]), 409, "auction_closed")
    problem(acme.quote("a"), 409, "auction_closed")


def test_a_revoked_invitation_loses_its_stream(keyed_service):
    tender, acme, borealis, _ = live_sale(keyed_service)
    with acme.http.stream("GET", f"{acme.url}/events") as stream:
        lines = stream.iter_lines()
        next(lines)
        tender.http.delete(f"{tender.url}/invitations/{acme.invitation['id']}").raise_for_status()
        borealis.add(bid("a", 6))
        assert [line for line in lines if '"revision":1' in line] == []


@pytest.mark.slow
def test_feedback_that_is_behind_says_so_and_a_burst_needs_one_solve(tmp_path):
    with Service(tmp_path, workers=0) as service:
        tender, acme, *_ = live_sale(service)
        for price in range(1, 6):
            acme.add(bid("a", price))
        assert acme.feedback(wait=0) == {"round": 1, "revision": 0, "stale": True, "bids": []}
        assert tender.board(wait=0)["stale"]
        assert service.redis.llen(f"rq:queue:bidpack:{tender.tenant}:updates") == 1


@pytest.mark.slow
def test_quotes_are_limited_for_each_bidder(keyed_service):
    tender, acme, borealis, _ = live_sale(keyed_service)
    again = tender.invite("Acme")
    refused = eventually(lambda: (reply := acme.quote("a")).status_code != 200 and reply)
    problem(refused, 429, "too_many_quotes")
    assert 429 in {again.quote("a").status_code for _ in range(3)}
    assert borealis.quote("a").status_code == 200


@pytest.mark.parametrize(
    ("body", "location"),
    [({"items": ["z"]}, "/items/0"), ({"items": ["a"], "price": 3}, "/price"), ([], "")],
    ids=["unknown lot", "price", "no object"],
)
def test_a_faulty_quote(keyed_service, body, location):
    _, acme, *_ = live_sale(keyed_service)
    reply = acme.http.post(f"{acme.url}/quote", json=body)
    assert problem(reply, 422, "invalid_input")["errors"][0]["location"] == location


@pytest.mark.parametrize(
    ("setup", "location"),
    [
        ({"feedback": ["rank"]}, "feedback"),
        ({"min_improvement": 1}, "min_improvement"),
        ({"bidding": "rounds", "extend_seconds": 5}, "extend_seconds"),
        ({"bidding": "live", "sealed": True}, "sealed"),
        ({"bidding": "live", "min_improvement": "a lot"}, "/min_improvement"),
        ({"bidding": "live", "feedback": ["names"]}, "/feedback"),
    ],
    ids=["feedback once", "improvement once", "extended rounds", "sealed", "no amount", "no kind"],
)
def test_a_setup_that_cannot_be_kept(store, setup, location):
    reply = store.http.post("/v1/auctions", content=json.dumps(setup))
    assert problem(reply, 422, "invalid_input")["errors"][0]["location"] == location


def test_a_file_takes_the_setup_from_the_query(store):
    desk = Desk(store.http, b"lot\na\nb\n", bidding="live", feedback="rank,winning", min_improvement="2.5%")
    assert (desk.created["feedback"], desk.created["min_improvement"]) == (["rank", "winning"], "2.5%")


def test_deleting_it_leaves_nothing(keyed_service):
    tender, acme, borealis, _ = live_sale(keyed_service)
    acme.add(bid("a", 5))
    borealis.add(bid("a", 4))
    assert borealis.feedback()["bids"][0]["price_to_win"] == "5.01"
    tender.http.delete(tender.url).raise_for_status()
    assert keyed_service.redis.keys(f"*{tender.created['id']}*") == []


def test_a_quote_among_many_bids_is_exact_for_the_revision_that_it_names(keyed_service):
    lots = [f"lot{number}" for number in range(501)]
    tender, acme, *_ = live_sale(keyed_service, items=lots)
    tender.add(*(bid(lot, 1, bidder="Cove") for lot in lots))
    tender.board()
    for price in range(2, 6):
        tender.add(bid("lot0", price, bidder="Cove"))
        quote = acme.quote("lot0").json()
        # Each revision has raised that lot's price by 1.
        assert quote["price_to_win"] == f"{quote['revision']}.01"
        assert quote.get("stale", False) == (quote["revision"] < price)
