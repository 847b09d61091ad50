"""From a snapshot of an open auction to a job."""

import json
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from app.api.offload.submissions import Asked
from bidpack.formats.json import load_json
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from worker.store.auction_records import Snapshot
from worker.store.documents import NO_LIMITS, Submission

_AUCTION_KEYS = ("name", "options", "rules")
_EXCLUSION_KEYS = ("exclude_bidders", "exclude_bids")
_KEYS = _AUCTION_KEYS + _EXCLUSION_KEYS
_MAX_NAMED = 10


class Order(NamedTuple):
    """What a request asks of a job."""

    name: str | None
    options: Options
    rules: list[Any] | None
    """In place of the auction's."""
    bidders: list[str]
    bids: list[str]


def read_order(limits: Limits, body: bytes) -> Order:
    document = load_json(body, limits) if body.strip() else {}
    if not isinstance(document, dict):
        raise InputError([Problem("", 'the body must be an object such as {"options": {...}}, or empty')])
    builder = builder_from_document({key: document.get(key) for key in _AUCTION_KEYS} | {"bids": []}, limits)
    for key, value in document.items():
        if key not in _KEYS:
            builder.fault(f"/{quoted(key)[1:-1]}", f"unknown key {quoted(key)}{_hint(key)}")
        elif key in _EXCLUSION_KEYS:
            for fault in _list_faults(value, f"/{key}"):
                builder.fault(*fault)
    builder.raise_faults()
    bidders, bids = ([*map(str, document.get(key) or ())] for key in _EXCLUSION_KEYS)
    return Order(builder.name, builder.options, document.get("rules"), bidders, bids)


def _hint(key: str) -> str:
    return "; it belongs in 'options'" if key in Options.model_fields else suggestion(key, _KEYS)


def _list_faults(names: object, place: str) -> Iterator[Problem]:
    if not isinstance(names, list | None):
        yield Problem(place, "must be a list")
        return
    for index, name in enumerate(names or ()):
        if type(name) not in (str, int):
            yield Problem(f"{place}/{index}", "must be a string or an integer")


def prepare_snapshot_job(limits: Limits, snapshot: Snapshot, order: Order, asked: Asked) -> Submission:
    auction = _auction_of(snapshot, order.rules)
    if order.bidders or order.bids or order.rules is not None:
        auction = _what_if(auction, order)
        auction.name = ": ".join(filter(None, ("What-if", auction.name)))[: limits.max_id_length]
    auction.name = order.name or auction.name
    auction.options = Options.model_validate(snapshot.auction.options.given() | order.options.given())
    return Submission.of(auction, asked.for_auction(auction), snapshot.auction.id)


def _auction_of(snapshot: Snapshot, rules: list[Any] | None) -> Auction:
    """Its bids passed the limits when they came, and must be solved under any later ones."""
    document = json.loads(snapshot.catalogue) | {"bids": json.loads(snapshot.bids)}
    document |= snapshot.auction.model_dump(include={"name", "direction", "cover", "language"})
    if rules is not None:
        document["rules"] = rules
    if not snapshot.auction.items_declared:
        listed = {item["id"] for item in document["items"]}
        wanted = (item for bid in document["bids"] for item in bid["items"])
        document["items"] += dict.fromkeys(item for item in wanted if item not in listed)
    document["bidders"] += _bidders_to_list(document)
    try:
        return Auction.from_dict(document, NO_LIMITS)
    except InputError as error:
        if rules is not None:
            raise
        remedy = "a rule of the auction does not fit its bids, so give the job `rules` of its own"
        raise InputError(Problem(at, f"{remedy}: {cause}") for at, cause in error.errors) from None


def _bidders_to_list(document: dict[str, Any]) -> list[str]:
    """Unless it is listed, an accepted bidder could be refused as a misspelling of one who has not bid."""
    listed = {bidder["id"] for bidder in document["bidders"]}
    bidding = dict.fromkeys(bid["bidder"] or bid["id"] for bid in document["bids"]) if listed else {}
    return [] if listed <= bidding.keys() else [name for name in bidding if name not in listed]


def _what_if(auction: Auction, order: Order) -> Auction:
    """Every item stays. A warning keeps the result from passing for the real one."""
    if faults := InputError(_unknown_names(auction, order)).errors:
        raise InputError(faults)
    bidders, bids = dict.fromkeys(order.bidders), dict.fromkeys(order.bids)
    kept = tuple(bid for bid in auction.bids if bid.bidder not in bidders and bid.id not in bids)
    changes = [] if order.rules is None else ["under other rules than the auction's"]
    if without := " and ".join(filter(None, (_named("bidder", bidders), _named("bid", bids)))):
        changes.append(f"without {without}: it has {len(kept)} of the {len(auction.bids)} bids")
    notice = Notice(code="what_if", message=f"This is a what-if {', and '.join(changes)}.")
    auction = auction.with_bids(kept)
    auction.warnings = [notice, *auction.warnings]
    return auction


def _unknown_names(auction: Auction, order: Order) -> Iterator[Problem]:
    """A misspelt name would give the real result under the name of a what-if."""
    for key, names, known, cause in (
        ("exclude_bidders", order.bidders, {bid.bidder for bid in auction.bids}, "is by the bidder"),
        ("exclude_bids", order.bids, {bid.id for bid in auction.bids}, "has the id"),
    ):
        for index, name in enumerate(names):
            if name not in known:
                message = f"no standing bid {cause} {quoted(name)}{suggestion(name, known)}"
                yield Problem(f"/{key}/{index}", message)


def _named(kind: str, names: Collection[str]) -> str:
    if len(names) > _MAX_NAMED:
        return f"{len(names)} {kind}s"
    return f"{kind}{'s' * (len(names) > 1)} {', '.join(map(quoted, names))}" if names else ""
