"""From a snapshot of an open auction to a job."""

import json
from typing import Any

from app.jobs.submissions import Asked
from bidpack.formats.table.currency import meanings
from bidpack.model.auction import Auction
from bidpack.model.changes import Changes
from bidpack.model.errors import InputError, Problem
from bidpack.model.limits import NO_LIMITS, Limits
from bidpack.model.notice import Notice
from bidpack.protocol.auctions import OpenAuction
from bidpack.scenarios import apply_changes
from worker.store.auction_records import Snapshot
from worker.store.documents import Submission


def prepare_snapshot_job(
    limits: Limits, snapshot: Snapshot, changes: Changes, asked: Asked, ignore_currency: bool
) -> Submission:
    warnings = _check_currencies(snapshot.auction, ignore_currency)
    try:
        auction = apply_changes(_standing_auction(snapshot, changes), changes, limits)
    except InputError as error:
        if changes.rules is not None:
            raise
        raise type(error)(map(_with_remedy, error.errors)) from None
    auction.warnings += warnings
    return Submission.of(auction, asked.for_auction(auction), snapshot.auction.id, snapshot.auction.revision)


def _standing_auction(snapshot: Snapshot, changes: Changes) -> Auction:
    """The bids passed the limits of their day, and must be solved under any later ones."""
    document = _document(snapshot)
    if changes.rules is not None:
        document["rules"] = []
    # Anyone may have bid, so a bidder with a name like that of a listed one is another, and is listed too.
    listed = {bidder["id"] for bidder in document["bidders"]}
    bidding = dict.fromkeys(bid["bidder"] or bid["id"] for bid in document["bids"]) if listed else {}
    if not listed.issubset(bidding):
        document["bidders"] += [name for name in bidding if name not in listed]
    return Auction.from_dict(document, NO_LIMITS)


def _with_remedy(fault: Problem) -> Problem:
    """The auction's rules were fixed before its bids came, and may name a bidder who never bid."""
    if not fault.location.startswith("/rules/"):
        return fault
    remedy = "a rule of the auction does not fit its bids, so give the job `rules` of its own"
    return fault._replace(message=f"{remedy}: {fault.message}")


def _document(snapshot: Snapshot) -> dict[str, Any]:
    document: dict[str, Any] = json.loads(snapshot.catalogue) | {"bids": json.loads(snapshot.bids)}
    document |= snapshot.auction.model_dump(include={"name", "direction", "cover", "language"})
    document["options"] = snapshot.auction.options.given()
    if not snapshot.auction.items_declared:
        listed = {item["id"] for item in document["items"]}
        wanted = (item for bid in document["bids"] for item in bid["items"])
        document["items"] += dict.fromkeys(item for item in wanted if item not in listed)
    return document


def _check_currencies(auction: OpenAuction, ignore_currency: bool) -> list[Notice]:
    """Refusing a bidder's file for another's currency would have told it of that other."""
    named = sorted({*auction.bidders_currencies, *filter(None, [auction.currency])})
    if len(named) < 2 or frozenset.intersection(*map(meanings, named)):
        return []
    mixed = f"came in {' and '.join(named)}"
    if not ignore_currency:
        message = (
            f"bids {mixed}, and nothing is converted; have them replaced or leave them out (after the close, "
            "the log says whose they are), then set the option `ignore_currency` to solve at face value"
        )
        raise InputError([Problem("", message)])
    message = f"Bids {mixed}, and were taken at face value. The log says whose."
    return [Notice(code="mixed_currencies", message=message)]
