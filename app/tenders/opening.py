"""From an upload to an auction that is ready to open."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import to_json

from app.jobs.submissions import Asked, Upload
from app.tenders.batches import Delivery, as_json, batch_of, json_object, text_of
from app.tenders.catalogue import catalogue_of
from app.tenders.names import check_lots_differ
from bidpack.formats import ReadOptions
from bidpack.formats.table.currency import meanings
from bidpack.model.errors import InputError, Problem
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.model.options import Options
from bidpack.model.similar_names import review_names
from bidpack.protocol.auctions import AuctionSetup, Bidding, FeedbackKind
from worker.store.documents import pack

_FORMATS_THAT_COUNT_ITEMS = ("cats", "laugoh", "orlib")


def parse_bidding(values: Mapping[str, Any], location_prefix: str = "") -> Bidding:
    try:
        return Bidding.model_validate({name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        causes = {
            str(fault["loc"][0]): fault["msg"].removeprefix("Value error, ") for fault in error.errors()
        }
        if "closes_at" in causes:
            causes["closes_at"] = "must be a time to come, with its zone, such as 2027-01-29T12:00:00Z"
        raise InputError(Problem(location_prefix + name, cause) for name, cause in causes.items()) from None


class Opening(NamedTuple):
    setup: AuctionSetup
    catalogue: bytes
    delivery: Delivery


def prepare_auction(
    limits: Limits, upload: Upload, reading: ReadOptions, asked: Asked, bidding: Bidding, most: int
) -> Opening:
    """`most` is the limit on the bids, and on the items, of one request."""
    upload, document = _as_an_auction(upload._replace(file=upload.file or b"{}"), limits)
    stated = parse_bidding({name: document.get(name) for name in Bidding.model_fields}, "/")
    bidding = stated.model_copy(update=bidding.model_dump(exclude_unset=True))
    _check_bidding(bidding)
    auction = upload.read(reading, limits, more_bids_to_come=True, may_be_lots=True)
    asked.for_auction(auction)
    declared = bool(auction.items) and bool(
        upload.items or document.get("items") or _declares_items(auction.reading)
    )
    auction.items_declared = declared
    auction.warnings += review_names(auction, takes_more_bids=True)
    check_lots_differ(item.id for item in auction.items)
    catalogue = catalogue_of(auction, items_declared=declared)
    batch = batch_of(auction, [item["id"] for item in catalogue["items"]], reading, most)
    if (
        batch.currency
        and bidding.currency
        and meanings(batch.currency).isdisjoint(meanings(bidding.currency))
    ):
        raise InputError([Problem("currency", f"the file is in {batch.currency}; give that, or none")])
    setup = AuctionSetup(
        name=auction.name,
        direction=auction.direction,
        cover=auction.cover,
        language=auction.language,
        zero_prices=auction.zero_prices,
        reserves_are=auction.reserves_are,
        items_declared=declared,
        rule_count=len(auction.rules),
        options=Options.model_validate(auction.options.given() | asked.options.given()),
        closes_at=bidding.closes_at,
        sealed=bidding.sealed,
        stated_currency=bidding.currency or batch.currency,
        bidding=bidding.bidding,
        feedback=_announced_feedback(bidding),
        min_improvement=bidding.min_improvement,
        extend_seconds=bidding.extend_seconds,
    )
    batch = batch._replace(currency=setup.stated_currency)
    delivery = Delivery(batch, len(auction.bids), auction.reading, auction.warnings)
    return Opening(setup, pack(to_json(catalogue)), delivery)


def _check_bidding(bidding: Bidding) -> None:
    """A key that would have no effect must not pass for a promise to the bidders."""
    faults = []
    for name in ("feedback", "min_improvement"):
        if bidding.bidding == "once" and getattr(bidding, name):
            faults.append(Problem(name, "this needs `bidding` to be `rounds` or `live`; give that too"))
    if bidding.bidding != "live" and bidding.extend_seconds:
        faults.append(Problem("extend_seconds", "this needs `bidding` to be `live`; give that too"))
    if bidding.bidding == "live" and bidding.sealed:
        cause = "a live auction shows its leading bids, so it cannot be sealed"
        faults.append(Problem("sealed", f"{cause}; leave this out, or have `rounds`"))
    if faults:
        raise InputError(faults)


def _announced_feedback(bidding: Bidding) -> list[FeedbackKind]:
    if bidding.feedback is None:
        return ["winning", "price_to_win"] if bidding.bidding == "live" else []
    return list(dict.fromkeys(bidding.feedback))


def _as_an_auction(upload: Upload, limits: Limits) -> tuple[Upload, dict[str, Any]]:
    """If the upload is JSON: that JSON, and the upload with `bids` and without the keys of `Bidding`."""
    document = json_object(text_of(upload, limits), limits)
    if document is not None and ("bids" not in document or document.keys() & Bidding.model_fields.keys()):
        rest = {key: value for key, value in document.items() if key not in Bidding.model_fields}
        upload = upload._replace(file=as_json({"bids": []} | rest))
    return upload, document or {}


def _declares_items(reading: Reading | None) -> bool:
    """A spreadsheet that has no layout of bids is a list of lots."""
    if reading is None or reading.format == "json":
        return False
    return reading.format in _FORMATS_THAT_COUNT_ITEMS or reading.layout in ("matrix", None)
