"""The threads that a solve uses. They are kept, since starting new ones slows a small solve by a fifth."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

# Tasks wait for other tasks, so none may ever wait for a thread. Only as many start as are in use at once.
_MAX_THREADS = 10_000

_Value = TypeVar("_Value")


def start(task: Callable[[], _Value]) -> Future[_Value]:
    return _pool().submit(task)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_MAX_THREADS, thread_name_prefix="bidpack")


if hasattr(os, "register_at_fork"):
    # A child has none of its parent's threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)
