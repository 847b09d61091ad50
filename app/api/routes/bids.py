"""Adding, listing and withdrawing the bids of an open auction."""

import asyncio
from collections.abc import Callable
from typing import Annotated, TypeVar

from fastapi import Path, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool
from starlette.convertors import PathConvertor, register_url_convertor

from app.api.access import api_router
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.offload.batches import check_against_catalogue, explain_refusal, prepare_bids
from app.api.problems import problems
from app.api.query import Paging, ReadingOptions
from app.api.routes.auction_dependencies import MyAuctions, ThisAuction, capacity
from app.api.schemas.open_auctions import AddedBids, BidPage, StandingBid
from app.api.schemas.upload import UPLOAD_PROBLEMS, upload_body
from app.api.uploads import receive_upload
from worker.store.auctions import AuctionBusyError, AuctionClosedError, BatchRefusedError
from worker.store.documents import with_member

router = api_router("auctions")

_Value = TypeVar("_Value")
_BUSY_SECONDS = 0.05


class _AnyText(PathConvertor):
    """A bid's id may hold slashes and line breaks."""

    regex = r"[\s\S]+"


register_url_convertor("any_text", _AnyText())

_BidId = Annotated[str, Path(description="The bid's `id`, percent-encoded.", examples=["a1"])]


@router.post(
    "/auctions/{auction_id}/bids",
    status_code=201,
    response_model=AddedBids,
    response_description="All the bids are on disk.",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=upload_body("NewBids"),
)
async def add_bids(
    request: Request,
    context: AppContext,
    auctions: MyAuctions,
    auction: ThisAuction,
    retryable: Idempotent,
    reading: ReadingOptions,
) -> Response:
    """Add bids, from JSON or a file: all of them or none. 409 once the auction is closed."""
    settings, run = context.settings, context.readers.run
    upload = await receive_upload(request, settings.max_body_bytes)
    if auction.status == "closed" and retryable.key is None:
        raise AuctionClosedError
    is_json = upload.file[:100].lstrip().startswith(b"{") and not upload.more_files
    lots = None if is_json else await run_in_threadpool(auctions.catalogue_json, auction)
    weight = upload.weight and upload.weight + len(lots or b"")
    delivery = await run(weight, prepare_bids, upload, reading, auction, lots, settings.max_batch_size)

    async def with_catalogue(work: Callable[..., _Value], *more: object) -> _Value:
        catalogue = await run_in_threadpool(auctions.catalogue_json, auction)
        return await run(len(catalogue) + delivery.batch.weight, work, delivery, auction, catalogue, *more)

    warnings = delivery.warnings
    if delivery.depends_on_catalogue(auction):
        warnings = await with_catalogue(check_against_catalogue)
    idempotency = await retryable.identify(*upload)
    while True:
        try:
            auction, ids = await run_in_threadpool(
                auctions.add, auction, delivery.batch, capacity(settings), idempotency
            )
            break
        except AuctionBusyError:
            await asyncio.sleep(_BUSY_SECONDS)
        except BatchRefusedError as refusal:
            raise await with_catalogue(explain_refusal, refusal) from None
    added = AddedBids(
        added=delivery.size,
        ids=[],
        counts=auction.counts,
        reading=delivery.reading,
        warnings=warnings,
    )
    body = with_member(to_json(added, exclude={"ids"}), "ids", ids)
    return Response(body, 201, media_type="application/json")


@router.get("/auctions/{auction_id}/bids", response_model=BidPage, responses=problems(404))
def list_bids(auctions: MyAuctions, auction: ThisAuction, page: Paging) -> Response:
    """The standing bids, oldest first. Bids that come or go between pages shift no others."""
    bids, cursor = auctions.bids_page(auction, *page)
    following = to_json(None if cursor is None else str(cursor))
    return Response(b'{"bids":%b,"next_cursor":%b}' % (bids, following), media_type="application/json")


@router.get(
    "/auctions/{auction_id}/bids/{bid_id:any_text}", response_model=StandingBid, responses=problems(404)
)
def get_bid(auctions: MyAuctions, auction: ThisAuction, bid_id: _BidId) -> Response:
    """One standing bid."""
    return Response(auctions.bid_json(auction, bid_id), media_type="application/json")


@router.delete("/auctions/{auction_id}/bids/{bid_id:any_text}", status_code=204, responses=problems(404, 409))
async def withdraw_bid(
    auctions: MyAuctions, auction: ThisAuction, retryable: Idempotent, bid_id: _BidId
) -> None:
    """Withdraw a bid. Its id may then be given to a new bid. 409 once the auction is closed."""
    await run_in_threadpool(auctions.withdraw, auction, bid_id, await retryable.identify())
