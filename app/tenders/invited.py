"""From an invited bidder's upload to bids that are ready to store.

An upload is checked against the lots as the bidder sees them, so that no fault can give away the rest.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from app.jobs.submissions import Upload
from app.tenders.batches import (
    as_json,
    bid_entries,
    json_object,
    locate,
    named_currency,
    read_bids,
    straddling_bids,
    text_of,
    unknown_items,
    unpriceable,
)
from app.tenders.catalogue import Catalogue, lots_file, open_terms, stated_terms, without_bids
from app.tenders.names import lot_spellings, misspellings, respelt
from app.tenders.own_terms import read_terms, take_sheet_terms
from app.tenders.public import public_catalogue, takes_only_its_lots
from bidpack.archive.replay import bids_sha256
from bidpack.formats import ReadOptions
from bidpack.formats.table.currency import meanings
from bidpack.model.auction import Auction
from bidpack.model.bid import TEXT_KEYS
from bidpack.model.criterion import values_to_dict
from bidpack.model.doubts import BID_WARNINGS, bid_warnings
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.model.names import Spellings, name_key
from bidpack.model.notice import Notice
from bidpack.protocol.auctions import AuctionSetup
from worker.store.batches import batch_part, bids_in
from worker.store.bidder_terms import Statement
from worker.store.own_bids import Allowance, OwnBatch, id_prefix

# Of no use to one who bids for itself alone, and on the lots that it chooses.
_UNSAID_WARNINGS = ("no_bidder", "no_price", *BID_WARNINGS)
_ITEMS_ANY_FILE_MAY_DECLARE = 5000
_ENTERED = re.compile(r"entered-[0-9]+")


class OwnDelivery(NamedTuple):
    batch: OwnBatch
    reading: Reading | None
    warnings: list[Notice]


def prepare_own_bids(
    limits: Limits,
    upload: Upload,
    options: ReadOptions,
    setup: AuctionSetup,
    catalogue_json: bytes,
    bidder: str,
    allowance: Allowance,
) -> OwnDelivery:
    catalogue = json.loads(catalogue_json)
    public = public_catalogue(setup, catalogue)
    lots, visible = public["items"], without_bids(setup, public)
    is_fixed = takes_only_its_lots(setup, has_lots=bool(lots))
    upload, statements, withdrawn = _take_own_keys(limits, upload, setup, bidder)
    if is_fixed and not upload.is_json and not upload.items:
        upload = upload._replace(items=lots_file(lots))
    limits = replace(limits, max_bids=allowance.bids, max_bytes=min(limits.max_bytes, allowance.bytes))
    # A few bytes of header can declare a million items, but no real item takes less than a byte.
    most_items = len(lots) + max(len(text_of(upload, limits)) or allowance.bytes, _ITEMS_ANY_FILE_MAY_DECLARE)
    limits = replace(limits, max_items=min(limits.max_items, most_items))
    spellings = lot_spellings(lots)
    known = open_terms(setup, visible)._replace(takes_other_items=not is_fixed)
    auction = read_bids(limits, upload, options, setup, known, is_one_bidders=True)
    auction = respelt(auction, spellings, Spellings([bidder]))
    auction, on_sheet = take_sheet_terms(auction)
    bids, reading = bid_entries(auction), auction.reading
    _fill_in_defaults(bids, auction, bidder)
    faults = [
        *_foreign_bids(bids, bidder, reading),
        *_prefix_ids(bids, id_prefix(bidder), limits, reading),
        *_changed_terms(auction, lots),
        *_other_currency(named_currency(auction), setup),
        *_foreign_terms(on_sheet, bidder),
        *unpriceable(setup, auction.bids, on_sheet, reading),
    ]
    unknown = unknown_items(bids, setup, [lot["id"] for lot in lots], reading) if is_fixed else []
    misspelt = misspellings(auction, spellings, Spellings([]))
    faults += unknown or (Problem(locate(reading, at, field), cause) for at, field, cause in misspelt)
    if faults or (faults := [*_unsplittable(auction, setup, catalogue, bidder)]):
        raise InputError(faults)
    items = {item.id: item for item in (*auction.items, *visible.items)}
    warnings = [notice for notice in auction.warnings if notice.code not in _UNSAID_WARNINGS]
    # These bids have no ids yet, so a warning names them by their lots.
    by_lots = [bid._replace(id=" + ".join(bid.items)) for bid in auction.bids]
    warnings += bid_warnings(list(items.values()), by_lots, setup.direction, setup.cover, setup.zero_prices)
    batch = _batch([bid | {"bidder": bidder} for bid in bids], named_currency(auction))
    batch = batch._replace(withdrawn=withdrawn)
    for statement in (*statements, *on_sheet):
        batch = batch._replace(stated=statement._replace(bidder=bidder))
    return OwnDelivery(batch, reading, warnings)


def _take_own_keys(
    limits: Limits, upload: Upload, setup: AuctionSetup, bidder: str
) -> tuple[Upload, list[Statement], list[str]]:
    """Beside its bids, JSON may have the bidder's `terms`, and the ids of bids to `withdraw`."""
    text = text_of(upload, limits) if upload.is_json else ""
    document = json_object(text, limits) if '"terms"' in text or '"withdraw"' in text else None
    if document is None or document.keys().isdisjoint(("terms", "withdraw")):
        return upload, [], []
    terms, names = document.pop("terms", None), document.pop("withdraw", None) or []
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise InputError([Problem("/withdraw", 'this must be a list of ids of your bids, such as ["a1"]')])
    statements = [] if terms is None else [Statement.of(bidder, read_terms(limits, terms, setup, "/terms"))]
    prefix = id_prefix(bidder)
    withdrawn = [name if _ENTERED.fullmatch(name) else prefix + name.removeprefix(prefix) for name in names]
    return upload._replace(file=as_json(document)), statements, withdrawn


def _fill_in_defaults(bids: list[dict[str, Any]], auction: Auction, bidder: str) -> None:
    """Values that the upload gives for its bidder are stored with each bid."""
    if auction.terms_of(bidder).values:
        for entry, bid in zip(bids, auction.bids, strict=True):
            entry["values"] = values_to_dict(tuple(auction.values_of(bid).items()))


def _foreign_terms(statements: list[Statement], bidder: str) -> Iterator[Problem]:
    if any(name_key(statement.bidder) != name_key(bidder) for statement in statements):
        yield Problem("terms", f"your invitation states terms only for {quoted(bidder)}; give that name")


def taken_ids(delivery: OwnDelivery, taken: list[str]) -> InputError:
    remedy = "withdraw it first, or send this with `replace=same_id`"
    return InputError(
        Problem(locate(delivery.reading, position, "id"), f"bid {quoted(name)} stands already; {remedy}")
        for position, bid in enumerate(bids_in(delivery.batch.part))
        if (name := bid.get("id")) in taken
    )


def _foreign_bids(bids: list[dict[str, Any]], bidder: str, reading: Reading | None) -> Iterator[Problem]:
    for position, bid in enumerate(bids):
        if bid["bidder"] is not None and name_key(bid["bidder"]) != name_key(bidder):
            cause = f"your invitation bids only for {quoted(bidder)}; give that name, or none"
            yield Problem(locate(reading, position, "bidder"), cause)


def _prefix_ids(
    bids: list[dict[str, Any]], prefix: str, limits: Limits, reading: Reading | None
) -> Iterator[Problem]:
    seen = set()
    for position, bid in enumerate(bids):
        if "id" not in bid:
            continue
        own = bid["id"].removeprefix(prefix)
        bid["id"], place = prefix + own, locate(reading, position, "id")
        if len(bid["id"]) > limits.max_id_length:
            yield Problem(place, f"your ids may have {limits.max_id_length - len(prefix)} characters")
        elif not {".", ".."}.isdisjoint(own.split("/")):
            # A proxy may resolve these in the URL with which the auctioneer withdraws the bid.
            yield Problem(place, f"{quoted(own)} cannot be a bid id in a URL")
        elif own in seen:
            yield Problem(place, f"another bid here has the id {quoted(bid['id'])} too; rename one")
        seen.add(own)


def _changed_terms(auction: Auction, lots: list[dict[str, Any]]) -> Iterator[Problem]:
    stated, known = stated_terms(auction), {lot["id"]: lot for lot in lots}
    remedy = "the auctioneer sets these, so leave them out"
    for entry in stated["items"]:
        lot = known.get(entry["id"], {"id": entry["id"]})
        for field in (
            field for field, value in entry.items() if field not in TEXT_KEYS and lot.get(field) != value
        ):
            yield Problem("items", f"the file gives {quoted(entry['id'])} its own {field}; {remedy}")
    if any(entry.keys() - {"id", "values"} for entry in stated["bidders"]):
        own = "state your own discounts and charge under `terms`, on your page or on the bid sheet"
        yield Problem(
            "bidders", f"the file has terms such as a discount or a fixed cost; leave them out, and {own}"
        )
    if "criteria" in stated:
        yield Problem("criteria", f"the file has criteria; {remedy}")
    if stated["rules"]:
        yield Problem("rules", f"the file has limits over several bids, such as a budget; {remedy}")


def _other_currency(named: str | None, setup: AuctionSetup) -> Iterator[Problem]:
    asked = setup.stated_currency
    if named and asked and meanings(named).isdisjoint(meanings(asked)):
        yield Problem("", f"these prices are in {named}, but the auction is in {asked}; convert them")


def _unsplittable(
    auction: Auction, setup: AuctionSetup, catalogue: Catalogue, bidder: str
) -> Iterator[Problem]:
    """Such a bid would stop every job, so it is refused. The rule stays unnamed."""
    if setup.rule_count:
        own = [bid._replace(bidder=bidder, id="") for bid in auction.bids]
        for position in sorted({at for _, at in straddling_bids(without_bids(setup, catalogue), own)}):
            cause = "this auction cannot take one price for these lots together; bid on them separately"
            yield Problem(locate(auction.reading, position, "items"), cause)


def _batch(bids: list[dict[str, Any]], currency: str | None) -> OwnBatch:
    part = batch_part(bids, given_ids=[bid["id"] for bid in bids if "id" in bid])
    return OwnBatch(part, bids_sha256(bids), currency)
