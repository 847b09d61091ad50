"""A conflict in words that a buyer or seller can act on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bidpack.model.auction import Auction
from bidpack.model.bid import Item
from bidpack.model.errors import quoted
from bidpack.model.rule import Rule, in_a_list
from bidpack.solving.program.bid_arrays import BidArrays

Offers = Mapping[str, Counter[str]]
"""For each item, the most units that each bidder's bids could bring together."""

_MAX_NAMED = 5
_FEW_BIDDERS = 3


def offered_units(auction: Auction) -> Offers:
    offers: dict[str, Counter[str]] = defaultdict(Counter)
    for bid, most in zip(auction.bids, BidArrays(auction).most.tolist(), strict=True):
        if most:
            for item, units in zip(bid.items, bid.units, strict=True):
                offers[item][bid.bidder] += units * most * bid.step
    return offers


def explain(
    auction: Auction,
    rules: Sequence[Rule],
    items: Sequence[Item],
    offers: Offers,
    *,
    others_short: Sequence[Item],
    is_cured_by_cover: bool,
) -> str:
    sentences = [_headline(auction, rules, items)]
    if len(items) <= _MAX_NAMED:
        sentences += filter(None, (_about_item(auction, item, rules, offers[item.id]) for item in items))
    sentences += _about_winners(auction, rules, offers)
    capped = {bidder.id for bidder in auction.bidders if bidder.capacity}
    if capped := capped.intersection(name for item in items or auction.items for name in offers[item.id]):
        sentences.append(f"The capacity of {_names(sorted(capped))} limits what can be awarded too.")
    if others_short:
        sentences.append(f"There are too few bids for {_names(item.id for item in others_short)} as well.")
    remedies = ["loosen the rule" if len(rules) == 1 else "loosen one of these rules"] if rules else []
    if items:
        remedies.append(f"give {quoted(items[0].id) if len(items) == 1 else 'one of these items'} a reserve")
    comma = "," if len(remedies) > 1 else ""
    sentences.append(f"To cure this, {', '.join(remedies)}{comma} or get more bids.")
    if is_cured_by_cover:
        sentences.append("With cover=at_least, which allows more units than are needed, there is an award.")
    return " ".join(sentences)


def _headline(auction: Auction, rules: Sequence[Rule], items: Sequence[Item]) -> str:
    noun, together = ("rules", " together") if len(rules) > 1 else ("rule", "")
    kept = f"the {noun} {_names(rule.name for rule in rules)}"
    if not items:
        return f"No award of these bids keeps {kept}{together}."
    amount = "exactly" if auction.cover == "exact" else "at least"
    bought = f"No award buys {amount} the quantity of {_names(item.id for item in items)}"
    return f"{bought} and keeps {kept}." if rules else f"{bought}."


def _about_item(auction: Auction, item: Item, rules: Sequence[Rule], offers: Counter[str]) -> str | None:
    name, offered = quoted(item.id), offers.total()
    if not offered:
        if any(item.id in bid.items for bid in auction.bids):
            return f"No bid on {name} can win: each is 0, or for more units than are needed."
        return f"Nobody bids on {name}."
    if offered < item.quantity:
        return f"The bids on {name} offer {offered:,} of its {item.quantity:,} units."
    if len(offers) > _FEW_BIDDERS:
        return None
    verb, pronoun = ("bids", "it") if len(offers) == 1 else ("bid", "them")
    fact = f"Only {_names(offers)} {verb} on {name}"
    caps = [rule.name for rule in rules if rule.max and _applies(auction, rule, offers)]
    if not caps:
        return f"{fact}."
    return f"{fact}, and {_names(caps)} {'caps' if len(caps) == 1 else 'cap'} {pronoun}."


def _applies(auction: Auction, rule: Rule, bidders: Iterable[str]) -> bool:
    scope = rule.bidder_scope(auction.bidders)
    return (rule.per_bidder or scope is not None) and (scope is None or not scope.isdisjoint(bidders))


def _about_winners(auction: Auction, rules: Sequence[Rule], offers: Offers) -> Iterator[str]:
    for rule in rules:
        if rule.limit == "winners" and rule.min and not rule.per_bidder:
            bidders, items = rule.bidder_scope(auction.bidders), rule.item_scope(auction.items)
            scope = [item.id for item in auction.items if items is None or item.id in items]
            for part in [[item] for item in scope] if rule.per_item else [scope]:
                able = {name for item in part for name in offers[item] if bidders is None or name in bidders}
                if len(able) < rule.min.amount:
                    where = f" on {quoted(part[0])}" if rule.per_item else ""
                    yield f"{quoted(rule.name)} needs {rule.min} to win{where}, but only {len(able)} can."
                    break


def _names(names: Iterable[str]) -> str:
    return in_a_list([quoted(name) for name in names], _MAX_NAMED)
