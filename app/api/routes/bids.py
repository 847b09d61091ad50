"""Adding, listing and withdrawing the bids of an open auction."""

from functools import partial
from typing import Annotated, get_args

from fastapi import Path, Query, Request, Response
from pydantic import WithJsonSchema
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool
from starlette.convertors import PathConvertor, register_url_convertor

from app.api.access import api_router
from app.api.bidder_service import MaybeBidder
from app.api.bidding.binding import BindingCheck
from app.api.context import AppContext, Context
from app.api.idempotency import Idempotent, Retryable
from app.api.intake.change_request import ThisChange
from app.api.problems import ApiError, problems
from app.api.query import Paging, ReadingOptions
from app.api.routes.auction_dependencies import (
    TenantAuctions,
    VisibleAuction,
    capacity,
    unsealed,
    when_free,
)
from app.api.upload_schema import UPLOAD_PROBLEMS, upload_body
from app.api.uploads import receive_upload
from app.jobs.submissions import Upload
from app.tenders.batches import explain_refusal, prepare_bids
from app.tenders.binding import Offer
from bidpack.formats import ReadOptions
from bidpack.model.errors import InputError, Problem
from bidpack.protocol.auctions import AddedBids, BidPage, OpenAuction, StandingBid
from bidpack.protocol.bidders import CheckedBids, OwnBid, OwnBidPage, SubmittedBids
from worker.store.arrivals import Turn
from worker.store.auctions import Auctions, BatchRefusedError
from worker.store.documents import with_member
from worker.store.own_bids import Replace

router = api_router("auctions", for_bidders=True)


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
    change: ThisChange,
    context: AppContext,
    auctions: TenantAuctions,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    retryable: Idempotent,
    reading: ReadingOptions,
    replace: _Replace = None,
) -> Response:
    """Add bids, from JSON or a file: all of them or none. 409 if the last byte comes after the close.

    A bidder's token adds that bidder's bids, and gets a receipt.
    """
    if bidder:
        return await bidder.add(request, change, reading, replace, retryable)
    if replace:
        raise InputError(
            [Problem("replace", "this needs a bidder's token; with a key, withdraw and then add")]
        )
    upload = await receive_upload(request, context.settings.max_body_bytes)
    add = partial(_add_for_key, context, auctions, auction, upload, reading, retryable)
    return await change.in_turn(add, upload.file)


async def _add_for_key(
    context: Context,
    auctions: Auctions,
    auction: OpenAuction,
    upload: Upload,
    reading: ReadOptions,
    retryable: Retryable,
    turn: Turn | None,
) -> Response:
    settings, run = context.settings, context.readers.run
    catalogue, in_use = await run_in_threadpool(
        lambda: (auctions.catalogue_json(auction), auctions.names_in_use(auction))
    )
    delivery = await run(prepare_bids, upload, reading, auction, catalogue, in_use, settings.max_batch_size)
    idempotency = await retryable.identify(*upload)
    seen = None
    if turn and auction.has_bar:
        offer = Offer(list(delivery.batch.bids()), delivery.reading)
        seen = await BindingCheck(context, auctions, auction).of_floor_bids(offer, idempotency)
    try:
        auction, ids = await when_free(
            auctions.add, auction, delivery.batch, capacity(settings), idempotency, turn, seen
        )
    except BatchRefusedError as refusal:
        raise await run(explain_refusal, delivery, auction, catalogue, refusal) from None
    added = AddedBids(
        added=delivery.size,
        ids=[],
        counts=auction.counts,
        reading=delivery.reading,
        warnings=delivery.warnings,
    )
    body = with_member(to_json(added, exclude={"ids"}), "ids", ids)
    return Response(body, 201, media_type="application/json")


@router.post(
    "/auctions/{auction_id}/validate",
    response_model=CheckedBids,
    responses=UPLOAD_PROBLEMS | problems(404),
    openapi_extra=upload_body("NewBids"),
)
async def validate_bids(
    request: Request, bidder: MaybeBidder, reading: ReadingOptions, replace: _Replace = None
) -> Response:
    """For a bidder's token: read bids as adding them would, work out its total, and store nothing."""
    if not bidder:
        raise ApiError(403, "needs_invitation", "This needs a bidder's token. With a key, use /v1/validate.")
    return await bidder.check(request, reading, replace)


@router.get("/auctions/{auction_id}/bids", response_model=BidPage | OwnBidPage, responses=problems(404, 409))
async def list_bids(
    context: AppContext, auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder, page: Paging
) -> Response:
    """The standing bids, oldest first. Bids that come or go between pages shift no others.

    A bidder's token gets that bidder's own. A key gets a 409 while they are sealed.
    """
    if bidder:
        return await run_in_threadpool(bidder.page, page)
    async with unsealed(context, auctions, auction):
        bids, cursor = await run_in_threadpool(auctions.bids_page, auction, *page)
    following = to_json(None if cursor is None else str(cursor))
    return Response(b'{"bids":%b,"next_cursor":%b}' % (bids, following), media_type="application/json")


@router.get(
    "/auctions/{auction_id}/bids/{bid_id:any_text}",
    response_model=StandingBid | OwnBid,
    responses=problems(404, 409),
)
async def get_bid(
    context: AppContext,
    auctions: TenantAuctions,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    bid_id: _BidId,
) -> Response:
    """One standing bid. A bidder's token finds only its own; a key gets a 409 while they are sealed."""
    if bidder:
        return Response(
            to_json(await run_in_threadpool(bidder.bids.get, bid_id)), media_type="application/json"
        )
    async with unsealed(context, auctions, auction):
        bid = await run_in_threadpool(auctions.bid_json, auction, bid_id)
    return Response(bid, media_type="application/json")


@router.delete("/auctions/{auction_id}/bids/{bid_id:any_text}", status_code=204, responses=problems(404, 409))
async def withdraw_bid(
    change: ThisChange,
    auctions: TenantAuctions,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    retryable: Idempotent,
    bid_id: _BidId,
) -> None:
    """Withdraw a bid; with a bidder's token, one of its own. Its id is then free.

    409 after the close. In a later round, and live, only a key can withdraw one.
    """
    withdraw = bidder.bids.withdraw if bidder else partial(auctions.withdraw, auction)
    idempotency = await retryable.identify()
    await change.in_turn(lambda turn: run_in_threadpool(withdraw, bid_id, idempotency, turn))
