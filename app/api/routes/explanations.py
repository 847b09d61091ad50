"""Why a bid of a job won or lost."""

from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Path, Query, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.context import AppContext, Context
from app.api.idempotency import Idempotent
from app.api.job_service import LOCATION, JobService, MyJobs
from app.api.json_body import json_body, read_body
from app.api.problems import ApiError, problems
from app.api.query import Wait
from app.api.routes.jobs import JobId
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.jobs.reports import account_for_stored
from bidpack.model.errors import InputError, Problem
from bidpack.model.explanation import BidAccount, default_time_limit
from bidpack.model.options import Options
from bidpack.protocol.explanations import ExplanationJob, NewExplanation
from bidpack.protocol.jobs import Job
from worker.store.documents import StoredAuction
from worker.store.explanations import Explanations

router = api_router("scenarios")

_BidId = Annotated[str, Query(description="The bid's `id`.", examples=["e2"])]
_ExplanationId = Annotated[
    str, Path(description="The explanation's `id`.", examples=["16fd27068baf433b82eb8c7fada847da"])
]


def _awarded_job(jobs: MyJobs, job_id: JobId) -> Job:
    job = jobs.solved(job_id)
    if job.summary and job.summary.objective is None:
        raise ApiError(409, "no_allocation", "The job's result has no allocation, so no bid has won or lost.")
    return job


_AwardedJob = Annotated[Job, Depends(_awarded_job)]


@router.get("/jobs/{job_id}/account", response_model=BidAccount, responses=problems(404, 409))
async def get_bid_account(context: AppContext, jobs: MyJobs, job: _AwardedJob, bid: _BidId) -> Response:
    """What the result shows of one bid: whether it won, and which winners stand in its way."""
    auction = await run_in_threadpool(jobs.store.auction, job)
    return Response(await _account(context, jobs, job, auction, bid), media_type="application/json")


@router.post(
    "/jobs/{job_id}/explanations",
    status_code=202,
    responses={
        200: {"model": ExplanationJob, "description": "It ended within `wait`.", "headers": LOCATION},
        202: {"description": "It is stored and will end.", "headers": LOCATION},
        **UPLOAD_PROBLEMS,
        **problems(404, 409),
    },
    openapi_extra=json_body(NewExplanation),
)
async def explain_bid(
    response: Response,
    context: AppContext,
    jobs: MyJobs,
    job: _AwardedJob,
    retryable: Idempotent,
    new: Annotated[NewExplanation, Depends(read_body(NewExplanation))],
    wait: Wait = 0,
) -> ExplanationJob:
    """Have a worker add to a bid's account the price at which it would have matched the result."""
    options = _search_options(job, new, context.settings.max_time_limit)
    auction = await run_in_threadpool(jobs.store.auction, job)
    await _account(context, jobs, job, auction, new.bid)  # An unknown bid is refused now, not by the worker.
    store = Explanations(context.redis, jobs.store, job)
    idempotency = await retryable.identify(new.model_dump_json())
    queued = await run_in_threadpool(
        store.submit, new.bid, options, auction.size, jobs.admission, idempotency
    )
    del auction  # The wait may be long, and it may be large.
    with suppress(RedisError):  # It is stored, so the client must not post it again.
        queued = await jobs.wait_until_ended(store.get, queued.id, wait)
    response.headers.update(jobs.location(f"{job.id}/explanations/{queued.id}"))
    if wait and queued.has_ended:
        response.status_code = 200
    return queued


@router.get("/jobs/{job_id}/explanations/{explanation_id}", responses=problems(404, 409))
async def get_explanation(
    context: AppContext, jobs: MyJobs, job: _AwardedJob, explanation_id: _ExplanationId, wait: Wait = 0
) -> ExplanationJob:
    """An explanation's status, and the explanation once it has succeeded."""
    return await jobs.wait_until_ended(Explanations(context.redis, jobs.store, job).get, explanation_id, wait)


async def _account(context: Context, jobs: JobService, job: Job, auction: StoredAuction, bid: str) -> str:
    result = await run_in_threadpool(jobs.store.result_json, job)
    return await context.readers.run(account_for_stored, auction, result, bid)


def _search_options(job: Job, new: NewExplanation, max_time_limit: float) -> Options:
    if new.time_limit and new.time_limit > max_time_limit:
        cause = f"time_limit may be at most {max_time_limit:g}, this service's limit"
        raise InputError([Problem("/time_limit", cause)])
    seconds = new.time_limit or min(default_time_limit(job.options), max_time_limit)
    return Options(time_limit=seconds, threads=job.options.threads)
