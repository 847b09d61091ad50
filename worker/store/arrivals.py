"""Requests that an API process has received in full, and that have not yet changed their auction.

A request counts if its last byte came before the close, however long it then waits to be read. So it is
registered in Redis with that time, and a closed auction stays `closing` until no such request is left. Since
registering takes a moment too, each API process says in its heartbeat up to when it has registered all.
A process whose heartbeats stop is not waited for.

All times here are milliseconds on Redis's clock.
"""

from typing import Literal, NamedTuple

from redis import Redis

from worker.store.auction_scripts import run_auction_script
from worker.store.scripts import run_script


class Sender(NamedTuple):
    process: str
    actor: str
    """The id of its API key or invitation."""
    bidder: str | None
    line: str
    """What heartbeats call this token's requests to this auction."""
    is_amendment: bool
    sha256: str | None = None
    """Of the file that it sent."""


class Arrival(NamedTuple):
    ticket: str
    received_at: float
    sender: Sender


class Turn(NamedTuple):
    """An arrival's right to make its change, unless the auction has had more `amendments` by then."""

    ticket: str
    amendments: int
    round: int = 1
    """No other round opens until it is done."""


class Refusal(NamedTuple):
    action: Literal["late", "refuse"]
    cause: str


def ask_for_turn(redis: Redis, auction_id: str, arrival: Arrival) -> Turn | None:
    """Registers it, the first time. Raises AuctionClosedError if it is late."""
    _, is_turn, *state = run_auction_script(redis, "arrive", auction_id, **arrival._asdict())
    return Turn(arrival.ticket, *state) if is_turn else None


def turn_away(redis: Redis, auction_id: str, arrival: Arrival, refusal: Refusal | None) -> None:
    """End an arrival that has changed nothing. A refusal is logged."""
    run_auction_script(
        redis, "refuse", auction_id, **arrival._asdict(), **(refusal._asdict() if refusal else {})
    )


def send_heartbeat(
    redis: Redis,
    process: str,
    lease_seconds: float,
    sent_at: float,
    unregistered: dict[str, float],
    *,
    was_cut_off: bool = False,
) -> None:
    """`unregistered` has, by auction and by line, the time of the first request that is not registered."""
    lease_ms = round(1000 * lease_seconds)
    run_script(
        redis,
        "auctions/heartbeat",
        process=process,
        lease_ms=lease_ms,
        sent_at=sent_at,
        unregistered=unregistered,
        was_cut_off=was_cut_off,
    )
