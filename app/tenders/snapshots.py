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
        # A scenario is checked again, with the values that it gives.
        standing = standing_in(snapshot, with_rules=changes.rules is None, scored_later=changes.is_what_if)
        auction = apply_changes(standing, changes, limits)
    except InputError as error:
        raise type(error)(_with_remedy(fault, changes) for fault in error.errors) from None
    auction.warnings += warnings
    return Submission.of(auction, asked.for_auction(auction), snapshot.auction.id, snapshot.auction.revision)


def standing_in(snapshot: Snapshot, *, with_rules: bool, scored_later: bool) -> Auction:
    catalogue = json.loads(snapshot.catalogue)
    if not with_rules:
        catalogue["rules"] = []
    bids = json.loads(snapshot.bids)
    return standing_auction(snapshot.auction, catalogue, bids, snapshot.terms, scored_later=scored_later)


def _with_remedy(fault: Problem, changes: Changes) -> Problem:
    """The auction's rules and values were fixed before its bids came, and could not foresee who would bid."""
    if fault.location.startswith("/bids/") and fault.location.endswith("/values"):
        cause = fault.message.rpartition("; give one")[0]
        return Problem("/bidder_values", f"{cause}; give the job `bidder_values` for its bidder")
    if changes.rules is not None or not fault.location.startswith("/rules/"):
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
