"""The client's calls on auctions that collect bids over time."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel

from bidpack.client.events import auction_events
from bidpack.client.models import Invitation, Job, OpenAuction
from bidpack.client.transport import Transport, parse, segment
from bidpack.client.uploads import Bids, Upload, bid_parts, changes_body, to_json, upload_parts
from bidpack.formats.source import Source
from bidpack.model.changes import as_in_json
from bidpack.protocol.auctions import AddedBids, StandingBid
from bidpack.protocol.bidders import Award
from bidpack.protocol.bidding import AuctionEvent, Board, RoundList
from bidpack.protocol.terms import BidderTerms, TermsList


class _Invitations(BaseModel):
    invitations: list[Invitation]


class OpenAuctions:
    """`client.auctions`. Each call takes an auction or its id."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def create(
        self,
        auction: Upload | None = None,
        *,
        reserves: Source | None = None,
        items: Source | None = None,
        rules: Source | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> OpenAuction:
        """Open an auction, with or without bids. `options` include `closes_at`, `sealed` and `bidding`."""
        parts = upload_parts(
            {} if auction is None else auction, options, reserves=reserves, items=items, rules=rules
        )
        return parse(self._transport.once("POST", "/v1/auctions", idempotency_key, **parts), OpenAuction)

    def get(self, auction: OpenAuction | str) -> OpenAuction:
        return parse(self._transport.send("GET", _path(auction)), OpenAuction)

    def amend(
        self,
        auction: OpenAuction | str,
        *,
        closes_at: datetime | str | None = None,
        items: Iterable[str | Mapping[str, Any]] = (),
        remove_items: Iterable[str] = (),
        note: str | None = None,
        idempotency_key: str | None = None,
    ) -> OpenAuction:
        """Move the deadline later, add or change `items`, remove lots, or send the bidders a note."""
        lots = {
            key: as_in_json(key, value) for key, value in (("items", items), ("remove_items", remove_items))
        }
        body = to_json({"closes_at": closes_at, "note": note, **lots})
        return parse(
            self._transport.once("PATCH", _path(auction), idempotency_key, content=body), OpenAuction
        )

    def add_bids(
        self,
        auction: OpenAuction | str,
        bids: Bids,
        *,
        idempotency_key: str | None = None,
        **read_options: Any,
    ) -> AddedBids:
        """Add a list of bids, or those in some files: all of them or none."""
        parts = bid_parts(bids, read_options)
        return parse(
            self._transport.once("POST", _path(auction, "/bids"), idempotency_key, **parts), AddedBids
        )

    def bids(self, auction: OpenAuction | str) -> Iterator[StandingBid]:
        """The bids that are not withdrawn, oldest first."""
        return self._transport.pages(_path(auction, "/bids"), "bids", StandingBid)

    def bid(self, auction: OpenAuction | str, bid_id: str) -> StandingBid:
        return parse(self._transport.send("GET", _path(auction, f"/bids/{segment(bid_id)}")), StandingBid)

    def terms(self, auction: OpenAuction | str) -> list[BidderTerms]:
        """The terms that bidders have stated for themselves."""
        return parse(self._transport.send("GET", _path(auction, "/terms")), TermsList).bidders

    def withdraw(
        self, auction: OpenAuction | str, bid_id: str, *, idempotency_key: str | None = None
    ) -> None:
        self._transport.once("DELETE", _path(auction, f"/bids/{segment(bid_id)}"), idempotency_key)

    def close(self, auction: OpenAuction | str) -> OpenAuction:
        """End the bidding, or the round."""
        return parse(self._transport.send("POST", _path(auction, "/close")), OpenAuction)

    def delete(self, auction: OpenAuction | str) -> None:
        """Remove an auction with its bids. Its jobs stay."""
        self._transport.send("DELETE", _path(auction))

    def submit(
        self,
        auction: OpenAuction | str,
        *,
        name: str | None = None,
        rules: Iterable[Mapping[str, Any]] | None = None,
        criteria: Iterable[Mapping[str, Any]] | None = None,
        bidder_values: Mapping[str, Mapping[str, Any]] | None = None,
        exclude_bidders: Iterable[str] = (),
        exclude_bids: Iterable[str] = (),
        require_bids: Iterable[str] = (),
        reprice_bids: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """Start a job on the bids that stand now, or on a scenario of them."""
        body = changes_body(
            name=name,
            rules=rules,
            criteria=criteria,
            bidder_values=bidder_values,
            reprice_bids=reprice_bids,
            exclude_bidders=exclude_bidders,
            exclude_bids=exclude_bids,
            require_bids=require_bids,
        )
        path = _path(auction, "/jobs")
        return parse(self._transport.once("POST", path, idempotency_key, content=body, params=options), Job)

    def invite(self, auction: OpenAuction | str, bidder: str) -> Invitation:
        """Only this reply has the `token` and the `url` to send to the bidder."""
        reply = self._transport.send("POST", _path(auction, "/invitations"), json={"bidder": bidder})
        return parse(reply, Invitation)

    def invitations(self, auction: OpenAuction | str) -> list[Invitation]:
        return parse(self._transport.send("GET", _path(auction, "/invitations")), _Invitations).invitations

    def revoke(self, auction: OpenAuction | str, invitation: Invitation | str) -> None:
        """The bids that came with it stand."""
        name = invitation.id if isinstance(invitation, Invitation) else invitation
        self._transport.send("DELETE", _path(auction, f"/invitations/{segment(name)}"))

    def bid_sheet(self, auction: OpenAuction | str) -> bytes:
        """A workbook of the lots, for bidders to fill in."""
        return self._transport.send("GET", _path(auction, "/bid-sheet")).content

    def open_round(
        self,
        auction: OpenAuction | str,
        job: Job | str,
        *,
        closes_at: datetime | str | None = None,
        bidders: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> OpenAuction:
        """Open the next round, with `job` as the provisional award. `bidders` is a shortlist."""
        job_id = job.id if isinstance(job, Job) else job
        shortlist = None if bidders is None else as_in_json("bidders", bidders)
        body = to_json({"job_id": job_id, "closes_at": closes_at, "bidders": shortlist})
        reply = self._transport.once("POST", _path(auction, "/rounds"), idempotency_key, content=body)
        return parse(reply, OpenAuction)

    def rounds(self, auction: OpenAuction | str) -> RoundList:
        """The cost and winners of each earlier round, and how far the bidders' feedback has got."""
        return parse(self._transport.send("GET", _path(auction, "/rounds")), RoundList)

    def board(self, auction: OpenAuction | str, *, names: bool = False) -> Board:
        """The leading bids of a live auction."""
        return parse(self._transport.send("GET", _path(auction, "/board"), params={"names": names}), Board)

    def events(self, auction: OpenAuction | str, *, names: bool = False) -> Iterator[AuctionEvent]:
        """A live auction with its board, now and at each change until the close."""
        return auction_events(self._transport, _path(auction, "/events"), names=names)

    def publish(self, auction: OpenAuction | str, job: Job | str) -> Award:
        """Make a job the closed auction's award, so that each invited bidder sees its own part."""
        body = {"job_id": job.id if isinstance(job, Job) else job}
        return parse(self._transport.send("POST", _path(auction, "/award"), json=body), Award)

    def award(self, auction: OpenAuction | str) -> Award:
        """Which job is published. A ServiceError with the code `no_award` until one is."""
        return parse(self._transport.send("GET", _path(auction, "/award")), Award)

    def log(self, auction: OpenAuction | str, format: Literal["csv", "json"] = "csv") -> bytes:
        """A closed auction's log, as the content of a file."""
        return self._transport.send("GET", _path(auction, "/log"), params={"format": format}).content

    def archive(self, auction: OpenAuction | str) -> bytes:
        """The whole of a closed auction as a zip, for `bidpack.verify_archive`."""
        return self._transport.send("GET", _path(auction, "/archive")).content

    def jobs(self, auction: OpenAuction | str) -> Iterator[Job]:
        """The jobs made from an auction, newest first."""
        return self._transport.pages(_path(auction, "/jobs"), "jobs", Job)

    def all(self, status: Literal["open", "closed"] | None = None) -> Iterator[OpenAuction]:
        """The caller's auctions, newest first, without their items."""
        return self._transport.pages("/v1/auctions", "auctions", OpenAuction, status=status)


def _path(auction: OpenAuction | str, suffix: str = "") -> str:
    return f"/v1/auctions/{segment(auction.id if isinstance(auction, OpenAuction) else auction)}{suffix}"
