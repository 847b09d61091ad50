"""Holding what is sent to an open auction to the spellings that it has already."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from app.tenders.catalogue import Catalogue
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.limits import Limits
from bidpack.model.names import Spellings, clean_text
from bidpack.protocol.auctions import AuctionSetup


def lot_spellings(lots: Iterable[dict[str, Any]], others: Iterable[str] = ()) -> Spellings:
    return Spellings([*(lot["id"] for lot in lots), *others])


def bidder_spellings(catalogue: Catalogue, others: Iterable[str]) -> Spellings:
    """Those in the terms and rules come first, since those must find their bidders."""
    in_rules = (name for rule in catalogue["rules"] for name in rule.get("bidders", ()))
    return Spellings([*(bidder["id"] for bidder in catalogue["bidders"]), *in_rules, *others])


def name_to_invite(
    limits: Limits, name: str, setup: AuctionSetup, catalogue_json: bytes, others: list[str]
) -> str:
    """Raises InputError if it looks like the name of another bidder of the auction."""
    catalogue = json.loads(catalogue_json)
    spellings = bidder_spellings(catalogue, others)
    if not clean_text(name):
        raise InputError([Problem("/bidder", "the name must not be blank")])
    name = spellings.resolve(clean_text(name))
    if other := spellings.lookalike(name):
        raise InputError([Problem("/bidder", looks_like(name, other, "bidder"))])
    if setup.bidding == "live":
        _check_scored(name, catalogue)
    return name


def _check_scored(bidder: str, catalogue: Catalogue) -> None:
    """A live bid is ranked at once, so the auctioneer's values cannot come later."""
    values = {entry["id"]: entry.get("values") for entry in catalogue["bidders"]}.get(bidder) or {}
    for criterion in catalogue.get("criteria", ()):
        if "from" not in criterion and criterion["name"] not in values:
            cause = (
                f"{quoted(bidder)} has no value for {quoted(criterion['name'])}, which a live auction needs"
            )
            remedy = "open the auction with this bidder and its `values` under `bidders`"
            raise InputError([Problem("/bidder", f"{cause}; {remedy}")])


def looks_like(name: str, known: str, kind: str) -> str:
    remedy = "spell it that way if it is the same, or else give it a name that tells the two apart"
    return f"{quoted(name)} looks like the auction's {kind} {quoted(known)}; {remedy}"


def respelt(auction: Auction, lots: Spellings, bidders: Spellings) -> Auction:
    """An upload, with the auction's own spelling of each name that differs only in what cannot be seen."""
    named = {bid.bidder for bid in auction.bids} | {bidder.id for bidder in auction.bidders}
    if all(lots.resolve(item.id) == item.id for item in auction.items) and all(
        bidders.resolve(name) == name for name in named
    ):
        return auction

    def of_lots(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(lots.resolve, names))

    return auction.varied(
        items=tuple(item._replace(id=lots.resolve(item.id)) for item in auction.items),
        bidders=tuple(bidder._replace(id=bidders.resolve(bidder.id)) for bidder in auction.bidders),
        bids=tuple(
            bid._replace(items=of_lots(bid.items), bidder=bidders.resolve(bid.bidder)) for bid in auction.bids
        ),
        rules=tuple(
            rule._replace(items=of_lots(rule.items), bidders=tuple(map(bidders.resolve, rule.bidders)))
            for rule in auction.rules
        ),
    )


def misspellings(auction: Auction, lots: Spellings, bidders: Spellings) -> Iterator[tuple[int, str, str]]:
    """After `respelt`: the position, the field and the fault of each bid with a name that is in doubt."""
    of_lots = {item.id: other for item in auction.items if (other := lots.lookalike(item.id))}
    named = {bid.bidder for bid in auction.bids if bid.bidder != bid.id}
    of_bidders = {name: other for name in named if (other := bidders.lookalike(name))}
    has_merged_lots = len({item.id for item in auction.items}) < len(auction.items)
    if not (of_lots or of_bidders or has_merged_lots):
        return
    for position, bid in enumerate(auction.bids):
        if len(set(bid.items)) < len(bid.items):
            yield position, "items", "the bid has one lot under two spellings; give it once"
        for name in filter(of_lots.__contains__, bid.items):
            yield position, "items", looks_like(name, of_lots[name], "lot")
        if bid.bidder in of_bidders:
            yield position, "bidder", looks_like(bid.bidder, of_bidders[bid.bidder], "bidder")


def check_lots_differ(names: Iterable[str]) -> None:
    """A bid sheet could not tell two such lots apart."""
    seen: dict[str, str] = {}
    for name in names:
        if not clean_text(name):
            raise InputError([Problem("/items", f"the name {quoted(name)} is blank; give that lot a name")])
        if (other := seen.setdefault(clean_text(name), name)) != name:
            cause = f"{quoted(other)} and {quoted(name)} differ only in what cannot be seen"
            raise InputError([Problem("/items", f"{cause}; list that lot once, or rename one of them")])
