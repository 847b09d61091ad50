"""The terms that a bidder states for itself: on their own, beside its bids, or on its bid sheet."""

from collections.abc import Iterator

from bidpack.formats.json import load_json
from bidpack.model.auction import Auction
from bidpack.model.bidder import Bidder, read_bidder
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.fields import FieldChecker, pointer_token
from bidpack.model.json_form import pointer
from bidpack.model.limits import Limits
from bidpack.model.money import ZERO
from bidpack.protocol.auctions import AuctionSetup
from bidpack.protocol.terms import NewTerms
from worker.store.bidder_terms import Statement, Terms

ONE_RATE = "this auction pays all winners of a lot the same rate"

_KEYS = tuple(NewTerms.model_fields)


def prepare_terms(limits: Limits, body: bytes, setup: AuctionSetup, bidder: str) -> Statement:
    return Statement.of(bidder, read_terms(limits, load_json(body, limits), setup, ""))


def read_terms(limits: Limits, document: object, setup: AuctionSetup, place: str) -> Terms:
    """`place` is the document's JSON pointer. Raises InputError."""
    if not isinstance(document, dict):
        raise InputError(
            [Problem(place, 'terms must be an object such as {"capacity": 400}, or {} for none')]
        )
    fields = FieldChecker(pointer, limits)
    for key in document:
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or f"; a bidder states its {', '.join(_KEYS)}"
            fields.fault_at(
                place, pointer_token(key), f"{quoted(key)} is not among a bidder's own terms{hint}"
            )
    bidder = read_bidder(fields, place, {"id": "you"} | {key: document.get(key) for key in _KEYS})
    assert bidder
    terms = _stated_by(bidder)
    for key in ("discounts", "fixed_charge"):
        if key in terms and setup.direction == "sell":
            fields.fault_at(place, key, "this is for suppliers, and the auction is a sale; leave it out")
    for fault in unpriceable_terms(setup, terms):
        fields.fault(place + fault.location, fault.message)
    fields.raise_faults()
    return terms


def take_sheet_terms(auction: Auction) -> tuple[Auction, list[Statement]]:
    """An upload without what a bid sheet says beside its bids, and the terms that it states."""
    if not (auction.reading and auction.reading.is_bid_sheet):
        return auction, []
    statements = [
        Statement.of(bidder.id, terms) for bidder in auction.bidders if (terms := _stated_by(bidder))
    ]
    rest = (bidder._replace(capacity=None, discounts=(), fixed_charge=ZERO) for bidder in auction.bidders)
    return auction.varied(bidders=tuple(rest), criteria=()), statements


def unpriceable_terms(setup: AuctionSetup, terms: Terms) -> Iterator[Problem]:
    for key in ("discounts", "fixed_charge"):
        if key in terms and setup.options.payments == "uniform":
            yield Problem(f"/{key}", f"{ONE_RATE}, so it takes no discount or charge; put it into your rates")


def _stated_by(bidder: Bidder) -> Terms:
    return {key: value for key, value in bidder.to_dict().items() if key in _KEYS}
