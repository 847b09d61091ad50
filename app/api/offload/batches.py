"""From an upload to bids that are ready to store."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from pydantic_core import to_json

from app.api.offload.submissions import Asked, Upload
from bidpack.formats import ReadOptions
from bidpack.formats.decoding import decode
from bidpack.formats.json import parse_json
from bidpack.formats.source import load
from bidpack.model.auction import Auction
from bidpack.model.bid import Item, Language
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.model.money import format_amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from worker.store.auction_records import Batch, Terms
from worker.store.auctions import BatchRefusedError
from worker.store.documents import pack

_FORMATS_THAT_COUNT_ITEMS = ("cats", "laugoh", "orlib")
# A browser resolves `.../bids/..` to the auction itself, so withdrawing such a bid would delete them all.
_PATH_STEPS = (".", "..")


class Delivery(NamedTuple):
    """The bids of one upload, and what else it said."""

    batch: Batch
    size: int
    reading: Reading | None
    warnings: list[Notice]
    reserves: list[Item]


class Opening(NamedTuple):
    terms: Terms
    listed: bytes
    delivery: Delivery


def prepare_auction(limits: Limits, upload: Upload, reading: ReadOptions, asked: Asked, most: int) -> Opening:
    """`most` is the limit on the bids, and on the items, of one request."""
    upload, declared = _with_bids(upload._replace(file=upload.file or b"{}"), limits)
    auction = upload.read(reading, limits)
    asked.applied_to(auction.options)
    declared = bool(auction.items) and (declared or _declares_items(auction.reading))
    wanted = {item for bid in auction.bids for item in bid.items}
    listed = [item for item in auction.items if declared or item.reserve or item.id not in wanted]
    options = Options.model_validate(auction.options.given() | asked.options.given())
    return Opening(
        Terms(name=auction.name, language=auction.language, items_declared=declared, options=options),
        pack(to_json([{"id": item.id, "reserve": format_amount(item.reserve)} for item in listed])),
        Delivery(
            _batch(auction, listed, reading, most), len(auction.bids), auction.reading, auction.warnings, []
        ),
    )


def prepare_bids(
    limits: Limits, upload: Upload, reading: ReadOptions, language: Language, most: int
) -> Delivery:
    """The bids of an upload, for an auction in `language`. An upload cannot change an auction's terms."""
    auction = upload.read(reading, limits)
    stated = reading.language or ("xor" if auction.language == "xor" else None)
    if stated not in (None, language):
        cause = f"the auction's language is {language!r}, and was fixed when it was created"
        raise InputError([Problem("language" if reading.language else "/language", cause)])
    warnings = list(auction.warnings)
    if auction.options.given():
        message = "Only the bids were taken; give `options` when you create the auction or a job."
        warnings.append(Notice(code="options_ignored", message=message))
    reserves = [item for item in auction.items if item.reserve]
    return Delivery(
        _batch(auction, [], reading, most), len(auction.bids), auction.reading, warnings, reserves
    )


def check_reserves(limits: Limits, delivery: Delivery, items_json: bytes) -> None:
    """A file may repeat the auction's reserves. Any other would be lost, so it is refused."""
    fixed = {item["id"]: item["reserve"] for item in json.loads(items_json)}
    faults = [
        Problem(
            "/items" if _is_json(delivery.reading) else "reserves",
            f"item {quoted(name)} has the reserve {fixed.get(name, '0')}, not {format_amount(reserve)}; "
            "reserves were fixed when the auction was created",
        )
        for name, reserve in delivery.reserves
        if Decimal(fixed.get(name, 0)) != reserve
    ]
    if faults:
        raise InputError(faults)


def explain_refusal(
    limits: Limits, delivery: Delivery, refusal: BatchRefusedError, items_json: bytes
) -> InputError:
    """The error that names each bid behind a refusal."""
    return InputError(_faults(delivery, refusal, [item["id"] for item in json.loads(items_json)]))


def _faults(delivery: Delivery, refusal: BatchRefusedError, for_sale: list[str]) -> Iterator[Problem]:
    if refusal.other_currency:
        cause = f"these prices are in {delivery.batch.currency}, but earlier ones in {refusal.other_currency}"
        yield Problem("", f"{cause}; the option `ignore_currency` takes them at face value")
    taken, unknown = set(refusal.taken_ids), set(refusal.unknown_items)
    for position, bid in enumerate(map(json.loads, json.loads(delivery.batch.entries))):
        if bid.get("id") in taken:
            cause = f"bid id {quoted(bid['id'])} is already in the auction; withdraw that bid to replace it"
            yield Problem(_location(delivery.reading, position, "id"), cause)
        for index, item in enumerate(bid["items"]):
            if item in unknown:
                cause = f"item {quoted(item)} is not for sale{suggestion(item, for_sale)}"
                yield Problem(_location(delivery.reading, position, f"items/{index}"), cause)


def _with_bids(upload: Upload, limits: Limits) -> tuple[Upload, bool]:
    """The upload, with `bids` filled in if it is JSON without them, and whether that JSON lists items."""
    try:
        text, _ = decode(load(upload.file, limits)[0])
        document = parse_json(text, limits)
    except InputError:
        return upload, False  # Another format, or a fault that the reader will name.
    if not isinstance(document, dict):
        return upload, False
    if "bids" not in document:
        text = text.replace("{", '{"bids": [],' if document else '{"bids": []', 1)
        upload = upload._replace(file=text.encode())
    return upload, bool(document.get("items"))


def _declares_items(reading: Reading | None) -> bool:
    return reading is not None and (reading.format in _FORMATS_THAT_COUNT_ITEMS or reading.layout == "matrix")


def _batch(auction: Auction, listed: Iterable[Item], options: ReadOptions, most: int) -> Batch:
    items = Counter(chain((item.id for item in listed), *(bid.items for bid in auction.bids)))
    for what, size in (("bids", len(auction.bids)), ("items", len(items))):
        if size > most:
            cause = f"one request may bring an open auction {most} {what}, the limit, and this has {size}"
            raise TooLargeError([Problem("", cause)])
    bids = auction.to_dict(as_submitted=True)["bids"]
    _check_ids(bids, auction.reading)
    bidders = Counter(bid.get("bidder") for bid in bids)
    own_bidders = bidders.pop(None, 0)
    currency = auction.reading.currency if auction.reading and not options.ignore_currency else None
    return Batch(
        ids=to_json([bid.get("id", False) for bid in bids]),
        entries=to_json([to_json(_complete(bid)) for bid in bids]),
        bidders=to_json(dict(bidders)),
        items=to_json(dict(items)),
        own_bidders=own_bidders,
        currency=currency or "",
    )


def _complete(bid: dict[str, Any]) -> dict[str, Any]:
    bid.setdefault("bidder", None)
    bid.setdefault("xor_groups", [])
    return bid


def _check_ids(bids: list[dict[str, Any]], reading: Reading | None) -> None:
    faults = [
        Problem(_location(reading, position, "id"), f"{quoted(bid['id'])} cannot be a bid id in a URL")
        for position, bid in enumerate(bids)
        if bid.get("id") in _PATH_STEPS
    ]
    if faults:
        raise InputError(faults)


def _is_json(reading: Reading | None) -> bool:
    return reading is None or reading.format == "json"


def _location(reading: Reading | None, position: int, field: str) -> str:
    return f"/bids/{position}/{field}" if _is_json(reading) else f"bid number {position + 1} of the file"
