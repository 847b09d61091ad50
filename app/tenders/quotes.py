"""From a request for a quote to the bid that it asks about."""

from app.jobs.submissions import Upload
from app.tenders.batches import as_json
from app.tenders.invited import prepare_own_bids
from bidpack.formats import ReadOptions
from bidpack.formats.json import load_json
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.fields import pointer_token
from bidpack.model.limits import Limits
from bidpack.protocol.auctions import AuctionSetup
from bidpack.protocol.bidding import NewQuote
from worker.store.batches import BidEntry, bids_in
from worker.store.own_bids import Allowance

_KEYS = tuple(NewQuote.model_fields)


def bid_to_quote(
    limits: Limits, body: bytes, setup: AuctionSetup, catalogue_json: bytes, bidder: str, allowance: Allowance
) -> BidEntry:
    """It is read as a bid would be, so no quote is given for one that would be refused."""
    document = load_json(body, limits)
    if not isinstance(document, dict):
        raise InputError([Problem("", 'the body must be an object such as {"items": ["north", "south"]}')])
    for key in document:
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or f"; it may have {', '.join(_KEYS)}"
            raise InputError([Problem(f"/{pointer_token(key)}", f"a quote takes no {quoted(key)}{hint}")])
    upload = Upload(as_json({"bids": [document | {"price": "1"}]}))
    try:
        delivery = prepare_own_bids(limits, upload, ReadOptions(), setup, catalogue_json, bidder, allowance)
    except InputError as error:
        raise type(error)(Problem(at.removeprefix("/bids/0"), cause) for at, cause in error.errors) from None
    return bids_in(delivery.batch.part)[0]
