"""Reading rules, and checking them against the auction that they are for."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, get_args

from bidpack.model.bid import Bid, Item
from bidpack.model.bidder import Bidder
from bidpack.model.criterion import Criterion
from bidpack.model.errors import quoted, suggestion
from bidpack.model.fields import LISTS, FieldChecker
from bidpack.model.rule import Measure, Rule, Threshold

_KEYS = frozenset(
    {"name", "limit", "of", "min", "max", "per", "bidders", "bidder_tag", "items", "item_tag", "bids"}
)
_MEASURES = get_args(Measure)
_OF_A_CRITERION = ("total", "average")


def read_rule(fields: FieldChecker, place: Any, entry: Mapping[str, Any]) -> Rule | None:
    """`entry` has the keys of the JSON form. A rule that is given no name has "" for now."""
    fields.check_keys(entry, _KEYS, place)
    limit = entry.get("limit")
    if limit is None or limit not in _MEASURES:
        cause = "a rule needs a limit" if limit is None else f"unknown limit {quoted(limit)}"
        hint = suggestion(str(limit), _MEASURES) if limit else ""
        fields.fault_at(
            place, "limit", f"{cause}: it is 'winners', 'units', 'spend', 'total' or 'average'{hint}"
        )
        return None
    low, high = (_threshold(fields, place, end, entry.get(end), limit) for end in ("min", "max"))
    if low is None and high is None:
        fields.fault_at(place, "max", "a rule needs a min, a max or both")
    elif low and high and low.is_percent == high.is_percent and low.amount > high.amount:
        fields.fault_at(place, "min", f"min is {low}, above max, which is {high}")
    name = "" if entry.get("name") is None else fields.identifier(entry["name"], "a name", place, "name")
    per = _per(fields, place, entry.get("per"))
    bidders, items = (_scope(fields, place, entry, kind) for kind in ("bidder", "item"))
    return Rule(
        name or "",
        limit,
        low,
        high,
        "bidder" in per,
        "item" in per,
        *bidders,
        *items,
        _names(fields, place, entry, "bids"),
        _criterion(fields, place, entry.get("of"), limit),
    )


def _criterion(fields: FieldChecker, place: Any, name: object, limit: Measure) -> str | None:
    if (name is None) == (limit in _OF_A_CRITERION):
        needed = f'the limit {limit!r} needs a criterion, as in "of": "lead days"'
        unwanted = f"a limit on {limit} has no criterion; leave it out, or limit its 'total' or 'average'"
        fields.fault_at(place, "of", needed if name is None else unwanted)
    return None if name is None else fields.identifier(name, "a criterion's name", place, "of")


def _threshold(fields: FieldChecker, place: Any, end: str, value: object, limit: Measure) -> Threshold | None:
    if value is None:
        return None
    if isinstance(value, str) and value.rstrip().endswith("%"):
        percent = fields.amount(value.rstrip()[:-1], place, end)
        if limit == "winners":
            fields.fault_at(place, end, "winners are counted, so give a number and not a percentage")
        elif limit in _OF_A_CRITERION:
            fields.fault_at(place, end, f"the {limit} of a criterion is a number, so give it without the %")
        elif percent > 100:
            fields.fault_at(place, end, f"a share is at most 100%, not {quoted(value)}")
        return Threshold(percent, is_percent=True)
    amount = fields.amount(value, place, end, signed=limit in _OF_A_CRITERION)
    if limit == "winners" and amount != int(amount):
        fields.fault_at(place, end, f"the {end} must be a whole number of winners, not {quoted(value)}")
    return Threshold(amount)


def _per(fields: FieldChecker, place: Any, value: object) -> Sequence[object]:
    kinds = value if isinstance(value, LISTS) else () if value is None else (value,)
    if any(kind not in ("bidder", "item") for kind in kinds):
        fields.fault_at(place, "per", f"per is 'bidder', 'item' or both in a list, not {quoted(value)}")
    return kinds


def _scope(
    fields: FieldChecker, place: Any, entry: Mapping[str, Any], kind: str
) -> tuple[tuple[str, ...], str | None]:
    key, tag_key = f"{kind}s", f"{kind}_tag"
    given, tag = entry.get(key), entry.get(tag_key)
    if given is not None and tag is not None:
        fields.fault_at(place, tag_key, f"give {key} or {tag_key}, not both")
    names = _names(fields, place, entry, key)
    return names, None if tag is None else fields.identifier(tag, "a tag", place, tag_key)


def _names(fields: FieldChecker, place: Any, entry: Mapping[str, Any], key: str) -> tuple[str, ...]:
    if isinstance(entry.get(key), LISTS) and not entry[key]:
        fields.fault_at(place, key, f"the list is empty; leave it out to mean all {key}")
    return fields.identifiers(fields.as_list(entry.get(key), place, key), "a name", place, key)


def named_rules(fields: FieldChecker, placed: Sequence[tuple[Any, Rule]]) -> tuple[Rule, ...]:
    """A conflict speaks of rules by name, so no two may share one."""
    taken: set[str] = set()
    for place, rule in placed:
        if rule.name and rule.name in taken:
            fields.fault_at(place, "name", f"another rule is called {quoted(rule.name)} too; rename one")
        taken.add(rule.name)
    rules = []
    for _, rule in placed:
        if not rule.name:
            name = words = rule.in_words()[: max(fields.limits.max_id_length - 8, 1)]
            attempt = 1
            while name in taken:
                attempt += 1
                name = f"{words} ({attempt})"
            taken.add(name)
            rule = rule._replace(name=name)
        rules.append(rule)
    return tuple(rules)


def check_measures(
    fields: FieldChecker,
    placed: Sequence[tuple[Any, Rule]],
    items: Sequence[Item],
    criteria: Sequence[Criterion],
) -> None:
    """A rule's criterion must exist, and a fraction of a unit needs an item that has such fractions."""
    names = [criterion.name for criterion in criteria]
    has_fractions = any(not isinstance(item.step, int) for item in items)
    for place, rule in placed:
        if rule.of and rule.of not in names:
            hint = suggestion(rule.of, names) or "; list it under 'criteria'"
            fields.fault_at(place, "of", f"there is no criterion {quoted(rule.of)}{hint}")
        if rule.limit != "units" or has_fractions:
            continue
        for end, threshold in (("min", rule.min), ("max", rule.max)):
            if threshold and not threshold.is_percent and threshold.amount != int(threshold.amount):
                cause = f"the {end} must be a whole number of units, not {quoted(threshold)}"
                fields.fault_at(place, end, f'{cause}; write a share like "40%"')


def check_scopes(
    fields: FieldChecker,
    placed: Sequence[tuple[Any, Rule]],
    items: Sequence[Item],
    bidders: Collection[Bidder],
    bids: Sequence[Bid],
    *,
    more_bids_to_come: bool,
) -> None:
    """A misspelt name would leave a rule with nothing to hold."""
    known = {
        "bidder": {bidder.id for bidder in bidders} | {bid.bidder for bid in bids},
        "item": {item.id for item in items},
        "bid": {bid.id for bid in bids} if any(rule.bids for _, rule in placed) else set(),
    }
    tags = {
        "bidder": {tag for bidder in bidders for tag in bidder.tags},
        "item": {tag for item in items for tag in item.tags},
    }
    for place, rule in placed:
        for kind, names, tag in (
            ("bidder", rule.bidders, rule.bidder_tag),
            ("item", rule.items, rule.item_tag),
            ("bid", rule.bids, None),
        ):
            if kind == "item" or not more_bids_to_come:
                for index, name in enumerate(names):
                    if name not in known[kind]:
                        message = f"there is no {kind} {quoted(name)}{suggestion(name, known[kind])}"
                        fields.fault_at(place, f"{kind}s", message, index)
            if tag is not None and tag not in tags[kind]:
                message = f"no {kind} has the tag {quoted(tag)}{suggestion(tag, tags[kind])}"
                fields.fault_at(place, f"{kind}_tag", message)
        if bid := straddling_bid(rule, items, bidders, bids):
            field = "per" if rule.per_item else "items" if rule.items else "item_tag"
            fields.fault_at(place, field, straddling_message(rule, bid))


def straddling_bid(
    rule: Rule, items: Sequence[Item], bidders: Collection[Bidder], bids: Sequence[Bid]
) -> Bid | None:
    """The first bid of which a rule on spend would have to count only a part."""
    scope = rule.item_scope(items)
    if rule.limit != "spend" or (scope is None and not rule.per_item):
        return None
    counted = rule.bidder_scope(bidders)
    for bid in bids:
        if len(bid.items) > 1 and (rule.has_percent or rule.counts(bid, counted)):
            inside = len(bid.items) if scope is None else len(scope.intersection(bid.items))
            if inside and (rule.per_item or inside < len(bid.items)):
                return bid
    return None


def straddling_message(rule: Rule, bid: Bid) -> str:
    where = (
        "has several items, but the rule limits the spend on each item separately"
        if rule.per_item
        else "has some items that the rule covers and some that it does not"
    )
    remedy = "limit units instead" + (
        "" if rule.per_item else ", or make the rule cover all of the bid's items"
    )
    return f"bid {quoted(bid.id)} {where}, and its one price cannot be split among them; {remedy}"
