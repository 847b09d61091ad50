"""What `bidpack worker` runs: warm work processes, and the watch over them."""

import logging
import math
import signal
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from multiprocessing.connection import wait
from typing import Any, Self

import psutil
from redis import RedisError

from bidpack.protocol.jobs import JobError
from worker.processes import own_memory
from worker.rq_worker import PooledWorker
from worker.store.attempts import expire_jobs, fail_held_job, log_release
from worker.store.connection import cause_of, connect
from worker.store.queues import take_survey
from worker.store.sweep import Sweeper
from worker.store.worker_client import WorkerClient
from worker.warming import Warming
from worker.work_process import WorkProcess, new_worker_name

log = logging.getLogger("bidpack.worker")

_TICK_SECONDS = 0.2
# What a job is allowed on top, in a process that may have to compile kernels for it.
_COMPILING_SECONDS = 600


@dataclass(frozen=True)
class PoolSettings:
    """The service's settings that a pool needs; they are described in `app.settings`."""

    redis_url: str
    redis_timeout: float
    workers: int
    spare_worker: bool
    lease_seconds: float
    max_crashes: int
    max_job_memory: int
    drain_seconds: float
    retention_seconds: float | None

    @classmethod
    def among(cls, settings: Mapping[str, Any]) -> Self:
        return cls(**{field.name: settings[field.name] for field in fields(cls)})


class Pool:
    """Sends its workers' heartbeats, enforces a job's limits, replaces dead processes and finds lost jobs.

    SIGTERM lets running jobs finish for `drain_seconds`. SIGINT hands them back to the queue at once.
    """

    def __init__(self, settings: PoolSettings) -> None:
        self._settings = settings
        self._warming = Warming()
        self._warm_size = own_memory(psutil.Process())
        pool = connect(settings.redis_url, settings.redis_timeout).connection_pool
        self._redis = WorkerClient(connection_pool=pool)
        self._processes: list[WorkProcess] = []
        self._renew_every = min(1.0, settings.lease_seconds / 5)
        self._sweeper = Sweeper(self._redis, settings.max_crashes, grace_seconds=3 * self._renew_every)
        self._last_renewal = 0.0
        self._outage: str | None = None
        self._stop_at = math.inf

    def run(self) -> None:
        signal.signal(signal.SIGTERM, self._request_stop)
        signal.signal(signal.SIGINT, self._request_stop)
        try:
            self._fill()
            log.info("Workers ready", extra={"workers": self._settings.workers})
            while self._stop_at == math.inf:
                self._fill()
                self._tick()
            log.info("Workers draining")
            for process in self._processes:
                process.stop_after_job()
            while self._processes and time.monotonic() < self._stop_at:
                self._tick()
        finally:
            for process in self._processes[:]:
                self._retire(process, crashed=False)

    def _fill(self) -> None:
        """Start the processes that are missing."""
        settings = self._settings
        if self._warming.advance():
            self._warm_size = own_memory(psutil.Process())
            for process in self._processes:
                process.stop_after_job()
        if self._warming.is_loading:
            return
        for spare, wanted in ((False, settings.workers), (True, int(settings.spare_worker))):
            for _ in range(wanted - sum(process.is_spare == spare for process in self._processes)):
                name = new_worker_name(spare=spare)
                worker = PooledWorker(name, self._redis, settings.lease_seconds, settings.max_crashes)
                self._processes.append(WorkProcess(worker, is_warm=self._warming.is_warm))
                with suppress(RedisError):
                    if self._outage is None:
                        worker.keep_alive()

    def _request_stop(self, number: int, frame: object) -> None:
        patience = self._settings.drain_seconds if number == signal.SIGTERM else 0
        self._stop_at = min(self._stop_at, time.monotonic() + patience)

    def _tick(self) -> None:
        if time.monotonic() >= self._last_renewal + self._renew_every:
            self._keep_house()
        wait([process.sentinel for process in self._processes], min(_TICK_SECONDS, self._renew_every))
        for process in self._processes[:]:
            if process.exit_code is not None:
                self._retire(process, crashed=process.exit_code != 0)
                # A process that dies as it starts must not spin the pool.
                time.sleep(max(0.0, process.started + _TICK_SECONDS - time.monotonic()))
            elif error := self._breach(process):
                self._fail(process, error)

    def _keep_house(self) -> None:
        # Time without Redis does not count against a job, which may have been waiting to store its result.
        seconds = min(time.monotonic() - self._last_renewal, 2 * self._renew_every)
        self._last_renewal = time.monotonic()
        try:
            for process in self._processes:
                process.keep_alive(seconds)
            if time.monotonic() > self._last_renewal + self._settings.lease_seconds / 2:
                self._sweeper.note_outage()
            self._sweeper.sweep()
            if self._settings.retention_seconds is not None:
                for job_id in expire_jobs(self._redis, self._settings.retention_seconds):
                    log.info("Job expired", extra={"job_id": job_id})
            self._outage = None
        except RedisError as error:
            self._sweeper.note_outage()
            if (cause := cause_of(error)) != self._outage:
                log.warning("Redis refuses the heartbeats", extra={"cause": cause})
                self._outage = cause

    def _breach(self, process: WorkProcess) -> JobError | None:
        compiling = 0 if process.is_warm else _COMPILING_SECONDS
        if process.held and process.held_seconds > process.held.allowed_seconds + compiling:
            return JobError(code="overran", message="The job ran far past its time limit and was stopped.")
        limit = self._settings.max_job_memory
        if process.memory() > self._warm_size + limit:
            message = f"The job needed more than {limit / 2**20:g} MiB of memory, the limit"
            return JobError(code="memory_limit", message=f"{message} (BIDPACK_MAX_JOB_MEMORY).")
        return None

    def _fail(self, process: WorkProcess, error: JobError) -> None:
        process.kill()
        name = process.worker.name
        with suppress(RedisError):
            # It may have gone on to its next job since it was seen overdue.
            held = take_survey(self._redis, name).held
            guilty = error.code != "overran" or (
                held and process.held and held.execution == process.held.execution
            )
            if guilty and (job_id := fail_held_job(self._redis, name, error)):
                log.error("Job ended", extra={"job_id": job_id, "status": "failed", "code": error.code})
        self._retire(process, crashed=False)

    def _retire(self, process: WorkProcess, *, crashed: bool) -> None:
        process.kill()
        self._processes.remove(process)
        # If Redis is down, its heartbeats run out instead.
        with suppress(RedisError):
            if job := process.worker.record_exit(crashed=crashed):
                log_release(job, f"its process ended with {process.exit_code}" if crashed else "shutdown")
