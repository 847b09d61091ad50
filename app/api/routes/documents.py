"""Downloading what a job holds: its result, certificate, proof and auction."""

from typing import Annotated, Any

from fastapi import Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.access import api_router
from app.api.context import AppContext
from app.api.job_service import JobService, MyJobs
from app.api.problems import ApiError, problems
from app.api.routes.jobs import JobId
from app.jobs.audit import audit_archive, short_proof
from app.jobs.exports import MEDIA_TYPES, ResultFormat, export_award_sheets, export_result
from app.jobs.reports import break_down_stored, lots_of_stored
from bidpack.model.certificate import Certificate
from bidpack.model.json_schema import Auction
from bidpack.model.lot_award import LotAwards
from bidpack.model.result import Result
from bidpack.reports.breakdown import Breakdown
from worker.store.documents import StoredAuction

router = api_router("jobs")

_BYTES, _ZIP = "application/octet-stream", "application/zip"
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
    if format == "json":
        content = await run_in_threadpool(lambda: jobs.store.result_json(jobs.solved(job_id)))
        return Response(content, media_type=MEDIA_TYPES[format])
    content = await context.readers.run(export_result, *await _result_and_auction(jobs, job_id), format)
    return _attachment(content, f"result-{job_id[:8]}.{format}", MEDIA_TYPES[format])


@router.get("/jobs/{job_id}/certificate", response_model=Certificate, responses=problems(404, 409))
def get_certificate(jobs: MyJobs, job_id: JobId) -> Response:
    """The evidence for the result. 409 while the job has no result."""
    return Response(jobs.store.certificate_json(jobs.solved(job_id)), media_type=MEDIA_TYPES["json"])


@router.get("/jobs/{job_id}/breakdown", response_model=Breakdown, responses=problems(404, 409))
async def get_breakdown(context: AppContext, jobs: MyJobs, job_id: JobId) -> Response:
    """The result, summed by bidder and by item. 409 while the job has no result."""
    result = await run_in_threadpool(lambda: jobs.store.result_json(jobs.solved(job_id)))
    content = await context.readers.run(break_down_stored, result)
    return Response(content, media_type=MEDIA_TYPES["json"])


@router.get("/jobs/{job_id}/lots", response_model=LotAwards, responses=problems(404, 409))
async def get_lots(context: AppContext, jobs: MyJobs, job_id: JobId) -> Response:
    """Each lot with its text, winners, savings and next best offer. 409 while the job has no result."""
    content = await context.readers.run(lots_of_stored, *await _result_and_auction(jobs, job_id))
    return Response(content, media_type=MEDIA_TYPES["json"])


async def _result_and_auction(jobs: JobService, job_id: str) -> tuple[bytes, StoredAuction]:
    job = await run_in_threadpool(jobs.solved, job_id)
    return await run_in_threadpool(lambda: (jobs.store.result_json(job), jobs.store.auction(job)))


def _download(media_type: str) -> dict[int | str, dict[str, Any]]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {200: {"content": content}, **problems(404, 409)}


def _attachment(content: bytes, filename: str, media_type: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(content, headers=headers, media_type=media_type)


@router.get("/jobs/{job_id}/proof", response_class=Response, responses=_download(_BYTES))
async def get_proof(context: AppContext, jobs: MyJobs, job_id: JobId) -> Response:
    """The proof, for `bidpack verify --proof`. 409 while the job has no result; 404 if it has no proof."""
    job = await run_in_threadpool(jobs.solved, job_id)
    if not (proof := await run_in_threadpool(jobs.store.long_proof, job)):
        result = await run_in_threadpool(jobs.store.result_json, job)
        proof = await context.readers.run(short_proof, result)
    if not proof:
        remedy = "Solve with prove=true and enough time, or run `bidpack prove` on an optimal result."
        raise ApiError(404, "no_proof", f"This result has no proof. {remedy}")
    return _attachment(proof, f"proof-{job_id[:8]}", _BYTES)


@router.get("/jobs/{job_id}/audit", response_class=Response, responses=_download(_ZIP))
async def get_audit(context: AppContext, jobs: MyJobs, job_id: JobId) -> Response:
    """A zip of all that an auditor needs: every bid, the result, any proof, and how to check them."""
    store, job = jobs.store, await run_in_threadpool(jobs.solved, job_id)
    parts = await run_in_threadpool(
        lambda: (store.auction_json(job), store.result_json(job), store.long_proof(job))
    )
    archive = await context.readers.run(audit_archive, *parts)
    return _attachment(archive, f"audit-{job_id[:8]}.zip", _ZIP)


@router.get("/jobs/{job_id}/award-sheets", response_class=Response, responses=_download(_ZIP) | problems(422))
async def get_award_sheets(context: AppContext, jobs: MyJobs, job_id: JobId) -> Response:
    """A zip with a workbook for each winner: its own award, and nothing of its rivals."""
    archive = await context.readers.run(export_award_sheets, *await _result_and_auction(jobs, job_id))
    return _attachment(archive, f"award-sheets-{job_id[:8]}.zip", _ZIP)


@router.get("/jobs/{job_id}/auction", response_model=Auction, responses=problems(404))
def get_job_auction(jobs: MyJobs, job_id: JobId) -> Response:
    """The auction as it was read, as JSON, with the job's options. `bidpack verify` accepts it."""
    return Response(jobs.store.auction_json(jobs.store.get(job_id)), media_type=MEDIA_TYPES["json"])
