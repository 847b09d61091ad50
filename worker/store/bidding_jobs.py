"""The jobs that update an auction's feedback, and that find prices to win for a bidder.

Each kind has a queue of its own for each tenant, and counts as a tenant of its own. So no listing shows them,
and they take turns with that tenant's long jobs instead of waiting behind them.
"""

import json
from typing import Any, NamedTuple, cast

from redis import Redis

from bidpack.model.options import Options
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.jobs import Description
from worker.store.auction_scripts import auction_key
from worker.store.feedback import FeedbackState, Rows
from worker.store.jobs import Admission, Idempotency, Jobs, job_key

UPDATE_SECONDS = 50.0
"""For the prices to win of a round."""

_BYTES_PER_BID = 150


class PriceQuestion(NamedTuple):
    bidder: str
    bid: dict[str, Any] | None
    """The bid to quote, in its stored form. None asks for the bidder's feedback, with prices to win."""


class Priced(NamedTuple):
    """One bidder's feedback in a live auction, with prices to win."""

    state: FeedbackState
    rows: Rows

    @classmethod
    def from_json(cls, stored: bytes) -> "Priced":
        state, rows = json.loads(stored)
        return cls(FeedbackState(*state), rows)


class BiddingTask(NamedTuple):
    """What a worker is to do."""

    tenant: str
    auction_id: str
    question: PriceQuestion | None
    """None for an update."""


class RoundStart(NamedTuple):
    job_id: str
    revision: int
    first_position: int


class BiddingJobs:
    def __init__(self, redis: Redis, tenant: str, admission: Admission) -> None:
        self._redis, self._admission = redis, admission._replace(quota=0)
        self._updates, self._quotes = Jobs(redis, f"{tenant}:updates"), Jobs(redis, f"{tenant}:quotes")

    def update(self, auction: OpenAuction) -> None:
        """Does nothing if the feedback is up to date, or a worker is about to make it so."""
        self._enqueue(self._updates, "submit_update", auction)

    def ask(self, auction: OpenAuction, question: PriceQuestion, per_minute: int) -> str:
        """Returns the job's id. Raises TooManyQuotesError."""
        asked = {"bidder": question.bidder, "question": json.dumps(question), "per_minute": per_minute}
        return self._enqueue(self._quotes, "submit_quote", auction, **asked)[b"id"].decode()

    def take_answer(self, job_id: str) -> bytes | None:
        """None while there is none."""
        key = f"{job_key(job_id)}:answer"
        if answer := cast(bytes | None, self._redis.get(key)):
            self._redis.delete(key)
        return answer

    def abandon(self, job_id: str) -> None:
        """Raises NoSuchJobError if it has been answered meanwhile."""
        self._quotes.delete(job_id)

    def _enqueue(self, jobs: Jobs, script: str, auction: OpenAuction, **arguments: Any) -> dict[bytes, bytes]:
        options = Options(time_limit=UPDATE_SECONDS)
        description = Description(name=None, auction_id=None, counts=auction.counts, options=options)
        size = _BYTES_PER_BID * auction.counts.bids
        arguments |= {"auction_id": auction.id, "idempotency": Idempotency()}
        return jobs.enqueue(f"jobs/{script}", description, size, self._admission, **arguments)[0]


def stored_task(redis: Redis, job_id: str) -> BiddingTask | None:
    """None for any other job."""
    tenant, auction_id, question = redis.hmget(job_key(job_id), ("tenant", "bidding_in", "question"))
    if not (isinstance(tenant, bytes) and isinstance(auction_id, bytes)):
        return None
    asked = PriceQuestion(*json.loads(question)) if question else None
    return BiddingTask(tenant.decode().partition(":")[0], auction_id.decode(), asked)


def round_start(redis: Redis, auction_id: str) -> RoundStart | None:
    """None if the auction was deleted."""
    job_id, revision, first = redis.hmget(
        auction_key(auction_id), ("round_job", "round_revision", "round_first")
    )
    return RoundStart(cast(bytes, job_id).decode(), int(revision or 0), int(first or 0)) if job_id else None


def has_moved_on(redis: Redis, auction: OpenAuction) -> bool:
    """Whether feedback for the auction as given would no longer be the latest."""
    field, known = ("revision", auction.revision) if auction.bidding == "live" else ("round", auction.round)
    return int(redis.hget(auction_key(auction.id), field) or -1) != known
