"""From an auction and the changes that a request asks for, to a job."""

import json
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from app.api.offload.submissions import Asked
from bidpack.comparison import compare
from bidpack.formats.json import load_json
from bidpack.model.auction import Auction
from bidpack.model.builder import AuctionBuilder
from bidpack.model.doubts import BID_WARNINGS
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.fields import pointer_token
from bidpack.model.file_reading import Reading
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import Limits
from bidpack.model.money import format_amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Result
from worker.store.documents import NO_LIMITS, Submission, unpack
from worker.store.records import Job
from worker.store.scenario_records import Scenario

_AUCTION_KEYS = ("name", "options", "rules")
_LIST_KEYS = ("exclude_bidders", "exclude_bids", "require_bids")
_KEYS = (*_AUCTION_KEYS, *_LIST_KEYS, "reprice_bids")
_MAX_NAMED = 10
_LABEL = "What-if"
_REDONE = ("what_if", "no_bids", "dropped_by_reserve", *BID_WARNINGS)

Document = dict[str, Any]
"""An auction in its JSON form, in which every bid has an id."""


class Order(NamedTuple):
    """What a request asks of a job."""

    name: str | None
    options: Options
    rules: list[Any] | None
    """In place of the auction's."""
    exclude_bidders: list[str]
    exclude_bids: list[str]
    require_bids: list[str]
    reprice_bids: dict[str, str]

    @property
    def changes_anything(self) -> bool:
        lists = (self.exclude_bidders, self.exclude_bids, self.require_bids, self.reprice_bids)
        return self.rules is not None or any(lists)


def read_order(limits: Limits, body: bytes) -> Order:
    document = load_json(body, limits) if body.strip() else {}
    if not isinstance(document, dict):
        raise InputError([Problem("", 'the body must be an object such as {"options": {...}}, or empty')])
    builder = builder_from_document({key: document.get(key) for key in _AUCTION_KEYS} | {"bids": []}, limits)
    for key in (key for key in document if key not in _KEYS):
        builder.fault(f"/{quoted(key)[1:-1]}", f"unknown key {quoted(key)}{_hint(key)}")
    bidders, bids, required = (_names(builder, document.get(key), f"/{key}") for key in _LIST_KEYS)
    prices = _prices(builder, document.get("reprice_bids"))
    builder.raise_faults()
    return Order(builder.name, builder.options, document.get("rules"), bidders, bids, required, prices)


def _hint(key: str) -> str:
    return "; it belongs in 'options'" if key in Options.model_fields else suggestion(key, _KEYS)


def _names(builder: AuctionBuilder, names: object, place: str) -> list[str]:
    if not isinstance(names, list | None):
        builder.fault(place, "must be a list")
        return []
    for index, name in enumerate(names or ()):
        if type(name) not in (str, int):
            builder.fault(f"{place}/{index}", "must be a string or an integer")
    return [*map(str, names or ())]


def _prices(builder: AuctionBuilder, prices: object) -> dict[str, str]:
    if not isinstance(prices, dict | None):
        builder.fault("/reprice_bids", 'must map bid ids to prices, as in {"a1": "95"}')
        return {}
    return {
        name: format_amount(builder.amount(price, "/reprice_bids", pointer_token(name)))
        for name, price in (prices or {}).items()
    }


def prepare_scenario(
    limits: Limits, source: Job, packed: bytes, notes: bytes, order: Order, asked: Asked
) -> Submission:
    """A scenario of the job `source`, from its stored auction and the notes on how that was read."""
    document = json.loads(unpack(packed))
    earlier = source.scenario or Scenario()
    scenario = scenario_after(earlier, order).model_copy(
        update={"source_id": source.id, "base_id": earlier.base_id or source.id}
    )
    auction = changed_auction(limits, document, order, scenario)
    said = json.loads(notes)
    auction.reading = said["reading"] and Reading.model_validate(said["reading"])
    # Doubts about how the prices were read hold for every scenario. The rest were worked out afresh.
    auction.warnings += [Notice(**notice) for notice in said["warnings"] if notice["code"] not in _REDONE]
    submission = Submission.of(auction, asked.for_auction(auction), source.auction_id)
    return described(submission, scenario=scenario, auction_revision=source.auction_revision)


def scenario_after(earlier: Scenario, order: Order) -> Scenario:
    """Changes add up, except that new rules replace those that required bids."""
    required = earlier.require_bids if order.rules is None else []
    return Scenario(
        other_rules=earlier.other_rules or order.rules is not None,
        exclude_bidders=[*dict.fromkeys(earlier.exclude_bidders + order.exclude_bidders)],
        exclude_bids=[*dict.fromkeys(earlier.exclude_bids + order.exclude_bids)],
        require_bids=[*dict.fromkeys(required + order.require_bids)],
        reprice_bids={**earlier.reprice_bids, **order.reprice_bids},
    )


def described(submission: Submission, **fields: object) -> Submission:
    return submission._replace(description=submission.description.model_copy(update=fields))


def changed_auction(limits: Limits, document: Document, order: Order, scenario: Scenario) -> Auction:
    """Every item stays. The bids passed the limits of their day, and must be solved under any later ones."""
    if order.changes_anything and len({bid["bidder"] is None for bid in document["bids"]}) > 1:
        # A bid that is its own bidder may need a name that no other bidder has.
        document["bids"] = Auction.from_dict({"bids": document["bids"]}, NO_LIMITS).to_dict()["bids"]
    if faults := InputError(_unknown_names(document, order)).errors:
        raise InputError(faults)
    rules = document.get("rules", []) if order.rules is None else order.rules
    required = _requirements(order, rules, limits)
    bids = _remaining_bids(document, order)
    bidders = document.get("bidders", []) + _bidders_to_list(document, bids, rules)
    try:
        auction = Auction.from_dict(
            document | {"bids": bids, "bidders": bidders, "rules": rules + required}, NO_LIMITS
        )
    except InputError as error:
        if order.rules is not None:
            raise
        remedy = "a rule of the auction does not fit its bids, so give the job `rules` of its own"
        raise InputError(Problem(at, f"{remedy}: {cause}") for at, cause in error.errors) from None
    if changes := _in_words(scenario):
        # A warning keeps the result from passing for the real one.
        auction.warnings.insert(0, Notice(code="what_if", message=f"This is a what-if {changes}."))
    if scenario.exclude_bidders or scenario.exclude_bids:
        auction.warnings = [notice for notice in auction.warnings if notice.code != "no_bids"]
    if order.changes_anything and not (auction.name or "").startswith(_LABEL):
        auction.name = ": ".join(filter(None, (_LABEL, auction.name)))[: limits.max_id_length]
    auction.name = order.name or auction.name
    auction.options = Options.model_validate(auction.options.given() | order.options.given())
    return auction


def _bidder(bid: dict[str, Any]) -> str:
    name: str = bid["bidder"] or bid["id"]
    return name


def _is_left_out(bid: dict[str, Any], bidders: Collection[str], ids: Collection[str]) -> bool:
    return bid["id"] in ids or _bidder(bid) in bidders


def _remaining_bids(document: Document, order: Order) -> list[dict[str, Any]]:
    bidders, ids, prices = set(order.exclude_bidders), set(order.exclude_bids), order.reprice_bids
    return [
        bid | {"price": prices[bid["id"]]} if bid["id"] in prices else bid
        for bid in document["bids"]
        if not _is_left_out(bid, bidders, ids)
    ]


def _requirements(order: Order, rules: list[Any], limits: Limits) -> list[dict[str, Any]]:
    """A required bid is one more rule, so conflicts, costs and proofs treat it like any other."""
    taken = {rule.get("name"): rule for rule in rules}
    added = []
    for bid in dict.fromkeys(order.require_bids):
        name, rule = f"bid {bid} must win", {"limit": "units", "bids": [bid], "min": "1"}
        if taken.get(name) != rule | {"name": name}:
            added.append(rule if name in taken or len(name) > limits.max_id_length else rule | {"name": name})
    if added and len(rules) + len(added) > limits.max_rules:
        cause = f"each required bid is a rule, and there would be more than {limits.max_rules}, the limit"
        raise TooLargeError([Problem("/require_bids", cause)])
    return added


def _bidders_to_list(document: Document, remaining: list[dict[str, Any]], rules: list[Any]) -> list[str]:
    """Rules may go on naming a bidder who is left out.

    And unless it is listed, a bidder could be refused as a misspelling of a listed one who has no bid.
    """
    listed = {bidder["id"] for bidder in document.get("bidders", ())}
    named = {str(name) for rule in rules for name in rule.get("bidders") or ()}
    if not (listed or named):
        return []
    everyone = dict.fromkeys(map(_bidder, document["bids"]))
    has_absentees = (listed | (named & everyone.keys())) - set(map(_bidder, remaining))
    return [name for name in everyone if name not in listed] if has_absentees else []


def _unknown_names(document: Document, order: Order) -> Iterator[Problem]:
    """A misspelt name would give the real result under the name of a what-if."""
    if not order.changes_anything:
        return
    bids = {bid["id"]: bid for bid in document["bids"]}
    bidders = set(map(_bidder, bids.values()))
    left_out = set(order.exclude_bidders), set(order.exclude_bids)
    for key in (*_LIST_KEYS, "reprice_bids"):
        known, cause = (
            (bidders, "is by the bidder") if key == "exclude_bidders" else (bids.keys(), "has the id")
        )
        for index, name in enumerate(getattr(order, key)):
            place = f"/{key}/{pointer_token(name) if key == 'reprice_bids' else index}"
            if name not in known:
                yield Problem(place, f"no standing bid {cause} {quoted(name)}{suggestion(name, known)}")
            elif key == "require_bids" and _is_left_out(bids[name], *left_out):
                yield Problem(place, f"bid {quoted(name)} is both required and left out; choose one")
    for number, rule in enumerate(document.get("rules", ()) if order.rules is None else order.rules):
        for index, name in enumerate(map(str, rule.get("bids") or ())):
            if name in bids and _is_left_out(bids[name], *left_out):
                cause = f"this rule names bid {quoted(name)}, which is left out; give `rules` without it"
                yield Problem(f"/rules/{number}/bids/{index}", cause)


def _in_words(scenario: Scenario) -> str:
    left_out = filter(
        None, (_named("bidder", scenario.exclude_bidders), _named("bid", scenario.exclude_bids))
    )
    changes = (
        ("under {} than the auction's", "other rules" * scenario.other_rules),
        ("without {}", " and ".join(left_out)),
        ("in which {} must win", _named("bid", scenario.require_bids)),
        ("with {} at a price that was not bid", _named("bid", scenario.reprice_bids)),
    )
    return ", and ".join(phrase.format(subject) for phrase, subject in changes if subject)


def _named(kind: str, names: Collection[str]) -> str:
    if len(names) > _MAX_NAMED:
        return f"{len(names)} {kind}s"
    return f"{kind}{'s' * (len(names) > 1)} {', '.join(map(quoted, names))}" if names else ""


def compare_stored(limits: Limits, base_json: bytes, other_json: bytes) -> str:
    base, other = map(Result.model_validate_json, (base_json, other_json))
    return compare(base, other).model_dump_json()
