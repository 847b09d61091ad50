"""An open auction's catalogue: its lots, criteria, bidders' terms and rules. Only the lots can change."""

import json
from collections.abc import Iterator
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.bid import TEXT_KEYS, Item
from bidpack.model.errors import Problem, quoted
from bidpack.model.fitting import OpenTerms
from bidpack.model.json_form import builder_from_document, item_to_dict
from bidpack.model.limits import NO_LIMITS
from bidpack.model.money import format_amount
from bidpack.model.names import clean_text
from bidpack.protocol.auctions import AuctionSetup

Catalogue = dict[str, list[dict[str, Any]]]
"""`items`, `bidders`, `rules` and any `criteria` in their JSON form."""

_NOUNS = {"items": "item", "bidders": "bidder", "rules": "rule", "criteria": "criterion"}


def catalogue_of(auction: Auction, *, items_declared: bool) -> Catalogue:
    """Unless items are declared, one of which nothing is said lasts only as long as the bids on it."""
    wanted = {item for bid in auction.bids for item in bid.items}
    wanted.difference_update(*(rule.items for rule in auction.rules))
    entries = ((item, item_to_dict(item, auction.direction)) for item in auction.items)
    items = [
        entry | {"reserve": _reserve(item)}
        for item, entry in entries
        if items_declared or len(entry) > 1 or item.id not in wanted
    ]
    return stated_terms(auction) | {"items": items}


def stated_terms(auction: Auction) -> Catalogue:
    """What an upload says beside its bids, without the defaults."""
    items = (item_to_dict(item, auction.direction) for item in auction.items)
    stated = {
        "items": [entry for entry in items if len(entry) > 1],
        "bidders": [bidder.to_dict() for bidder in auction.bidders],
        "rules": [rule.to_dict() for rule in auction.rules],
    }
    if auction.criteria:
        stated["criteria"] = [criterion.to_dict() for criterion in auction.criteria]
    return stated


def changed_terms(stated: Catalogue, fixed: Catalogue) -> Iterator[Problem]:
    """A later upload may repeat the auction's terms. Any other would be lost, so it is a fault."""
    for part, noun in _NOUNS.items():
        key = "name" if part in ("rules", "criteria") else "id"
        known = {entry[key]: entry for entry in fixed.get(part, ())}
        for entry in stated.get(part, ()):
            subject, original = f"{noun} {quoted(entry[key])}", known.get(entry[key], {key: entry[key]})
            if part == "rules" and entry != original:
                remedy = "rules were fixed when the auction was created, but a job can be given its own"
                yield Problem(f"/{part}", f"the auction has no such {subject}; {remedy}")
                continue
            for field, value in entry.items():
                if field not in TEXT_KEYS and _comparable(original.get(field)) != _comparable(value):
                    cause = f"{subject} has {_term(field, original.get(field))}, not {_shown(value)}"
                    remedy = "an upload of bids cannot change that, so leave it out of the file"
                    if part == "items":
                        remedy += ", or amend the auction first"
                    yield Problem(f"/{part}", f"{cause}; {remedy}")


def lots_file(lots: list[dict[str, Any]]) -> bytes:
    """As a reader's `items` file, with their names as a spreadsheet's cells would give them."""
    sized = {
        clean_text(lot["id"]): {"quantity": lot.get("quantity", 1), "step": lot.get("step")} for lot in lots
    }
    return json.dumps([{"id": name} | size for name, size in sized.items() if name]).encode()


def open_terms(setup: AuctionSetup, fixed: Auction) -> OpenTerms:
    """What an upload is read against. `fixed` is from `without_bids`."""
    return OpenTerms(fixed.items, fixed.criteria, fixed.bidders, takes_other_items=not setup.items_declared)


def without_bids(setup: AuctionSetup, catalogue: Catalogue) -> Auction:
    builder = builder_from_document({**catalogue, "direction": setup.direction, "bids": []}, NO_LIMITS)
    builder.more_bids_to_come = True
    return Auction.from_builder(builder)


def _reserve(item: Item) -> str | None:
    return None if item.required else format_amount(item.reserve)


def _comparable(value: object) -> object:
    """Tags have no order."""
    return sorted(map(str, value)) if isinstance(value, list) else value


def _term(field: str, value: object) -> str:
    if value is None:
        return "the quantity 1" if field == "quantity" else f"no {field}"
    return f"the {field} {_shown(value)}"


def _shown(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)[:200] if isinstance(value, list | dict) else str(value)
