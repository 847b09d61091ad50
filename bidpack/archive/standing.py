"""The auction that the standing bids come to. The service builds it, and so does an archive's check."""

from collections.abc import Iterable, Mapping
from typing import Any

from bidpack.formats.table.currency import code_of
from bidpack.model.auction import Auction
from bidpack.model.errors import quoted
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import NO_LIMITS
from bidpack.model.names import Spellings, are_letters, name_key
from bidpack.model.notice import Notice
from bidpack.model.rule import in_a_list
from bidpack.protocol.auctions import AuctionSetup

Entry = dict[str, Any]
"""A lot, a bidder, a rule or a bid, in its JSON form."""

_KIND = {"name", "direction", "cover", "language", "zero_prices", "reserves_are"}
_MAX_NAMED = 10


def standing_auction(
    setup: AuctionSetup,
    catalogue: dict[str, list[Entry]],
    bids: list[Entry],
    terms: Mapping[str, Entry],
    *,
    checks_rules: bool = True,
    scored_later: bool = False,
) -> Auction:
    """With `checks_rules`, raises InputError for a rule that names a bidder or bid that is not there.

    `terms` are those that bidders have stated. With `scored_later`, bids may lack the auctioneer's values.

    The bids passed the limits of their day, and must be solved under any later ones.
    """
    lots = [lot["id"] for lot in catalogue["items"]]
    listed = [bidder["id"] for bidder in catalogue["bidders"]]
    in_rules = [name for rule in catalogue["rules"] for name in rule.get("bidders", ())]
    bids, merged = _with_one_spelling(bids, lots, listed + in_rules)

    bidders = _with_stated_terms(
        catalogue["bidders"], terms, {bid["bidder"] for bid in bids} if terms else set()
    )
    listed = [bidder["id"] for bidder in bidders]

    document: dict[str, Any] = catalogue | setup.model_dump(include=_KIND)
    document |= {"bidders": bidders, "bids": bids, "options": setup.options.given()}
    document["currency"] = code_of(setup.stated_currency)
    if not setup.items_declared:
        document["items"] = [
            *catalogue["items"],
            *_others((item for bid in bids for item in bid["items"]), lots),
        ]
    if listed and not {bid["bidder"] for bid in bids}.issuperset(listed):
        # Anyone may have bid, so a name that resembles that of a listed bidder is no misspelling of it.
        unlisted = _others((bid["bidder"] or bid["id"] for bid in bids), listed)
        document["bidders"] = [*bidders, *unlisted]
    builder = builder_from_document(document, NO_LIMITS)
    builder.more_bids_to_come, builder.scored_later = not checks_rules, scored_later
    auction = Auction.from_builder(builder)
    auction.names_accepted = True
    if merged:
        pairs = in_a_list(
            [f"{quoted(name)} as {quoted(first)}" for name, first in merged.items()], _MAX_NAMED
        )
        message = f"Some names were spelt in two ways, and were taken to mean the same: {pairs}."
        auction.warnings.append(Notice(code="merged_names", message=message))
    return auction


def _with_stated_terms(
    listed: list[Entry], terms: Mapping[str, Entry], bidding: set[str | None]
) -> list[Entry]:
    """What a bidder states replaces what the auctioneer entered for it under the same key."""
    bidders = {bidder["id"]: bidder for bidder in listed}
    spellings = Spellings(sorted(filter(None, bidding)))
    for name, stated in sorted(terms.items()):
        # Its bids may have been merged under another spelling.
        if owner := name if name in bidding else spellings.lookalike(name):
            bidders[owner] = bidders.get(owner, {"id": owner}) | stated
    return list(bidders.values())


def _others(names: Iterable[str], known: list[str]) -> list[str]:
    """Each once, in order."""
    excluded = set(known)
    return [name for name in dict.fromkeys(names) if name not in excluded]


def _with_one_spelling(
    bids: list[Entry], lots: list[str], bidders: list[str]
) -> tuple[list[Entry], dict[str, str]]:
    """A bidder cannot be asked about a rival's spelling, so names that look alike are merged here."""
    of_lots = _first_spellings(lots, (item for bid in bids for item in bid["items"]))
    of_bidders = _first_spellings(bidders, filter(None, (bid["bidder"] for bid in bids)))
    if not (of_lots or of_bidders):
        return bids, {}
    for bid in bids:
        # A bid on both shows that they are two.
        if len({of_lots.get(name, name) for name in bid["items"]}) < len(bid["items"]):
            of_lots = {name: first for name, first in of_lots.items() if name not in bid["items"]}

    def respelt(bid: Entry) -> Entry:
        items = [of_lots.get(name, name) for name in bid["items"]]
        bundle = (
            dict(zip(items, bid["items"].values(), strict=True)) if isinstance(bid["items"], dict) else items
        )
        return bid | {"items": bundle, "bidder": of_bidders.get(bid["bidder"], bid["bidder"])}

    return list(map(respelt, bids)), of_lots | of_bidders


def _first_spellings(listed: list[str], used: Iterable[str]) -> dict[str, str]:
    """For each name that is not listed, and looks like a listed or earlier one: that one."""
    unlisted = _others(used, listed)
    if not unlisted:
        return {}
    firsts = {name_key(name): name for name in reversed(listed)}
    spellings = {name: firsts.setdefault(name_key(name), name) for name in unlisted}
    return {
        name: first for name, first in spellings.items() if name != first and not are_letters(name, first)
    }
