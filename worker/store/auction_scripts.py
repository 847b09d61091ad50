"""Running the scripts on one open auction, and the ways in which they refuse."""

from datetime import UTC, datetime
from typing import Any

from redis import Redis

from bidpack.model.errors import InputError, Problem
from worker.store.jobs import KeyReusedError, NoSuchJobError, OverQuotaError
from worker.store.scripts import run_script


class NoSuchAuctionError(LookupError):
    """There is no such auction, or it is another tenant's."""


class NoSuchBidError(LookupError):
    """The auction has no standing bid with this id."""


class NoSuchInvitationError(LookupError):
    """The auction has no invitation with this id."""


class AuctionClosedError(Exception):
    """The auction's bids can no longer change."""


class AuctionBusyError(Exception):
    """Another batch is arriving. Nothing was added; try again shortly."""


class OutOfTurnError(Exception):
    """An earlier request must go first, or an amendment has. Nothing was changed; wait, and read it again."""


class BindingBidError(Exception):
    """In a later round, or live, a bidder cannot withdraw a bid."""


class MovedOnError(Exception):
    """Another round was opened, or an award published, since the request looked at the auction."""


class NotInvitedError(Exception):
    """The token is unknown or revoked, or its auction was deleted."""


class TooFastError(Exception):
    """The token has made too many requests."""


_REFUSALS: dict[bytes, type[Exception]] = {
    b"no_auction": NoSuchAuctionError,
    b"no_bid": NoSuchBidError,
    b"no_invitation": NoSuchInvitationError,
    b"closed": AuctionClosedError,
    b"busy": AuctionBusyError,
    b"out_of_turn": OutOfTurnError,
    b"binding": BindingBidError,
    b"moved_on": MovedOnError,
    b"no_job": NoSuchJobError,
    b"not_invited": NotInvitedError,
    b"too_fast": TooFastError,
    b"key_reused": KeyReusedError,
    b"over_quota": OverQuotaError,
}


def run_auction_script(redis: Redis, script: str, auction_id: str, **arguments: Any) -> list[Any]:
    reply: list[Any] = run_script(redis, f"auctions/{script}", auction_id=auction_id, **arguments)
    if reply[0] in _REFUSALS:
        raise _REFUSALS[reply[0]]
    if reply[0] == b"past":
        now = datetime.fromtimestamp(reply[1] / 1000, UTC)
        cause = f"this time has passed, since it is now {now:%Y-%m-%dT%H:%M:%SZ}; give a later one"
        raise InputError([Problem("closes_at", cause)])
    return reply


def auction_key(auction_id: str, *part: str) -> str:
    return ":".join(("bidpack:auction", auction_id, *part))
