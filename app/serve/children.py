"""A child process that is started again when it dies, and never outlives its parent."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from worker.processes import die_with_parent

log = logging.getLogger("bidpack.service")

_STEADY_SECONDS = 5
_MAX_PAUSE_SECONDS = 5


class Child:
    """Starts at once. `command` is asked at each start, and `options` go to `subprocess.Popen`."""

    def __init__(self, name: str, command: Callable[[], Sequence[str]], **options: Any) -> None:
        self.name = name
        self._command = command
        self._spawn = partial(
            subprocess.Popen,
            stdin=subprocess.DEVNULL,
            # The terminal's Ctrl-C then reaches only the supervisor, which stops its children in order.
            start_new_session=True,
            preexec_fn=partial(die_with_parent, os.getpid()) if sys.platform == "linux" else None,
            **options,
        )
        self._pause = 0.0
        self._restart_at: float | None = None
        self._start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def keep_alive(self) -> None:
        """Call often. A child that keeps dying young is restarted ever more slowly."""
        if self.is_running:
            return
        now = time.monotonic()
        if self._restart_at is None:
            young = now < self._started + _STEADY_SECONDS
            self._pause = min(_MAX_PAUSE_SECONDS, 2 * self._pause or 0.1) if young else 0
            self._restart_at = now + self._pause
            log.warning(
                "Restarting a child", extra={"child": self.name, "exit_code": self._process.returncode}
            )
        if now >= self._restart_at:
            self._start()

    def send(self, number: int) -> None:
        self._process.send_signal(number)

    def stop(self, seconds: float) -> None:
        """SIGTERM, and SIGKILL if that is not enough."""
        self._process.terminate()
        try:
            self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self) -> None:
        self._process = self._spawn(self._command())
        self._started = time.monotonic()
        self._restart_at = None
