"""Answering an invited bidder. Every reply is built here from what it may see, never cut from a key's."""

import json
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller
from app.api.bidding.binding import BindingCheck
from app.api.context import AppContext, Context
from app.api.idempotency import Retryable
from app.api.intake.change_request import ChangeRequest
from app.api.problems import ApiError
from app.api.query import Page
from app.api.routes.auction_dependencies import VisibleAuction, when_free
from app.api.uploads import receive_upload
from app.jobs.submissions import Upload
from app.tenders.binding import Offer
from app.tenders.invited import OwnDelivery, prepare_own_bids, taken_ids
from app.tenders.own_terms import prepare_terms
from app.tenders.own_total import own_total
from app.tenders.public import bidder_view
from app.tenders.quotes import bid_to_quote
from bidpack.formats import ReadOptions
from bidpack.protocol.amendments import Amendment
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import BidderOutcome, CheckedBids, OwnAward, OwnTerms, SubmittedBids
from bidpack.protocol.terms import StatedTerms
from worker.store.amendments import amendments_of
from worker.store.arrivals import Turn
from worker.store.auction_records import Seen
from worker.store.auctions import Auctions, BatchRefusedError
from worker.store.awards import outcome_of
from worker.store.batches import BidEntry, bids_in
from worker.store.bidder_terms import Terms
from worker.store.invitations import Invitee
from worker.store.jobs import Idempotency
from worker.store.own_bids import Allowance, OwnBids, Replace

# Replaced bids stay for the log, so a bidder may send only this many of its largest uploads in all.
_UPLOADS_IN_ALL = 8


class BidderService:
    def __init__(self, context: Context, invitee: Invitee, auction: OpenAuction) -> None:
        self.name = invitee.bidder
        self.bids = OwnBids(context.redis, invitee, auction)
        self._context, self._auction, self._invitee, settings = context, auction, invitee, context.settings
        self._auctions = Auctions(context.redis, invitee.tenant)
        self._max_upload = min(settings.max_bidder_bytes, settings.max_body_bytes)
        self._allowance = Allowance(
            bids=min(settings.max_bidder_bids, settings.max_bids),
            bytes=_UPLOADS_IN_ALL * settings.max_bidder_bytes,
            quota=int(settings.max_tenant_bytes),
        )

    async def view(self, auction: OpenAuction) -> Response:
        """`auction` may be more recent than the one that the request began with."""

        def stored() -> tuple[bytes, list[Amendment], dict[str, object]]:
            own: dict[str, object] = {
                "bidder": self.name,
                "receipt": self.bids.latest_receipt(),
                "refusals": self.bids.refusals(),
                "withdrawn_bids": self.bids.misfits(),
                "terms": self.bids.terms(),
                "now": self.bids.now(),
            }
            return self._auctions.catalogue_json(auction), amendments_of(self._context.redis, auction), own

        return _json(await self._context.readers.run(bidder_view, auction, *await run_in_threadpool(stored)))

    def page(self, page: Page) -> Response:
        bids, cursor = self.bids.page(*page)
        return _json(to_json({"bids": bids, "next_cursor": None if cursor is None else str(cursor)}))

    async def check(self, request: Request, options: ReadOptions, replace: Replace | None) -> Response:
        delivery = await self._read(await receive_upload(request, self._max_upload), options)
        bids, stated = bids_in(delivery.batch.part), delivery.batch.stated
        terms = json.loads(stated.terms) if stated else None
        await self._check_binding(_offer(delivery, replace), Idempotency())

        def as_they_would_stand() -> tuple[bytes, str, list[dict[str, Any]], Terms]:
            replaces = delivery.batch.replaces(replace)
            kept = [bid for _, bid in self.bids.standing() if not replaces(bid["id"])]
            standing = self.bids.terms().model_dump(mode="json", include=set(StatedTerms.model_fields))
            catalogue = self._auctions.catalogue_json(self._auction)
            return catalogue, self.name, kept + bids, standing if terms is None else terms

        total = await self._context.readers.run(
            own_total, self._auction, *await run_in_threadpool(as_they_would_stand)
        )
        checked = CheckedBids(
            reading=delivery.reading, warnings=delivery.warnings, bids=bids, terms=terms, total=total
        )
        return _json(to_json(checked))

    async def state_terms(self, request: Request, change: ChangeRequest, retryable: Retryable) -> OwnTerms:
        upload = await receive_upload(request, self._max_upload)

        async def read_and_store(turn: Turn | None) -> OwnTerms:
            await self._enter_round(turn)
            stated = await self._context.readers.run(prepare_terms, upload.file, self._auction, self.name)
            idempotency = await retryable.identify(*upload)
            if turn:
                await self._check_binding(Offer([], stated=stated), idempotency)
            return await run_in_threadpool(self.bids.state_terms, stated, self._allowance, idempotency, turn)

        return await change.in_turn(read_and_store, upload.file)

    async def add(
        self,
        request: Request,
        change: ChangeRequest,
        options: ReadOptions,
        replace: Replace | None,
        retryable: Retryable,
    ) -> Response:
        upload = await receive_upload(request, self._max_upload)

        async def read_and_store(turn: Turn | None) -> Response:
            await self._enter_round(turn)
            delivery, idempotency = await self._read(upload, options), await retryable.identify(*upload)
            seen = None
            if turn and self._auction.binds:
                seen = await self._check_binding(_offer(delivery, replace), idempotency)
            try:
                ids, receipt = await when_free(
                    self.bids.add, delivery.batch, replace, self._allowance, idempotency, turn, seen
                )
            except BatchRefusedError as refusal:
                raise taken_ids(delivery, refusal.taken_ids) from None
            submitted = SubmittedBids(
                added=len(ids), ids=ids, receipt=receipt, reading=delivery.reading, warnings=delivery.warnings
            )
            return _json(to_json(submitted), 201)

        return await change.in_turn(read_and_store, upload.file)

    async def bid_to_quote(self, request: Request) -> BidEntry:
        upload = await receive_upload(request, self._max_upload)
        catalogue = await run_in_threadpool(self._auctions.catalogue_json, self._auction)
        return await self._context.readers.run(
            bid_to_quote, upload.file, self._auction, catalogue, self.name, self._allowance
        )

    def award(self) -> OwnAward:
        awarded_at, outcome = outcome_of(self._context.redis, self._auction, self.name)
        shown = {name: bid["id"] for name, bid in self.bids.standing()}
        # A bid without a bidder is its own, and its id could be this bidder's name.
        if any(won.bid not in shown for won in outcome.winners):
            outcome = BidderOutcome()
        winners = [won.model_copy(update={"bid": shown[won.bid]}) for won in outcome.winners]
        return OwnAward(**dict(outcome) | {"winners": winners}, bidder=self.name, awarded_at=awarded_at)

    async def _enter_round(self, turn: Turn | None) -> None:
        """An upload may have begun in an earlier round than the one in which it ends."""
        if turn and turn.round != self._auction.round:
            self._auction = await run_in_threadpool(self._auctions.get, self._auction.id)
            self.bids = OwnBids(self._context.redis, self._invitee, self._auction)
        if turn and not self._auction.admits(self.name):
            detail = "This round is for a shortlist that you are not on. Your earlier bids still stand."
            raise ApiError(403, "not_shortlisted", detail)

    async def _check_binding(self, offer: Offer, idempotency: Idempotency) -> Seen | None:
        check = BindingCheck(self._context, self._auctions, self._auction)
        return await check.of_own_change(self.bids, offer, idempotency)

    async def _read(self, upload: Upload, options: ReadOptions) -> OwnDelivery:
        catalogue = await run_in_threadpool(self._auctions.catalogue_json, self._auction)
        return await self._context.readers.run(
            prepare_own_bids,
            upload,
            options,
            self._auction,
            catalogue,
            self.name,
            self._allowance,
        )


def _offer(delivery: OwnDelivery, replace: Replace | None) -> Offer:
    batch = delivery.batch
    return Offer(bids_in(batch.part), delivery.reading, batch.stated, batch, replace)


def _json(body: bytes, status: int = 200) -> Response:
    return Response(body, status, media_type="application/json")


async def _bidder(context: AppContext, caller: AnyCaller, auction: VisibleAuction) -> BidderService | None:
    return caller.invitee and BidderService(context, caller.invitee, auction)


MaybeBidder = Annotated[BidderService | None, Depends(_bidder)]
"""None for an API key."""
