"""The terms that bidders state for themselves."""

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.bidder_service import MaybeBidder
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.intake.change_request import ThisChange
from app.api.json_body import json_body
from app.api.problems import ApiError, problems
from app.api.routes.auction_dependencies import (
    TenantAuctions,
    VisibleAuction,
    unsealed,
)
from app.api.upload_schema import UPLOAD_PROBLEMS
from bidpack.protocol.bidders import OwnTerms
from bidpack.protocol.terms import BidderTerms, NewTerms, TermsList
from worker.store.bidder_terms import all_terms

router = api_router("bidders", for_bidders=True)


@router.put(
    "/auctions/{auction_id}/terms",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewTerms),
)
async def state_terms(
    request: Request, change: ThisChange, bidder: MaybeBidder, retryable: Idempotent
) -> OwnTerms:
    """For a bidder's token: its own capacity, discounts and fixed charge, in place of any earlier ones.

    They are sealed and logged as bids are. 409 if the last byte comes after the close.
    """
    if not bidder:
        detail = "This needs a bidder's token. With a key, give bidders' terms when you open the auction."
        raise ApiError(403, "needs_invitation", detail)
    return await bidder.state_terms(request, change, retryable)


@router.get("/auctions/{auction_id}/terms", responses=problems(404, 409))
async def get_terms(
    context: AppContext, auctions: TenantAuctions, auction: VisibleAuction, bidder: MaybeBidder
) -> TermsList | OwnTerms:
    """The terms that bidders have stated. A token gets its own; a key gets a 409 while they are sealed."""
    if bidder:
        return await run_in_threadpool(bidder.bids.terms)
    async with unsealed(context, auctions, auction):
        stated = await run_in_threadpool(all_terms, context.redis, auction)
    return TermsList(bidders=[BidderTerms(bidder=name, **terms) for name, terms in stated.items()])
