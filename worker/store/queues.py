"""RQ's side of a job: one queue for each tenant, and what is put on it."""

from datetime import UTC, datetime
from typing import NamedTuple

from redis import Redis
from redis.client import Pipeline
from rq import Queue, Retry
from rq.executions import Execution
from rq.serializers import JSONSerializer

from worker.store.scripts import DEFAULT_MAX_CRASHES, QUEUE_PREFIX, run_script

# By name, because importing the task would load numba. Queued jobs hold this name, so it must stay valid.
_TASK = "worker.task.solve_job"
# How long `rq info` counts a job that has ended. Its record stays, with the result.
_FINISHED_SECONDS = 60
_FAILED_SECONDS = 24 * 3600


def queue_of(redis: Redis, tenant: str) -> Queue:
    queue = Queue(QUEUE_PREFIX + tenant, redis, serializer=JSONSerializer)
    # The least that bidpack runs on. RQ would otherwise ask with INFO, which a user may be denied.
    queue.redis_server_version = (7, 0, 0)
    return queue


def enqueue(queue: Queue, job_id: str, pipeline: Pipeline, *, at_front: bool = False) -> None:
    queue.enqueue_call(
        _TASK,
        args=(job_id,),
        job_id=job_id,
        # RQ's timeout cannot interrupt native code, and would count an outage of Redis.
        timeout=-1,
        retry=Retry(DEFAULT_MAX_CRASHES - 1, enqueue_at_front=True),
        result_ttl=_FINISHED_SECONDS,
        failure_ttl=_FAILED_SECONDS,
        at_front=at_front,
        pipeline=pipeline,
    )


class Held(NamedTuple):
    """The job that a worker holds."""

    queue: Queue
    execution: Execution
    allowed_seconds: float


class Survey(NamedTuple):
    """The queues as one worker sees them."""

    now: float
    """Seconds on Redis's clock."""
    tenants: list[str]
    due: list[str]
    """The tenants that it is to serve, the most deserving first."""
    is_registered: bool
    held: Held | None


def take_survey(redis: Redis, worker: str) -> Survey:
    now, tenants, due, is_registered, job = run_script(redis, "jobs/survey", worker=worker)
    held = None
    if job:
        tenant, key, started_at, allowed = map(bytes.decode, job)
        execution = Execution.from_composite_key(key, redis)
        execution.worker_name = worker
        execution.created_at = datetime.fromtimestamp(int(started_at) / 1000, UTC)
        held = Held(queue_of(redis, tenant), execution, int(allowed) / 1000)
    names = ([name.decode() for name in group] for group in (tenants, due))
    return Survey(now / 1000, next(names), next(names), bool(is_registered), held)
