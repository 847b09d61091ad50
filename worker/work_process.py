"""A forked process that runs one RQ worker, seen from its pool."""

import multiprocessing
import os
import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from secrets import token_hex

import psutil

from worker.processes import die_with_parent, own_memory
from worker.store.leases import Activity
from worker.store.scripts import SPARE_SUFFIX


def pool_prefix(pool_pid: int) -> str:
    """How the names of one pool's workers begin."""
    return f"{socket.gethostname()}:{pool_pid}:"


class WorkProcess:
    """Starts at once and calls `work` with its name. No name is used twice, so none outlives its lease."""

    def __init__(self, work: Callable[[str], None], *, spare: bool) -> None:
        self.spare = spare
        self.name = pool_prefix(os.getpid()) + token_hex(4) + (SPARE_SUFFIX if spare else "")
        self.activity: Activity = "idle"
        self.started = time.monotonic()
        context = multiprocessing.get_context("fork")
        self._process = context.Process(target=_main, args=(work, self.name, os.getpid()))
        self._process.start()
        self.sentinel = self._process.sentinel
        self._pid = self._process.pid or 0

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
            for child in process.children(recursive=True) if self.activity != "idle" else ():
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


def _main(work: Callable[[str], None], name: str, parent: int) -> None:
    # In a group of its own, the terminal's Ctrl-C reaches only the pool.
    os.setpgrp()
    die_with_parent(parent)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    work(name)
