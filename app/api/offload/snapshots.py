"""From a snapshot of an open auction to a job."""

import json
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from app.api.offload.submissions import Asked
from bidpack.formats.json import load_json
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from bidpack.model.options import Options, parse_options
from worker.store.auction_records import Snapshot
from worker.store.documents import NO_LIMITS, Submission

_KEYS = ("options", "exclude_bidders", "exclude_bids")
_MAX_NAMED = 10


class Order(NamedTuple):
    """What a request asks of a job."""

    options: Options
    bidders: list[str]
    bids: list[str]


def read_order(limits: Limits, body: bytes) -> Order:
    document = load_json(body, limits) if body.strip() else {}
    if not isinstance(document, dict):
        raise InputError([Problem("", 'the body must be an object such as {"options": {...}}, or empty')])
    faults = [
        Problem(f"/{quoted(key)[1:-1]}", f"unknown key {quoted(key)}{_hint(key)}")
        for key in document
        if key not in _KEYS
    ]
    options, bidders, bids = (document.get(key) for key in _KEYS)
    if not isinstance(options, dict | None):
        faults.append(Problem("/options", "must be an object"))
    faults += [*_list_faults(bidders, "/exclude_bidders"), *_list_faults(bids, "/exclude_bids")]
    if faults:
        raise InputError(faults)
    return Order(
        parse_options(options or {}, "/options/"), [*map(str, bidders or ())], [*map(str, bids or ())]
    )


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
    own = Options.model_validate(snapshot.auction.options.given() | order.options.given())
    options = asked.applied_to(own)
    auction = _auction_of(snapshot)
    if order.bidders or order.bids:
        auction = _leave_out(auction, order)
        auction.name = ": ".join(filter(None, ("What-if", auction.name)))[: limits.max_id_length]
    return Submission.of(auction, options, snapshot.auction.id)


def _auction_of(snapshot: Snapshot) -> Auction:
    """Its bids passed the limits when they came, and must be solved under any later ones."""
    bids: list[dict[str, Any]] = json.loads(snapshot.bids)
    items: list[Any] = json.loads(snapshot.items)
    if not snapshot.auction.items_declared:
        listed = {item["id"] for item in items}
        items += dict.fromkeys(item for bid in bids for item in bid["items"] if item not in listed)
    terms = {"name": snapshot.auction.name, "language": snapshot.auction.language}
    return Auction.from_dict(terms | {"items": items, "bids": bids}, NO_LIMITS)


def _leave_out(auction: Auction, order: Order) -> Auction:
    """Every item stays for sale. A warning keeps the result from passing for the real one."""
    if faults := InputError(_unknown_names(auction, order)).errors:
        raise InputError(faults)
    bidders, bids = dict.fromkeys(order.bidders), dict.fromkeys(order.bids)
    kept = tuple(bid for bid in auction.bids if bid.bidder not in bidders and bid.id not in bids)
    without = " and ".join(filter(None, (_named("bidder", bidders), _named("bid", bids))))
    message = f"This is a what-if without {without}: it has {len(kept)} of the {len(auction.bids)} bids."
    auction = auction.with_bids(kept)
    auction.warnings = [Notice(code="what_if", message=message)]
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
