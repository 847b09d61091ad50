"""After the close: publishing the award, and the log."""

from typing import Annotated

from fastapi import Depends, Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.bidder_service import MaybeBidder
from app.api.context import AppContext
from app.api.job_service import MyJobs
from app.api.json_body import json_body, read_body
from app.api.problems import ApiError, problems
from app.api.routes.auction_dependencies import MyAuctions, ThisAuction, VisibleAuction
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.jobs.exports import MEDIA_TYPES
from app.tenders.awards import split_outcomes
from app.tenders.logs import LogFormat, export_log
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import Award, NewAward, OwnAward
from bidpack.protocol.jobs import Job
from bidpack.protocol.log import AuctionLog
from worker.store.awards import publish

router = api_router("bidders")
shared_router = api_router("bidders", for_bidders=True)


@router.post(
    "/auctions/{auction_id}/award",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewAward),
)
async def publish_award(
    context: AppContext,
    caller: AnyCaller,
    auction: ThisAuction,
    jobs: MyJobs,
    new: Annotated[NewAward, Depends(read_body(NewAward))],
) -> Award:
    """Show each invited bidder its own part of a job's result. This replaces any earlier award."""
    _refuse_if_open(auction, "An award can be published")
    job = await run_in_threadpool(jobs.store.get, new.job_id)
    if cause := _why_no_award(job, auction):
        raise ApiError(409, "not_an_award", cause)
    result = await run_in_threadpool(jobs.store.result_json, job)
    outcomes = await context.readers.run(len(result), split_outcomes, result)
    quota = int(context.settings.max_tenant_bytes)
    return _award(
        await run_in_threadpool(publish, context.redis, auction, caller.id, job.id, outcomes, quota)
    )


def _why_no_award(job: Job, auction: OpenAuction) -> str | None:
    if job.auction_id != auction.id:
        return "The job was not made from this auction. Solve the auction, and publish that job."
    if job.auction_revision != auction.revision:
        return "Bids have changed since this job took them. Solve the auction again, and publish that job."
    if job.scenario and job.scenario.reprice_bids:
        return "The job has a price that was not bid. Publish a job without `reprice_bids`."
    if job.summary is None or job.summary.objective is None:
        return "The job has no allocation. Publish one that has ended with winners."
    return None


@shared_router.get("/auctions/{auction_id}/award", responses=problems(404, 409))
def get_award(auction: VisibleAuction, bidder: MaybeBidder) -> Award | OwnAward:
    """The published job; for a bidder's token, its own winning bids and payment. 409 until there is one."""
    award = _award(auction)
    return bidder.award() if bidder else award


def _award(auction: OpenAuction) -> Award:
    if auction.award_job_id is None or auction.awarded_at is None:
        raise ApiError(409, "no_award", "No award has been published yet.")
    return Award(job_id=auction.award_job_id, awarded_at=auction.awarded_at)


@router.get(
    "/auctions/{auction_id}/log",
    response_model=AuctionLog,
    responses={200: {"content": {MEDIA_TYPES["csv"]: {"schema": {"type": "string"}}}}, **problems(404, 409)},
)
async def get_log(
    context: AppContext,
    auctions: MyAuctions,
    auction: ThisAuction,
    format: Annotated[LogFormat, Query(description="JSON, or a table with a row a bid.")] = "json",
) -> Response:
    """Every add, withdrawal, invitation, close and award, with its time and key. 409 until the close."""
    _refuse_if_open(auction, "The log can be read")
    history = await run_in_threadpool(auctions.history, auction)
    content = await context.readers.run(sum(map(len, history)), export_log, history, format)
    saved = {"Content-Disposition": f'attachment; filename="log-{auction.id[:8]}.csv"'}
    return Response(content, headers=saved if format == "csv" else None, media_type=MEDIA_TYPES[format])


def _refuse_if_open(auction: OpenAuction, what: str) -> None:
    if auction.status == "open":
        raise ApiError(409, "auction_open", f"{what} once the auction is closed.")
