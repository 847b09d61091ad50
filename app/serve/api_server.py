"""What `bidpack api` runs."""

import gc
import signal
import socket

import uvicorn

from app.api.context import Context
from app.main import create_app
from app.serve.http_protocol import TimingProtocol
from app.settings import Settings


class _Server(uvicorn.Server):
    context: Context

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # uvicorn waits for open requests, and a long poll or an event stream could stay for an hour.
        self.context.watcher.close()
        await super().shutdown(sockets)


def run_api(settings: Settings, listener: socket.socket) -> None:
    app = create_app(settings)
    TimingProtocol.listener = listener
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        http=TimingProtocol,
        ws="none",
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=max(1, round(settings.drain_seconds)),
    )
    server = _Server(config)
    server.context = app.state.context
    gc.freeze()
    # uvicorn raises the signal again after draining; with this handler a clean stop exits with 0.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, server.handle_exit)
    server.run([listener])
