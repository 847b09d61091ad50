"""A worker's hold on a job's record.

RQ delivers a job at least once. Only one worker at a time holds it, and once the job is taken from that
worker, Redis refuses whatever it writes.
"""

import json
import logging
from collections.abc import Sequence
from typing import Literal, NamedTuple, cast

from redis import Redis

from bidpack.model.auction import Auction
from bidpack.model.result import Progress, Result
from bidpack.model.verification import Verification
from worker.store.documents import pack_result, unpack_auction
from worker.store.jobs import job_key
from worker.store.records import JobError, Status, Summary
from worker.store.scripts import run_script

log = logging.getLogger("bidpack.worker")

Verdict = Literal["continue", "cancel", "lost"]


class Released(NamedTuple):
    """A job taken from a worker, and what became of it."""

    job_id: str
    status: str


class Attempt:
    """One worker's hold on one job. Every write is safe to repeat, and does nothing once the hold is lost."""

    def __init__(self, redis: Redis, worker: str, job_id: str) -> None:
        self._redis = redis
        self.worker = worker
        self.job_id = job_id

    def start(self) -> bool:
        """Whether the worker now holds the job. It may have ended, or be another's."""
        return bool(run_script(self._redis, "start", self.worker, self.job_id))

    def status(self) -> str | None:
        """None if the job was deleted."""
        status = cast(bytes | None, self._redis.hget(job_key(self.job_id), "status"))
        return status.decode() if status else None

    def auction(self) -> Auction | None:
        """None if the job was deleted."""
        packed, notes = self._redis.hmget(f"{job_key(self.job_id)}:data", ("auction", "notes"))
        return None if packed is None else unpack_auction(cast(bytes, packed), cast(bytes, notes))

    def report(self, points: Sequence[Progress]) -> Verdict:
        verdict = run_script(self._redis, "report", self.worker, self.job_id, _encode(points))
        return cast(Verdict, verdict.decode())

    def finish(
        self, status: Status, result: Result, verification: Verification, points: Sequence[Progress]
    ) -> bool:
        """Whether this result became the job's."""
        stored = run_script(
            self._redis,
            "finish",
            *(self.worker, self.job_id, status, _encode(points)),
            *(Summary.of(result).model_dump_json(), verification.model_dump_json()),
            *pack_result(result),
            b"" if result.certificate.proof_text else result.proof or b"",
        )
        return bool(stored)

    def fail(self, error: JobError) -> None:
        fail_held_job(self._redis, self.worker, error)


def fail_held_job(redis: Redis, worker: str, error: JobError) -> str | None:
    """Fail the job that `worker` holds, with no retry. Returns its id."""
    job_id = run_script(redis, "fail", worker, error.code, error.message)
    return job_id.decode() if job_id else None


def release(redis: Redis, worker: str, max_crashes: int, *, crashed: bool) -> Released | None:
    """Take from `worker` the job that it holds."""
    job = run_script(redis, "release", worker, int(crashed), max_crashes)
    return Released(job[0].decode(), job[1].decode()) if job else None


def log_release(job: Released, cause: str) -> None:
    log.warning("Job interrupted", extra={"job_id": job.job_id, "status": job.status, "cause": cause})


def expire_jobs(redis: Redis, retention_seconds: float, most: int = 500) -> list[str]:
    """Delete jobs that ended longer ago than the retention period. Returns their ids."""
    return [job_id.decode() for job_id in run_script(redis, "expire", round(1000 * retention_seconds), most)]


def _encode(points: Sequence[Progress]) -> str:
    return json.dumps([point.model_dump_json() for point in points])
