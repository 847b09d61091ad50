"""Refusing what a later round, or a live auction, does not allow."""

import json
from typing import Any, NamedTuple

from app.tenders.batches import locate
from bidpack.archive.breaches import Change, bid_breaches, on_same_lots, term_breaches
from bidpack.model.errors import InputError, Problem
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.protocol.auctions import AuctionSetup
from worker.store.batches import BidEntry
from worker.store.bidder_terms import Statement, Terms
from worker.store.own_bids import OwnBatch, Replace

_ASK_TO_WAIT = "keep it as it is until the round closes, or use the link that it came with"


class Bound(NamedTuple):
    """What binds a bidder, as its token sees it."""

    bids: list[BidEntry]
    """One that is sealed from this token has no price."""
    terms: Terms | None
    """None if they are sealed from this token."""
    leading: dict[str, int]


class Offer(NamedTuple):
    """What a request brings."""

    bids: list[BidEntry]
    reading: Reading | None = None
    stated: Statement | None = None
    own: OwnBatch | None = None
    replace: Replace | None = None


def check_floor_bids(
    limits: Limits, setup: AuctionSetup, catalogue_json: bytes, offer: Offer, standing_json: bytes
) -> None:
    """For the bids that a key enters in a live auction."""
    change = Change(offer.bids, rivals=on_same_lots(offer.bids, json.loads(standing_json)))
    if faults := _bid_faults(setup, json.loads(catalogue_json), change, offer.reading):
        raise InputError(faults)


def check_own_change(
    limits: Limits,
    setup: AuctionSetup,
    catalogue_json: bytes,
    offer: Offer,
    standing_json: bytes,
    bound: Bound,
) -> None:
    """No fault depends on what is sealed from the token, since a key can make itself one."""
    catalogue, terms = json.loads(catalogue_json), bound.terms
    if offer.stated and bound.bids:
        if terms is None:
            raise InputError([Problem("terms", f"what you stated in this round is sealed; {_ASK_TO_WAIT}")])
        terms = json.loads(offer.stated.terms)
        worsened = term_breaches(setup, catalogue, offer.stated.bidder, bound.terms or {}, terms)
        remedy = "keep what you stated before, or improve on it"
        if worsened:
            raise InputError(
                Problem(f"/{key}", f"bids bind, so {cause}; {remedy}") for key, cause in worsened.items()
            )

    replaces = offer.own.replaces(offer.replace) if offer.own else lambda _: False
    replaced = [bid for bid in bound.bids if replaces(bid["id"])]
    if any(bid["price"] is None for bid in replaced):
        raise InputError([Problem("replace", f"a bid that this would replace is sealed; {_ASK_TO_WAIT}")])
    kept = [bid for bid in bound.bids if not replaces(bid["id"]) and bid["price"] is not None]
    rivals = on_same_lots(offer.bids, json.loads(standing_json))
    change = Change(offer.bids, replaced, kept, rivals, terms, bound.leading)
    if faults := _bid_faults(setup, catalogue, change, offer.reading):
        raise InputError(faults)


def _bid_faults(
    setup: AuctionSetup, catalogue: dict[str, Any], change: Change, reading: Reading | None
) -> list[Problem]:
    return [
        Problem("" if position is None else locate(reading, position, "price"), cause)
        for position, cause in bid_breaches(setup, catalogue, change)
    ]
