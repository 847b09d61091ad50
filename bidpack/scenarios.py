"""An auction with something changed: its rules, criteria or options, or which bids take part and how."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.changes import Changes, Scenario, as_in_json
from bidpack.model.doubts import BID_WARNINGS
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.fields import pointer_token
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import DEFAULT_LIMITS, NO_LIMITS, Limits
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.rule import must_win

_MAX_NAMED = 10
_LABEL = "What-if"
# These are worked out afresh. Other warnings are about how the prices were read, and hold in any scenario.
_REDONE_WARNINGS = ("what_if", "no_bids", "dropped_by_reserve", *BID_WARNINGS)

_RuleEntry = dict[str, Any]


def scenario(auction: Auction | Mapping[str, Any], **changes: Any) -> Auction:
    """A changed copy of the auction, to solve. Raises InputError for a name that matches nothing.

    The keywords are `name`, `options`, `rules`, `criteria`, `bidder_values`, `exclude_bidders`,
    `exclude_bids`, `require_bids` and `reprice_bids`.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    given = {key: as_in_json(key, value) for key, value in changes.items()}
    return apply_changes(auction, Changes.from_dict(given))


def apply_changes(auction: Auction, changes: Changes, limits: Limits = DEFAULT_LIMITS) -> Auction:
    """Every item stays. `limits` hold for what the changes add."""
    changed = _what_if(auction, changes, limits) if changes.is_what_if else copy(auction)
    changed.name = changes.name or changed.name
    if changes.options:
        changed.options = Options.model_validate(auction.options.given() | changes.options.given())
    return changed


def _what_if(auction: Auction, changes: Changes, limits: Limits) -> Auction:
    rules = [rule.to_dict() for rule in auction.rules] if changes.rules is None else changes.rules
    bidders_out = set(changes.exclude_bidders)
    ids_out = set(changes.exclude_bids)
    prices = changes.reprice_bids
    bids = [
        bid._replace(price=prices[bid.id]) if bid.id in prices else bid
        for bid in auction.bids
        if bid.id not in ids_out and bid.bidder not in bidders_out
    ]
    if faults := InputError(_name_faults(auction, changes, rules, bids)).errors:
        raise InputError(faults)

    name = auction.name or ""
    if not name.startswith(_LABEL):
        name = f"{_LABEL}: {name}"[: limits.max_id_length] if name else _LABEL
    document = {
        "name": name,
        "direction": auction.direction,
        "cover": auction.cover,
        "language": auction.language,
        "zero_prices": auction.zero_prices,
        "reserves_are": auction.reserves_are,
        "currency": auction.currency,
        "options": auction.options,
        "criteria": _criteria(auction, changes),
        "items": auction.items,
        "bidders": _with_values(auction, _bidders_to_list(auction, bids, rules), changes),
        "rules": rules + _requirements(bids, changes.require_bids, rules, limits),
        "bids": [],
    }
    builder = builder_from_document(document, NO_LIMITS)
    # They are valid already, and there may be a million.
    builder.bids = bids
    changed = Auction.from_builder(builder)
    changed.reading, changed.names_accepted = auction.reading, auction.names_accepted
    changed.items_declared = auction.items_declared
    changed.scenario = (auction.scenario or Scenario()).followed_by(changes)
    changed.warnings = _warnings(auction, changed.warnings, changed.scenario)
    return changed


def _criteria(auction: Auction, changes: Changes) -> list[dict[str, Any]]:
    """One that is left out stays at the weight 0, for its values, its rules and later scenarios."""
    own = {criterion.name: criterion.to_dict() for criterion in auction.criteria}
    if changes.criteria is None:
        return list(own.values())
    given = [own.pop(entry["name"], {}) | entry for entry in changes.criteria]
    return given + [entry | {"weight": "0"} for entry in own.values()]


def _with_values(auction: Auction, others: list[str], changes: Changes) -> list[dict[str, Any]]:
    """The auction's bidders, and `others` who have no terms."""
    bidders = {bidder.id: bidder.to_dict() for bidder in auction.bidders}
    bidders |= {name: {"id": name} for name in others}
    for name, values in changes.bidder_values.items():
        entry = bidders.setdefault(name, {"id": name})
        entry["values"] = entry.get("values", {}) | values
    return list(bidders.values())


def _warnings(original: Auction, fresh: list[Notice], so_far: Scenario) -> list[Notice]:
    if so_far.exclude_bidders or so_far.exclude_bids:
        fresh = [notice for notice in fresh if notice.code != "no_bids"]
    kept = [notice for notice in original.warnings if notice.code not in _REDONE_WARNINGS]
    # This keeps the result from passing for the real one.
    label = Notice(code="what_if", message=f"This is a what-if {_in_words(so_far)}.")
    return [label, *fresh, *kept]


def _requirements(
    bids: Sequence[Bid], bid_ids: list[str], rules: list[_RuleEntry], limits: Limits
) -> list[_RuleEntry]:
    taken = {rule.get("name"): rule for rule in rules}
    by_id = {bid.id: bid for bid in bids} if bid_ids else {}
    added = []
    for bid_id in dict.fromkeys(bid_ids):
        rule = must_win(by_id[bid_id]).to_dict()
        name = rule.pop("name")
        if taken.get(name) == rule | {"name": name}:
            continue
        is_name_usable = name not in taken and len(name) <= limits.max_id_length
        added.append(rule | {"name": name} if is_name_usable else rule)
    if added and len(rules) + len(added) > limits.max_rules:
        cause = f"each required bid is a rule, and there would be more than {limits.max_rules}, the limit"
        raise TooLargeError([Problem("/require_bids", cause)])
    return added


def _bidders_to_list(auction: Auction, remaining: Sequence[Bid], rules: list[_RuleEntry]) -> list[str]:
    """If a listed bidder, or one that a rule names, has no bid left, then all the others are listed too.

    The rule can then go on naming it, and no other bidder is refused as a misspelling of it.
    """
    listed = {bidder.id for bidder in auction.bidders}
    in_rules = {name for rule in rules for name in rule.get("bidders", ())}
    if not (listed or in_rules):
        return []
    everyone = dict.fromkeys(bid.bidder for bid in auction.bids)
    without_bids = (listed | in_rules.intersection(everyone)).difference(bid.bidder for bid in remaining)
    return [name for name in everyone if name not in listed] if without_bids else []


def _name_faults(
    auction: Auction, changes: Changes, rules: list[_RuleEntry], remaining: Sequence[Bid]
) -> Iterator[Problem]:
    """A misspelt name would give the real result under the name of a what-if."""
    bidders, ids = {bid.bidder for bid in auction.bids}, {bid.id for bid in auction.bids}
    left_out = ids.difference(bid.id for bid in remaining)
    for index, name in enumerate(changes.exclude_bidders):
        if name not in bidders:
            cause = f"no standing bid is by the bidder {quoted(name)}{suggestion(name, bidders)}"
            yield Problem(f"/exclude_bidders/{index}", cause)
    known = bidders | {bidder.id for bidder in auction.bidders}
    criteria = [entry["name"] for entry in _criteria(auction, changes)]
    for name, values in changes.bidder_values.items():
        place = f"/bidder_values/{pointer_token(name)}"
        if name not in known:
            yield Problem(place, f"there is no bidder {quoted(name)}{suggestion(name, known)}")
        for criterion in values:
            if criterion not in criteria:
                cause = f"there is no criterion {quoted(criterion)}{suggestion(criterion, criteria)}"
                yield Problem(f"{place}/{pointer_token(criterion)}", cause)
    places = {f"/exclude_bids/{index}": name for index, name in enumerate(changes.exclude_bids)}
    places |= {f"/require_bids/{index}": name for index, name in enumerate(changes.require_bids)}
    places |= {f"/reprice_bids/{pointer_token(name)}": name for name in changes.reprice_bids}
    for place, name in places.items():
        if name not in ids:
            yield Problem(place, f"no standing bid has the id {quoted(name)}{suggestion(name, ids)}")
        elif name in left_out and place.startswith("/require_bids"):
            yield Problem(place, f"bid {quoted(name)} is both required and left out; choose one")
    for number, rule in enumerate(rules):
        for index, name in enumerate(rule.get("bids", ())):
            if name in left_out:
                cause = f"this rule names bid {quoted(name)}, which is left out; change the rule too"
                yield Problem(f"/rules/{number}/bids/{index}", cause)


def _in_words(so_far: Scenario) -> str:
    phrases = []
    if so_far.other_rules:
        phrases.append("under other rules than the auction's")
    if so_far.other_criteria:
        phrases.append("with other weights than the auction's")
    if so_far.valued_bidders:
        phrases.append(
            f"with values for {_named('bidder', so_far.valued_bidders)} that were given afterwards"
        )
    left_out = [_named("bidder", so_far.exclude_bidders), _named("bid", so_far.exclude_bids)]
    if any(left_out):
        phrases.append(f"without {' and '.join(filter(None, left_out))}")
    if so_far.require_bids:
        phrases.append(f"in which {_named('bid', so_far.require_bids)} must win")
    if so_far.reprice_bids:
        phrases.append(f"with {_named('bid', so_far.reprice_bids)} at a price that was not bid")
    return ", and ".join(phrases)


def _named(kind: str, names: Collection[str]) -> str:
    """Such as "bids 'a1', 'a2'"; nothing for no names."""
    if len(names) > _MAX_NAMED:
        return f"{len(names)} {kind}s"
    noun = kind if len(names) == 1 else f"{kind}s"
    return f"{noun} {', '.join(map(quoted, names))}" if names else ""
