"""The RQ worker that runs in each work process."""

import time
from contextlib import suppress

import psutil
from redis import Redis, RedisError
from redis.client import Pipeline
from rq.exceptions import NoSuchJobError, StopRequested
from rq.job import Job
from rq.queue import Queue
from rq.serializers import JSONSerializer
from rq.worker import SimpleWorker, WorkerStatus
from rq.worker_registration import clean_worker_registry

from worker.processes import own_memory
from worker.store.connection import patiently
from worker.store.jobs import DEFAULT_TENANT
from worker.store.leases import Leases
from worker.store.scripts import SPARE_SUFFIX

_IDLE_SECONDS = 1.0
_SPARE_POLL_SECONDS = 0.25
_HEARTBEAT_SECONDS = 60
_MAX_RETAINED_BYTES = 128 * 2**20


class SolverWorker(SimpleWorker):
    """Runs job after job in one warm process; its pool supplies the isolation that a fork for each would.

    A job's state lives in its record alone. RQ's registries would be a second copy that can disagree after a
    crash, at a dozen synchronous disk writes a job. What RQ writes about the worker itself is best effort,
    so that a Redis that is down or full does not end the process.
    """

    def __init__(self, name: str, redis: Redis, leases: Leases) -> None:
        super().__init__(
            [DEFAULT_TENANT], name, connection=redis, serializer=JSONSerializer, prepare_for_work=False
        )
        self._leases = leases
        self._process = psutil.Process()
        self._fresh_size = own_memory(self._process)
        self._next_heartbeat = 0.0
        self.pid, self.hostname = self._process.pid, name.partition(":")[0]

    @property
    def connection_timeout(self) -> int:
        """RQ raises the socket's timeout to this, for a long poll that is not used here."""
        return 0

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue] | None:
        while (job := patiently(self._next_job)) is None:
            self.heartbeat()
        return job, Queue(job.origin, self.connection, serializer=JSONSerializer)

    def _next_job(self) -> Job | None:
        if self._stop_requested:
            raise StopRequested
        if (job_id := self._leases.claim(self.name)) is not None:
            self._state = WorkerStatus.BUSY
            with suppress(NoSuchJobError):
                return Job.fetch(job_id, self.connection, JSONSerializer)
            self._state = WorkerStatus.IDLE
        elif self.name.endswith(SPARE_SUFFIX):
            # A spare that answered the doorbell would leave a regular worker asleep.
            time.sleep(_SPARE_POLL_SECONDS)
        else:
            self._leases.wait_for_work(_IDLE_SECONDS)
        return None

    def execute_job(self, job: Job, queue: Queue) -> None:
        job.worker_name = self.name
        job.perform()
        self._state = WorkerStatus.IDLE
        # Only a fresh process gives a large job's memory back to the system.
        if own_memory(self._process) > self._fresh_size + _MAX_RETAINED_BYTES:
            self._stop_requested = True

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        if time.monotonic() >= self._next_heartbeat:
            self._next_heartbeat = time.monotonic() + _HEARTBEAT_SECONDS
            with suppress(RedisError):
                super().heartbeat(timeout, pipeline)

    def bootstrap(self, *arguments: object, **keywords: object) -> None:
        """No log handlers, and no command channel: RQ's `stop-job` would lose the best allocation."""
        with suppress(RedisError):
            self.register_birth()  # type: ignore[no-untyped-call]
            clean_worker_registry(self.queues[0])

    def run_maintenance_tasks(self) -> None:
        """The pool recovers jobs."""

    def check_for_suspension(self, burst: bool) -> None:
        """To pause work, stop the workers: queued jobs keep."""

    def set_shutdown_requested_date(self) -> None:
        with suppress(RedisError):
            super().set_shutdown_requested_date()  # type: ignore[no-untyped-call]

    def register_death(self) -> None:
        with suppress(RedisError):
            super().register_death()  # type: ignore[no-untyped-call]
