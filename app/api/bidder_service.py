"""Answering an invited bidder. Every reply is built here from what it may see, never cut from a key's."""

from typing import Annotated

from fastapi import Depends, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller
from app.api.context import AppContext, Context
from app.api.idempotency import Retryable
from app.api.query import Page
from app.api.routes.auction_dependencies import VisibleAuction, when_free
from app.api.uploads import receive_upload
from app.jobs.submissions import Upload
from app.tenders.invited import (
    OwnDelivery,
    prepare_own_bids,
    public_lots_json,
    taken_ids,
    takes_only_its_lots,
)
from bidpack.formats import ReadOptions
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import BidderOutcome, BidderView, CheckedBids, OwnAward, SubmittedBids
from worker.store.auction_scripts import AuctionClosedError
from worker.store.auctions import Auctions, BatchRefusedError
from worker.store.awards import outcome_of
from worker.store.batches import bids_in
from worker.store.documents import with_member
from worker.store.invitations import Invitee
from worker.store.own_bids import Allowance, OwnBids, Replace

# Replaced bids stay for the log, so a bidder may send only this many of its largest uploads in all.
_UPLOADS_IN_ALL = 8
_SHOWN = {"id", "status", "name", "direction", "cover", "language", "sealed"}
_TIMES = {"closes_at", "closed_at", "awarded_at"}


class BidderService:
    def __init__(self, context: Context, invitee: Invitee, auction: OpenAuction) -> None:
        self.name = invitee.bidder
        self.bids = OwnBids(context.redis, invitee, auction)
        self._context, self._auction, settings = context, auction, context.settings
        self._auctions = Auctions(context.redis, invitee.tenant)
        self._max_upload = min(settings.max_bidder_bytes, settings.max_body_bytes)
        self._allowance = Allowance(
            bids=min(settings.max_bidder_bids, settings.max_bids),
            bytes=_UPLOADS_IN_ALL * settings.max_bidder_bytes,
            quota=int(settings.max_tenant_bytes),
        )

    async def view(self) -> Response:
        catalogue = await run_in_threadpool(self._auctions.catalogue_json, self._auction)
        lots = await self._context.readers.run(len(catalogue), public_lots_json, self._auction, catalogue)
        view = BidderView(
            **self._auction.model_dump(include=_SHOWN | _TIMES),
            currency=self._auction.stated_currency,
            items_declared=takes_only_its_lots(self._auction, has_lots=lots != b"[]"),
            bidder=self.name,
            receipt=await run_in_threadpool(self.bids.latest_receipt),
            now=await run_in_threadpool(self.bids.now),
            items=[],
        )
        return _json(with_member(to_json(view, exclude={"items"}), "items", lots))

    def page(self, page: Page) -> Response:
        bids, cursor = self.bids.page(*page)
        return _json(to_json({"bids": bids, "next_cursor": None if cursor is None else str(cursor)}))

    async def check(self, request: Request, options: ReadOptions) -> Response:
        delivery = await self._read(await receive_upload(request, self._max_upload), options)
        bids = bids_in(delivery.batch.part)
        return _json(to_json(CheckedBids(reading=delivery.reading, warnings=delivery.warnings, bids=bids)))

    async def add(
        self, request: Request, options: ReadOptions, replace: Replace | None, retryable: Retryable
    ) -> Response:
        upload = await receive_upload(request, self._max_upload)
        if self._auction.status == "closed" and retryable.key is None:
            raise AuctionClosedError
        delivery, idempotency = await self._read(upload, options), await retryable.identify(*upload)
        try:
            ids, receipt = await when_free(
                self.bids.add, delivery.batch, replace, self._allowance, idempotency
            )
        except BatchRefusedError as refusal:
            raise taken_ids(delivery, refusal.taken_ids) from None
        submitted = SubmittedBids(
            added=len(ids), ids=ids, receipt=receipt, reading=delivery.reading, warnings=delivery.warnings
        )
        return _json(to_json(submitted), 201)

    def award(self) -> OwnAward:
        awarded_at, outcome = outcome_of(self._context.redis, self._auction, self.name)
        shown = dict(self.bids.shown_ids())
        # A bid without a bidder is its own, and its id could be this bidder's name.
        if any(won.bid not in shown for won in outcome.winners):
            outcome = BidderOutcome()
        winners = [won.model_copy(update={"bid": shown[won.bid]}) for won in outcome.winners]
        return OwnAward(**dict(outcome) | {"winners": winners}, bidder=self.name, awarded_at=awarded_at)

    async def _read(self, upload: Upload, options: ReadOptions) -> OwnDelivery:
        catalogue = await run_in_threadpool(self._auctions.catalogue_json, self._auction)
        return await self._context.readers.run(
            upload.weight and upload.weight + len(catalogue),
            prepare_own_bids,
            upload,
            options,
            self._auction,
            catalogue,
            self.name,
            self._allowance,
        )


def _json(body: bytes, status: int = 200) -> Response:
    return Response(body, status, media_type="application/json")


async def _bidder(context: AppContext, caller: AnyCaller, auction: VisibleAuction) -> BidderService | None:
    return caller.invitee and BidderService(context, caller.invitee, auction)


MaybeBidder = Annotated[BidderService | None, Depends(_bidder)]
"""None for an API key."""
