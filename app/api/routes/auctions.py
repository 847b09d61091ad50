"""Creating, listing, closing, solving and deleting open auctions."""

from typing import Annotated, get_args

from fastapi import Query, Request, Response
from pydantic import WithJsonSchema
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.bidder_service import MaybeBidder
from app.api.context import AppContext, Context
from app.api.idempotency import Idempotent
from app.api.intake.change_request import ThisChange
from app.api.job_service import SUBMISSION_RESPONSES, MyJobs
from app.api.json_body import json_body
from app.api.problems import problems
from app.api.query import BiddingOptions, Paging, ReadingOptions, SolveOptions, Wait
from app.api.routes.auction_dependencies import (
    MOMENT_SECONDS,
    MyAuctions,
    TenantAuctions,
    ThisAuction,
    VisibleAuction,
    after_closing,
    capacity,
    unsealed,
    when_free,
)
from app.api.upload_schema import UPLOAD_PROBLEMS, upload_body
from app.api.uploads import receive_upload
from app.jobs.exports import MEDIA_TYPES
from app.jobs.scenarios import read_changes
from app.tenders.amendments import prepare_amendment, read_amendment
from app.tenders.opening import prepare_auction
from app.tenders.public import make_bid_sheet
from app.tenders.snapshots import prepare_snapshot_job
from bidpack.protocol.amendments import AmendedAuction, NewAmendment
from bidpack.protocol.auctions import (
    AuctionPage,
    AuctionStatus,
    CreatedAuction,
    OpenAuction,
    ReadReport,
)
from bidpack.protocol.bidders import BidderView
from bidpack.protocol.jobs import JobPage, NewAuctionJob
from worker.store.amendments import amend, amendments_of
from worker.store.arrivals import Turn
from worker.store.auction_scripts import AuctionClosedError
from worker.store.auctions import Auctions
from worker.store.documents import merged, unpack, with_member
from worker.store.jobs import earlier_answer

router = api_router("auctions")
shared_router = api_router("auctions", for_bidders=True)

_StatusFilter = Annotated[
    AuctionStatus | None,
    WithJsonSchema({"type": "string", "enum": list(get_args(AuctionStatus))}),
    Query(description="Only auctions with this status."),
]
_LOCATION = {"description": "The auction's URL.", "required": True, "schema": {"type": "string"}}
_CREATED = {"description": "The auction is on disk.", "headers": {"Location": _LOCATION}}
_WORKBOOK = {MEDIA_TYPES["xlsx"]: {"schema": {"type": "string", "format": "binary"}}}


@router.post(
    "/auctions",
    status_code=201,
    response_model=CreatedAuction,
    responses={201: _CREATED, **UPLOAD_PROBLEMS},
    openapi_extra=upload_body("NewAuction"),
)
async def create_auction(
    request: Request,
    context: AppContext,
    auctions: MyAuctions,
    jobs: MyJobs,
    retryable: Idempotent,
    options: SolveOptions,
    reading: ReadingOptions,
    bidding: BiddingOptions,
) -> Response:
    """Open an auction, with or without bids. Its deadline and lots can be amended; the rest is fixed."""
    settings = context.settings
    upload = await receive_upload(request, settings.max_body_bytes)
    setup, catalogue, delivery = await context.readers.run(
        prepare_auction, upload, reading, jobs.asked(options), bidding, settings.max_batch_size
    )
    idempotency = await retryable.identify(*upload)
    auction = await run_in_threadpool(
        auctions.create, setup, catalogue, delivery.batch, capacity(settings), idempotency
    )
    receipt = ReadReport(reading=delivery.reading, warnings=delivery.warnings)
    body = merged(to_json(auction), to_json(receipt))
    headers = {"Location": f"{request.scope.get('root_path', '')}/v1/auctions/{auction.id}"}
    return Response(merged(body, unpack(catalogue)), 201, headers, "application/json")


@router.get("/auctions")
def list_auctions(auctions: MyAuctions, page: Paging, status: _StatusFilter = None) -> AuctionPage:
    """The caller's auctions, newest first."""
    found, cursor = auctions.page(status, *page)
    return AuctionPage(auctions=found, next_cursor=None if cursor is None else str(cursor))


@shared_router.get(
    "/auctions/{auction_id}", response_model=AmendedAuction | BidderView, responses=problems(404)
)
async def get_auction(
    context: AppContext, auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder
) -> Response:
    """An auction's status, size, items, bidders' terms, rules and amendments.

    A bidder's token gets only the lots, the amendments, and what became of its own uploads.
    """
    auction = await after_closing(context, auctions, auction, MOMENT_SECONDS)
    if bidder:
        return await bidder.view(auction)
    return await run_in_threadpool(_in_full, context, auctions, auction)


def _in_full(context: Context, auctions: Auctions, auction: OpenAuction) -> Response:
    body = merged(to_json(auction), auctions.catalogue_json(auction))
    amendments = to_json(amendments_of(context.redis, auction))
    return Response(with_member(body, "amendments", amendments), media_type="application/json")


@router.patch(
    "/auctions/{auction_id}",
    response_model=AmendedAuction,
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewAmendment),
)
async def amend_auction(
    request: Request,
    change: ThisChange,
    context: AppContext,
    caller: AnyCaller,
    auctions: MyAuctions,
    auction: ThisAuction,
    retryable: Idempotent,
) -> Response:
    """While it is open: move the deadline later, add, change or remove lots, or send the bidders a note.

    A standing bid that no longer fits its lots is withdrawn, and its bidder is shown why.
    """
    settings, run = context.settings, context.readers.run
    upload = await receive_upload(request, settings.max_body_bytes)
    idempotency = await retryable.identify(*upload)

    async def read_and_store(turn: Turn | None) -> None:
        # A repeat would find nothing left to change.
        if await run_in_threadpool(earlier_answer, context.redis, idempotency):
            return await change.end_unchanged(None)
        if turn is None:
            raise AuctionClosedError
        new = await run(read_amendment, upload.file)
        snapshot = await run_in_threadpool(
            auctions.snapshot, auction, with_bids=bool(new.items or new.remove_items)
        )
        prepared = await run(prepare_amendment, new, snapshot, turn.amendments)
        quota = int(settings.max_tenant_bytes)
        await when_free(amend, context.redis, auction, prepared, caller.id, quota, idempotency, turn)

    await change.in_turn(read_and_store)
    return await run_in_threadpool(lambda: _in_full(context, auctions, auctions.get(auction.id)))


@shared_router.get(
    "/auctions/{auction_id}/bid-sheet",
    response_class=Response,
    responses={200: {"content": _WORKBOOK}, **problems(404)},
)
async def get_bid_sheet(
    context: AppContext, auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder
) -> Response:
    """A workbook of the lots, to fill in and post as bids. For a bidder's token, it names that bidder."""
    catalogue = await run_in_threadpool(auctions.catalogue_json, auction)
    name = bidder.name if bidder else ""
    sheet = await context.readers.run(make_bid_sheet, auction, catalogue, name)
    headers = {"Content-Disposition": f'attachment; filename="bid-sheet-{auction.id[:8]}.xlsx"'}
    return Response(sheet, headers=headers, media_type=MEDIA_TYPES["xlsx"])


@router.post("/auctions/{auction_id}/close", responses=problems(404))
async def close_auction(context: AppContext, auctions: MyAuctions, auction: ThisAuction) -> OpenAuction:
    """End the bidding, or the round. Uploads that have come by now count, and meanwhile it is `closing`.

    Closing a closed auction changes nothing.
    """
    return await after_closing(
        context, auctions, await run_in_threadpool(auctions.close, auction), MOMENT_SECONDS
    )


@router.delete("/auctions/{auction_id}", status_code=204, responses=problems(404))
def delete_auction(auctions: MyAuctions, auction: ThisAuction) -> None:
    """Remove an auction, open or closed, with its bids. Its jobs stay, each with its own copy of the bids."""
    auctions.delete(auction)


@router.post(
    "/auctions/{auction_id}/jobs",
    status_code=202,
    responses=SUBMISSION_RESPONSES | UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewAuctionJob, required=False),
)
async def create_auction_job(
    request: Request,
    context: AppContext,
    auctions: MyAuctions,
    auction: ThisAuction,
    jobs: MyJobs,
    retryable: Idempotent,
    options: SolveOptions,
    wait: Wait = 0,
    ignore_currency: Annotated[
        bool, Query(description="Solve although bidders' files have named different currencies.")
    ] = False,
) -> Response:
    """Solve the bids that stand at this moment, or a scenario of them. 409 while they are sealed.

    While the auction is `closing`, this waits for the uploads that came in time.
    """
    upload = await receive_upload(request, context.settings.max_body_bytes)
    idempotency = await retryable.identify(*upload)
    async with unsealed(context, auctions, auction):
        # A retry gets its job even if a bid that it leaves out has been withdrawn since.
        if job_id := await run_in_threadpool(earlier_answer, context.redis, idempotency):
            return await jobs.accepted(await run_in_threadpool(jobs.store.get, job_id), wait)
        changes = await context.readers.run(read_changes, upload.file)
        snapshot = await run_in_threadpool(auctions.snapshot, auction)
    submission = await context.readers.run(
        prepare_snapshot_job, snapshot, changes, jobs.asked(options), ignore_currency
    )
    job = await jobs.submit(submission, idempotency)
    del snapshot, submission  # The wait may be long, and they may be large.
    return await jobs.accepted(job, wait)


@router.get("/auctions/{auction_id}/jobs", responses=problems(404))
def list_auction_jobs(jobs: MyJobs, auction: ThisAuction, page: Paging) -> JobPage:
    """The jobs made from this auction, newest first."""
    found, cursor = jobs.store.page(None, *page, auction_id=auction.id)
    return JobPage(jobs=found, next_cursor=None if cursor is None else str(cursor))
