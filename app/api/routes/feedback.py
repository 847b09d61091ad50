"""What bidders are told of the provisional award, and the auctioneer's board."""

from contextlib import aclosing
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.bidder_service import BidderService, MaybeBidder
from app.api.bidding.feedback import FeedbackService
from app.api.bidding.shown import shown_board
from app.api.bidding.updates import Updates
from app.api.context import AppContext
from app.api.json_body import json_body
from app.api.problems import ApiError, problems
from app.api.query import MAX_WAIT_SECONDS
from app.api.routes.auction_dependencies import ThisAuction, VisibleAuction, refuse_unless_live
from app.api.upload_schema import UPLOAD_PROBLEMS
from bidpack.protocol.bidding import Board, Feedback, NewQuote, Quote
from worker.store.auction_scripts import AuctionClosedError
from worker.store.feedback import AllFeedback, Standing, all_feedback

router = api_router("rounds and live bidding")
shared_router = api_router("rounds and live bidding", for_bidders=True)

_WAIT_SECONDS = 10

Names = Annotated[bool, Query(description="For a key: name the leading bidders.")]
_Wait = Annotated[
    float,
    Query(
        ge=0,
        le=MAX_WAIT_SECONDS,
        allow_inf_nan=False,
        description="Wait up to this many seconds for a reply that has the latest bids, and is complete.",
    ),
]


@shared_router.get("/auctions/{auction_id}/feedback", response_model=Feedback, responses=problems(404, 409))
async def get_feedback(
    context: AppContext,
    caller: AnyCaller,
    auction: VisibleAuction,
    bidder: MaybeBidder,
    wait: _Wait = _WAIT_SECONDS,
) -> Response:
    """For a bidder's token: what was announced of each of its bids. In rounds, of the round before."""
    own = _invited(bidder).bids
    if auction.bidding == "once":
        raise ApiError(409, "no_feedback", "This auction has one round, and gives no feedback.")
    feedback = await FeedbackService(context, caller.tenant, auction, own).feedback(wait)
    return Response(to_json(feedback), media_type="application/json")


@shared_router.post(
    "/auctions/{auction_id}/quote",
    response_model=Quote,
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewQuote),
)
async def get_quote(
    request: Request, context: AppContext, caller: AnyCaller, auction: VisibleAuction, bidder: MaybeBidder
) -> Response:
    """Live, for a bidder's token: the worst price at which a new bid on these lots would lead."""
    bidder = _invited(bidder)
    refuse_unless_live(auction)
    if "price_to_win" not in auction.feedback:
        raise ApiError(
            409, "no_feedback", "This auction has not announced `price_to_win`, so it gives no quotes."
        )
    if auction.status == "closed":
        raise AuctionClosedError
    bid = await bidder.bid_to_quote(request)
    quote = await FeedbackService(context, caller.tenant, auction, bidder.bids).quote(bid)
    return Response(quote, media_type="application/json")


@router.get("/auctions/{auction_id}/board", responses=problems(404, 409))
async def get_board(
    context: AppContext,
    caller: AnyCaller,
    auction: ThisAuction,
    names: Names = False,
    wait: _Wait = _WAIT_SECONDS,
) -> Board:
    """The leading bids of a live auction, and their total."""
    refuse_unless_live(auction)

    def look() -> tuple[Standing, AllFeedback | None]:
        standing, feedback = all_feedback(context.redis, auction.id)
        Updates(context.redis, context.settings, caller.tenant).ask_if_needed(standing)
        return standing, feedback

    async with aclosing(context.watcher.changes(auction.id, wait)) as changes:
        async for _ in changes:
            standing, feedback = await run_in_threadpool(look)
            if standing.serial and standing.state.revision >= auction.revision:
                break
    assert feedback
    return shown_board(standing, feedback.board, names=names)


def _invited(bidder: BidderService | None) -> BidderService:
    if bidder is None:
        raise ApiError(403, "needs_invitation", "This needs a bidder's token. With a key, solve the auction.")
    return bidder
