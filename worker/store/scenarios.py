"""The jobs that solve one auction in different ways.

Those of an open auction are listed under its id. Others are listed in the same way under their first job's.
"""

from redis import Redis

from bidpack.protocol.jobs import Job
from worker.store.jobs import Jobs
from worker.store.scripts import run_script


class Scenarios:
    """A `Job` argument comes from `Jobs.get`, which checks the tenant."""

    def __init__(self, redis: Redis, jobs: Jobs) -> None:
        self._redis = redis
        self._jobs = jobs

    def add(self, scenario: Job) -> None:
        if scenario.auction_id is None:
            run_script(self._redis, "jobs/list_scenario", job_id=scenario.id, base_id=_base_id(scenario))

    def page(self, job: Job, cursor: int | None, limit: int) -> tuple[list[Job], int | None]:
        """Newest first, with `job` among them."""
        found, following = self._jobs.page(None, cursor, limit, auction_id=job.auction_id or _base_id(job))
        if not found and cursor is None:
            return [job], None  # A job is in no list until it has a scenario.
        return found, following


def _base_id(job: Job) -> str:
    return (job.scenario and job.scenario.base_id) or job.id
