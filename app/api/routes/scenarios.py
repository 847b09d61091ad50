"""Solving a job's auction again with changes, and comparing the results."""

from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Query, Request, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.job_service import SUBMISSION_RESPONSES, MyJobs
from app.api.json_body import json_body
from app.api.problems import ApiError, problems
from app.api.query import Paging, SolveOptions, Wait
from app.api.routes.jobs import JobId
from app.api.upload_schema import UPLOAD_PROBLEMS
from app.api.uploads import receive_upload
from app.jobs.reports import compare_stored
from app.jobs.scenarios import prepare_scenario, read_changes
from bidpack.protocol.jobs import JobPage, NewAuctionJob
from bidpack.reports.comparison import Comparison
from worker.store.jobs import Jobs
from worker.store.scenarios import Scenarios

router = api_router("scenarios")

_OtherId = Annotated[
    str,
    Query(alias="with", description="The other job's `id`.", examples=["16fd27068baf433b82eb8c7fada847da"]),
]


async def _scenarios(context: AppContext, jobs: MyJobs) -> Scenarios:
    return Scenarios(context.redis, jobs.store)


_MyScenarios = Annotated[Scenarios, Depends(_scenarios)]


@router.post(
    "/jobs/{job_id}/jobs",
    status_code=202,
    responses=SUBMISSION_RESPONSES | UPLOAD_PROBLEMS | problems(404),
    openapi_extra=json_body(NewAuctionJob, required=False),
)
async def create_scenario(
    request: Request,
    context: AppContext,
    jobs: MyJobs,
    scenarios: _MyScenarios,
    job_id: JobId,
    retryable: Idempotent,
    options: SolveOptions,
    wait: Wait = 0,
) -> Response:
    """Solve this job's auction again, with other rules or options, without some bids or requiring some."""
    upload = await receive_upload(request, context.settings.max_body_bytes)
    source = await run_in_threadpool(jobs.store.get, job_id)
    changes = await context.readers.run(read_changes, upload.file)
    stored = await run_in_threadpool(jobs.store.auction, source)
    submission = await context.readers.run(prepare_scenario, source, stored, changes, jobs.asked(options))
    job = await jobs.submit(submission, await retryable.identify(*upload))
    del stored, submission  # The wait may be long, and they may be large.
    with suppress(RedisError):  # The job is stored, so the client must not post it again.
        await run_in_threadpool(scenarios.add, job)
    return await jobs.accepted(job, wait)


@router.get("/jobs/{job_id}/jobs", responses=problems(404))
def list_scenarios(jobs: MyJobs, scenarios: _MyScenarios, job_id: JobId, page: Paging) -> JobPage:
    """All the jobs of this job's auction, itself included, newest first."""
    found, cursor = scenarios.page(jobs.store.get(job_id), *page)
    return JobPage(jobs=found, next_cursor=None if cursor is None else str(cursor))


@router.get("/jobs/{job_id}/comparison", response_model=Comparison, responses=problems(404, 409))
async def compare_jobs(context: AppContext, jobs: MyJobs, job_id: JobId, other_id: _OtherId) -> Response:
    """How another job's result differs from this one's. 409 while either has no result."""
    base, other = [await run_in_threadpool(_result_json, jobs.store, one) for one in (job_id, other_id)]
    content = await context.readers.run(compare_stored, base, other)
    return Response(content, media_type="application/json")


def _result_json(store: Jobs, job_id: str) -> bytes:
    job = store.get(job_id)
    if job.summary is None:
        raise ApiError(409, "no_result", f"Job {job.id} has no result; its status is {job.status}.")
    return store.result_json(job)
