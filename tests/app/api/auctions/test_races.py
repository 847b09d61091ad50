from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import httpx
import pytest

from tests.app.api.auctions.calls import Desk, bid
from tests.service import Service, eventually, is_alive


@pytest.fixture
def pool():
    with ThreadPoolExecutor(8) as executor:
        yield executor


def test_racing_batches_land_whole_or_not_at_all_around_the_close(store, pool):
    desk = Desk(store.http)

    def keep_bidding(name):
        accepted = []
        while (reply := desk.post([bid(bidder=name)] * 5)).status_code == 201:
            accepted += reply.json()["ids"]
        assert reply.status_code == 409
        return accepted

    bidders = [pool.submit(keep_bidding, name) for name in "ABCDEF"]
    try:
        eventually(lambda: desk.get()["counts"]["bids"] > 200)
        sizes = [len(desk.snapshot()["bids"]) for _ in range(3)]
    finally:
        at_close = desk.close().json()["counts"]["bids"]
    accepted = sorted((bid_id for bidder in bidders for bid_id in bidder.result()), key=int)
    assert accepted == desk.ids() == [str(position) for position in range(at_close)]
    assert [size % 5 for size in sizes] == [0, 0, 0]


def test_of_racing_claims_to_one_id_one_wins(store, pool):
    desk = Desk(store.http)
    replies = pool.map(lambda _: desk.post([bid(), bid(id="mine")]), range(8))
    assert sorted(reply.status_code for reply in replies) == [201] + [422] * 7
    assert desk.ids() == ["0", "mine"]


def test_racing_retries_add_once(store, pool):
    desk = Desk(store.http)
    assert [reply.json()["ids"] for reply in pool.map(lambda _: desk.post([bid()], "k"), range(8))] == [
        ["0"]
    ] * 8
    assert desk.ids() == ["0"]


@pytest.mark.slow
def test_a_large_snapshot_is_of_one_moment(store, pool):
    """Bids go from both ends, the first before the last; a snapshot read in parts must not mix them up."""
    size = 12_000
    desk = Desk(store.http, {"bids": [bid()] * size})

    def withdraw():
        for step in range(150):
            desk.withdraw(str(step))
            desk.withdraw(str(size - 1 - step))

    withdrawing = pool.submit(withdraw)
    while not withdrawing.done():
        bids = desk.snapshot()["bids"]
        from_start, from_end = int(bids[0]["id"]), size - 1 - int(bids[-1]["id"])
        assert from_start - from_end in (0, 1)
        assert len(bids) == size - from_start - from_end
    withdrawing.result()


@pytest.mark.slow
def test_every_answered_change_survives_a_kill_of_everything(tmp_path, pool):
    with Service(tmp_path, workers=0) as service:
        desk, closed = Desk(service.http, {"bids": [bid(id="gone")]}), Desk(service.http)
        desk.withdraw("gone")
        closed.close()
        answered = []

        def keep_bidding():
            with suppress(httpx.TransportError):
                for number in count():
                    if (reply := desk.post([bid()] * 3, f"batch {number}")).status_code != 201:
                        return
                    answered.extend(reply.json()["ids"])

        bidding = pool.submit(keep_bidding)
        eventually(lambda: len(answered) > 30)
        children = service.descendants()
        for child in sorted(children, key=lambda child: "valkey" not in child.name()):
            child.kill()
        service.kill()
        bidding.result()
        eventually(lambda: not any(map(is_alive, children)))

        service.start()
        desk.http = closed.http = service.http
        in_doubt = desk.post([bid()] * 3, f"batch {len(answered) // 3}").json()["ids"]
        assert desk.ids() == answered + in_doubt
        assert closed.get()["status"] == "closed"
