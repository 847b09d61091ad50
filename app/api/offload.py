"""Work that is slow for a large auction, kept from stalling other requests.

A thread is not enough: parsing holds the GIL for seconds on end.
"""

import os
import resource
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar, TypeVarTuple

from anyio import BrokenWorkerProcess, CapacityLimiter, move_on_after, to_process, to_thread

from app.api.fair_share import FairShare
from app.api.visit import current_visit
from app.settings import Settings
from bidpack.model.errors import InputError, Problem, TooLargeError
from bidpack.model.gc_pause import collector_paused
from bidpack.model.limits import Limits
from worker.processes import die_with_parent

LIGHT_BYTES = 48 * 1024
_LIGHT_ITEMS = 5000
_INTERPRETER_BYTES = 512 * 2**20

_Value = TypeVar("_Value")
_Arguments = TypeVarTuple("_Arguments")


class Readers:
    """Runs `function(limits, *arguments)`: light work on a thread, the rest in a reader process."""

    def __init__(self, settings: Settings) -> None:
        self._limits = settings.limits
        # A few bytes of header can announce a million items.
        self._light_limits = replace(self._limits, max_items=min(self._limits.max_items, _LIGHT_ITEMS))
        self._memory = int(settings.max_job_memory)
        self._threads = CapacityLimiter(2)
        self._seconds = settings.max_read_seconds
        self._turns = FairShare(settings.readers, reserve=1)
        self._processes = CapacityLimiter(settings.readers + 1)

    async def run(
        self, weight: int | None, function: Callable[[Limits, *_Arguments], _Value], *arguments: *_Arguments
    ) -> _Value:
        """`weight` is the input's size in bytes, or None if unknown. `function` must be a module's own."""
        if is_light(weight):
            with suppress(TooLargeError):
                return await to_thread.run_sync(
                    function, self._light_limits, *arguments, limiter=self._threads
                )
        turn = await self._turns.acquire(current_visit.get().tenant, 1)
        try:
            with move_on_after(self._seconds):
                return await self._in_process(function, (self._limits, *arguments))
        finally:
            self._turns.shrink(turn)
        cause = f"reading this input takes more than {self._seconds:g} s, the limit"
        raise TooLargeError([Problem("", f"{cause}; CSV and JSON read faster than a workbook")])

    async def _in_process(self, function: Callable[..., _Value], arguments: tuple[object, ...]) -> _Value:
        """Cancelling this kills the process."""
        call = (os.getpid(), self._memory, function, arguments)
        # The first reader may have been killed for reasons that have nothing to do with this input.
        for _ in range(2):
            with suppress(BrokenWorkerProcess):
                return await to_process.run_sync(
                    _run_confined, *call, cancellable=True, limiter=self._processes
                )
        raise InputError([Problem("", "the process reading this input died twice; it may be too large")])


def is_light(weight: int | None) -> bool:
    return weight is not None and weight <= LIGHT_BYTES


_confined = False


def _run_confined(
    parent: int, memory: int, function: Callable[..., _Value], arguments: tuple[object, ...]
) -> _Value:
    global _confined
    if not _confined:
        _confined = True
        die_with_parent(parent)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (memory + _INTERPRETER_BYTES,) * 2)
    with collector_paused(), suppress(MemoryError):
        return function(*arguments)
    cause = f"reading this input needs more than {memory / 2**20:g} MiB of memory, the limit"
    raise TooLargeError([Problem("", cause)])
