"""Seeing to it that RQ has every job that has not ended.

RQ can lose one: its worker dies between dequeueing and starting it, or cannot read it, or somebody empties
the queue. The record is the truth, so whatever is queued there and unknown to RQ is enqueued again.
"""

import logging
import math
import time

from redis import Redis
from rq import Queue
from rq.job import Job
from rq.worker_registration import clean_worker_registry

from worker.store.attempts import Released, log_release
from worker.store.queues import enqueue, queue_of
from worker.store.scripts import run_script

log = logging.getLogger("bidpack.worker")

_TIDY_SECONDS = 60


class Sweeper:
    """Any number may run at once."""

    def __init__(self, redis: Redis, max_crashes: int, grace_seconds: float) -> None:
        self._redis = redis
        self._max_crashes = max_crashes
        self._grace_seconds = grace_seconds
        self._connected_since = math.inf
        self._next_tidying = 0.0
        self._suspects: set[bytes] = set()

    def note_outage(self) -> None:
        """After one, every worker looks dead. They get `grace_seconds` to show otherwise."""
        self._connected_since = math.inf

    def sweep(self) -> None:
        judge_workers = time.monotonic() >= self._connected_since + self._grace_seconds
        now, released, findings = run_script(
            self._redis, "jobs/sweep", max_crashes=self._max_crashes, judge_workers=judge_workers
        )
        self._connected_since = min(self._connected_since, time.monotonic())
        for job_id, status in released:
            log_release(Released(job_id.decode(), status.decode()), "its worker fell silent")
        for tenant, timed_out, strays in findings:
            if timed_out:
                # RQ retries them.
                queue_of(self._redis, tenant.decode()).started_job_registry.cleanup(now / 1000)
            # A job is in no list for a moment whenever it is dequeued, so it must be missed twice.
            if lost := [job_id.decode() for job_id in strays if job_id in self._suspects]:
                self._requeue(tenant.decode(), lost)
        self._suspects = {job_id for _, _, strays in findings for job_id in strays}
        if time.monotonic() >= self._next_tidying:
            self._next_tidying = time.monotonic() + _TIDY_SECONDS
            for tenant, _, _ in findings:
                _tidy(queue_of(self._redis, tenant.decode()))

    def _requeue(self, tenant: str, job_ids: list[str]) -> None:
        """Ahead of the others, in their order, and once however many sweepers do it."""
        queue, version_1_queue = queue_of(self._redis, tenant), Queue(tenant, self._redis)
        with self._redis.pipeline() as transaction:
            transaction.multi()
            for job_id in reversed(job_ids):
                for key in (queue.key, queue.intermediate_queue_key, version_1_queue.key):
                    transaction.lrem(key, 0, job_id)
                for registry in (queue.failed_job_registry, queue.finished_job_registry):
                    registry.remove(job_id, transaction)
                transaction.delete(Job.key_for(job_id))
                enqueue(queue, job_id, transaction, at_front=True)
            transaction.execute()
        for job_id in job_ids:
            log.warning("Job was in no queue, and is put back", extra={"job_id": job_id})


def _tidy(queue: Queue) -> None:
    queue.finished_job_registry.cleanup()
    queue.failed_job_registry.cleanup()
    clean_worker_registry(queue)
