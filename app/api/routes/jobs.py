"""Posting, following, listing and ending jobs."""

from typing import Annotated, get_args

from fastapi import Path, Query, Request, Response
from pydantic import WithJsonSchema
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.context import AppContext
from app.api.idempotency import Idempotent
from app.api.job_service import SUBMISSION_RESPONSES, MyJobs
from app.api.problems import problems
from app.api.query import Paging, ReadingOptions, SolveOptions, Wait
from app.api.upload_schema import UPLOAD_PROBLEMS, upload_body
from app.api.uploads import SMALL_BYTES, receive_upload
from app.jobs.submissions import Asked, prepare_job, validate_upload
from bidpack.protocol.jobs import JobPage, JobWithResult, Status, Validation

router = api_router("jobs")

JobId = Annotated[str, Path(description="The job's `id`.", examples=["0f8fad5bd9cb469fa16570867728950e"])]
_StatusFilter = Annotated[
    Status | None,
    WithJsonSchema({"type": "string", "enum": list(get_args(Status))}),
    Query(description="Only jobs with this status."),
]


@router.post(
    "/jobs", status_code=202, responses=SUBMISSION_RESPONSES | UPLOAD_PROBLEMS, openapi_extra=upload_body()
)
async def create_job(
    request: Request,
    context: AppContext,
    jobs: MyJobs,
    retryable: Idempotent,
    options: SolveOptions,
    reading: ReadingOptions,
    wait: Wait = 0,
) -> Response:
    """Solve an auction. Once this answers, the job is on disk and will end, whatever crashes."""
    upload = await receive_upload(request, context.settings.max_body_bytes)
    if retryable.key is None and len(upload.file) > SMALL_BYTES:
        await run_in_threadpool(jobs.check_room)
    submission = await context.readers.run(prepare_job, upload, reading, jobs.asked(options))
    job = await jobs.submit(submission, await retryable.identify(*upload))
    del upload, submission  # The wait may be long, and they may be large.
    return await jobs.accepted(job, wait)


@router.post("/validate", responses=UPLOAD_PROBLEMS, openapi_extra=upload_body())
async def validate_auction(
    request: Request, context: AppContext, options: SolveOptions, reading: ReadingOptions
) -> Validation:
    """Read an auction as a job would, and say how it was read. Stores nothing, so a read-only key may."""
    settings = context.settings
    upload = await receive_upload(request, settings.max_body_bytes)
    asked = Asked(options, settings.max_time_limit, settings.max_threads)
    return await context.readers.run(validate_upload, upload, reading, asked)


@router.get("/jobs")
def list_jobs(jobs: MyJobs, page: Paging, status: _StatusFilter = None) -> JobPage:
    """The caller's jobs, newest first."""
    found, cursor = jobs.store.page(status, *page)
    return JobPage(jobs=found, next_cursor=None if cursor is None else str(cursor))


@router.get("/jobs/{job_id}", response_model=JobWithResult, responses=problems(404))
async def get_job(jobs: MyJobs, job_id: JobId, wait: Wait = 0) -> Response:
    """A job's status and progress, and its result once it has one."""
    return await jobs.reply(await jobs.wait_for(job_id, wait))


@router.post("/jobs/{job_id}/cancel", response_model=JobWithResult, responses=problems(404))
async def cancel_job(jobs: MyJobs, job_id: JobId, wait: Wait = 0) -> Response:
    """Stop a job. A running one ends within a second and keeps its best allocation; an ended one stays."""
    job = await run_in_threadpool(jobs.store.cancel, job_id)
    return await jobs.reply(await jobs.wait_for(job_id, wait) if wait else job)


@router.delete("/jobs/{job_id}", status_code=204, responses=problems(404))
def delete_job(jobs: MyJobs, job_id: JobId) -> None:
    """Remove a job with its auction, result and idempotency key. A running one is stopped."""
    jobs.store.delete(job_id)
