"""Adding, listing and withdrawing the bids of an open auction."""

from collections.abc import Callable
from typing import Annotated, TypeVar, get_args

from fastapi import Path, Query, Request, Response
from pydantic import WithJsonSchema
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool
from starlette.convertors import PathConvertor, register_url_convertor

from app.api.access import api_router
from app.api.bidder_service import MaybeBidder
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.problems import ApiError, problems
from app.api.query import Paging, ReadingOptions
from app.api.routes.auction_dependencies import (
    TenantAuctions,
    VisibleAuction,
    capacity,
    refuse_if_sealed,
    when_free,
)
from app.api.upload_schema import UPLOAD_PROBLEMS, upload_body
from app.api.uploads import receive_upload
from app.tenders.batches import check_against_catalogue, explain_refusal, prepare_bids
from bidpack.model.errors import InputError, Problem
from bidpack.protocol.auctions import AddedBids, BidPage, StandingBid
from bidpack.protocol.bidders import CheckedBids, OwnBid, OwnBidPage, SubmittedBids
from worker.store.auction_scripts import AuctionClosedError
from worker.store.auctions import BatchRefusedError
from worker.store.documents import with_member
from worker.store.own_bids import Replace

router = api_router("auctions", for_bidders=True)

_Value = TypeVar("_Value")


class _AnyText(PathConvertor):
    """A bid's id may hold slashes and line breaks."""

    regex = r"[\s\S]+"


register_url_convertor("any_text", _AnyText())

_BidId = Annotated[str, Path(description="The bid's `id`, percent-encoded.", examples=["a1"])]
_Replace = Annotated[
    Replace | None,
    WithJsonSchema({"type": "string", "enum": list(get_args(Replace))}),
    Query(description="For a bidder's token: also withdraw `all` its bids, or those of the `same_id`."),
]


@router.post(
    "/auctions/{auction_id}/bids",
    status_code=201,
    response_model=AddedBids | SubmittedBids,
    response_description="All the bids are on disk.",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=upload_body("NewBids"),
)
async def add_bids(
    request: Request,
    context: AppContext,
    auctions: TenantAuctions,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    retryable: Idempotent,
    reading: ReadingOptions,
    replace: _Replace = None,
) -> Response:
    """Add bids, from JSON or a file: all of them or none. 409 once the auction is closed.

    A bidder's token adds that bidder's bids, and gets a receipt.
    """
    if bidder:
        return await bidder.add(request, reading, replace, retryable)
    if replace:
        raise InputError(
            [Problem("replace", "this needs a bidder's token; with a key, withdraw and then add")]
        )
    settings, run = context.settings, context.readers.run
    upload = await receive_upload(request, settings.max_body_bytes)
    if auction.status == "closed" and retryable.key is None:
        raise AuctionClosedError
    lots = None if upload.is_json else await run_in_threadpool(auctions.catalogue_json, auction)
    weight = upload.weight and upload.weight + len(lots or b"")
    delivery = await run(weight, prepare_bids, upload, reading, auction, lots, settings.max_batch_size)

    async def with_catalogue(work: Callable[..., _Value], *more: object) -> _Value:
        catalogue = await run_in_threadpool(auctions.catalogue_json, auction)
        return await run(len(catalogue) + delivery.batch.weight, work, delivery, auction, catalogue, *more)

    warnings = delivery.warnings
    if delivery.depends_on_catalogue(auction):
        warnings = await with_catalogue(check_against_catalogue)
    idempotency = await retryable.identify(*upload)
    try:
        auction, ids = await when_free(auctions.add, auction, delivery.batch, capacity(settings), idempotency)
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


@router.post(
    "/auctions/{auction_id}/validate",
    response_model=CheckedBids,
    responses=UPLOAD_PROBLEMS | problems(404),
    openapi_extra=upload_body("NewBids"),
)
async def validate_bids(request: Request, bidder: MaybeBidder, reading: ReadingOptions) -> Response:
    """For a bidder's token: read bids as adding them would, and store nothing."""
    if not bidder:
        raise ApiError(403, "needs_invitation", "This needs a bidder's token. With a key, use /v1/validate.")
    return await bidder.check(request, reading)


@router.get("/auctions/{auction_id}/bids", response_model=BidPage | OwnBidPage, responses=problems(404, 409))
def list_bids(
    auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder, page: Paging
) -> Response:
    """The standing bids, oldest first. Bids that come or go between pages shift no others.

    A bidder's token gets that bidder's own. A key gets a 409 while they are sealed.
    """
    if bidder:
        return bidder.page(page)
    refuse_if_sealed(auction)
    bids, cursor = auctions.bids_page(auction, *page)
    following = to_json(None if cursor is None else str(cursor))
    return Response(b'{"bids":%b,"next_cursor":%b}' % (bids, following), media_type="application/json")


@router.get(
    "/auctions/{auction_id}/bids/{bid_id:any_text}",
    response_model=StandingBid | OwnBid,
    responses=problems(404, 409),
)
def get_bid(
    auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder, bid_id: _BidId
) -> Response:
    """One standing bid. A bidder's token finds only its own; a key gets a 409 while they are sealed."""
    if bidder:
        return Response(to_json(bidder.bids.get(bid_id)), media_type="application/json")
    refuse_if_sealed(auction)
    return Response(auctions.bid_json(auction, bid_id), media_type="application/json")


@router.delete("/auctions/{auction_id}/bids/{bid_id:any_text}", status_code=204, responses=problems(404, 409))
async def withdraw_bid(
    auctions: TenantAuctions,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    retryable: Idempotent,
    bid_id: _BidId,
) -> None:
    """Withdraw a bid; with a bidder's token, one of its own. Its id is then free. 409 after the close."""
    idempotency = await retryable.identify()
    if bidder:
        await run_in_threadpool(bidder.bids.withdraw, bid_id, idempotency)
    else:
        await run_in_threadpool(auctions.withdraw, auction, bid_id, idempotency)
