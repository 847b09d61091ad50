"""The amendments of one open auction."""

from datetime import datetime
from typing import NamedTuple, cast

from redis import Redis

from bidpack.protocol.amendments import Amendment
from bidpack.protocol.auctions import OpenAuction
from worker.store.arrivals import Turn
from worker.store.auction_records import milliseconds
from worker.store.auction_scripts import auction_key, run_auction_script
from worker.store.jobs import Idempotency


class Misfits(NamedTuple):
    """Bids of one bidder that no longer fit, for one reason."""

    bidder: str | None
    positions: list[int]
    cause: str


class PreparedAmendment(NamedTuple):
    amendment: bytes
    """As JSON, without its time."""
    closes_at: datetime | None
    catalogue: bytes | None
    """Packed. None if the lots stay as they are."""
    added: list[str]
    removed: list[str]
    misfits: list[Misfits]
    revision: int


def amendments_of(redis: Redis, auction: OpenAuction) -> list[Amendment]:
    """Oldest first."""
    stored = cast(list[bytes], redis.lrange(auction_key(auction.id, "amendments"), 0, -1))
    return list(map(Amendment.model_validate_json, stored))


def amend(
    redis: Redis,
    auction: OpenAuction,
    prepared: PreparedAmendment,
    actor: str,
    quota: int,
    idempotency: Idempotency,
    turn: Turn,
) -> None:
    arguments = prepared._asdict() | {"closes_at": milliseconds(prepared.closes_at)}
    run_auction_script(
        redis,
        "amend",
        auction.id,
        **arguments,
        actor=actor,
        quota=quota,
        idempotency=idempotency,
        arrival=turn,
    )
