"""From a snapshot of an open auction to a job."""

import json

from app.jobs.submissions import Asked
from bidpack.archive.standing import standing_auction
from bidpack.formats.table.currency import meanings
from bidpack.model.auction import Auction
from bidpack.model.changes import Changes
from bidpack.model.errors import InputError, Problem
from bidpack.model.limits import Limits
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
        auction = apply_changes(standing_in(snapshot, with_rules=changes.rules is None), changes, limits)
    except InputError as error:
        if changes.rules is not None:
            raise
        raise type(error)(map(_with_remedy, error.errors)) from None
    auction.warnings += warnings
    return Submission.of(auction, asked.for_auction(auction), snapshot.auction.id, snapshot.auction.revision)


def standing_in(snapshot: Snapshot, *, with_rules: bool) -> Auction:
    catalogue = json.loads(snapshot.catalogue)
    if not with_rules:
        catalogue["rules"] = []
    return standing_auction(snapshot.auction, catalogue, json.loads(snapshot.bids))


def _with_remedy(fault: Problem) -> Problem:
    """The auction's rules were fixed before its bids came, and may name a bidder who never bid."""
    if not fault.location.startswith("/rules/"):
        return fault
    remedy = "a rule of the auction does not fit its bids, so give the job `rules` of its own"
    return fault._replace(message=f"{remedy}: {fault.message}")


def _check_currencies(auction: OpenAuction, ignore_currency: bool) -> list[Notice]:
    """Refusing a bidder's file for another's currency would have told it of that other."""
    named = sorted({*auction.bidders_currencies, *filter(None, [auction.currency])})
    if len(named) < 2 or frozenset.intersection(*map(meanings, named)):
        return []
    mixed = f"came in {' and '.join(named)}"
    if not ignore_currency:
        message = (
            f"bids {mixed}, and nothing is converted; have them replaced or leave them out (after the close, "
            "the log says whose they are), then set the option `ignore_currency`"
        )
        raise InputError([Problem("", message)])
    message = f"Bids {mixed}, and were taken at face value. The log says whose."
    return [Notice(code="mixed_currencies", message=message)]
