"""The jobs that solve one auction in different ways.

Those of an open auction are listed under its id. Others are listed in the same way under their first job's.
"""

from typing import cast

from redis import Redis

from worker.store.jobs import Jobs, NoSuchJobError, job_key
from worker.store.records import Job
from worker.store.scripts import run_script


class Scenarios:
    """A `Job` argument comes from `Jobs.get`, which checks the tenant."""

    def __init__(self, redis: Redis, jobs: Jobs) -> None:
        self._redis = redis
        self._jobs = jobs

    def source(self, job: Job) -> tuple[bytes, bytes]:
        """The job's packed auction, and the notes on how it was read."""
        packed, notes = self._redis.hmget(f"{job_key(job.id)}:data", ["auction", "notes"])
        if packed is None:
            raise NoSuchJobError
        return cast(bytes, packed), cast(bytes, notes)

    def enrol(self, scenario: Job) -> None:
        if scenario.auction_id is None:
            run_script(self._redis, "enrol", scenario.id, _base_id(scenario))

    def page(self, job: Job, cursor: int | None, limit: int) -> tuple[list[Job], int | None]:
        """Newest first, with `job` among them."""
        found, following = self._jobs.page(None, cursor, limit, auction_id=job.auction_id or _base_id(job))
        # A job is in no list until it has a scenario.
        return (found or [job] * (cursor is None)), following


def _base_id(job: Job) -> str:
    return (job.scenario and job.scenario.base_id) or job.id
