"""One tenant's open auctions in Redis.

Under `bidpack:auction:ID`, the record, there are:

    :listed     its catalogue: the `items`, `bidders`, `rules` and any `criteria`, as gzipped JSON
    :announced  the catalogue that it opened with, once an amendment has changed the lots
    :bids       list: every bid ever accepted, as JSON, so a bid keeps its position
    :received   sorted set: the first position of each batch, by the time at which it was received
    :withdrawn  sorted set of positions
    :ids        hash: bid id -> the latest position that has had it
    :reused     hash: an id that the arriving batch takes over from a withdrawn bid -> that bid's position
    :bidders    hash: named bidder -> its standing bids
    :items      hash: item -> the standing bids on it, and one more if it is listed
    :keys       set: the idempotency keys that go when the auction goes
    :log        list: every change, as JSON that names bids by their positions
    :bidder_terms  hash: bidder -> the terms that it has stated, with when and how they came
    :amendments list, as JSON
    :misfits    hash: bidder -> its bids that amendments have withdrawn
    :arrivals   sorted set: requests that are not done yet, by the time at which they were received
    :senders    hash: such a request -> who sent it
    :refusal_counts  hash: how many requests of each sender were late, or refused
    :award      hash: winning bidder -> its outcome in the published job
    :award_job  that job's record, with `:award_job:data`, once the job itself is deleted
    :published  set: published jobs and provisional awards, which do not expire
    :rounds     list: each round that another has followed, as JSON
    :provisional  hash: the provisional award's `winners`, `state`, `basis` and `board`
    :feedback   hash: bidder -> what it is told of that award
    :prices     hash: bidder -> the same with prices to win, when it last asked in a live auction

and once a bidder is invited:

    :invitations  hash: invitation -> its record, with its token's hash
    :pace         hash: the state of each limit on requests and on quotes
    :receipts     hash: invitation -> its latest receipt
    :refusals     hash: invitation -> its latest refusals
    :via          hash: position -> the invitation that the bid came with
    :invited      hash: bidder -> how many bids it has had
    :sent         hash: bidder -> the bytes that it has stored
    :own:SHA1     sorted set, for each bidder: the positions of its standing bids, by its own numbers

Redis answers nobody else during a script, so a large batch arrives in parts, one batch at a time. They lie
in `:bids` past the record's `length`, where no reader looks, until the last part raises it.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count, islice, pairwise
from typing import Any, NamedTuple, cast
from uuid import uuid4

from redis import Redis, RedisError

from bidpack.model.errors import Problem, TooLargeError
from bidpack.protocol.auctions import AuctionSetup, AuctionStatus, OpenAuction
from worker.store.amendments import amendments_of
from worker.store.arrivals import Turn
from worker.store.auction_records import (
    Capacity,
    History,
    NamesInUse,
    Seen,
    Snapshot,
    auction_from_record,
    milliseconds,
)
from worker.store.auction_scripts import (
    NoSuchAuctionError,
    NoSuchBidError,
    auction_key,
    run_auction_script,
)
from worker.store.batches import Batch
from worker.store.bidder_terms import Terms, terms_in
from worker.store.documents import unpack
from worker.store.jobs import Idempotency, is_id
from worker.store.scripts import pairs, run_script

# Few enough that reading them keeps nobody else waiting.
_BIDS_AT_ONCE = 5000
_MAX_COMPARED_NAMES = 10_000
# Just past its deadline, a live auction is open until a heartbeat shows that nothing extends it.
_LOOKS_WHILE_OVERDUE, _OVERDUE_SECONDS = 5, 0.015


class BatchRefusedError(Exception):
    """The batch is valid alone, but does not fit the auction."""

    def __init__(self, taken_ids: list[str], unknown_items: list[str], other_currency: str) -> None:
        super().__init__(taken_ids, unknown_items, other_currency)
        self.taken_ids, self.unknown_items, self.other_currency = taken_ids, unknown_items, other_currency


class Auctions:
    """An `OpenAuction` argument comes from `get`, which checks the tenant and the format version.

    `actor` is the id of the API key that the log is to name.
    """

    def __init__(self, redis: Redis, tenant: str, actor: str = "") -> None:
        self._actor = actor
        self._redis = redis
        self._tenant = tenant

    def create(
        self,
        setup: AuctionSetup,
        catalogue: bytes,
        batch: Batch,
        capacity: Capacity,
        idempotency: Idempotency,
    ) -> OpenAuction:
        """Store an auction with its first bids. `catalogue` is packed."""
        auction_id, token = uuid4().hex, uuid4().hex
        # A repeat gets its auction even if there is no room for a second one, so it makes no draft.
        is_repeat = idempotency.redis_key and self._redis.exists(idempotency.redis_key)
        with self._discarding_on_error(auction_id, token):
            if not is_repeat:
                self._draft(auction_id, token, batch, capacity)
            reply = self._run(
                "open",
                auction_id,
                token=token,
                tenant=self._tenant,
                setup=setup.model_dump_json(exclude_unset=True),
                catalogue=catalogue,
                closes_at=milliseconds(setup.closes_at),
                extend_ms=round(1000 * (setup.extend_seconds or 0)) if setup.bidding == "live" else None,
                currency=batch.currency,
                quota=capacity.quota,
                idempotency=idempotency,
                actor=self._actor,
            )
            _raise_refusal(reply, capacity)
        auction = auction_from_record(pairs(reply[1]))
        if auction.id != auction_id:
            self._discard(auction_id, token)  # An earlier request has finished meanwhile.
        return auction

    def add(
        self,
        auction: OpenAuction,
        batch: Batch,
        capacity: Capacity,
        idempotency: Idempotency,
        turn: Turn | None = None,
        seen: Seen | None = None,
    ) -> tuple[OpenAuction, bytes]:
        """Add all the bids or none. Returns the auction, and their ids as a JSON array."""
        token, earlier_ids = uuid4().hex, list[bytes]()
        with self._discarding_on_error(auction.id, token):
            for part, place in _placed(batch, token):
                reply = self._run(
                    "add",
                    auction.id,
                    part=part,
                    batch=place,
                    earlier_ids=b"".join(earlier_ids) if place.is_last else None,
                    currency=batch.currency,
                    stated=list(batch.statements),
                    capacity=capacity,
                    seen=seen,
                    arrival=turn,
                    idempotency=idempotency,
                    actor=self._actor,
                )
                _raise_refusal(reply, capacity)
                if reply[0] != b"staged":
                    break
                earlier_ids.append(reply[1] + b",")
        return auction_from_record(pairs(reply[1])), reply[2]

    def get(self, auction_id: str) -> OpenAuction:
        if not is_id(auction_id):
            raise NoSuchAuctionError
        for _ in range(_LOOKS_WHILE_OVERDUE):
            _, record, is_overdue = self._run("get", auction_id, tenant=self._tenant)
            if not is_overdue:
                break
            time.sleep(_OVERDUE_SECONDS)
        return auction_from_record(pairs(record))

    def seen(self, auction: OpenAuction, bidder: str | None) -> Seen:
        """Ask before reading the bids that a check looks at."""
        length = self._redis.hget(auction_key(auction.id), "length")
        own = bidder and self._redis.hget(auction_key(auction.id, "invited"), bidder)
        return Seen(int(length or 0), auction.has_bar, int(own or 0))

    def page(
        self, status: AuctionStatus | None, cursor: int | None, limit: int
    ) -> tuple[list[OpenAuction], int | None]:
        """Up to `limit` auctions, newest first, and the cursor of the next page if there is one."""
        below = "+inf" if cursor is None else f"({cursor}"
        found = run_script(
            self._redis, "auctions/page", tenant=self._tenant, status=status, below=below, count=limit + 1
        )
        records = [dict(pairs(record)) for record in found[:limit]]
        following = int(records[-1][b"sequence"]) if len(found) > limit else None
        return [auction_from_record(record.items()) for record in records], following

    def catalogue_json(self, auction: OpenAuction) -> bytes:
        return _catalogue(self._redis.get(auction_key(auction.id, "listed")))

    def names_in_use(self, auction: OpenAuction) -> NamesInUse:
        """Those in standing bids are left out while they are sealed, or if they are too many to compare."""

        def names(part: str) -> list[str]:
            return [
                name.decode() for name in cast(list[bytes], self._redis.hkeys(auction_key(auction.id, part)))
            ]

        in_use = NamesInUse(lots=[], bidders=names("invited"))
        if not auction.hides_prices:
            if not auction.items_declared and auction.counts.items <= _MAX_COMPARED_NAMES:
                in_use.lots.extend(names("items"))
            if auction.counts.bidders <= _MAX_COMPARED_NAMES:
                in_use.bidders.extend(names("bidders"))
        return in_use

    def bid_json(self, auction: OpenAuction, bid_id: str) -> bytes:
        position = self._redis.hget(auction_key(auction.id, "ids"), bid_id)
        found = [] if position is None else self._window(auction, int(position), 1)
        if not found or found[0] is None:
            raise NoSuchBidError
        return found[0]

    def bids_page(self, auction: OpenAuction, cursor: int | None, limit: int) -> tuple[bytes, int | None]:
        """Up to `limit` standing bids as a JSON array, oldest first, and the next page's cursor."""
        found = list(islice(self._standing(auction, cursor or 0, limit + 1), limit + 1))
        following = found[limit][0] if len(found) > limit else None
        return _array([entry for _, entry in found[:limit]]), following

    def snapshot(self, auction: OpenAuction, *, with_bids: bool = True) -> Snapshot:
        """Accepted bids never move, so their number and the withdrawals at one moment fix the rest."""
        while True:
            catalogue = self.catalogue_json(auction)
            auction, length, withdrawn, terms = self._moment(auction)
            length = length if with_bids else 0
            entries = self._entries(auction_key(auction.id, "bids"), length)
            positions = [at for at in self._in_order_received(auction, length) if at not in withdrawn]
            # This also fails if the auction was deleted while its bids were read.
            if self.catalogue_json(auction) == catalogue:
                return Snapshot(
                    auction, catalogue, _array([entries[at] for at in positions]), positions, terms
                )

    def history(self, auction: OpenAuction) -> History:
        """Of a closed auction, whose bids no longer change."""
        auction, length, withdrawn, _ = self._moment(auction)
        log_key = auction_key(auction.id, "log")
        log = self._entries(log_key, self._redis.llen(log_key))
        bids = self._entries(auction_key(auction.id, "bids"), length)
        amendments = amendments_of(self._redis, auction)
        setup = self._redis.hget(auction_key(auction.id), "terms")
        announced = self._redis.get(auction_key(auction.id, "announced"))
        # Last, because it fails if the auction was deleted meanwhile.
        catalogue = self.catalogue_json(auction)
        return History(
            auction=auction,
            setup=AuctionSetup.model_validate_json(cast(bytes, setup)),
            first_catalogue=_catalogue(announced) if announced else catalogue,
            catalogue=catalogue,
            amendments=amendments,
            log=_array(log),
            bids=_array(bids),
            withdrawn=withdrawn,
        )

    def withdraw(
        self, auction: OpenAuction, bid_id: str, idempotency: Idempotency, turn: Turn | None = None
    ) -> None:
        self._run(
            "withdraw", auction.id, bid_id=bid_id, arrival=turn, idempotency=idempotency, actor=self._actor
        )

    def close(self, auction: OpenAuction) -> OpenAuction:
        return auction_from_record(pairs(self._run("close", auction.id, actor=self._actor)[1]))

    def delete(self, auction: OpenAuction) -> None:
        self._run("delete", auction.id)

    def _draft(self, auction_id: str, token: str, batch: Batch, capacity: Capacity) -> None:
        for part, place in _placed(batch, token):
            reply = self._run(
                "draft", auction_id, part=part, batch=place, tenant=self._tenant, capacity=capacity
            )
            _raise_refusal(reply, capacity)

    @contextmanager
    def _discarding_on_error(self, auction_id: str, token: str) -> Iterator[None]:
        try:
            yield
        except Exception:
            self._discard(auction_id, token)
            raise

    def _discard(self, auction_id: str, token: str) -> None:
        """Clear away a batch that is not complete, if there is one. If Redis fails, the next batch does."""
        with suppress(RedisError):
            while self._run("discard", auction_id, token=token)[0]:
                pass

    def _run(self, script: str, auction_id: str, **arguments: Any) -> list[Any]:
        return run_auction_script(self._redis, script, auction_id, **arguments)

    def _moment(self, auction: OpenAuction) -> tuple[OpenAuction, int, set[int], dict[str, Terms]]:
        """The auction now, how many bids it has accepted, which are withdrawn, and bidders' own terms."""
        _, record, length, withdrawn, terms = self._run("moment", auction.id)
        if not record:
            raise NoSuchAuctionError
        return auction_from_record(pairs(record)), length, set(map(int, withdrawn)), terms_in(pairs(terms))

    def _in_order_received(self, auction: OpenAuction, length: int) -> Iterator[int]:
        """The first positions. In a rush a later upload may be stored first, which must not win it a tie."""
        stored = self._redis.zrange(auction_key(auction.id, "received"), 0, -1, withscores=True)
        # An earlier release noted no times, and stored its batches as they came.
        times = {0: 0.0} | {int(first): at for first, at in cast(list[tuple[bytes, float]], stored)}
        batches = pairwise([*sorted(first for first in times if first < length), length])
        for first, end in sorted(batches, key=lambda batch: times[batch[0]]):
            yield from range(first, end)

    def _entries(self, key: str, length: int) -> list[bytes]:
        """The start of a list."""
        entries: list[bytes] = []
        for start in range(0, length, _BIDS_AT_ONCE):
            entries += cast(
                list[bytes], self._redis.lrange(key, start, min(start + _BIDS_AT_ONCE, length) - 1)
            )
        if len(entries) < length:
            raise NoSuchAuctionError
        return entries

    def _standing(self, auction: OpenAuction, first: int, wanted: int) -> Iterator[tuple[int, bytes]]:
        size = max(wanted, 500)
        for start in count(first, size):
            window = self._window(auction, start, size)
            yield from ((at, entry) for at, entry in enumerate(window, start) if entry is not None)
            if len(window) < size:
                return

    def _window(self, auction: OpenAuction, start: int, size: int) -> list[bytes | None]:
        """The bids from position `start` on, with None for each that is withdrawn."""
        _, entries, withdrawn = self._run("window", auction.id, first=start, last=start + size - 1)
        for position in withdrawn:
            entries[int(position) - start] = None
        return cast(list[bytes | None], entries)


class _PlaceInBatch(NamedTuple):
    token: str
    is_first: bool
    is_last: bool


def _placed(batch: Batch, token: str) -> Iterator[tuple[bytes, _PlaceInBatch]]:
    for number, part in enumerate(batch.parts, 1):
        yield part, _PlaceInBatch(token, is_first=number == 1, is_last=number == len(batch.parts))


def _raise_refusal(reply: list[Any], capacity: Capacity) -> None:
    match reply:
        case [b"refused", taken, unknown, currency]:
            raise BatchRefusedError(
                [*map(bytes.decode, taken)], [*map(bytes.decode, unknown)], currency.decode()
            )
        case [b"full", limit]:
            what = limit.decode()
            cause = f"the auction would have more than {getattr(capacity, what)} {what}, the limit"
            raise TooLargeError([Problem("", cause)])


def _catalogue(packed: object) -> bytes:
    if not isinstance(packed, bytes):
        raise NoSuchAuctionError
    stored = unpack(packed)
    # Format version 1 has the items alone.
    return b'{"items":%b,"bidders":[],"rules":[]}' % stored if stored.startswith(b"[") else stored


def _array(entries: list[bytes]) -> bytes:
    return b"[%b]" % b",".join(entries)
