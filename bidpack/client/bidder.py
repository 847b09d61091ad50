"""The client of a bidder who has an invitation."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, Literal, Self

from bidpack.client.events import auction_events
from bidpack.client.transport import Transport, parse, segment
from bidpack.client.uploads import Bids, bid_parts, to_json
from bidpack.model.changes import as_in_json
from bidpack.model.errors import InputError, Problem
from bidpack.protocol.bidders import BidderView, CheckedBids, OwnAward, OwnBid, OwnTerms, SubmittedBids
from bidpack.protocol.bidding import AuctionEvent, Feedback, Quote

_LINK = re.compile(r"(.*)/bid#(bpi_([0-9a-f]{32})_\w+)")


class BidderClient:
    """Bids with the link of an invitation. Repeats requests, and raises, as `Client` does."""

    def __init__(self, link: str, *, timeout: float = 120, retry_seconds: float = 30) -> None:
        if not (match := _LINK.fullmatch(link.strip())):
            raise InputError([Problem("link", "give the invitation's whole link, with its part after '#'")])
        url, token, auction_id = match.groups()
        self._transport = Transport(url, token, timeout, retry_seconds)
        self._path = f"/v1/auctions/{auction_id}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.http.close()

    def auction(self) -> BidderView:
        """The lots, the deadline and the latest receipt."""
        return parse(self._transport.send("GET", self._path), BidderView)

    def bid_sheet(self) -> bytes:
        """A workbook of the lots, to fill in and give to `add_bids`."""
        return self._transport.send("GET", f"{self._path}/bid-sheet").content

    def validate(
        self, bids: Bids, *, replace: Literal["all", "same_id"] | None = None, **read_options: Any
    ) -> CheckedBids:
        """How `add_bids` would read these, and what this bidder's total would be. Nothing is stored."""
        parts = bid_parts(bids, read_options | {"replace": replace})
        return parse(self._transport.send("POST", f"{self._path}/validate", **parts), CheckedBids)

    def add_bids(
        self,
        bids: Bids,
        *,
        replace: Literal["all", "same_id"] | None = None,
        idempotency_key: str | None = None,
        **read_options: Any,
    ) -> SubmittedBids:
        """Add a list of bids, or those in a file, and in the same step withdraw those that they replace."""
        parts = bid_parts(bids, read_options | {"replace": replace})
        reply = self._transport.once("POST", f"{self._path}/bids", idempotency_key, **parts)
        return parse(reply, SubmittedBids)

    def bids(self) -> Iterator[OwnBid]:
        """This bidder's standing bids, oldest first."""
        return self._transport.pages(f"{self._path}/bids", "bids", OwnBid)

    def bid(self, bid_id: str) -> OwnBid:
        return parse(self._transport.send("GET", f"{self._path}/bids/{segment(bid_id)}"), OwnBid)

    def withdraw(self, bid_id: str, *, idempotency_key: str | None = None) -> None:
        self._transport.once("DELETE", f"{self._path}/bids/{segment(bid_id)}", idempotency_key)

    def set_terms(
        self,
        *,
        capacity: Decimal | int | str | None = None,
        discounts: Iterable[Mapping[str, Any]] = (),
        fixed_charge: Decimal | int | str | None = None,
        idempotency_key: str | None = None,
    ) -> OwnTerms:
        """State this bidder's own terms, in place of all that it stated before."""
        body = to_json({"capacity": capacity, "discounts": list(discounts), "fixed_charge": fixed_charge})
        return parse(
            self._transport.once("PUT", f"{self._path}/terms", idempotency_key, content=body), OwnTerms
        )

    def terms(self) -> OwnTerms:
        return parse(self._transport.send("GET", f"{self._path}/terms"), OwnTerms)

    def feedback(self, *, wait: float | None = None) -> Feedback:
        """What was announced of each bid. If it is not complete after `wait` seconds, it says so."""
        return parse(self._transport.send("GET", f"{self._path}/feedback", params={"wait": wait}), Feedback)

    def quote(self, items: Iterable[str] | Mapping[str, Any], **bid: Any) -> Quote:
        """Live: the price at which a new bid on `items` would lead. `bid` has any of its other keys."""
        bundle = dict(items) if isinstance(items, Mapping) else as_in_json("items", items)
        body = to_json({"items": bundle, **bid})
        return parse(self._transport.send("POST", f"{self._path}/quote", content=body), Quote)

    def events(self) -> Iterator[AuctionEvent]:
        """A live auction with this bidder's feedback, now and at each change until the close."""
        return auction_events(self._transport, f"{self._path}/events")

    def award(self) -> OwnAward:
        """What this bidder has won. A ServiceError with the code `no_award` until that is published."""
        return parse(self._transport.send("GET", f"{self._path}/award"), OwnAward)
