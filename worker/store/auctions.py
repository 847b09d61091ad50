"""One tenant's open auctions in Redis.

Under `bidpack:auction:ID`, the record, there are:

    :listed     its catalogue: the `items`, `bidders` and `rules` given at creation, as gzipped JSON
    :bids       list: every bid ever accepted, as JSON, so a bid keeps its position
    :withdrawn  sorted set of positions
    :ids        hash: bid id -> the latest position that has had it
    :reused     hash: an id that the arriving batch takes over from a withdrawn bid -> that bid's position
    :bidders    hash: named bidder -> its standing bids
    :items      hash: item -> the standing bids on it, and one more if it is listed
    :keys       set: the idempotency keys that go when the auction goes
    :log        list: every change, as JSON that names bids by their positions
    :award      hash: winning bidder -> its outcome in the published job

and once a bidder is invited:

    :invitations  hash: invitation -> its record, with its token's hash
    :pace         hash: invitation -> the state of its limit on requests
    :receipts     hash: invitation -> its latest receipt
    :via          hash: position -> the invitation that the bid came with
    :invited      hash: bidder -> how many bids it has had
    :sent         hash: bidder -> the bytes that it has stored
    :own:SHA1     sorted set, for each bidder: the positions of its standing bids, by its own numbers

Redis answers nobody else during a script, so a large batch arrives in parts, one batch at a time. They lie
in `:bids` past the record's `length`, where no reader looks, until the last part raises it.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count, islice
from typing import Any, cast
from uuid import uuid4

from redis import Redis, RedisError

from bidpack.model.errors import InputError, Problem, TooLargeError
from worker.store.auction_records import AuctionStatus, Capacity, History, OpenAuction, Snapshot, Terms
from worker.store.auction_scripts import (
    AuctionBusyError,
    AuctionClosedError,
    NoSuchAuctionError,
    NoSuchBidError,
    auction_key,
    run_auction_script,
)
from worker.store.batches import Batch
from worker.store.documents import unpack
from worker.store.jobs import Idempotency, KeyReusedError, OverQuotaError, is_id
from worker.store.records import FORMAT_VERSION
from worker.store.scripts import pairs, run_script

# Few enough that reading them keeps nobody else waiting.
_BIDS_AT_ONCE = 5000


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
        self._index = f"bidpack:tenant:{tenant}:auctions"

    def create(
        self, terms: Terms, catalogue: bytes, batch: Batch, capacity: Capacity, idempotency: Idempotency
    ) -> OpenAuction:
        """Store an auction with its first bids. `catalogue` is packed."""
        deadline = round(1000 * terms.closes_at.timestamp()) if terms.closes_at else ""
        founding = (self._index, terms.model_dump_json(exclude_unset=True), catalogue, deadline)
        return self._add(uuid4().hex, batch, capacity, idempotency, *founding)[0]

    def add(
        self, auction: OpenAuction, batch: Batch, capacity: Capacity, idempotency: Idempotency
    ) -> tuple[OpenAuction, bytes]:
        """Add all the bids or none. Returns the auction, and their ids as a JSON array."""
        return self._add(auction.id, batch, capacity, idempotency)

    def get(self, auction_id: str) -> OpenAuction:
        if not is_id(auction_id):
            raise NoSuchAuctionError
        return OpenAuction.from_record(pairs(self._run("auction_get", auction_id, self._tenant)[1]))

    def page(
        self, status: AuctionStatus | None, cursor: int | None, limit: int
    ) -> tuple[list[OpenAuction], int | None]:
        """Up to `limit` auctions, newest first, and the cursor of the next page if there is one."""
        index = f"{self._index}:{status}" if status else self._index
        below = "+inf" if cursor is None else f"({cursor}"
        found = run_script(self._redis, "auction_page", index, f"{self._index}:deadlines", below, limit + 1)
        records = [dict(pairs(record)) for record in found[:limit]]
        following = int(records[-1][b"sequence"]) if len(found) > limit else None
        return [OpenAuction.from_record(record.items()) for record in records], following

    def catalogue_json(self, auction: OpenAuction) -> bytes:
        packed = self._redis.get(auction_key(auction.id, "listed"))
        if packed is None:
            raise NoSuchAuctionError
        stored = unpack(cast(bytes, packed))
        # Format version 1 has the items alone.
        return b'{"items":%b,"bidders":[],"rules":[]}' % stored if stored.startswith(b"[") else stored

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

    def snapshot(self, auction: OpenAuction) -> Snapshot:
        """Accepted bids never move, so their number and the withdrawals at one moment fix the rest."""
        _, record, length, positions = self._run("auction_moment", auction.id)
        auction = self._owned(dict(pairs(record)))
        bids = self._entries(auction_key(auction.id, "bids"), length, set(map(int, positions)))
        # Last, because it fails if the auction was deleted while its bids were read.
        return Snapshot(auction, self.catalogue_json(auction), bids)

    def history(self, auction: OpenAuction) -> History:
        """Of a closed auction, whose bids no longer change."""
        keys = (auction_key(auction.id, part) for part in ("log", "bids"))
        history = History(*(self._entries(key, self._redis.llen(key), set()) for key in keys))
        self.get(auction.id)
        return history

    def withdraw(self, auction: OpenAuction, bid_id: str, idempotency: Idempotency) -> None:
        self._run("auction_withdraw", auction.id, bid_id, *idempotency, self._actor)

    def close(self, auction: OpenAuction) -> OpenAuction:
        return OpenAuction.from_record(pairs(self._run("auction_close", auction.id, self._actor)[1]))

    def delete(self, auction: OpenAuction) -> None:
        self._run("auction_delete", auction.id, self._index)

    def _add(
        self, auction_id: str, batch: Batch, capacity: Capacity, idempotency: Idempotency, *founding: Any
    ) -> tuple[OpenAuction, bytes]:
        token = uuid4().hex
        ids: list[bytes] = []
        try:
            for number, part in enumerate(batch.parts, 1):
                is_last = number == len(batch.parts)
                outcome, *details = self._run(
                    "auction_add",
                    *(auction_id, self._tenant, *idempotency, token, int(number == 1), int(is_last)),
                    *(b"".join(ids) if is_last else b"", batch.currency, *part, batch.own_bidders),
                    *(*capacity, FORMAT_VERSION, self._actor),
                    # Only the last part stores the catalogue, which can be large.
                    *(founding if is_last or not founding else (founding[0], "", "")),
                )
                if outcome != b"staged":
                    break
                ids.append(details[0] and details[0] + b",")
        except (AuctionBusyError, AuctionClosedError, KeyReusedError, OverQuotaError, RedisError):
            self._discard(auction_id, token)
            raise
        if len(batch.parts) > 1:
            self._discard(auction_id, token)
        if outcome == b"refused":
            taken, unknown = ([name.decode() for name in names] for names in details[:2])
            raise BatchRefusedError(taken, unknown, details[2].decode())
        if outcome == b"past":
            now = datetime.fromtimestamp(details[0] / 1000, UTC)
            cause = f"this time has passed, since it is now {now:%Y-%m-%dT%H:%M:%SZ}; give a later one"
            raise InputError([Problem("closes_at", cause)])
        if outcome == b"full":
            what = details[0].decode()
            cause = f"the auction would have more than {getattr(capacity, what)} {what}, the limit"
            raise TooLargeError([Problem("", cause)])
        return OpenAuction.from_record(pairs(details[0])), details[1]

    def _discard(self, auction_id: str, token: str) -> None:
        """Clear away a batch that is not complete, if there is one. If Redis fails, the next batch does."""
        with suppress(RedisError):
            while self._run("auction_discard", auction_id, token)[0]:
                pass

    def _run(self, script: str, auction_id: str, *arguments: Any) -> list[Any]:
        return run_auction_script(self._redis, script, auction_id, *arguments)

    def _owned(self, record: Any) -> OpenAuction:
        if record.get(b"tenant") != self._tenant.encode():
            raise NoSuchAuctionError
        return OpenAuction.from_record(record.items())

    def _entries(self, key: str, length: int, skipped: set[int]) -> bytes:
        """The start of a list, as a JSON array."""
        parts = []
        for start in range(0, length, _BIDS_AT_ONCE):
            entries = cast(
                list[bytes], self._redis.lrange(key, start, min(start + _BIDS_AT_ONCE, length) - 1)
            )
            parts.append(b",".join(entry for at, entry in enumerate(entries, start) if at not in skipped))
        return _array([part for part in parts if part])

    def _standing(self, auction: OpenAuction, first: int, wanted: int) -> Iterator[tuple[int, bytes]]:
        size = max(wanted, 500)
        for start in count(first, size):
            window = self._window(auction, start, size)
            yield from ((at, entry) for at, entry in enumerate(window, start) if entry is not None)
            if len(window) < size:
                return

    def _window(self, auction: OpenAuction, start: int, size: int) -> list[bytes | None]:
        """The bids from position `start` on, with None for each that is withdrawn."""
        _, entries, withdrawn = self._run("auction_window", auction.id, start, start + size - 1)
        for position in withdrawn:
            entries[int(position) - start] = None
        return cast(list[bytes | None], entries)


def _array(entries: list[bytes]) -> bytes:
    return b"[%b]" % b",".join(entries)
