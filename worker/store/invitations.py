"""Invitations to bid in one open auction. Redis holds only their tokens' hashes."""

import json
import re
import secrets
from hashlib import sha256
from typing import Any, NamedTuple

from redis import Redis

from bidpack.model.errors import Problem, TooLargeError
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import Invitation, ListedInvitation
from worker.store.auction_scripts import NotInvitedError, run_auction_script

TOKEN_PREFIX = "bpi_"
MAX_INVITATIONS = 5000

_TOKEN = re.compile(TOKEN_PREFIX + r"([0-9a-f]{32})_([0-9a-f]{12})_[0-9a-f]{48}")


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
        outcome, *record = self._run(
            "invite",
            invitation=invitation_id,
            bidder=bidder,
            digest=_digest(token),
            most=MAX_INVITATIONS,
            quota=quota,
            actor=self._actor,
        )
        if outcome == b"full":
            cause = f"the auction has had {MAX_INVITATIONS} invitations, the limit"
            raise TooLargeError([Problem("", cause)])
        position: int | None = 0
        while position is not None:
            # RESP3 gives false where RESP2 gives nil.
            position = self._run("index", bidder=bidder, first=position)[0] or None
        return token, Invitation.model_validate_json(record[0])

    def all(self) -> list[ListedInvitation]:
        """Oldest first, with the revoked ones."""
        _, found = self._run("invitations")
        listed = (
            ListedInvitation(
                **json.loads(record), bids=int(bids), last_bid_at=json.loads(receipt).get("received_at")
            )
            for record, bids, receipt in found
        )
        return sorted(listed, key=lambda invitation: (invitation.created_at, invitation.id))

    def revoke(self, invitation_id: str) -> None:
        self._run("revoke", invitation=invitation_id, actor=self._actor)

    def _run(self, script: str, **arguments: Any) -> list[Any]:
        return run_auction_script(self._redis, script, self._auction_id, **arguments)


def admit(redis: Redis, token: str, requests_a_minute: int) -> Invitee:
    """Counts one request. Raises NotInvitedError or TooFastError."""
    if not (match := _TOKEN.fullmatch(token)):
        raise NotInvitedError
    auction_id, invitation_id = match.groups()
    _, tenant, bidder = run_auction_script(
        redis,
        "admit",
        auction_id,
        invitation=invitation_id,
        digest=_digest(token),
        per_minute=requests_a_minute,
    )
    return Invitee(tenant.decode(), auction_id, invitation_id, bidder.decode())


def _digest(token: str) -> str:
    # A token has 192 secret random bits, so a slow password hash would add nothing.
    return sha256(token.encode()).hexdigest()
