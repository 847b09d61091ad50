"""Invitations to bid in one open auction. Redis holds only their tokens' hashes."""

import json
import re
import secrets
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from pydantic import BaseModel, Field
from redis import Redis

from bidpack.model.errors import Problem, TooLargeError
from worker.store.auction_records import OpenAuction
from worker.store.auction_scripts import NotInvitedError, run_auction_script
from worker.store.records import FORMAT_VERSION

TOKEN_PREFIX = "bpi_"
MAX_INVITATIONS = 5000

_TOKEN = re.compile(TOKEN_PREFIX + r"([0-9a-f]{32})_([0-9a-f]{12})_[0-9a-f]{48}")
_TIME = ["2027-01-15T09:30:00.120000Z"]


class Invitation(BaseModel):
    """One bidder's right to bid in one auction."""

    id: str = Field(description="Names it in the log, and to revoke it.", examples=["3f9c2ab41d07"])
    bidder: str = Field(description="Whose bids it makes.", examples=["Acme"])
    created_at: datetime = Field(description="When it was made.", examples=_TIME)
    revoked_at: datetime | None = Field(default=None, description="When it was revoked.", examples=[None])


class ListedInvitation(Invitation):
    """An invitation, and whether it has been taken up."""

    bids: int = Field(description="How many bids its bidder has standing.", examples=[12])
    last_bid_at: datetime | None = Field(description="When bids last came with it.", examples=_TIME)


class Invitee(NamedTuple):
    """The holder of a valid token."""

    tenant: str
    auction_id: str
    invitation_id: str
    bidder: str


class Invitations:
    """`actor` is the id of the API key that the log is to name."""

    def __init__(self, redis: Redis, auction: OpenAuction, actor: str) -> None:
        self._redis, self._auction_id, self._actor = redis, auction.id, actor

    def create(self, bidder: str, quota: int) -> tuple[str, Invitation]:
        """The token, which cannot be shown again, and its record."""
        invitation_id = secrets.token_hex(6)
        token = f"{TOKEN_PREFIX}{self._auction_id}_{invitation_id}_{secrets.token_hex(24)}"
        outcome, *record = run_auction_script(
            *(self._redis, "auction_invite", self._auction_id, self._actor),
            *(invitation_id, bidder, _digest(token), MAX_INVITATIONS, quota, FORMAT_VERSION),
        )
        if outcome == b"full":
            cause = f"the auction has had {MAX_INVITATIONS} invitations, the limit"
            raise TooLargeError([Problem("", cause)])
        position: int | None = 0
        while position is not None:
            # RESP3 gives false where RESP2 gives nil.
            reply = run_auction_script(self._redis, "auction_index", self._auction_id, bidder, position)
            position = reply[0] or None
        return token, Invitation.model_validate_json(record[0])

    def all(self) -> list[ListedInvitation]:
        """Oldest first, with the revoked ones."""
        _, found = run_auction_script(self._redis, "auction_invitations", self._auction_id)
        listed = (
            ListedInvitation(
                **json.loads(record), bids=int(bids), last_bid_at=json.loads(receipt).get("received_at")
            )
            for record, bids, receipt in found
        )
        return sorted(listed, key=lambda invitation: (invitation.created_at, invitation.id))

    def revoke(self, invitation_id: str) -> None:
        run_auction_script(self._redis, "auction_revoke", self._auction_id, self._actor, invitation_id)


def admit(redis: Redis, token: str, requests_a_minute: int) -> Invitee:
    """Counts one request. Raises NotInvitedError or TooFastError."""
    if not (match := _TOKEN.fullmatch(token)):
        raise NotInvitedError
    auction_id, invitation_id = match.groups()
    _, tenant, bidder = run_auction_script(
        redis, "auction_admit", auction_id, invitation_id, _digest(token), requests_a_minute
    )
    return Invitee(tenant.decode(), auction_id, invitation_id, bidder.decode())


def _digest(token: str) -> str:
    # A token has 192 secret random bits, so a slow password hash would add nothing.
    return sha256(token.encode()).hexdigest()
