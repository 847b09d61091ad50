"""A forked process that runs one RQ worker, seen from its pool."""

import multiprocessing
import os
import signal
import socket
import time
from contextlib import suppress
from secrets import token_hex

import psutil

from worker.processes import die_with_parent, own_memory
from worker.rq_worker import PooledWorker
from worker.store.queues import Held
from worker.store.scripts import SPARE_SUFFIX


def pool_prefix(pool_pid: int) -> str:
    """How the names of one pool's workers begin."""
    return f"{socket.gethostname()}:{pool_pid}:"


def new_worker_name(*, spare: bool) -> str:
    """No name is used twice, so none inherits a dead worker's job."""
    return pool_prefix(os.getpid()) + token_hex(4) + (SPARE_SUFFIX if spare else "")


class WorkProcess:
    """Starts at once."""

    def __init__(self, worker: PooledWorker, *, is_warm: bool) -> None:
        self.worker = worker
        self.is_warm = is_warm
        self.started = time.monotonic()
        self.held: Held | None = None
        self.held_seconds = 0.0
        self._process = multiprocessing.get_context("fork").Process(target=_main, args=(worker, os.getpid()))
        self._process.start()
        self.sentinel = self._process.sentinel
        self._pid = worker.pid = self._process.pid or 0

    @property
    def is_spare(self) -> bool:
        return self.worker.name.endswith(SPARE_SUFFIX)

    def keep_alive(self, seconds: float) -> None:
        """`seconds` count against its job, if that is the same as at the last call."""
        held = self.worker.keep_alive()
        is_same = held and self.held and held.execution == self.held.execution
        self.held, self.held_seconds = held, self.held_seconds + seconds if is_same else 0

    @property
    def exit_code(self) -> int | None:
        return self._process.exitcode

    def memory(self) -> int:
        """Resident bytes, with those of the solver's child processes."""
        total = 0
        with suppress(psutil.Error):
            process = psutil.Process(self._pid)
            total += own_memory(process)
            # Finding children scans every process on the machine.
            for child in process.children(recursive=True) if self.held else ():
                total += own_memory(child)
        return total

    def stop_after_job(self) -> None:
        self._process.terminate()

    def kill(self) -> None:
        """End it, with anything it started, and wait until it is gone."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, signal.SIGKILL)
        self._process.kill()
        self._process.join()


def _main(worker: PooledWorker, parent: int) -> None:
    # In a group of its own, the terminal's Ctrl-C reaches only the pool.
    os.setpgrp()
    die_with_parent(parent)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    worker.work()
    # RQ's loop returns after an exception too, which must count as a crash.
    if worker.executions:
        raise SystemExit(1)
