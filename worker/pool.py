"""What `bidpack worker` runs: warm work processes, and the watch over them."""

import gc
import logging
import math
import signal
import time
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait

import psutil
from redis import Redis, RedisError

from worker.processes import own_memory
from worker.rq_worker import SolverWorker
from worker.store.connection import connect
from worker.store.leases import Leases, Released, expire_jobs, fail_held_job
from worker.store.records import JobError
from worker.work_process import WorkProcess

log = logging.getLogger("bidpack.worker")

_TICK_SECONDS = 0.2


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


def warm_up() -> None:
    """Load and call every kernel, so that the processes forked afterwards start warm."""
    import worker.task  # noqa: F401
    from bidpack import solving

    if not solving.is_compiled():
        log.warning("Compiling the solver's kernels. This happens once, and takes about a minute.")
    solving.warm_up()
    # The collector would otherwise copy every inherited page into each work process.
    gc.collect()
    gc.freeze()


class Pool:
    """Renews its workers' leases, enforces a job's limits, replaces dead processes and recovers lost jobs.

    SIGTERM lets running jobs finish for `drain_seconds`. SIGINT hands them back to the queue at once.
    """

    def __init__(self, settings: PoolSettings) -> None:
        self._settings = settings
        self._redis, self._leases = self._connect()
        self._processes: list[WorkProcess] = []
        self._renew_every = min(1.0, settings.lease_seconds / 5)
        self._next_renewal = 0.0
        self._connected_since = math.inf
        self._stop_at = math.inf
        self._warm_size = own_memory(psutil.Process())

    def run(self) -> None:
        signal.signal(signal.SIGTERM, self._request_stop)
        signal.signal(signal.SIGINT, self._request_stop)
        spares = [False] * self._settings.workers + [True] * self._settings.spare_worker
        try:
            self._processes.extend(WorkProcess(self._work, spare=spare) for spare in spares)
            log.info("Workers ready", extra={"workers": self._settings.workers})
            while self._stop_at == math.inf:
                self._tick()
            log.info("Workers draining")
            for process in self._processes:
                process.stop_after_job()
            while self._processes and time.monotonic() < self._stop_at:
                self._tick()
        finally:
            for process in self._processes[:]:
                self._retire(process, crashed=False)

    def _connect(self) -> tuple[Redis, Leases]:
        redis = connect(self._settings.redis_url, self._settings.redis_timeout)
        return redis, Leases(redis, self._settings.lease_seconds, self._settings.max_crashes)

    def _work(self, name: str) -> None:
        """Runs in a work process. RQ's loop returns after an exception too, which must count as a crash."""
        worker = SolverWorker(name, *self._connect())
        worker.work()
        if worker.get_state() == "busy":
            raise SystemExit(1)

    def _request_stop(self, number: int, frame: object) -> None:
        patience = self._settings.drain_seconds if number == signal.SIGTERM else 0
        self._stop_at = min(self._stop_at, time.monotonic() + patience)

    def _tick(self) -> None:
        if time.monotonic() >= self._next_renewal:
            self._next_renewal = time.monotonic() + self._renew_every
            self._keep_house()
        wait([process.sentinel for process in self._processes], min(_TICK_SECONDS, self._renew_every))
        for process in self._processes[:]:
            if process.exit_code is not None:
                self._replace(process, crashed=process.exit_code != 0)
            elif error := self._breach(process):
                self._fail(process, error)

    def _keep_house(self) -> None:
        try:
            activities = self._leases.renew([process.name for process in self._processes])
            for process, activity in zip(self._processes, activities, strict=True):
                process.activity = activity
            self._connected_since = min(self._connected_since, time.monotonic())
            # After an outage every lease looks expired; live pools get time to renew theirs first.
            if time.monotonic() >= self._connected_since + 3 * self._renew_every:
                for job in self._leases.recover():
                    _log_release(job, "its worker's lease ran out")
            if self._settings.retention_seconds is not None:
                for job_id in expire_jobs(self._redis, self._settings.retention_seconds):
                    log.info("Job expired", extra={"job_id": job_id})
        except RedisError:
            self._connected_since = math.inf

    def _breach(self, process: WorkProcess) -> JobError | None:
        if process.activity == "overdue":
            return JobError(code="overran", message="The job ran far past its time limit and was stopped.")
        limit = self._settings.max_job_memory
        if process.memory() > self._warm_size + limit:
            message = f"The job needed more than {limit / 2**20:g} MiB of memory, the limit"
            return JobError(code="memory_limit", message=f"{message} (BIDPACK_MAX_JOB_MEMORY).")
        return None

    def _fail(self, process: WorkProcess, error: JobError) -> None:
        process.kill()
        with suppress(RedisError):
            # It may have gone on to its next job since it was seen overdue.
            guilty = error.code != "overran" or self._leases.renew([process.name]) == ["overdue"]
            if guilty and (job_id := fail_held_job(self._redis, process.name, error)):
                log.error("Job ended", extra={"job_id": job_id, "status": "failed", "code": error.code})
        self._replace(process, crashed=False)

    def _replace(self, process: WorkProcess, *, crashed: bool) -> None:
        self._retire(process, crashed=crashed)
        if self._stop_at == math.inf:
            # A process that dies as it starts must not spin the pool.
            time.sleep(max(0.0, process.started + _TICK_SECONDS - time.monotonic()))
            self._processes.append(WorkProcess(self._work, spare=process.spare))
            self._next_renewal = 0.0

    def _retire(self, process: WorkProcess, *, crashed: bool) -> None:
        process.kill()
        self._processes.remove(process)
        # If Redis is down, the lease runs out instead.
        with suppress(RedisError):
            if job := self._leases.release(process.name, crashed=crashed):
                _log_release(job, f"its process ended with {process.exit_code}" if crashed else "shutdown")


def _log_release(job: Released, cause: str) -> None:
    log.warning("Job interrupted", extra={"job_id": job.job_id, "status": job.status, "cause": cause})
