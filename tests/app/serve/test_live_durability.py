"""Every test here kills real processes during a live auction, and ends by verifying its archive."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count

import psutil
import pytest

import bidpack
from bidpack.client import BidderClient, Client
from tests.app.serve.test_durability import child
from tests.service import Service, eventually, is_alive

pytestmark = pytest.mark.slow

BUNDLES = {"Acme": ["a"], "Borealis": ["b"], "Cove": ["a", "b"]}
# The API is given longer than usual to come back, since other tests may be using every core.
RETRY_SECONDS = 120


@pytest.fixture(scope="module")
def mortal(tmp_path_factory):
    settings = {"workers": 1, "spare_worker": False, "lease_seconds": 2, "max_bidder_requests": 100_000}
    with Service(tmp_path_factory.mktemp("mortal"), **settings) as service:
        yield service


@pytest.fixture(scope="module")
def workerless(tmp_path_factory):
    """A deadline needs no worker, and without one the service is soon back."""
    with Service(tmp_path_factory.mktemp("workerless"), workers=0, lease_seconds=2) as service:
        yield service


def connect(service):
    return Client(service.url, api_key="", retry_seconds=RETRY_SECONDS)


def live_sale(client):
    return client.auctions.create({"items": ["a", "b"]}, bidding="live", min_improvement=1, extend_seconds=1)


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    eventually(lambda: not any(map(is_alive, processes)))


class EagerBidder:
    """Keeps raising its bid on one bundle, and follows the auction's events."""

    def __init__(self, link, bundle):
        self.client, self._bundle = BidderClient(link, retry_seconds=RETRY_SECONDS), bundle
        self.acknowledged, self.events = [], []

    def bid_until(self, enough):
        for price in count(len(self._bundle), len(self._bundle)):
            self.acknowledged.append(self.client.add_bids([{"items": self._bundle, "price": price}]))
            if enough.wait(0.05):
                return

    def follow(self):
        for event in self.client.events():
            self.events.append(event)

    def acknowledged_ids(self):
        return [reply.ids[0] for reply in self.acknowledged]

    def ids_in_latest_event(self):
        return [bid.id for bid in self.events[-1].feedback.bids] if self.events else []


def await_news_of_further_bids(bidders):
    """Each has a bid taken that it sends from now on, and then hears of that bid in its stream."""
    # The next to be acknowledged may have been sent already.
    wanted = {bidder: len(bidder.acknowledged) + 2 for bidder in bidders}
    eventually(lambda: all(len(bidder.ids_in_latest_event()) >= wanted[bidder] for bidder in bidders), 120)


@pytest.mark.parametrize("victim", ["api", "valkey", "worker"])
def test_every_acknowledged_bid_stands_and_every_stream_catches_up(mortal, victim):
    with connect(mortal) as client, ThreadPoolExecutor(2 * len(BUNDLES)) as threads:
        auction, enough = live_sale(client), threading.Event()
        bidders = [EagerBidder(client.auctions.invite(auction, name).url, BUNDLES[name]) for name in BUNDLES]
        following = [threads.submit(bidder.follow) for bidder in bidders]
        bidding = [threads.submit(bidder.bid_until, enough) for bidder in bidders]
        try:
            await_news_of_further_bids(bidders)
            kill(child(mortal, victim))
            await_news_of_further_bids(bidders)
        finally:
            enough.set()
            failures = [thread.exception() for thread in bidding]
            client.auctions.close(auction)
        failures += [thread.exception(120) for thread in following]
        assert not any(failures), failures

        standing = list(client.auctions.bids(auction))
        job = client.auctions.submit(auction, prove=True)
        assert client.result(job).revenue == client.auctions.board(auction).total
        client.auctions.publish(auction, job)
        archive = client.auctions.archive(auction)

    for name, bidder in zip(BUNDLES, bidders, strict=True):
        bidder.client.close()
        assert [bid.id for bid in standing if bid.bidder == name] == bidder.acknowledged_ids()
        assert bidder.ids_in_latest_event() == bidder.acknowledged_ids()
        revisions = [event.feedback.revision for event in bidder.events]
        assert revisions == sorted(revisions)
    receipts = [reply.receipt for bidder in bidders for reply in bidder.acknowledged]
    verdict = bidpack.verify_archive(archive, receipts)
    assert (verdict.errors, verdict.optimality) == ([], "proven")


@contextmanager
def whole_service_down(service):
    kill(psutil.Process(service.process.pid), *service.descendants())
    service.process.wait()
    try:
        yield
    finally:
        service.start()


@contextmanager
def child_down(service, word):
    """The supervisor is frozen meanwhile, or it would replace the child at once."""
    victim, supervisor = child(service, word), psutil.Process(service.process.pid)
    supervisor.suspend()
    try:
        kill(victim)
        yield
    finally:
        supervisor.resume()


OUTAGES = [
    pytest.param(whole_service_down, id="the whole service"),
    pytest.param(partial(child_down, word="valkey"), id="only Redis"),
    pytest.param(partial(child_down, word="api"), id="only the API"),
]


def sale_with_a_bid(service, seconds_left):
    """The deadline is set last, so that none of its time goes on the preparations."""
    with connect(service) as client:
        auction = live_sale(client)
        client.auctions.add_bids(auction, [{"bidder": "Acme", "items": ["a"], "price": 5}])
        return client.auctions.amend(auction, closes_at=datetime.now(UTC) + timedelta(seconds=seconds_left))


def seconds_until(moment):
    return (moment - datetime.now(UTC)).total_seconds()


def outage_extensions(client, auction):
    entries = json.loads(client.auctions.log(auction, "json"))["entries"]
    return [entry for entry in entries if entry["action"] == "extend" and entry.get("cause")]


@pytest.mark.parametrize("outage", OUTAGES)
def test_an_outage_at_the_deadline_extends_the_auction(workerless, outage):
    auction = sale_with_a_bid(workerless, seconds_left=3)
    with outage(workerless):
        time.sleep(seconds_until(auction.closes_at) + 0.5)
        down_until = datetime.now(UTC)

    with connect(workerless) as client:
        extended = client.auctions.get(auction)
        assert extended.status == "open"
        with BidderClient(client.auctions.invite(auction, "Borealis").url) as bidder:
            receipt = bidder.add_bids([{"items": ["a"], "price": 6}]).receipt
        client.auctions.close(auction)

        (extension,) = outage_extensions(client, auction)
        assert extension["cause"] == "The service was down at the deadline."
        assert datetime.fromisoformat(extension["closes_at"]) >= down_until + timedelta(seconds=30)
        assert [bid.price for bid in client.auctions.bids(auction)] == [5, 6]
        assert bidpack.verify_archive(client.auctions.archive(auction), [receipt]).errors == []


@pytest.mark.parametrize("outage", OUTAGES)
def test_an_outage_that_ends_before_the_deadline_extends_nothing(workerless, outage):
    auction = sale_with_a_bid(workerless, seconds_left=20)
    with outage(workerless):
        time.sleep(1)

    with connect(workerless) as client:
        assert client.auctions.get(auction).status == "open"
        if seconds_until(auction.closes_at) < 3:
            pytest.skip("the service took until the deadline to come back")
        time.sleep(seconds_until(auction.closes_at))
        eventually(lambda: client.auctions.get(auction).status == "closed")

        assert client.auctions.close(auction).closed_at == auction.closes_at
        assert outage_extensions(client, auction) == []
        assert bidpack.verify_archive(client.auctions.archive(auction)).errors == []
