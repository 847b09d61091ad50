"""From an upload to bids that are ready to store."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from app.jobs.submissions import Upload
from app.tenders.catalogue import (
    Catalogue,
    changed_terms,
    lots_file,
    open_terms,
    stated_terms,
    without_bids,
)
from app.tenders.names import bidder_spellings, lot_spellings, misspellings, respelt
from app.tenders.own_terms import ONE_RATE, take_sheet_terms, unpriceable_terms
from bidpack.formats import ReadOptions
from bidpack.formats.decoding import decode
from bidpack.formats.json import parse_json
from bidpack.formats.source import load
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, FullBid
from bidpack.model.bidder import Bidder
from bidpack.model.doubts import BID_WARNINGS, bid_warnings
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.fields import pointer_token
from bidpack.model.file_reading import Reading
from bidpack.model.fitting import OpenTerms
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from bidpack.model.rule import Rule
from bidpack.model.rule_reader import straddling_bid
from bidpack.model.similar_names import review_names
from bidpack.protocol.auctions import AuctionSetup
from worker.store.auction_records import NamesInUse
from worker.store.auctions import BatchRefusedError
from worker.store.batches import Batch
from worker.store.bidder_terms import Statement

_CHOICES = ("direction", "cover", "language")
_MAY_STATE_A_CHOICE = re.compile(r'"direction"|"cover"|"zero_prices"|"reserves_are"|\\u00[67]')
# A browser resolves `.../bids/..` to the auction itself, so withdrawing such a bid would delete them all.
_PATH_STEPS = (".", "..")


class Delivery(NamedTuple):
    """The bids of one upload, and what else it said."""

    batch: Batch
    size: int
    reading: Reading | None
    warnings: list[Notice]


def prepare_bids(
    limits: Limits,
    upload: Upload,
    options: ReadOptions,
    setup: AuctionSetup,
    catalogue_json: bytes,
    in_use: NamesInUse,
    most: int,
) -> Delivery:
    """The bids that an API key has sent. Raises InputError if they do not fit the auction."""
    catalogue = json.loads(catalogue_json)
    # In a spreadsheet, a rate with no capacity holds for all of its lot.
    if not (upload.is_json or upload.items) and any("quantity" in lot for lot in catalogue["items"]):
        upload = upload._replace(items=lots_file(catalogue["items"]))
    lots = lot_spellings(catalogue["items"], in_use.lots)
    bidders = bidder_spellings(catalogue, in_use.bidders)
    # Reading all the lots is slow for a large auction, and plain bids on whole units need none of them.
    is_plain = (
        upload.is_json and not catalogue.get("criteria") and not any(map(_is_divided, catalogue["items"]))
    )
    known = open_terms(setup, without_bids(setup, {} if is_plain else catalogue))
    # A sheet has no place for the auctioneer's own values.
    known = known._replace(scored_later=not upload.is_json and setup.bidding != "live")
    auction = respelt(read_bids(limits, upload, options, setup, known), lots, bidders)
    auction, statements = take_sheet_terms(auction)
    reading = auction.reading
    faults = [
        Problem(locate(reading, at, field), cause)
        for at, field, cause in misspellings(auction, lots, bidders)
    ]
    for fault in changed_terms(stated_terms(auction), catalogue):
        faults.append(fault if _is_json(reading) else fault._replace(location=fault.location[1:]))
    faults += unpriceable(setup, auction.bids, statements, reading)
    warnings = auction.warnings
    if setup.rule_count or setup.zero_prices == "accept" or FullBid in set(map(type, auction.bids)):
        fixed = without_bids(setup, catalogue)
        faults += _straddling(fixed, auction.bids, reading)
        # The upload alone did not show how many units its lots have.
        items = list({item.id: item for item in (*auction.items, *fixed.items)}.values())
        warnings = [notice for notice in warnings if notice.code not in BID_WARNINGS]
        warnings += bid_warnings(items, auction.bids, setup.direction, setup.cover, setup.zero_prices)
    if faults:
        raise InputError(faults)
    _review_new_names(auction, catalogue)
    batch = batch_of(auction, [], options, most)._replace(statements=statements)
    return Delivery(batch, len(auction.bids), reading, warnings)


def _is_divided(lot: dict[str, Any]) -> bool:
    return "step" in lot or isinstance(lot.get("quantity"), str)


def unpriceable(
    setup: AuctionSetup, bids: Sequence[Bid], statements: Sequence[Statement], reading: Reading | None
) -> Iterator[Problem]:
    """Under uniform payments, what would stop every job once it was accepted."""
    for statement in statements:
        yield from unpriceable_terms(setup, json.loads(statement.terms))
    if setup.options.payments == "uniform":
        for position, bid in enumerate(bids):
            if len(bid.items) > 1 or bid.fixed_charge:
                field = "items" if len(bid.items) > 1 else "fixed_charge"
                cause = f"{ONE_RATE}, so a bid can have one lot only, and no charge or bands"
                yield Problem(locate(reading, position, field), cause)


def _review_new_names(auction: Auction, catalogue: Catalogue) -> None:
    """The upload's names against each other. Those that the auction lists are known to be different."""
    listed_lots = {lot["id"] for lot in catalogue["items"]}
    review_names(
        auction.varied(
            items=tuple(item for item in auction.items if item.id not in listed_lots),
            bidders=tuple(Bidder(entry["id"]) for entry in catalogue["bidders"]),
            items_declared=False,
        ),
        takes_more_bids=True,
    )


def read_bids(
    limits: Limits,
    upload: Upload,
    reading: ReadOptions,
    setup: AuctionSetup,
    known: OpenTerms,
    *,
    is_one_bidders: bool = False,
) -> Auction:
    _check_choices(setup, {name: getattr(reading, name) for name in _CHOICES}, "")
    _check_choices(setup, _choices_in_json(upload, limits), "/")
    auction = upload.read(
        reading.model_copy(
            update={"direction": setup.direction, "cover": setup.cover, "zero_prices": setup.zero_prices}
        ),
        limits,
        more_bids_to_come=True,
        open_terms=known,
        is_one_bidders=is_one_bidders,
    )
    _check_choices(setup, {"language": "xor" if auction.language == "xor" else None}, "/")
    if auction.options.given():
        message = "Only the bids were taken; give `options` when you create the auction or a job."
        auction.warnings = [*auction.warnings, Notice(code="options_ignored", message=message)]
    return auction


def _check_choices(setup: AuctionSetup, stated: dict[str, object], prefix: str) -> None:
    for name, value in stated.items():
        if value not in (None, fixed := getattr(setup, name)):
            cause = f"the auction's {name} is {fixed!r}, and was fixed when it was created"
            raise InputError([Problem(prefix + name, cause)])


def straddling_bids(fixed: Auction, bids: Sequence[Bid]) -> Iterator[tuple[Rule, int]]:
    """Rules on spend, each with the position of a bid that, once accepted, would stop every job."""
    for rule in fixed.rules:
        if bid := straddling_bid(rule, fixed.items, fixed.bidders, bids):
            yield rule, bids.index(bid)


def _straddling(fixed: Auction, bids: Sequence[Bid], reading: Reading | None) -> Iterator[Problem]:
    for rule, position in straddling_bids(fixed, bids):
        apart = "each item" if rule.per_item else "the items inside the rule and those outside it"
        cause = f"the rule {quoted(rule.name)} limits spend on only a part of this bid, which has one price"
        yield Problem(locate(reading, position, "items"), f"{cause}; bid separately on {apart}")


def explain_refusal(
    limits: Limits, delivery: Delivery, setup: AuctionSetup, catalogue_json: bytes, refusal: BatchRefusedError
) -> InputError:
    """The error that names each bid behind a refusal."""
    return InputError(
        _faults(delivery, refusal, setup, [item["id"] for item in json.loads(catalogue_json)["items"]])
    )


def _faults(
    delivery: Delivery, refusal: BatchRefusedError, setup: AuctionSetup, listed: list[str]
) -> Iterator[Problem]:
    if refusal.other_currency:
        cause = f"these prices are in {delivery.batch.currency}, but earlier ones in {refusal.other_currency}"
        yield Problem("", f"{cause}; convert them, or set the option `ignore_currency`")
    taken = set(refusal.taken_ids)
    for position, bid in enumerate(delivery.batch.bids()):
        if bid.get("id") in taken:
            cause = f"bid id {quoted(bid['id'])} is already in the auction; withdraw that bid to replace it"
            yield Problem(locate(delivery.reading, position, "id"), cause)
    if refusal.unknown_items:
        yield from unknown_items(delivery.batch.bids(), setup, listed, delivery.reading)


def unknown_items(
    bids: Iterable[dict[str, Any]], setup: AuctionSetup, listed: list[str], reading: Reading | None
) -> list[Problem]:
    known, on_offer = set(listed), "for sale" if setup.direction == "sell" else "among the items to buy"
    hint = cache(lambda item: suggestion(item, listed))
    faults = (
        Problem(
            locate(
                reading, position, f"items/{pointer_token(item) if isinstance(bid['items'], dict) else index}"
            ),
            f"item {quoted(item)} is not {on_offer}{hint(item)}",
        )
        for position, bid in enumerate(bids)
        for index, item in enumerate(bid["items"])
        if item not in known
    )
    return InputError(faults).errors


def text_of(upload: Upload, limits: Limits) -> str:
    try:
        return decode(load(upload.file, limits)[0])[0]
    except InputError:
        return ""  # A workbook, or a fault that the reader will name.


def json_object(text: str, limits: Limits) -> dict[str, Any] | None:
    try:
        document = parse_json(text, limits)
    except InputError:
        return None
    return document if isinstance(document, dict) else None


def as_json(document: dict[str, Any]) -> bytes:
    """The reverse of `json_object`."""
    return json.dumps(document, default=_exactly).encode()


def _exactly(number: Decimal) -> float | str:
    """Every amount may be a string too."""
    return float(number) if Decimal(repr(float(number))) == number else str(number)


def _choices_in_json(upload: Upload, limits: Limits) -> dict[str, object]:
    """The read options would override these unseen. Plain bids are spared a second parse."""
    text = text_of(upload, limits)
    document = (_MAY_STATE_A_CHOICE.search(text) and json_object(text, limits)) or {}
    return {name: document.get(name) for name in ("direction", "cover", "zero_prices", "reserves_are")}


def batch_of(auction: Auction, listed: list[str], options: ReadOptions, most: int) -> Batch:
    items = set(chain(listed, *(bid.items for bid in auction.bids)))
    for what, size in (("bids", len(auction.bids)), ("items", len(items))):
        if size > most:
            cause = f"one request may bring an open auction {most} {what}, the limit, and this has {size}"
            raise TooLargeError([Problem("", cause)])
    currency = None if options.ignore_currency else named_currency(auction)
    return Batch.of(bid_entries(auction), listed, currency)


def named_currency(auction: Auction) -> str | None:
    return auction.currency or (auction.reading.currency if auction.reading else None)


def bid_entries(auction: Auction) -> list[dict[str, Any]]:
    """The bids in the form in which they are stored."""
    bids = [_complete(bid) for bid in auction.to_dict(as_submitted=True)["bids"]]
    _check_ids(bids, auction.reading)
    return bids


def _complete(bid: dict[str, Any]) -> dict[str, Any]:
    bid.setdefault("bidder", None)
    bid.setdefault("xor_groups", [])
    return bid


def _check_ids(bids: list[dict[str, Any]], reading: Reading | None) -> None:
    faults = [
        Problem(locate(reading, position, "id"), f"{quoted(bid['id'])} cannot be a bid id in a URL")
        for position, bid in enumerate(bids)
        if bid.get("id") in _PATH_STEPS
    ]
    if faults:
        raise InputError(faults)


def _is_json(reading: Reading | None) -> bool:
    return reading is None or reading.format == "json"


def locate(reading: Reading | None, position: int, field: str) -> str:
    return f"/bids/{position}/{field}" if _is_json(reading) else f"bid number {position + 1} of the file"
