"""An open auction as one invited bidder can see and change it.

Positions count every bidder's bids, so none leaves this module: ids and cursors are the bidder's own numbers.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from redis import Redis

from bidpack.model.errors import Problem, TooLargeError
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import BidReceipt, OwnTerms, RefusedUpload, WithdrawnBid
from worker.store.arrivals import Turn
from worker.store.auction_records import Seen, milliseconds
from worker.store.auction_scripts import AuctionBusyError, NoSuchBidError, auction_key, run_auction_script
from worker.store.auctions import BatchRefusedError
from worker.store.batches import POSITION
from worker.store.bidder_terms import Statement
from worker.store.invitations import Invitee
from worker.store.jobs import Idempotency

Replace = Literal["all", "same_id"]

_PAGE = 1000


class OwnBatch(NamedTuple):
    """One bidder's bids, made ready to store as a single part."""

    part: bytes
    sha256: str
    currency: str | None
    stated: Statement | None = None
    """Terms that come with the bids."""
    withdrawn: Sequence[str] = ()
    """The ids of bids to withdraw in the same step, as their bidder sees them."""

    def replaces(self, replace: Replace | None) -> Callable[[str], bool]:
        """Whether storing this withdraws the standing bid with an id."""
        ids = {*self.withdrawn, *(json.loads(self.part)["ids"] if replace else ())}
        return lambda bid_id: replace == "all" or bid_id in ids


class _Owner(NamedTuple):
    invitation: str
    bidder: str
    prefix: str


class Allowance(NamedTuple):
    """A bidder's own limits, in place of the auction's, which would tell it how much the others have bid."""

    bids: int
    bytes: int
    quota: int


def id_prefix(bidder: str) -> str:
    """What a bidder's ids begin with. No prefix begins with another, so two bidders' ids never clash."""
    return bidder.replace("%", "%25").replace(":", "%3A") + ":"


class OwnBids:
    def __init__(self, redis: Redis, invitee: Invitee, auction: OpenAuction) -> None:
        self._redis, self._invitee, self._auction = redis, invitee, auction
        self.bidder = invitee.bidder
        self._owner = _Owner(invitee.invitation_id, invitee.bidder, id_prefix(invitee.bidder))

    def add(
        self,
        batch: OwnBatch,
        replace: Replace | None,
        allowance: Allowance,
        idempotency: Idempotency,
        turn: Turn | None,
        seen: Seen | None = None,
    ) -> tuple[list[str], BidReceipt]:
        try:
            outcome, detail = self._run(
                "submit",
                **batch._asdict(),
                replace=replace,
                owner=self._owner,
                allowance=allowance,
                seen=seen,
                arrival=turn,
                idempotency=idempotency,
            )
        except AuctionBusyError:
            # The batch in the way may be one whose sender fell silent.
            while self._run("discard")[0]:
                pass
            raise
        if outcome == b"refused":
            raise BatchRefusedError([name.decode() for name in detail], [], "")
        if outcome == b"full":
            raise _no_room(detail, allowance)
        answer = json.loads(detail)
        return answer["ids"], self._receipt(answer["receipt"])

    def state_terms(
        self, stated: Statement, allowance: Allowance, idempotency: Idempotency, turn: Turn | None
    ) -> OwnTerms:
        outcome, detail = self._run(
            "terms",
            stated=stated,
            invitation=self._owner.invitation,
            allowance=allowance,
            arrival=turn,
            idempotency=idempotency,
        )
        if outcome == b"full":
            raise _no_room(detail, allowance)
        return self._shown_terms(json.loads(detail))

    def terms(self) -> OwnTerms:
        stored = self._redis.hget(auction_key(self._auction.id, "bidder_terms"), self._owner.bidder)
        return self._shown_terms(json.loads(stored)) if stored else OwnTerms()

    def withdraw(self, bid_id: str, idempotency: Idempotency, turn: Turn | None) -> None:
        self._run(
            "withdraw",
            bid_id=bid_id,
            owner=self._owner,
            arrival=turn,
            idempotency=idempotency,
            actor=self._owner.invitation,
        )

    def get(self, bid_id: str) -> dict[str, Any]:
        for found in self._run("own", owner=self._owner, bid_id=bid_id)[1]:
            return self._shown(*found)
        raise NoSuchBidError

    def page(self, cursor: int | None, limit: int) -> tuple[list[dict[str, Any]], int | None]:
        found = self._from(cursor or 0, limit + 1)
        return [self._shown(*one) for one in found[:limit]], found[limit][0] if len(found) > limit else None

    def standing(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each standing bid's id in a result, and the bid as its bidder sees it."""
        start = 0
        while found := self._from(start, _PAGE):
            yield from ((json.loads(one[1])["id"], self._shown(*one)) for one in found)
            start = found[-1][0] + 1

    def latest_receipt(self) -> BidReceipt | None:
        stored = self._redis.hget(auction_key(self._auction.id, "receipts"), self._invitee.invitation_id)
        return self._receipt(json.loads(stored)) if stored else None

    def refusals(self) -> list[RefusedUpload]:
        """The latest that were sent with this invitation, newest first."""
        stored = self._redis.hget(auction_key(self._auction.id, "refusals"), self._invitee.invitation_id)
        return [RefusedUpload(**refusal) for refusal in json.loads(stored or "[]")]

    def misfits(self) -> list[WithdrawnBid]:
        """The latest bids that amendments have withdrawn."""
        return [
            WithdrawnBid(**self._shown(*bid), withdrawn_at=time, cause=cause.decode())
            for *bid, time, cause in self._run("misfits", bidder=self._invitee.bidder, most=_PAGE)[1]
        ]

    def now(self) -> datetime:
        seconds, microseconds = self._redis.time()
        return datetime.fromtimestamp(seconds, UTC).replace(microsecond=microseconds)

    def _from(self, number: int, count: int) -> list[Any]:
        found: list[Any] = self._run("own", owner=self._owner, first=number, count=count)[1]
        return found

    def _shown(self, number: int, entry: bytes, invitation_id: bytes) -> dict[str, Any]:
        bid: dict[str, Any] = json.loads(entry)
        if POSITION.fullmatch(bid["id"]):
            bid["id"] = f"entered-{number}"
        if self._is_sealed(invitation_id.decode()):
            bid = {key: value for key, value in bid.items() if key not in ("fixed_charge", "values")}
            bid["price"] = None
        return bid

    def _shown_terms(self, record: dict[str, Any]) -> OwnTerms:
        is_of_earlier_round = record["received_at"] < (milliseconds(self._auction.round_opened_at) or 0)
        if self._is_sealed(record["via"]) and not is_of_earlier_round:
            return OwnTerms(sealed=True)
        receipt = {
            "received_at": record["received_at"],
            "sha256": record["sha256"],
            "added": 0,
            "replaced": 0,
        }
        return OwnTerms(**json.loads(record["terms"]), receipt=self._receipt(receipt))

    def _is_sealed(self, came_with: str) -> bool:
        """Any key can make a second invitation for this bidder, and must not read prices with it."""
        return self._auction.hides_prices and came_with != self._invitee.invitation_id

    def _receipt(self, stored: dict[str, Any]) -> BidReceipt:
        return BidReceipt(auction_id=self._auction.id, bidder=self._invitee.bidder, **stored)

    def _run(self, script: str, **arguments: Any) -> list[Any]:
        return run_auction_script(self._redis, script, self._auction.id, **arguments)


def _no_room(limit: bytes, allowance: Allowance) -> TooLargeError:
    causes = {
        b"bids": f"you would have more than {allowance.bids} standing bids, the limit; withdraw some",
        b"bytes": f"you would have sent over {allowance.bytes} bytes in all; tell the auctioneer",
        b"quota": "the auctioneer's storage has no room for this; tell the auctioneer",
    }
    return TooLargeError([Problem("", causes[limit])])
