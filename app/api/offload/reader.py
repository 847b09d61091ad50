"""One reader process: the loop that it runs, and the API's end of its socket."""

import asyncio
import logging
import os
import pickle
import resource
import signal
import socket
import struct
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import psutil

from bidpack.model.errors import BidpackError, Problem, TooLargeError
from bidpack.model.gc_pause import collector_paused
from worker.processes import MAX_RETAINED_BYTES, own_memory

log = logging.getLogger("bidpack.api")

_NUMBER = struct.Struct("Q")
_INTERPRETER_BYTES = 512 * 2**20


class ReaderDiedError(Exception):
    """The process ended without an answer."""


class _Answer(NamedTuple):
    value: object
    error: Exception | None
    is_last: bool


class Reader:
    def __init__(self, pid: int, incoming: asyncio.StreamReader, outgoing: asyncio.StreamWriter) -> None:
        self._pid, self._incoming, self._outgoing = pid, incoming, outgoing
        self.is_ready = True
        """Whether it can take another call."""

    @classmethod
    async def connected(cls, connection: socket.socket) -> "Reader":
        """`connection` leads to a process that runs `serve_calls`."""
        incoming, outgoing = await asyncio.open_unix_connection(sock=connection)
        try:
            return cls(await _number(incoming), incoming, outgoing)
        except (OSError, EOFError):
            outgoing.close()
            raise ReaderDiedError from None

    async def call(self, function: Callable[..., object], arguments: tuple[object, ...]) -> object:
        """Cancelling this kills the process."""
        self.is_ready = False
        try:
            request = pickle.dumps((function, arguments))
            self._outgoing.writelines((_NUMBER.pack(len(request)), request))
            answer: _Answer = pickle.loads(await self._incoming.readexactly(await _number(self._incoming)))
            self.is_ready = not answer.is_last
        except (OSError, EOFError):
            raise ReaderDiedError from None
        except asyncio.CancelledError:
            with suppress(ProcessLookupError):
                os.killpg(self._pid, signal.SIGKILL)
            raise
        finally:
            if not self.is_ready:
                self._outgoing.close()
        if answer.error:
            raise answer.error
        return answer.value


async def _number(incoming: asyncio.StreamReader) -> int:
    return int(_NUMBER.unpack(await incoming.readexactly(_NUMBER.size))[0])


def serve_calls(connection: socket.socket, memory: int) -> None:
    """Answer calls until the API closes the connection."""
    # In a group of its own, it can be killed together with any process that it has started.
    os.setpgrp()
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (memory + _INTERPRETER_BYTES,) * 2)
    process, incoming = psutil.Process(), connection.makefile("rb")
    largest = own_memory(process) + MAX_RETAINED_BYTES
    connection.sendall(_NUMBER.pack(os.getpid()))
    while length := incoming.read(_NUMBER.size):
        value, error = _outcome(incoming.read(_NUMBER.unpack(length)[0]), memory)
        answer = pickle.dumps(_Answer(value, error, is_last=own_memory(process) > largest))
        connection.sendall(_NUMBER.pack(len(answer)) + answer)
        del value, error, answer  # An idle reader is to hold no bids.


def _outcome(request: bytes, memory: int) -> tuple[object, Exception | None]:
    try:
        with collector_paused():
            function, arguments = pickle.loads(request)
            return function(*arguments), None
    except MemoryError:
        cause = f"reading this input needs more than {memory / 2**20:g} MiB of memory, the limit"
        return None, TooLargeError([Problem("", cause)])
    except BidpackError as error:
        return None, error
    except Exception as error:
        # Its stack is only here.
        log.error("Unexpected error in a reader", exc_info=error)
        return None, RuntimeError(type(error).__name__)
