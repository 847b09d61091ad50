"""Opening the next round of an auction, and looking back on the earlier ones."""

from typing import Annotated

from fastapi import Depends
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.bidding.updates import Updates
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.job_service import MyJobs
from app.api.json_body import json_body, read_body
from app.api.problems import ApiError, problems
from app.api.routes.auction_dependencies import MyAuctions, SettledAuction, ThisAuction
from app.api.routes.awards import why_not_of_final_bids
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.tenders.rounds import ended_round, shortlist
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidding import NewRound, RoundList
from worker.store.feedback import own_feedback
from worker.store.jobs import earlier_answer
from worker.store.rounds import bidders_known, ended_rounds, open_round

router = api_router("rounds and live bidding")

_MAX_ROUNDS = 1000
_MAX_BYTES = 2**20


@router.post(
    "/auctions/{auction_id}/rounds",
    status_code=201,
    response_description="The auction, open again.",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewRound),
)
async def create_round(
    context: AppContext,
    caller: AnyCaller,
    auctions: MyAuctions,
    auction: SettledAuction,
    jobs: MyJobs,
    retryable: Idempotent,
    new: Annotated[NewRound, Depends(read_body(NewRound, _MAX_BYTES))],
) -> OpenAuction:
    """Open the next round of a closed auction that has announced rounds. Its bids carry forward, and bind."""
    redis, idempotency = context.redis, await retryable.identify(new.model_dump_json())
    if await run_in_threadpool(earlier_answer, redis, idempotency):
        return await run_in_threadpool(auctions.get, auction.id)
    _refuse_if_final(auction)
    job = await run_in_threadpool(jobs.solved, new.job_id)
    if cause := why_not_of_final_bids(job, auction):
        raise ApiError(409, "not_an_award", cause)
    if new.bidders:
        new.bidders = shortlist(new.bidders, await run_in_threadpool(bidders_known, redis, auction))
    result = await run_in_threadpool(jobs.store.result_json, job)
    ended = await context.readers.run(ended_round, auction, job.id, result)
    quota = int(context.settings.max_tenant_bytes)
    auction = await run_in_threadpool(open_round, redis, auction, new, ended, caller.id, quota, idempotency)
    await run_in_threadpool(Updates(redis, context.settings, caller.tenant).ask, auction)
    return auction


def _refuse_if_final(auction: OpenAuction) -> None:
    if auction.bidding != "rounds":
        detail = "This auction did not announce rounds, so its close is final."
        raise ApiError(409, "no_rounds", detail)
    if auction.status == "open":
        raise ApiError(409, "auction_open", "The next round can be opened once this one is closed.")
    if auction.award_job_id:
        raise ApiError(409, "awarded", "The award is published, so no other round can follow.")
    if auction.round >= _MAX_ROUNDS:
        raise ApiError(409, "no_rounds", f"The auction has had {_MAX_ROUNDS} rounds, the limit.")


@router.get("/auctions/{auction_id}/rounds", responses=problems(404))
def list_rounds(context: AppContext, caller: AnyCaller, auction: ThisAuction) -> RoundList:
    """The cost and the winners of each earlier round, and how far the bidders' feedback has got."""
    standing, _ = own_feedback(context.redis, auction.id, "")
    Updates(context.redis, context.settings, caller.tenant).ask_if_needed(standing)
    progress = standing.state.shown(is_stale=False).get("progress")
    return RoundList(rounds=ended_rounds(context.redis, auction), progress=progress)
