"""Submitting a job, waiting for it and answering with it: what every route that makes jobs shares."""

import logging
from collections.abc import Callable
from contextlib import aclosing, suppress
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app.api.access import Tenant
from app.api.context import AppContext, Context
from app.api.problems import ApiError, problems
from app.api.visit import current_visit
from app.jobs.submissions import Asked
from bidpack.model.options import Options
from bidpack.protocol.explanations import ExplanationJob
from bidpack.protocol.jobs import Job, JobWithResult
from worker.store.documents import Submission, with_member
from worker.store.jobs import Admission, Idempotency, Jobs

log = logging.getLogger("bidpack.api")

_Queued = TypeVar("_Queued", Job, ExplanationJob)


LOCATION = {"Location": {"description": "The job's URL.", "required": True, "schema": {"type": "string"}}}

SUBMISSION_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"model": JobWithResult, "description": "The job ended within `wait`.", "headers": LOCATION},
    202: {"model": JobWithResult, "description": "The job is stored and will end.", "headers": LOCATION},
    **problems(429),
}


class JobService:
    """The caller's jobs."""

    def __init__(self, request: Request, context: Context, tenant: str) -> None:
        self.store = Jobs(context.redis, tenant)
        self._request = request
        self._context = context
        self._settings = settings = context.settings
        self.admission = Admission(
            settings.max_queued_jobs, settings.overrun_seconds, int(settings.max_tenant_bytes)
        )

    def asked(self, options: Options) -> Asked:
        return Asked(options, self._settings.max_time_limit, self._settings.max_threads)

    def solved(self, job_id: str) -> Job:
        """The job, if it has a result."""
        job = self.store.get(job_id)
        if job.summary is not None:
            return job
        if job.error is not None:
            raise ApiError(409, "no_result", f"The job failed, so it has no result. {job.error.message}")
        if job.has_ended:
            raise ApiError(409, "no_result", "The job was cancelled before it had an allocation.")
        raise ApiError(409, "no_result", f"The job is {job.status} and has no result yet.")

    def check_room(self) -> None:
        """Refuse early what `submit` would refuse after a long read."""
        self.store.check_room(self.admission)

    async def submit(self, submission: Submission, idempotency: Idempotency) -> Job:
        job, is_new = await run_in_threadpool(self.store.submit, submission, self.admission, idempotency)
        if is_new:
            details = {"job_id": job.id, "tenant": self.store.tenant, "bids": job.counts.bids}
            log.info("Job accepted", extra=details)
        return job

    async def accepted(self, job: Job, wait: float) -> Response:
        """The reply to a post. The job is stored, so an outage now must not make the client post again."""
        current_visit.get().uploads.close()
        headers = self.location(job.id)
        with suppress(RedisError):
            latest = await self.wait_for(job.id, wait) if wait else job
            return await self.reply(latest, 200 if wait and latest.has_ended else 202, headers)
        return Response(_with_result(job, b"null"), 202, headers, "application/json")

    async def reply(self, job: Job, status: int = 200, headers: dict[str, str] | None = None) -> Response:
        result = await run_in_threadpool(self.store.result_json, job) if job.summary else b"null"
        return Response(_with_result(job, result), status, headers, "application/json")

    async def wait_for(self, job_id: str, seconds: float) -> Job:
        """The job when it has ended, or as it stands after `seconds`."""
        return await self.wait_until_ended(self.store.get, job_id, seconds)

    async def wait_until_ended(self, get: Callable[[str], _Queued], job_id: str, seconds: float) -> _Queued:
        async with aclosing(self._context.watcher.changes(job_id, seconds)) as changes:
            async for _ in changes:
                job = await run_in_threadpool(get, job_id)
                if job.has_ended or (seconds and await self._request.is_disconnected()):
                    break
        return job

    def location(self, path: str) -> dict[str, str]:
        """The header that names `path` under `/v1/jobs/`."""
        return {"Location": f"{self._request.scope.get('root_path', '')}/v1/jobs/{path}"}


def _with_result(job: Job, result: bytes) -> bytes:
    return with_member(job.model_dump_json().encode(), "result", result)


async def _job_service(request: Request, context: AppContext, tenant: Tenant) -> JobService:
    return JobService(request, context, tenant)


MyJobs = Annotated[JobService, Depends(_job_service)]
