import json

import pytest

from app.keys import KeyStore
from bidpack.model.errors import TooLargeError
from bidpack.model.options import Options
from bidpack.protocol.auctions import AuctionSetup
from worker.store import auction_scripts as module
from worker.store import batches
from worker.store.auction_records import Capacity
from worker.store.auction_scripts import AuctionBusyError, AuctionClosedError, NoSuchBidError
from worker.store.auctions import Auctions, BatchRefusedError
from worker.store.batches import Batch
from worker.store.documents import pack
from worker.store.jobs import Idempotency, OverQuotaError

ROOMY = Capacity(bids=1000, items=1000, bytes=10**6, quota=0)
SETUP = AuctionSetup(name=None, language="or", items_declared=False, options=Options())


@pytest.fixture(autouse=True)
def two_bids_a_part(monkeypatch):
    monkeypatch.setattr(batches, "_NAMES_IN_A_PART", 6)


@pytest.fixture
def auctions(redis):
    return Auctions(redis, "harbour")


@pytest.fixture
def auction(auctions):
    return create(auctions, "kept", "gone")


@pytest.fixture
def midway(monkeypatch):
    """Has a function called once, when the next batch has stored its first part."""

    def arrange(interrupt):
        run_script = module.run_script

        def run_and_interrupt(*arguments, **named):
            reply = run_script(*arguments, **named)
            if reply[0] == b"staged":
                monkeypatch.setattr(module, "run_script", run_script)
                interrupt()
            return reply

        monkeypatch.setattr(module, "run_script", run_and_interrupt)

    return arrange


def batch(*ids, listed=()):
    bids = [
        {"items": [f"item {name}"], "price": "1", "bidder": name, "xor_groups": []}
        | ({"id": name} if name else {})
        for name in ids
    ]
    return Batch.of(bids, listed, None)


def create(auctions, *ids, capacity=ROOMY, listed=()):
    return auctions.create(SETUP, pack(b"{}"), batch(*ids, listed=listed), capacity, Idempotency())


def add(auctions, auction, *ids, capacity=ROOMY, key=""):
    return json.loads(auctions.add(auction, batch(*ids), capacity, Idempotency(key, "same"))[1])


def standing(auctions, auction):
    listed = json.loads(auctions.bids_page(auction, None, 100)[0])
    assert listed == json.loads(auctions.snapshot(auction).bids)
    return [bid["id"] for bid in listed]


def contents(redis, auction):
    key = f"bidpack:auction:{auction.id}"
    return redis.lrange(f"{key}:bids", 0, -1), [
        redis.hgetall(f"{key}:{part}") for part in ("ids", "items", "bidders")
    ]


def test_a_batch_in_parts_is_numbered_counted_and_repeated_as_one(redis, auctions):
    auction = create(auctions, "a", "b", "c", listed=list("1234567"))
    for _ in range(2):
        assert add(auctions, auction, None, None, None, "d", "3", key="bidpack:k") == [
            "3-2",
            "4",
            "5",
            "d",
            "3",
        ]
    assert auctions.get(auction.id).counts.model_dump() == {"bids": 8, "items": 13, "bidders": 8}
    assert {redis.ttl(key) for key in redis.scan_iter()} == {-1}


def test_no_part_shows_before_the_last_and_only_other_batches_wait(auctions, auction, midway):
    def look():
        auctions.withdraw(auction, "gone", Idempotency())
        assert standing(auctions, auction) == ["kept"]
        assert auctions.get(auction.id).counts.model_dump() == {"bids": 1, "items": 1, "bidders": 1}
        with pytest.raises(NoSuchBidError):
            auctions.bid_json(auction, "a")
        with pytest.raises(NoSuchBidError):
            auctions.withdraw(auction, "a", Idempotency())
        with pytest.raises(AuctionBusyError):
            add(auctions, auction, "other")

    midway(look)
    add(auctions, auction, "a", "b", "c")
    assert standing(auctions, auction) == ["kept", "a", "b", "c"]
    assert auctions.get(auction.id).counts.model_dump() == {"bids": 4, "items": 4, "bidders": 4}


@pytest.mark.parametrize(
    ("last", "capacity", "error"),
    [("kept", ROOMY, BatchRefusedError), ("c", ROOMY._replace(bids=4), TooLargeError)],
    ids=["id already taken", "too many bids"],
)
def test_a_fault_in_the_last_part_leaves_nothing_of_the_first(
    redis, auctions, auction, last, capacity, error
):
    auctions.withdraw(auction, "gone", Idempotency())
    before = contents(redis, auction), auctions.get(auction.id)
    with pytest.raises(error):
        add(auctions, auction, "gone", None, "b", last, capacity=capacity)
    assert (contents(redis, auction), auctions.get(auction.id)) == before


def test_a_close_shuts_out_a_batch_that_is_arriving(redis, auctions, auction, midway):
    before = contents(redis, auction)
    midway(lambda: auctions.close(auction))
    with pytest.raises(AuctionClosedError):
        add(auctions, auction, "a", "b", "c")
    assert contents(redis, auction) == before


def test_a_batch_whose_sender_fell_silent_gives_way_and_cannot_go_on(redis, auctions, auction, midway):
    def overtake():
        redis.hset(f"bidpack:auction:{auction.id}", "batch_until", 0)
        with pytest.raises(AuctionBusyError):
            add(auctions, auction, "a")
        add(auctions, auction, "a")

    midway(overtake)
    with pytest.raises(AuctionBusyError):
        add(auctions, auction, "a", "b", "c")
    assert standing(auctions, auction) == ["kept", "gone", "a"]


def test_an_auction_that_is_refused_halfway_leaves_nothing(redis, auctions):
    with pytest.raises(TooLargeError):
        create(auctions, "a", "b", "c", capacity=ROOMY._replace(bids=2))
    assert redis.keys() == []


def test_the_quota_holds_one_tenant_until_it_deletes(redis, auctions, auction):
    tight = ROOMY._replace(quota=2000)
    with pytest.raises(OverQuotaError):
        add(auctions, auction, "a", capacity=tight)
    create(Auctions(redis, "another"), "a", capacity=tight)
    auctions.delete(auction)
    assert redis.hget("bidpack:storage", "harbour") == b"0"
    create(auctions, "a", capacity=tight)


def test_a_full_redis_still_lists_withdraws_and_revokes(redis, auctions, auction):
    keys = KeyStore(redis)
    secret, _ = keys.create("harbour")
    redis.config_set("maxmemory", 1)
    auctions.withdraw(auction, "gone", Idempotency("bidpack:k", "same"))
    assert standing(auctions, auction) == ["kept"]
    keys.revoke(secret)
    assert keys.find(secret) is None
