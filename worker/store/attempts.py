"""A worker's hold on a job's record.

RQ delivers a job at least once. Only one worker at a time holds it, and once the job is taken from that
worker, Redis refuses whatever it writes.
"""

import logging
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, cast

from pydantic_core import to_json
from redis import Redis

from bidpack.model.auction import Auction
from bidpack.model.explanation import Explanation
from bidpack.model.result import Progress, Result
from bidpack.model.verification import Verification
from bidpack.protocol.jobs import JobError, Status, Summary
from worker.store.bidding_jobs import BiddingTask, stored_task
from worker.store.documents import pack_result
from worker.store.explanations import Question, stored_question
from worker.store.jobs import job_key, stored_auction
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
        self.redis = redis
        self.worker = worker
        self.job_id = job_id

    def start(self) -> bool:
        """Whether the worker now holds the job. It may have ended, or be another's."""
        return bool(self._run("start"))

    def status(self) -> str | None:
        """None if the job was deleted."""
        status = cast(bytes | None, self.redis.hget(job_key(self.job_id), "status"))
        return status.decode() if status else None

    def auction(self) -> Auction | None:
        """None if the job was deleted."""
        stored = stored_auction(self.redis, job_key(self.job_id))
        return stored.open() if stored else None

    def report(self, points: Sequence[Progress]) -> Verdict:
        return cast(Verdict, self._run("report", points=_encode(points)).decode())

    def finish(
        self, status: Status, result: Result, verification: Verification, points: Sequence[Progress]
    ) -> bool:
        """Whether this result became the job's."""
        packed, certificate = pack_result(result)
        stored = self._run(
            "finish",
            status=status,
            points=_encode(points),
            summary=Summary.of(result).model_dump_json(),
            verification=verification.model_dump_json(),
            result=packed,
            certificate=certificate,
            proof=None if result.certificate.proof_text else result.proof,
        )
        return bool(stored)

    def question(self) -> Question | None:
        """What to explain. None for any other job, and if it was deleted."""
        return stored_question(self.redis, self.job_id)

    def finish_explanation(self, explanation: Explanation) -> bool:
        return bool(self._run("finish_explanation", explanation=to_json(explanation)))

    def bidding_task(self) -> BiddingTask | None:
        return stored_task(self.redis, self.job_id)

    def finish_bidding(self, answer: bytes | None = None, bidder: str | None = None) -> None:
        """With `bidder`, the answer is kept as its latest feedback."""
        self._run("finish_bidding", answer=answer, bidder=bidder)

    def fail(self, error: JobError) -> None:
        fail_held_job(self.redis, self.worker, error)

    def _run(self, script: str, **arguments: Any) -> Any:
        return run_script(self.redis, f"jobs/{script}", worker=self.worker, job_id=self.job_id, **arguments)


def fail_held_job(redis: Redis, worker: str, error: JobError) -> str | None:
    """Fail the job that `worker` holds, with no retry. Returns its id."""
    job_id = run_script(redis, "jobs/fail", worker=worker, code=error.code, message=error.message)
    return job_id.decode() if job_id else None


def release(redis: Redis, worker: str, max_crashes: int, *, crashed: bool) -> Released | None:
    """Take from `worker` the job that it holds."""
    job = run_script(redis, "jobs/release", worker=worker, crashed=crashed, max_crashes=max_crashes)
    return Released(job[0].decode(), job[1].decode()) if job else None


def log_release(job: Released, cause: str) -> None:
    log.warning("Job interrupted", extra={"job_id": job.job_id, "status": job.status, "cause": cause})


def expire_jobs(redis: Redis, retention_seconds: float, most: int = 500) -> list[str]:
    """Delete jobs that ended longer ago than the retention period. Returns their ids."""
    expired = run_script(redis, "jobs/expire", retention_ms=round(1000 * retention_seconds), most=most)
    return [job_id.decode() for job_id in expired]


def _encode(points: Sequence[Progress]) -> list[str]:
    return [point.model_dump_json() for point in points]
