"""What workers have made of an auction's provisional award, ready to send."""

import json
from datetime import UTC, datetime
from typing import Any, NamedTuple

from pydantic_core import to_json
from redis import Redis

from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidding import Board, FeedbackProgress
from worker.store.auction_records import auction_from_record
from worker.store.auction_scripts import auction_key, run_auction_script
from worker.store.scripts import pairs

Rows = list[dict[str, Any]]
"""One bidder's `BidFeedback`, in JSON form, with the ids that a result has."""


class FeedbackState(NamedTuple):
    """What holds for all bidders' parts."""

    revision: int
    is_exact: bool = True
    progress: tuple[int, int, int] | None = None
    """As in `FeedbackProgress`."""

    def shown(self, *, is_stale: bool) -> dict[str, Any]:
        """As keys of a `Feedback`."""
        shown: dict[str, Any] = {"revision": self.revision}
        if is_stale:
            shown["stale"] = True
        if not self.is_exact:
            shown["exact"] = False
        if self.progress:
            shown["progress"] = dict(zip(FeedbackProgress.model_fields, self.progress, strict=True))
        return shown


class Basis(NamedTuple):
    """Which of a live auction's bids an update was of."""

    length: int
    """All lay before this position."""
    digest: str
    """Of those that stood, the lots and the terms."""


class Leading(NamedTuple):
    """As in the latest `Update`."""

    state: FeedbackState
    winners: dict[str, int]
    basis: Basis | None


class Update(NamedTuple):
    state: FeedbackState
    rows: dict[str, Rows]
    """By bidder."""
    winners: dict[str, int]
    """The steps that each bid wins, by its id."""
    board: Board | None = None
    basis: Basis | None = None


class Standing(NamedTuple):
    """An auction at one moment, and how far its feedback has followed it."""

    auction: OpenAuction
    now: datetime
    amendments: int
    serial: int
    """Rises whenever feedback is stored."""
    revocations: int
    state: FeedbackState
    needs_update: bool

    @property
    def is_stale(self) -> bool:
        return self.auction.bidding == "live" and self.state.revision != self.auction.revision


class OwnFeedback(NamedTuple):
    rows: Rows
    priced: bytes
    """Live: the latest `Priced`, if it has asked for one."""


class AllFeedback(NamedTuple):
    board: Board
    rows: dict[str, bytes]
    """By bidder, as JSON."""


def store_update(redis: Redis, auction: OpenAuction, job_id: str, update: Update, *, is_final: bool) -> bool:
    """False if it is no longer wanted."""
    (outcome,) = run_auction_script(
        redis,
        "store_feedback",
        auction.id,
        job_id=job_id,
        round=auction.round,
        subject=_subject(auction),
        state=json.dumps(update.state),
        is_final=is_final,
        feedback=to_json({bidder: to_json(rows) for bidder, rows in update.rows.items()}),
        winners=to_json(update.winners),
        basis=json.dumps(update.basis),
        board=update.board and to_json(update.board),
    )
    return bool(outcome == b"stored")


def own_feedback(redis: Redis, auction_id: str, bidder: str) -> tuple[Standing, OwnFeedback]:
    standing, (rows, priced) = _read(redis, auction_id, bidder=bidder)
    return standing, OwnFeedback(json.loads(rows or b"[]"), priced)


def all_feedback(
    redis: Redis, auction_id: str, known: int | None = None
) -> tuple[Standing, AllFeedback | None]:
    """None in place of the feedback, if that still has the serial number `known`."""
    standing, found = _read(redis, auction_id, known=known)
    if not found:
        return standing, None
    rows = {bidder.decode(): part for bidder, part in pairs(found[1])}
    return standing, AllFeedback(Board.model_validate_json(found[0]), rows)


def stored_leading(redis: Redis, auction_id: str) -> Leading:
    state, winners, basis = redis.hmget(auction_key(auction_id, "provisional"), ("state", "winners", "basis"))
    known = json.loads(basis or b"null")
    return Leading(
        FeedbackState(*json.loads(state or b"[0]")), json.loads(winners or b"{}"), known and Basis(*known)
    )


def _read(redis: Redis, auction_id: str, **arguments: Any) -> tuple[Standing, list[Any]]:
    _, now, fields, amendments, found = run_auction_script(redis, "feedback", auction_id, **arguments)
    record = dict(pairs(fields))
    auction = auction_from_record(record.items())
    if stored := record.get(b"feedback_state"):
        state = FeedbackState(*json.loads(stored))
    else:
        progress = (0, 0, 0) if auction.round > 1 else None
        state = FeedbackState(int(record.get(b"round_revision", 0)), progress=progress)
    standing = Standing(
        auction=auction,
        now=datetime.fromtimestamp(now / 1000, UTC),
        amendments=amendments,
        serial=int(record.get(b"feedback_serial", 0)),
        revocations=int(record.get(b"revocations", 0)),
        state=state,
        needs_update=auction.binds and record.get(b"feedback_of", b"").decode() != _subject(auction),
    )
    return standing, found


def _subject(auction: OpenAuction) -> str:
    """As `feedback_subject` in lua/lib/jobs.lua."""
    return str(auction.revision if auction.bidding == "live" else auction.round)
