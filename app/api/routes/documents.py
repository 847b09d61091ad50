"""Downloading what a job holds: its result, certificate and auction."""

from typing import Annotated

from fastapi import Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.context import AppContext
from app.api.job_service import MyJobs
from app.api.offload.exports import MEDIA_TYPES, ResultFormat, export_result
from app.api.problems import ApiError, problems
from app.api.routes.jobs import JobId
from app.api.schemas.auction import Auction
from bidpack.model.certificate import Certificate
from bidpack.model.result import Result
from worker.store.jobs import Jobs
from worker.store.records import Job

router = api_router("jobs")

_SPREADSHEETS = {
    MEDIA_TYPES["csv"]: {"schema": {"type": "string"}},
    MEDIA_TYPES["xlsx"]: {"schema": {"type": "string", "format": "binary"}},
}


@router.get(
    "/jobs/{job_id}/result",
    response_model=Result,
    responses={200: {"content": _SPREADSHEETS}, **problems(404, 409)},
)
async def get_result(
    context: AppContext,
    jobs: MyJobs,
    job_id: JobId,
    format: Annotated[ResultFormat, Query(description="JSON, or a spreadsheet to download.")] = "json",
) -> Response:
    """Who wins and what they pay. 409 while the job has no result."""
    content = await run_in_threadpool(lambda: jobs.store.result_json(_solved(jobs.store, job_id)))
    if format == "json":
        return Response(content, media_type=MEDIA_TYPES[format])
    content = await context.readers.run(len(content), export_result, content, format)
    headers = {"Content-Disposition": f'attachment; filename="result-{job_id[:8]}.{format}"'}
    return Response(content, headers=headers, media_type=MEDIA_TYPES[format])


@router.get("/jobs/{job_id}/certificate", response_model=Certificate, responses=problems(404, 409))
def get_certificate(jobs: MyJobs, job_id: JobId) -> Response:
    """The evidence for the result. 409 while the job has no result."""
    return Response(jobs.store.certificate_json(_solved(jobs.store, job_id)), media_type=MEDIA_TYPES["json"])


@router.get("/jobs/{job_id}/auction", response_model=Auction, responses=problems(404))
def get_job_auction(jobs: MyJobs, job_id: JobId) -> Response:
    """The auction as it was read, as JSON, with the job's options. `bidpack verify` accepts it."""
    return Response(jobs.store.auction_json(jobs.store.get(job_id)), media_type=MEDIA_TYPES["json"])


def _solved(store: Jobs, job_id: str) -> Job:
    job = store.get(job_id)
    if job.summary is not None:
        return job
    if job.error is not None:
        raise ApiError(409, "no_result", f"The job failed, so it has no result. {job.error.message}")
    if job.has_ended:
        raise ApiError(409, "no_result", "The job was cancelled before it had an allocation.")
    raise ApiError(409, "no_result", f"The job is {job.status} and has no result yet.")
