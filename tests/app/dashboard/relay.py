"""The network between a browser and a service, which a test can cut or let fall silent."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    """Visit its `url` in place of the service's."""

    def __init__(self, service):
        target = urlsplit(service.url)
        self._target = target.hostname, target.port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self._sockets, self._is_cut, self._is_silent = [], False, False

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.cut()
        _end(self._listener)

    def cut(self):
        self._is_cut = True
        self._end_connections()

    def fall_silent(self):
        """Connections stay open, and nothing gets through."""
        self._is_silent = True

    def mend(self):
        self._end_connections()
        self._is_cut = self._is_silent = False

    def _end_connections(self):
        while self._sockets:
            _end(self._sockets.pop())

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self._listener.accept()
                if self._is_cut:
                    _end(browser)
                    continue
                service = socket.create_connection(self._target)
                self._sockets += browser, service
                for ends in ((browser, service), (service, browser)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if not self._is_silent:
                    sink.sendall(data)
        if not self._is_silent:
            _end(sink)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
