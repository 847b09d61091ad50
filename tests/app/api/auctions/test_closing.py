"""What arrives before the close counts, however long it then waits to be read."""

import json
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from copy import copy
from datetime import UTC, datetime
from hashlib import sha256
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from tests.app.api.auctions.tenders import Tender, in_seconds, rate
from tests.app.calls import problem
from tests.service import Api, RedisServer, eventually
from worker.store.auction_scripts import auction_key


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server.url


@pytest.fixture(scope="module")
def front(tmp_path_factory, redis_url):
    """The API process that the auctioneer uses."""
    with Api(tmp_path_factory.mktemp("front"), redis_url=redis_url) as api:
        yield api


@pytest.fixture(scope="module")
def side(tmp_path_factory, redis_url):
    """Another, which the bidders use."""
    with Api(tmp_path_factory.mktemp("side"), redis_url=redis_url) as api:
        yield api


@pytest.fixture
def threads():
    with ThreadPoolExecutor() as pool:
        yield pool


@contextmanager
def readers_stalled(api):
    api.http.get("/healthz")  # Its address is printed before it has any process to stall.
    readers = api.descendants()
    for reader in readers:
        reader.suspend()
    try:
        yield
    finally:
        for reader in readers:
            with suppress(psutil.NoSuchProcess):
                reader.resume()


def through(api, desk):
    other = copy(desk)
    other.http = api.client(desk.http.headers["authorization"].removeprefix("Bearer "))
    return other


def await_arrivals(tender, count):
    arrivals = f"{auction_key(tender.created['id'])}:arrivals"
    eventually(lambda: tender.service.redis.zcard(arrivals) == count)


def time_of(text):
    return datetime.fromisoformat(text)


def test_an_upload_that_is_read_after_the_deadline_counts_and_holds_up_the_solve(front, side, threads):
    tender = Tender(front, sealed=True)
    acme = through(side, tender.invite("Acme"))
    with readers_stalled(side):
        deadline = tender.amend(closes_at=in_seconds(2)).json()["closes_at"]
        upload = threads.submit(acme.post, [rate("north", 5)])
        eventually(lambda: tender.get()["status"] == "closed")
        assert tender.get()["closing"]
        solve = threads.submit(through(front, tender).order)
        bids = threads.submit(through(front, tender).ids)
        problem(through(front, acme).post([rate("south", 1, 4)]), 409, "auction_closed")
        assert not (solve.done() or bids.done())

    assert time_of(upload.result().json()["receipt"]["received_at"]) < time_of(deadline)
    assert solve.result().json()["counts"]["bids"] == 1
    assert bids.result() == ["Acme:1"]
    assert not tender.get()["closing"]
    assert [entry["action"] for entry in tender.log()][-3:] == ["late", "add", "close"]


def test_a_keys_close_waits_for_the_same(front, side, threads):
    tender = Tender(front)
    acme = through(side, tender.invite("Acme"))
    with readers_stalled(side):
        upload = threads.submit(acme.post, [rate("north", 5)])
        await_arrivals(tender, 1)
        closed = threads.submit(through(front, tender).close)
        eventually(lambda: tender.get()["closing"])
    assert upload.result().status_code == 201
    assert closed.result().json()["status"] == "closed"
    assert tender.ids() == ["Acme:1"]


def test_a_bidders_uploads_apply_in_the_order_received_and_a_rivals_do_not_wait(front, side, threads):
    tender = Tender(front)
    acme, rival = tender.invite("Acme"), tender.invite("Birch")
    with readers_stalled(side):
        first = threads.submit(through(side, acme).post, [rate("north", 9)], replace="all")
        await_arrivals(tender, 1)
        second = threads.submit(acme.post, [rate("north", 8)], replace="all")
        await_arrivals(tender, 2)
        rival.add(rate("north", 7))
    assert [upload.result().json()["receipt"]["replaced"] for upload in (first, second)] == [0, 1]
    assert [bid["price"] for bid in acme.bids()] == ["8"]


def test_of_two_equal_bids_the_one_received_first_is_the_earlier(front, side, threads):
    tender = Tender(front)
    acme, rival = through(side, tender.invite("Acme")), tender.invite("Birch")
    with readers_stalled(side):
        upload = threads.submit(acme.post, [rate("north", 7)])
        await_arrivals(tender, 1)
        rival.add(rate("north", 7))
    upload.result()
    assert [bid["bidder"] for bid in tender.snapshot()["bids"]] == ["Acme", "Birch"]


def test_an_extension_that_came_in_time_holds_the_auction_open(front, side, threads):
    tender = Tender(front)
    with readers_stalled(side):
        deadline = tender.amend(closes_at=in_seconds(2)).json()["closes_at"]
        extension = threads.submit(through(side, tender).amend, closes_at=in_seconds(600))
        await_arrivals(tender, 1)
        eventually(lambda: datetime.now(UTC) > time_of(deadline))
        assert tender.get()["status"] == "open"
    assert extension.result().status_code == 200
    assert tender.invite("Acme").add(rate("north", 5))


@pytest.mark.slow
def test_a_process_that_dies_does_not_keep_the_auction_closing(front, redis_url, threads, tmp_path):
    tender = Tender(front)
    acme = tender.invite("Acme")
    with Api(tmp_path, redis_url=redis_url, lease_seconds=3) as doomed, readers_stalled(doomed):
        threads.submit(through(doomed, acme).post, [rate("north", 5)])
        await_arrivals(tender, 1)
        doomed.kill()
    tender.close()
    eventually(lambda: not tender.get()["closing"])
    [refusal] = acme.get()["refusals"]
    assert "The service stopped" in refusal["cause"] and not refusal["late"]
    assert [entry["action"] for entry in tender.log()][-2:] == ["refuse", "close"]


@contextmanager
def frozen(api):
    api.http.get("/healthz")  # Until it has started, no auction would wait for it.
    process = psutil.Process(api.process.pid)
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def sent_in_full(api, desk, body, query=""):
    """The connection, whose answer is still to be read."""
    connection = HTTPConnection(urlsplit(api.url).netloc, timeout=60)
    connection.request("POST", f"{desk.url}/bids{query}", body, dict(desk.http.headers))
    return connection


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells when bytes came")
def test_uploads_that_a_busy_process_has_not_even_noticed_count_and_keep_their_order(front, side, threads):
    tender = Tender(front)
    acme, *others = (tender.invite(f"Carrier {number}") for number in range(30))
    body = json.dumps({"bids": [rate("north", 9)]}).encode()
    with frozen(side):
        waiting = [sent_in_full(side, desk, body, "?replace=all") for desk in (*others, acme)]
        time.sleep(0.05)
        later = threads.submit(acme.post, [rate("north", 8)], replace="all")
        await_arrivals(tender, 1)
        closed = threads.submit(through(front, tender).close)
        eventually(lambda: tender.get()["closing"])
    assert [connection.getresponse().status for connection in waiting] == [201] * 30
    assert later.result().json()["receipt"]["replaced"] == 1
    assert closed.result().status_code == 200
    assert (len(tender.ids()), [bid["price"] for bid in acme.bids()]) == (30, ["8"])


def test_a_request_that_began_in_time_and_ended_late_is_late(front):
    tender = Tender(front)
    acme, body = tender.invite("Acme"), json.dumps({"bids": [rate("north", 5)]}).encode()
    head = (
        f"POST {tender.url}/bids HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {len(body)}\r\n"
        f"Authorization: Bearer {acme.invitation['token']}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", urlsplit(front.url).port)) as connection:
        connection.sendall(head.encode() + body[:-1])
        tender.close()
        eventually(lambda: not tender.get()["closing"])
        connection.sendall(body[-1:])
        assert connection.recv(100).startswith(b"HTTP/1.1 409")
    late = tender.log()[-1]
    assert (late["action"], late["bidder"], late["sha256"]) == ("late", "Acme", sha256(body).hexdigest())
    assert acme.get()["refusals"][0]["late"]
    assert tender.ids() == []


def test_refusals_are_logged_within_a_limit_for_each_sender(front):
    tender = Tender(front)
    acme, rival = tender.invite("Acme"), tender.invite("Birch")
    for number in range(22):
        problem(acme.post([rate(f"lot {number}", 5)]), 422, "invalid_input")
    problem(rival.post([rate("nort", 5)]), 422, "invalid_input")
    tender.close()
    for _ in range(6):
        problem(acme.post([rate("north", 5)]), 409, "auction_closed")

    def logged(action, bidder):
        return [one["cause"] for one in tender.log() if (one["action"], one["bidder"]) == (action, bidder)]

    assert (len(logged("refuse", "Acme")), len(logged("late", "Acme"))) == (20, 5)
    assert logged("refuse", "Acme")[-1].endswith("are not logged.")
    assert "'nort'" in logged("refuse", "Birch")[0]
    assert [len(desk.get()["refusals"]) for desk in (acme, rival)] == [5, 1]


def test_a_retry_after_the_close_gets_the_first_receipt(front):
    tender = Tender(front)
    acme = tender.invite("Acme")
    first = acme.post([rate("north", 5)], key="once").json()
    tender.close()
    assert acme.post([rate("north", 5)], key="once").json()["receipt"] == first["receipt"]
    assert "late" not in [entry["action"] for entry in tender.log()]
