"""How a change breaks the rules of binding bids. The service goes by this, and so does an archive's check."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from bidpack.archive.standing import Entry, standing_auction
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.bid import Bid
from bidpack.model.bidder import Bidder
from bidpack.model.binding import Binding, Succession, worsened_terms
from bidpack.model.errors import quoted
from bidpack.model.merit import bundle_key
from bidpack.model.money import ZERO, format_amount
from bidpack.model.own_most import most_of_each
from bidpack.protocol.auctions import AuctionSetup


class Change(NamedTuple):
    """Bids in their stored form."""

    new: Sequence[Entry]
    replaced: Sequence[Entry] = ()
    kept: Sequence[Entry] = ()
    """The other bids of the bidder whose token makes the change."""
    rivals: Sequence[Entry] = ()
    """Live: the standing bids on the lots of a new one, whoever made them."""
    terms: Entry | None = None
    """The terms that the bidder has stated so far."""
    leading: Mapping[str, int] | None = None
    """The provisional award: the steps that each bid wins, by its id."""


class Breach(NamedTuple):
    position: int | None
    """Of the new bid at fault, if one is."""
    cause: str


def on_same_lots(new: Sequence[Entry], standing: Sequence[Entry]) -> list[Entry]:
    wanted = {frozenset(bid["items"]) for bid in new}
    return [bid for bid in standing if frozenset(bid["items"]) in wanted]


def term_breaches(
    setup: AuctionSetup, catalogue: dict[str, list[Entry]], bidder: str, old: Entry, new: Entry
) -> Mapping[str, str]:
    """By key, for a bidder that has standing bids."""
    entered = next((entry for entry in catalogue["bidders"] if entry["id"] == bidder), {"id": bidder})

    def in_force(stated: Entry) -> Bidder:
        alone = catalogue | {"bidders": [entered | stated], "rules": []}
        return standing_auction(setup, alone, [], {}, checks_rules=False, scored_later=True).terms_of(bidder)

    return worsened_terms(in_force(old), in_force(new))


def bid_breaches(setup: AuctionSetup, catalogue: dict[str, list[Entry]], change: Change) -> Iterator[Breach]:
    def read(entries: Sequence[Entry], stated: Entry | None = None) -> Auction:
        named = [{"id": f"\N{NUMERO SIGN}{number}"} | entry for number, entry in enumerate(entries, 1)]
        terms = {entries[0]["bidder"]: stated} if stated and entries else {}
        return standing_auction(
            setup, catalogue | {"rules": []}, named, terms, checks_rules=False, scored_later=True
        )

    after, before = read(change.new), read([*change.replaced, *change.kept], change.terms)
    new, replaced = after.bids, before.bids[: len(change.replaced)]
    lots = {item.id: item for item in (*before.items, *after.items)}
    binding = Binding(after.varied(items=tuple(lots.values())), setup.improvement)

    successions = list(binding.successions(replaced, new))
    if faulty := [succession for succession in successions if succession.fault]:
        yield from map(_replacement_breach, faulty)
        return
    yield from _lost_discount(before, new, successions, change.leading or {})
    unchanged = {one.position for one in successions if new[one.position or 0].price == one.old.price}
    successors = {succession.position for succession in successions}
    own, rivals = _by_bundle(before.bids), _by_bundle(read(change.rivals).bids if change.rivals else ())
    for position, bid in enumerate(new):
        if (
            position not in unchanged
            and (needed := binding.falls_short(bid, rivals[bundle_key(bid)])) is not None
        ):
            yield Breach(position, _short_of_the_best(setup, needed))
        elif position not in successors:
            # Else a copy that is a cent better would get round the least improvement.
            copies = (old for old in own[bundle_key(bid)] if _is_copy(old, bid))
            causes = (binding.why_too_small_a_step(old, bid, must_improve=False) for old in copies)
            if cause := next(filter(None, causes), None):
                yield Breach(position, f"the bid {cause}")


def _by_bundle(bids: Sequence[Bid]) -> dict[object, list[Bid]]:
    found: dict[object, list[Bid]] = defaultdict(list)
    for bid in bids:
        found[bundle_key(bid)].append(bid)
    return found


def _is_copy(old: Bid, new: Bid) -> bool:
    return (old.min_quantity, old.max_quantity, old.values) == (
        new.min_quantity,
        new.max_quantity,
        new.values,
    )


def _replacement_breach(succession: Succession) -> Breach:
    name = quoted(succession.old.id)
    if succession.position is None:
        remedy = "send it again with the others, or do not replace all"
        return Breach(None, f"bids bind, and your bid {name} {succession.fault}; {remedy}")
    return Breach(succession.position, f"bids bind, and the one in place of {name} {succession.fault}")


def _short_of_the_best(setup: AuctionSetup, needed: Decimal) -> str:
    cause = f"the bid must be at least {setup.improvement} better than the best on its lots"
    if {"best_price", "price_to_win"}.isdisjoint(setup.feedback):
        return f"{cause}; bid a better price"
    return f"{cause}; bid {format_amount(needed)} or {'more' if setup.direction == 'sell' else 'less'}"


def _lost_discount(
    before: Auction, new: Sequence[Bid], successions: Sequence[Succession], leading: Mapping[str, int]
) -> Iterator[Breach]:
    """Lower prices can cost the buyer more, by taking the spend below the threshold of a discount."""
    if not (successions and before.terms_of(bidder := before.bids[0].bidder).discounts):
        return
    prices = {one.old.id: new[one.position or 0].price for one in successions}
    after = before.varied(
        bids=tuple(bid._replace(price=prices.get(bid.id, bid.price)) for bid in before.bids)
    )
    led = {at: leading[bid.id] for at, bid in enumerate(before.bids) if bid.id in leading}
    for quantities in (led, most_of_each(before)):
        earlier, later = (Award(one, quantities).bid_totals.get(bidder, ZERO) for one in (before, after))
        if later > earlier:
            cause = (
                "at these prices your spend misses the threshold of your discount, so your total would rise"
            )
            yield Breach(None, f"bids bind, and {cause}; lower that threshold in your terms first")
            return
