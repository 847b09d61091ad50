"""Running work in reader processes: shared fairly, and each piece within a limit of time and memory.

A thread would not do. Parsing holds the GIL for seconds on end, and a thread cannot be stopped.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, TypeVarTuple, cast

from app.api.fair_share import FairShare
from app.api.offload.forking import Forker
from app.api.offload.reader import Reader, ReaderDiedError
from app.api.visit import current_visit
from app.settings import Settings
from bidpack.model.errors import InputError, Problem, TooLargeError
from bidpack.model.limits import Limits

# A bidder's upload is small, so a few more readers for those cost little memory.
_EXTRA_FOR_INVITATIONS = 4

_Value = TypeVar("_Value")
_Arguments = TypeVarTuple("_Arguments")


class Readers:
    def __init__(self, settings: Settings) -> None:
        self._limits, self._seconds = settings.limits, settings.max_read_seconds
        self._turns = FairShare(settings.readers, for_tenants=1, for_invitations=_EXTRA_FOR_INVITATIONS)
        self._forker = Forker(int(settings.max_job_memory))
        self._idle: list[Reader] = []

    def start(self) -> None:
        """Call this before the process has any thread."""
        self._forker.start()

    async def run(self, function: Callable[[Limits, *_Arguments], _Value], *arguments: *_Arguments) -> _Value:
        """`function(limits, *arguments)`, once it is the caller's turn. `function` must be a module's own."""
        turn = await self._turns.acquire(current_visit.get().party, 1)
        try:
            async with asyncio.timeout(self._seconds):
                return cast(_Value, await self._in_reader(function, (self._limits, *arguments)))
        except TimeoutError:
            cause = f"reading this input takes more than {self._seconds:g} s, the limit"
            raise TooLargeError([Problem("", f"{cause}; CSV and JSON read faster than a workbook")]) from None
        finally:
            self._turns.shrink(turn)

    async def _in_reader(self, function: Callable[..., object], arguments: tuple[object, ...]) -> object:
        # The first reader may have been killed for reasons that have nothing to do with this input.
        for is_retry in (False, True):
            with suppress(ReaderDiedError):
                reader = self._idle.pop() if self._idle and not is_retry else await self._forker.new_reader()
                try:
                    return await reader.call(function, arguments)
                finally:
                    if reader.is_ready:
                        self._idle.append(reader)
        raise InputError([Problem("", "the process reading this input died twice; it may be too large")])
