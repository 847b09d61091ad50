"""Tying a process's life to its parent's, lowering its priority, and measuring it."""

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

_PR_SET_PDEATHSIG = 1

MAX_RETAINED_BYTES = 128 * 2**20
"""A process that has grown by more is replaced, since only its end gives that memory back to the system."""


def die_with_parent(parent: int) -> None:
    """Have this process killed when `parent` ends. On Linux this outlasts an exec; elsewhere it does not."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def yield_to_others() -> None:
    """Give this process the lowest priority."""
    os.nice(19)
    # Linux may share the processors between sessions first, and then nice counts only within one.
    os.setsid()
    with suppress(OSError):
        Path("/proc/self/autogroup").write_text("19")


def own_memory(process: psutil.Process) -> int:
    """Resident bytes, without mapped libraries where the system tells them apart."""
    memory = process.memory_info()
    return int(memory.rss - getattr(memory, "shared", 0))


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
