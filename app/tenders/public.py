"""What an invited bidder sees of an auction. It is built from what may be shown, never cut from more."""

import json
from typing import Any

from app.tenders.catalogue import Catalogue, without_bids
from bidpack.formats.export.bid_sheet import bid_sheet
from bidpack.model.limits import Limits
from bidpack.protocol.amendments import Amendment, AmendmentHeading
from bidpack.protocol.auctions import AnnouncedBidding, AuctionSetup, DescribedItem, ListedItem, OpenAuction
from bidpack.protocol.bidders import AskedCriterion, BidderView, Lot, PublicAmendment

_SHOWN = {"id", "status", "closing", "name", "direction", "cover", "language", "zero_prices", "sealed"}
_TIMES = {"closes_at", "closed_at", "awarded_at"}


def public_lots(setup: AuctionSetup, catalogue: Catalogue) -> list[dict[str, Any]]:
    """By what may be shown, so that a term that is added later stays hidden. Tags are for rules."""
    shown = [*DescribedItem.model_fields, *(["reserve"] if setup.direction == "sell" else [])]
    return [{"quantity": 1} | {key: item[key] for key in shown if key in item} for item in catalogue["items"]]


def public_catalogue(setup: AuctionSetup, catalogue: Catalogue) -> Catalogue:
    """The lots, and the criteria that bidders are asked for, without their weights."""
    asked = [
        {"name": one["name"], "from": "bidder"} for one in catalogue.get("criteria", ()) if "from" in one
    ]
    return {"items": public_lots(setup, catalogue), "criteria": asked, "bidders": [], "rules": []}


def takes_only_its_lots(setup: AuctionSetup, *, has_lots: bool) -> bool:
    """A lot that a supplier made up would have to be bought, at that supplier's price."""
    return setup.items_declared or (setup.direction == "buy" and has_lots)


def make_bid_sheet(limits: Limits, setup: AuctionSetup, catalogue_json: bytes, bidder: str) -> bytes:
    public = without_bids(setup, public_catalogue(setup, json.loads(catalogue_json)))
    criteria = [criterion.name for criterion in public.criteria]
    return bid_sheet(public.items, setup.direction, bidder, setup.stated_currency or "", criteria)


def bidder_view(
    limits: Limits,
    auction: OpenAuction,
    catalogue_json: bytes,
    amendments: list[Amendment],
    own: dict[str, Any],
) -> bytes:
    """As JSON. `own` has the keys that are about the bidder itself."""
    public = public_catalogue(auction, json.loads(catalogue_json))
    lots = public["items"]
    view = BidderView(
        **auction.model_dump(include={*_SHOWN, *_TIMES, *AnnouncedBidding.model_fields, "round"}),
        shortlisted=auction.admits(own["bidder"]),
        **own,
        currency=auction.stated_currency,
        items_declared=takes_only_its_lots(auction, has_lots=bool(lots)),
        amendments=[_public_amendment(auction, amendment) for amendment in amendments],
        criteria=[AskedCriterion(name=criterion["name"]) for criterion in public["criteria"]],
        items=[Lot(**lot) for lot in lots],
    )
    return view.model_dump_json().encode()


def _public_amendment(setup: AuctionSetup, amendment: Amendment) -> PublicAmendment:
    def public(items: list[ListedItem]) -> list[Lot]:
        return [Lot(**lot) for lot in public_lots(setup, {"items": [dict(item) for item in items]})]

    pairs = zip(public(amendment.before), public(amendment.changed), strict=True)
    visible = [(before, after) for before, after in pairs if before != after]
    return PublicAmendment(
        **amendment.model_dump(include=set(AmendmentHeading.model_fields)),
        added=public(amendment.added),
        changed=[after for _, after in visible],
        before=[before for before, _ in visible],
    )
