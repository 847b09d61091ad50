"""A bad network between a client and a test's own service."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


@contextmanager
def relay(service_url, on_reply):
    """The URL of a relay. `on_reply(bytes)` gives what to pass on instead, or None to drop the connection."""
    target = urlsplit(service_url)

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection((target.hostname, target.port)) as upstream, suppress(OSError):
                while True:
                    source = select.select([self.request, upstream], [], [])[0][0]
                    data = source.recv(2**16)
                    if not data or (source is upstream and (data := on_reply(data)) is None):
                        return
                    (self.request if source is upstream else upstream).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def once_each(*markers, replacement=None):
    """An `on_reply` that spoils the first reply to contain each marker. `left` has those not yet met."""

    def on_reply(data):
        for marker in on_reply.left:
            if marker in data:
                on_reply.left.remove(marker)
                return replacement
        return data

    on_reply.left = list(markers)
    return on_reply
