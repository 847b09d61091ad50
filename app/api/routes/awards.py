"""After the close: publishing the award, the log, and the archive."""

from typing import Annotated

from fastapi import Depends, Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, api_router
from app.api.bidder_service import MaybeBidder
from app.api.context import AppContext
from app.api.job_service import MyJobs
from app.api.json_body import json_body, read_body
from app.api.problems import ApiError, problems
from app.api.routes.auction_dependencies import MyAuctions, SettledAuction, VisibleAuction, confirm_round
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.jobs.exports import MEDIA_TYPES
from app.tenders.archive import make_archive
from app.tenders.awards import has_final_bids, split_outcomes
from app.tenders.logs import LogFormat, export_log
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import Award, NewAward, OwnAward
from bidpack.protocol.jobs import Job
from bidpack.protocol.log import AuctionLog
from worker.store.awards import publish, published_job

router = api_router("bidders")
shared_router = api_router("bidders", for_bidders=True)

_CHANGED = (
    "Bids have changed since this job took them, or lots have. Solve the auction again, and give that job."
)
_ZIP = {"application/zip": {"schema": {"type": "string", "format": "binary"}}}


@router.post(
    "/auctions/{auction_id}/award",
    responses=UPLOAD_PROBLEMS | problems(404, 409),
    openapi_extra=json_body(NewAward),
)
async def publish_award(
    context: AppContext,
    caller: AnyCaller,
    auctions: MyAuctions,
    auction: SettledAuction,
    jobs: MyJobs,
    new: Annotated[NewAward, Depends(read_body(NewAward))],
) -> Award:
    """Show each invited bidder its own part of a job's result. This replaces any earlier award."""
    _refuse_if_open(auction, "An award can be published")
    job = await run_in_threadpool(jobs.store.get, new.job_id)
    if cause := why_not_of_final_bids(job, auction):
        raise ApiError(409, "not_an_award", cause)
    if job.summary is None or job.summary.objective is None:
        raise ApiError(
            409, "not_an_award", "The job has no allocation. Publish one that has ended with winners."
        )
    result = await run_in_threadpool(jobs.store.result_json, job)
    if job.auction_revision is None:
        # The first release did not note which bids a job took, so the bids themselves are compared.
        solved, snapshot = await run_in_threadpool(
            lambda: (jobs.store.auction(job), auctions.snapshot(auction))
        )
        if not await context.readers.run(has_final_bids, job, solved, snapshot):
            raise ApiError(409, "not_an_award", _CHANGED)
    outcomes = await context.readers.run(split_outcomes, result)
    quota = int(context.settings.max_tenant_bytes)
    return _award(
        await run_in_threadpool(publish, context.redis, auction, caller.id, job.id, outcomes, quota)
    )


def why_not_of_final_bids(job: Job, auction: OpenAuction) -> str | None:
    if job.auction_id != auction.id:
        return "The job was not made from this auction. Solve the auction, and give that job."
    if job.auction_revision not in (None, auction.revision):
        return _CHANGED
    if job.scenario and job.scenario.reprice_bids:
        return "The job has a price that was not bid. Give a job without `reprice_bids`."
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
    auction: SettledAuction,
    format: Annotated[LogFormat, Query(description="JSON, or a table with a row a bid.")] = "json",
) -> Response:
    """Every change, and uploads that were turned away, with time and key. 409 until the close."""
    _refuse_if_open(auction, "The log can be read")
    history = await run_in_threadpool(auctions.history, auction)
    await confirm_round(auctions, auction)
    content = await context.readers.run(export_log, history, format)
    saved = {"Content-Disposition": f'attachment; filename="log-{auction.id[:8]}.csv"'}
    return Response(content, headers=saved if format == "csv" else None, media_type=MEDIA_TYPES[format])


@router.get(
    "/auctions/{auction_id}/archive",
    response_class=Response,
    responses={200: {"content": _ZIP}, **problems(404, 409)},
)
async def get_archive(context: AppContext, auctions: MyAuctions, auction: SettledAuction) -> Response:
    """The whole auction as a zip, which `bidpack verify` checks without a server. 409 until the close."""
    _refuse_if_open(auction, "The archive can be made")
    history = await run_in_threadpool(auctions.history, auction)
    await confirm_round(auctions, auction)
    published = await run_in_threadpool(published_job, context.redis, history.auction)
    content = await context.readers.run(make_archive, history, published)
    headers = {"Content-Disposition": f'attachment; filename="archive-{auction.id[:8]}.zip"'}
    return Response(content, headers=headers, media_type="application/zip")


def _refuse_if_open(auction: OpenAuction, what: str) -> None:
    if auction.status == "open":
        raise ApiError(409, "auction_open", f"{what} once the auction is closed.")
