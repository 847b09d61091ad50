"""uvicorn's HTTP protocol, made to tell when a request came, even if this process was too busy to notice."""

import asyncio
import fcntl
import socket
import struct
import sys
import termios
import time
from contextlib import suppress
from typing import ClassVar

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.api.intake.last_byte import note_last_byte, watch_unread_bytes

# `tcpi_last_data_recv` in Linux's `struct tcp_info`: milliseconds since data last came.
_SINCE_LAST_DATA = struct.Struct("52xI")
# The kernel counts in ticks of at most this. Allowing for one, no request is dated before it came.
_TICK_MILLISECONDS = 10


class TimingProtocol(HttpToolsProtocol):
    listener: ClassVar[socket.socket]

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._socket = transport.get_extra_info("socket")
        self._accept_the_rest()

    def on_message_begin(self) -> None:
        super().on_message_begin()
        watch_unread_bytes(self.scope["state"], self._unread_bytes_came_at)

    def on_message_complete(self) -> None:
        note_last_byte(self.scope["state"], self._data_last_came_at())
        super().on_message_complete()

    def _accept_the_rest(self) -> None:
        """uvloop takes one connection in each turn of the loop, and in a rush a turn is slow."""
        with suppress(OSError):
            while True:
                connection, _ = self.listener.accept()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                task = self.loop.create_task(self.loop.connect_accepted_socket(self._another, connection))
                self.tasks.add(task)  # type: ignore[arg-type]
                task.add_done_callback(self.tasks.discard)

    def _another(self) -> "TimingProtocol":
        return TimingProtocol(self.config, self.server_state, self.app_state)

    def _data_last_came_at(self) -> float:
        """On other systems than Linux, it is taken to be now."""
        waited = 0
        if sys.platform == "linux":
            with suppress(OSError):
                info = self._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _SINCE_LAST_DATA.size)
                waited = max(0, _SINCE_LAST_DATA.unpack(info)[0] - _TICK_MILLISECONDS)
        return time.monotonic() - waited / 1000

    def _unread_bytes_came_at(self) -> float | None:
        if self.transport.is_closing():
            return None
        unread = fcntl.ioctl(self._socket.fileno(), termios.FIONREAD, bytes(4))
        return self._data_last_came_at() if any(unread) else None
