from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

import bidpack
from bidpack import Client, InputError
from bidpack.client import BidderClient, ServiceError
from tests.app.calls import HARBOUR_REVENUE, SMALL
from tests.app.cli.commands import HARBOUR
from tests.client.relay import once_each, relay


def test_an_auction_from_opening_to_its_winners(client):
    auctions = client.auctions
    auction = auctions.create(
        {"name": "Berths", "items": ["north", {"id": "south", "reserve": Decimal("0.5")}]}, seed=4
    )
    assert (auction.status, auction.items[1].reserve) == ("open", Decimal("0.5"))
    assert auctions.add_bids(auction, SMALL["bids"]).ids == ["a", "b", "c"]
    added = auctions.add_bids(auction.id, b"items;price\nnorth;1,200\n", decimal_mark=".")
    assert (added.counts.bids, added.reading.format) == (4, "csv")
    auctions.withdraw(auction, added.ids[0])
    assert [(bid.bidder, bid.price) for bid in auctions.bids(auction)] == [
        ("Acme", 8),
        ("Borealis", 6),
        ("Cove", 10),
    ]

    assert auctions.close(auction).status == auctions.get(auction).status == "closed"
    with pytest.raises(ServiceError) as caught:
        auctions.withdraw(auction, "a")
    assert (caught.value.status, caught.value.code) == (409, "auction_closed")

    jobs = [
        auctions.submit(auction, **what_if)
        for what_if in ({}, {"exclude_bidders": "Acme"}, {"exclude_bids": ["a", "c"]})
    ]
    assert [client.result(job).revenue for job in jobs] == [14, 10, 6]
    assert [(job.id, job.options.seed) for job in auctions.jobs(auction)] == [
        (job.id, 4) for job in jobs[::-1]
    ]
    assert [listed.id for listed in auctions.all("closed")] == [auction.id]
    auctions.delete(auction)
    assert list(auctions.all()) == []


def test_an_auction_may_open_with_a_file_or_take_a_read_auctions_bids(client):
    opened, empty = client.auctions.create(HARBOUR), client.auctions.create()
    assert (opened.reading.sheet, opened.currency) == ("Bids", "EUR")
    assert client.result(client.auctions.submit(opened)).revenue == Decimal(HARBOUR_REVENUE)
    assert client.auctions.add_bids(empty, bidpack.read(HARBOUR).bids).counts.bids == 8


@pytest.mark.parametrize("bid_id", ["a/b?c#d", "50% + 1", "../close", "Côté\n"])
def test_any_bid_id_reaches_its_own_bid(client, bid_id):
    auction = client.auctions.create({"bids": [{"id": bid_id, "items": ["a"], "price": 1}]})
    client.auctions.withdraw(auction, bid_id)
    with pytest.raises(InputError):
        client.auctions.withdraw(auction, "..")
    assert client.auctions.get(auction).counts.bids == 0


def test_lost_replies_neither_repeat_nor_lose_a_bid(keyed_service, key):
    losses = once_each(b"201 Created", b"204 No Content", b"404 Not Found")
    with relay(keyed_service.url, losses) as url, Client(url, key) as client:
        auction = client.auctions.create()
        losses.left.append(b"201 Created")
        ids = client.auctions.add_bids(auction, [{"items": ["a"], "price": price} for price in (1, 2)]).ids
        client.auctions.withdraw(auction, ids[0])
        with pytest.raises(ServiceError):
            client.auctions.withdraw(auction, "no such bid")
        assert [bid.price for bid in client.auctions.bids(auction)] == [2]
        assert (len(list(client.auctions.all())), losses.left) == (1, [])


def test_a_tender_from_the_invitations_to_the_award(keyed_service):
    with Client(keyed_service.url, keyed_service.create_key("client-tender")) as client:
        lots = {"direction": "buy", "items": [{"id": "north", "quantity": 10}]}
        closes_at = datetime.now(UTC) + timedelta(hours=1)
        tender = client.auctions.create(lots, closes_at=closes_at, sealed=True)
        invitations = [client.auctions.invite(tender, name) for name in ("Acme", "Cove")]
        assert invitations[0].token not in repr(invitations[0])
        with BidderClient(invitations[0].url) as acme, BidderClient(invitations[1].url) as cove:
            assert (acme.auction().closes_at, acme.auction().items[0].quantity) == (closes_at, 10)
            acme.withdraw(acme.add_bids([{"items": ["north"], "price": 1}]).ids[0])
            acme.add_bids([{"items": ["north"], "price": 7, "max_quantity": 10}])
            cove.add_bids(b"lot,unit price\nnorth,9\n")
            receipt = cove.add_bids(b"lot,unit price\nnorth,8\n", replace="all").receipt
            assert [bid.price for bid in cove.bids()] == [8]
            assert cove.bid_sheet()[:2] == client.auctions.bid_sheet(tender)[:2] == b"PK"
            client.auctions.close(tender)
            free = client.auctions.submit(tender)
            split = client.scenario(free, name="Split", require_bids=[next(cove.bids()).id])
            assert client.compare(free, split).difference.total == 1
            assert [job.id for job in client.scenarios(free)] == [split.id, free.id]
            client.auctions.publish(tender, split)
            assert (acme.award().payment, cove.award().payment) == (63, 8)
        client.auctions.revoke(tender, invitations[0])
        assert [one.revoked_at is None for one in client.auctions.invitations(tender)] == [False, True]
        assert receipt.sha256.encode() in client.auctions.log(tender)
