"""The queue as workers see it.

A worker holds a job under a lease that its pool renews. When the lease runs out, any pool puts the job back
in the queue, and from then on Redis refuses whatever the old worker writes for it.
"""

import json
from collections.abc import Sequence
from typing import Literal, NamedTuple, cast

from redis import Redis

from bidpack.model.auction import Auction
from bidpack.model.result import Progress, Result
from bidpack.model.verification import Verification
from worker.store.documents import pack_result, unpack_auction
from worker.store.jobs import job_key
from worker.store.records import JobError, Status, Summary
from worker.store.scripts import DOORBELL, run_script

Verdict = Literal["continue", "cancel", "lost"]
Activity = Literal["idle", "busy", "overdue"]


class Released(NamedTuple):
    """A job taken from a worker, and what became of it."""

    job_id: str
    status: str


class Leases:
    """Who is alive, and who holds which job."""

    def __init__(self, redis: Redis, seconds: float, max_crashes: int) -> None:
        self._redis = redis
        self._milliseconds = round(1000 * seconds)
        self._max_crashes = max_crashes

    def claim(self, worker: str) -> str | None:
        """The id of the job that `worker` now holds, if one was due."""
        job_id = run_script(self._redis, "claim", worker, self._milliseconds)
        return job_id.decode() if job_id else None

    def wait_for_work(self, seconds: float) -> None:
        self._redis.blpop([DOORBELL], seconds)

    def renew(self, workers: Sequence[str]) -> list[Activity]:
        return [state.decode() for state in run_script(self._redis, "renew", self._milliseconds, *workers)]

    def release(self, worker: str, *, crashed: bool) -> Released | None:
        job = run_script(self._redis, "release", worker, int(crashed), self._max_crashes)
        return Released(job[0].decode(), job[1].decode()) if job else None

    def recover(self) -> list[Released]:
        """Release the workers whose leases have run out."""
        jobs = run_script(self._redis, "recover", self._max_crashes)
        return [Released(job_id.decode(), status.decode()) for job_id, status in jobs]


class Attempt:
    """One worker's hold on one job. Every write is safe to repeat, and does nothing once the hold is lost."""

    def __init__(self, redis: Redis, worker: str, job_id: str) -> None:
        self._redis = redis
        self.worker = worker
        self.job_id = job_id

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
        )
        return bool(stored)

    def fail(self, error: JobError) -> None:
        fail_held_job(self._redis, self.worker, error)


def fail_held_job(redis: Redis, worker: str, error: JobError) -> str | None:
    """Fail the job that `worker` holds, with no retry. Returns its id."""
    job_id = run_script(redis, "fail", worker, error.code, error.message)
    return job_id.decode() if job_id else None


def expire_jobs(redis: Redis, retention_seconds: float, most: int = 500) -> list[str]:
    """Delete jobs that ended longer ago than the retention period. Returns their ids."""
    return [job_id.decode() for job_id in run_script(redis, "expire", round(1000 * retention_seconds), most)]


def _encode(points: Sequence[Progress]) -> str:
    return json.dumps([point.model_dump_json() for point in points])
