"""Starting a reader in milliseconds.

A process with threads cannot safely fork, and a new interpreter needs most of a second for its imports. So a
copy of the API process is made before it has threads, and that copy forks each reader.
"""

import gc
import os
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from app.api.offload.reader import Reader, serve_calls
from worker.processes import die_with_parent


class Forker:
    """`memory` is what a reader may use for one input."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._requests: socket.socket | None = None

    def start(self) -> socket.socket:
        self._requests, theirs = socket.socketpair()
        with theirs:
            _fork(partial(_fork_readers, theirs, self._memory), keeping=theirs)
        return self._requests

    async def new_reader(self) -> Reader:
        ours, theirs = socket.socketpair()
        with theirs:
            try:
                socket.send_fds(self._requests or self.start(), [b"."], [theirs.fileno()])
            except OSError:
                # The copy was killed. One made among threads is far better than none.
                socket.send_fds(self.start(), [b"."], [theirs.fileno()])
        return await Reader.connected(ours)


def _fork_readers(requests: socket.socket, memory: int) -> None:
    """Each request brings the socket of one new reader."""
    signal.set_wakeup_fd(-1)
    # The API may still need its readers while it drains, and they die with it in any case.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGCHLD):
        signal.signal(number, signal.SIG_IGN)
    while descriptors := socket.recv_fds(requests, 1, 1)[1]:
        with socket.socket(fileno=descriptors[0]) as connection:
            _fork(partial(_run_reader, connection, memory), keeping=connection)


def _run_reader(connection: socket.socket, memory: int) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    serve_calls(connection, memory)


def _fork(main: Callable[[], None], *, keeping: socket.socket) -> None:
    """Run `main` in a child that holds no other socket of this process, and never returns from here."""
    parent = os.getpid()
    if os.fork():
        return
    try:
        # The objects of the closed descriptors must not be collected, and close those numbers again.
        gc.freeze()
        os.closerange(3, keeping.fileno())
        os.closerange(keeping.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
        die_with_parent(parent)
        with suppress(OSError):
            main()
    finally:
        os._exit(0)
