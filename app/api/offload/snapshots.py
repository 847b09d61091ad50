"""From a snapshot of an open auction to a job."""

import json
from typing import Any

from app.api.offload.scenarios import Order, changed_auction, described, scenario_after
from app.api.offload.submissions import Asked
from bidpack.formats.table.currency import meanings
from bidpack.model.errors import InputError, Problem
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from worker.store.auction_records import OpenAuction, Snapshot
from worker.store.documents import Submission
from worker.store.scenario_records import Scenario


def prepare_snapshot_job(
    limits: Limits, snapshot: Snapshot, order: Order, asked: Asked, ignore_currency: bool
) -> Submission:
    warnings = _check_currencies(snapshot.auction, ignore_currency)
    scenario = scenario_after(Scenario(), order)
    auction = changed_auction(limits, _document(snapshot), order, scenario)
    auction.warnings += warnings
    return described(
        Submission.of(auction, asked.for_auction(auction), snapshot.auction.id),
        scenario=scenario if order.changes_anything else None,
        auction_revision=snapshot.auction.revision,
    )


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
