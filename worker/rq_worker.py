"""bidpack's RQ workers: RQ's own, with fair queue order, short heartbeats and patience with Redis."""

import math
import os
import socket
import time
from contextlib import suppress
from typing import Any

import psutil
from redis import Redis, RedisError
from redis.client import Pipeline
from rq import worker_registration
from rq.exceptions import DequeueTimeout, StopRequested
from rq.executions import Execution
from rq.job import Job
from rq.queue import Queue
from rq.serializers import JSONSerializer
from rq.suspension import is_suspended
from rq.utils import now
from rq.worker import BaseWorker, SimpleWorker, Worker, WorkerStatus

from worker.processes import MAX_RETAINED_BYTES, die_with_parent, own_memory
from worker.store.attempts import Attempt, Released, release
from worker.store.connection import patiently
from worker.store.queues import Held, queue_of, take_survey
from worker.store.scripts import DEFAULT_TENANT, SPARE_SUFFIX
from worker.store.sweep import Sweeper
from worker.store.worker_client import WorkerClient

# How soon an idle worker learns of a new tenant, a suspension or a request to stop.
_POLL_SECONDS = 0.2


class _FairWorker(BaseWorker):
    """Serves every tenant's queue. It counts as dead `lease_seconds` after the last call of `keep_alive`."""

    def __init__(
        self, name: str | None, redis: Redis, lease_seconds: float, max_crashes: int, **options: Any
    ) -> None:
        redis = WorkerClient(connection_pool=redis.connection_pool)
        queues = [queue_of(redis, DEFAULT_TENANT)]
        super().__init__(
            queues, name, connection=redis, serializer=JSONSerializer, prepare_for_work=False, **options
        )
        self.hostname, self.pid = socket.gethostname(), os.getpid()
        self.birth_date = self.last_heartbeat = now()
        self._lease_seconds = lease_seconds
        self._max_crashes = max_crashes

    def _set_connection(self, connection: Redis) -> Redis:
        """RQ would raise the socket's timeout to minutes, for a long poll that is not used here."""
        return connection

    def keep_alive(self) -> Held | None:
        """RQ's heartbeats for this worker and its job, which is returned. Registers it again if need be."""
        survey = take_survey(self.connection, self.name)
        queues = [queue_of(self.connection, tenant) for tenant in sorted(survey.tenants)]
        is_current, self.queues = survey.is_registered and len(queues) == len(self.queues), queues
        with self.connection.pipeline() as pipeline:
            if not is_current:
                pipeline.hset(self.key, mapping=self.serialize() | {"max_crashes": self._max_crashes})
                pipeline.hsetnx(self.key, "state", WorkerStatus.BUSY if survey.held else WorkerStatus.IDLE)
                worker_registration.register(self, pipeline)
            super().heartbeat(self._ttl, pipeline)
            if held := survey.held:
                registry = held.queue.started_job_registry
                held.execution.heartbeat(registry, self._ttl, pipeline)
                # RQ goes by this machine's clock; only Redis's is shared by all.
                deadline = survey.now + self._lease_seconds
                pipeline.zadd(registry.key, {held.execution.composite_key: deadline}, xx=True)
            pipeline.execute()
        return held

    @property
    def _ttl(self) -> int:
        return math.ceil(self._lease_seconds)

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return self._ttl

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """RQ's loop would renew the worker for minutes, several times a job. `keep_alive` does it instead."""

    def bootstrap(self, *arguments: object, **keywords: object) -> None:
        """No command channel: `rq stop-job` would lose the best allocation, which a cancel keeps."""

    def run_maintenance_tasks(self) -> None:
        """Left to the Sweeper: RQ's lock on them outlives a killed worker by 15 minutes."""

    def check_for_suspension(self, burst: bool) -> None:
        """RQ looks only after a job, so an idle worker would take one more. `_next_job` looks each time."""

    def _shutdown(self) -> None:
        """RQ would raise in the middle of a dequeue, and drop the job."""
        self._stop_requested = True

    def register_death(self) -> None:
        with suppress(RedisError):
            super().register_death()  # type: ignore[no-untyped-call]

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue] | None:
        """`timeout` is None in a burst, which ends when the queues are empty."""
        give_up_at = time.monotonic() + (0 if timeout is None else max_idle_time or math.inf)
        while (found := patiently(self._next_job)) is None and time.monotonic() < give_up_at:
            pass
        return found

    def _next_job(self) -> tuple[Job, Queue] | None:
        if self._stop_requested:
            raise StopRequested
        due = take_survey(self.connection, self.name).due
        state = WorkerStatus.SUSPENDED if is_suspended(self.connection) else WorkerStatus.IDLE
        if state != self.get_state():
            self.set_state(state)
        if state == WorkerStatus.SUSPENDED or not due:
            time.sleep(_POLL_SECONDS)
        elif found := self._dequeue([queue_of(self.connection, tenant) for tenant in due]):
            job, queue = found
            if not (self._stop_requested or is_suspended(self.connection)):
                return found
            queue.push_job_id(job.id, at_front=True)
        return None

    def _dequeue(self, queues: list[Queue]) -> tuple[Job, Queue] | None:
        # Given one queue, RQ moves the job to a second list, which a full Redis refuses.
        queues = queues * 2 if len(queues) == 1 else queues
        # A spare does not wait on the queues: by the time a job comes, a regular worker may be free.
        is_spare = self.name.endswith(SPARE_SUFFIX)
        timeout: Any = None if is_spare else _POLL_SECONDS
        with suppress(DequeueTimeout):
            if found := Queue.dequeue_any(queues, timeout, self.connection, serializer=JSONSerializer):
                return found
            time.sleep(_POLL_SECONDS)
        return None

    def execute_job(self, job: Job, queue: Queue) -> None:
        # The task waits for Redis. If RQ's bookkeeping around it fails, the Sweeper puts that right.
        with suppress(RedisError):
            super().execute_job(job, queue)
        self.executions.clear()


class PooledWorker(_FairWorker, SimpleWorker):
    """Runs job after job in one warm process, without the fork that RQ's default worker pays for each.

    Its pool keeps a copy, and plays the part of that worker's parent: it calls `keep_alive` and
    `record_exit`.
    """

    def __init__(self, name: str, redis: Redis, lease_seconds: float, max_crashes: int) -> None:
        super().__init__(name, redis, lease_seconds, max_crashes)
        self._fresh_size = own_memory(psutil.Process())

    def execute_job(self, job: Job, queue: Queue) -> None:
        super().execute_job(job, queue)
        if own_memory(psutil.Process()) > self._fresh_size + MAX_RETAINED_BYTES:
            self._stop_requested = True

    def request_force_stop(self, signum: int, frame: object) -> None:
        """A second SIGTERM means no more than the first: the pool kills what is to stop at once."""

    def record_exit(self, *, crashed: bool) -> Released | None:
        """Its process has ended. RQ retries the job that it held, unless that job has ended too."""
        released = release(self.connection, self.name, self._max_crashes, crashed=crashed)
        for execution in self.get_current_executions(refresh=True):
            for job in filter(None, Job.fetch_many([execution.job_id], self.connection, JSONSerializer)):
                status = Attempt(self.connection, self.name, job.id).status()
                # The record counts the crashes; a shutdown is none.
                job.retries_left = (job.retries_left or 0) + 1 if status == "queued" else 0
                queue = Queue(job.origin, self.connection, serializer=JSONSerializer)
                self.handle_job_failure(job, queue, exc_string="Its process ended.", execution=execution)
        self.register_death()
        return released


class ForkingWorker(_FairWorker, Worker):
    """Needs no pool: as in RQ's default worker, each job runs in a fork that this process watches."""

    def __init__(
        self, name: str | None, redis: Redis, lease_seconds: float, max_crashes: int, **options: Any
    ) -> None:
        super().__init__(name, redis, lease_seconds, max_crashes, job_monitoring_interval=1, **options)
        self._sweeper = Sweeper(self.connection, max_crashes, grace_seconds=3)
        self._next_round = 0.0

    def _next_job(self) -> tuple[Job, Queue] | None:
        if time.monotonic() >= self._next_round:
            self._keep_house()
        return super()._next_job()

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        self._keep_house()

    def _keep_house(self) -> None:
        self._next_round = time.monotonic() + self.job_monitoring_interval
        try:
            self.keep_alive()
            self._sweeper.sweep()
        except RedisError:
            self._sweeper.note_outage()

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        assert self.pid is not None
        die_with_parent(self.pid)
        super().main_work_horse(job, queue)
