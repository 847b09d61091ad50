"""From a request to amend an auction, to its new lots and the bids that no longer fit them."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import to_json

from app.tenders.catalogue import Catalogue, catalogue_of, without_bids
from app.tenders.names import check_lots_differ, looks_like, lot_spellings
from bidpack.formats.json import load_json
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, Item
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.fitting import Fit, OpenTerms, StatedOnes
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import NO_LIMITS, Limits
from bidpack.model.quantity import as_quantity, default_step, steps_in
from bidpack.model.rule_reader import straddling_bid
from bidpack.protocol.amendments import NewAmendment
from bidpack.protocol.auctions import AuctionSetup, ListedItem
from worker.store.amendments import Misfits, PreparedAmendment
from worker.store.auction_records import Snapshot
from worker.store.documents import pack

MAX_AMENDMENTS = 200

_Lots = dict[str, dict[str, Any]]
"""In their JSON form, by id."""


class _LotChanges(NamedTuple):
    added: list[str]
    changed: list[str]
    removed: list[str]

    @classmethod
    def between(cls, before: _Lots, after: _Lots) -> "_LotChanges":
        return cls(
            added=[name for name in after if name not in before],
            changed=[name for name in after if name in before and after[name] != before[name]],
            removed=[name for name in before if name not in after],
        )


def read_amendment(limits: Limits, body: bytes) -> NewAmendment:
    try:
        return NewAmendment.model_validate(load_json(body, limits))
    except ValidationError as error:
        raise InputError(
            _body_fault(fault["loc"], fault["type"], fault["msg"]) for fault in error.errors()
        ) from None


def _body_fault(path: tuple[int | str, ...], kind: str, message: str) -> Problem:
    keys = NewAmendment.model_fields
    if not path:
        return Problem("", 'the body must be an object such as {"note": "Prices must include delivery."}')
    if kind == "extra_forbidden":
        hint = suggestion(str(path[0]), keys) or f"; an amendment may have {', '.join(keys)}"
        message = f"{quoted(path[0])} cannot be amended{hint}"
    elif path[0] == "closes_at":
        message = "must be a time to come, with its zone, such as 2027-01-29T12:00:00Z"
    return Problem("".join(f"/{quoted(step)[1:-1]}" for step in path[:2]), message)


def prepare_amendment(
    limits: Limits, new: NewAmendment, snapshot: Snapshot, earlier: int
) -> PreparedAmendment:
    """`earlier` is how many amendments the auction has had."""
    if earlier >= MAX_AMENDMENTS:
        raise TooLargeError([Problem("", f"the auction has had {MAX_AMENDMENTS} amendments, the limit")])
    setup, catalogue = snapshot.auction, json.loads(snapshot.catalogue)
    closes_at, note = _later_deadline(new.closes_at, setup.closes_at), (new.note or "").strip() or None
    before = _by_id(catalogue)
    amended = _amended(limits, new, setup, catalogue)
    catalogue |= {"items": catalogue_of(amended, items_declared=True)["items"]}
    after = _by_id(catalogue)
    lots = _LotChanges.between(before, after)
    if not (closes_at or note or any(lots)):
        raise InputError([Problem("", "this changes nothing; give a later closes_at, other lots, or a note")])

    misfits = _misfits(limits, snapshot, amended, before, lots) if any(lots) else []
    amendment = {
        "note": note,
        "closes_at": closes_at,
        "added": [ListedItem(**after[name]) for name in lots.added],
        "changed": [ListedItem(**after[name]) for name in lots.changed],
        "before": [ListedItem(**before[name]) for name in lots.changed],
        "removed": lots.removed,
        "withdrawn_bids": sum(len(group.positions) for group in misfits),
    }
    return PreparedAmendment(
        amendment=to_json(amendment),
        closes_at=closes_at,
        catalogue=pack(to_json(catalogue)) if any(lots) else None,
        added=lots.added,
        removed=lots.removed,
        misfits=misfits,
        revision=setup.revision,
    )


def _by_id(catalogue: Catalogue) -> _Lots:
    return {lot["id"]: lot for lot in catalogue["items"]}


def _later_deadline(asked: datetime | None, current: datetime | None) -> datetime | None:
    """None if it stays. The store keeps whole milliseconds."""
    if asked:
        asked = asked.astimezone(UTC).replace(microsecond=asked.microsecond // 1000 * 1000)
    if asked and current and asked < current:
        cause = f"bidders were given until {current.isoformat()}, and a deadline never moves earlier"
        raise InputError([Problem("/closes_at", f"{cause}; give a later time")])
    return None if asked == current else asked


def _amended(limits: Limits, new: NewAmendment, setup: AuctionSetup, catalogue: Catalogue) -> Auction:
    """The auction with its new lots, and without bids."""
    lots, spellings, faults = _by_id(catalogue), lot_spellings(catalogue["items"]), []
    # The auction's own reader checks each lot that is given.
    given = builder_from_document({"direction": setup.direction, "items": new.items, "bids": []}, limits)
    given.raise_faults()
    removed = [spellings.resolve(str(name)) for name in new.remove_items]
    for index, name in enumerate(removed):
        if name not in lots:
            faults.append(
                Problem(f"/remove_items/{index}", f"there is no lot {quoted(name)}{suggestion(name, lots)}")
            )
    lots = {name: lot for name, lot in lots.items() if name not in removed}
    staying = lot_spellings(lots.values())
    for index, (entry, name) in enumerate(zip(new.items, given.item_names, strict=True)):
        name = spellings.resolve(name)
        if name in removed:
            faults.append(
                Problem(f"/items/{index}", f"lot {quoted(name)} is both given and removed; choose one")
            )
        elif other := staying.lookalike(name):
            faults.append(Problem(f"/items/{index}", looks_like(name, other, "lot")))
        lots[name] = _changed_lot(lots.get(name, {}), entry if isinstance(entry, dict) else {}) | {"id": name}
    if removed and not lots:
        faults.append(Problem("/remove_items", "no lot would be left; add one too, or delete the auction"))
    if faults:
        raise InputError(faults)
    if len(lots) > limits.max_items:
        raise TooLargeError(
            [Problem("/items", f"there would be more than {limits.max_items} lots, the limit")]
        )
    check_lots_differ(name for name in lots if name in given.item_names)
    try:
        return without_bids(setup, catalogue | {"items": list(lots.values())})
    except InputError as error:
        remedy = "; the auction's rules cannot change, so keep the lots and tags that they name"
        raise InputError(
            Problem(at, f"afterwards {cause}{remedy}")
            if at.startswith("/rules")
            else Problem("/items", cause)
            for at, cause in error.errors
        ) from None


def _changed_lot(lot: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A lot keeps its step where the new quantity allows, so that its bids still fit."""
    if not lot or "step" in changes or changes.get("quantity") is None:
        return lot | changes
    before, after = (as_quantity(Decimal(str(one.get("quantity", 1)))) for one in (lot, changes))
    step = as_quantity(Decimal(lot["step"])) if "step" in lot else default_step(before)
    return lot | changes | {"step": step if steps_in(after, step) else None}


def _misfits(
    limits: Limits, snapshot: Snapshot, amended: Auction, before: _Lots, lots: _LotChanges
) -> list[Misfits]:
    entries, touched = json.loads(snapshot.bids), {name for names in lots for name in names}
    affected = [at for at, entry in enumerate(entries) if not touched.isdisjoint(entry["items"])]
    # The bids are not finished, which would hold them against lots and criteria.
    bids = builder_from_document({"bids": [entries[at] for at in affected]}, NO_LIMITS).bids
    items, fit = {item.id: item for item in amended.items}, Fit(OpenTerms(amended.items, (), ()), limits)
    groups = defaultdict(list)
    for at, bid in zip(affected, bids, strict=True):
        stated = StatedOnes("min_quantity" in entries[at], "max_quantity" in entries[at])
        if cause := next(_causes(fit.with_step(bid, stated), amended, items, before, fit), None):
            groups[entries[at]["bidder"], cause].append(snapshot.positions[at])
    return [Misfits(bidder, positions, cause) for (bidder, cause), positions in groups.items()]


def _causes(bid: Bid, amended: Auction, items: dict[str, Item], before: _Lots, fit: Fit) -> Iterator[str]:
    """Why a bid no longer fits. Its bidder reads this, so no rule is named."""
    for name, units in zip(bid.items, bid.units, strict=True):
        if name not in before:
            continue
        if name not in items:
            yield f"The lot {quoted(name)} was removed."
            continue
        least, had = units * bid.min_quantity, Decimal(before[name].get("quantity", 1))
        if amended.cover == "exact" and items[name].quantity < least <= had:
            yield f"The lot {quoted(name)} now has fewer units than this bid needs."
    if any(fit.quantity_misfits(bid)):
        yield "A lot is now divided in other steps, which the quantities of this bid do not fit."
    own_items = [items[name] for name in bid.items if name in items]
    if any(straddling_bid(rule, own_items, amended.bidders, [bid]) for rule in amended.rules):
        yield "The auction can no longer take one price for these lots together."
