"""`bidpack serve`, and its two halves `bidpack api` and `bidpack worker`."""

import logging
import signal
import socket
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, RedisUrl, configured

if TYPE_CHECKING:
    from redis import Redis

    from app.settings import Settings

log = logging.getLogger("bidpack.service")

Host = Annotated[str | None, typer.Option(help="Address to listen on.", show_default="127.0.0.1")]
Port = Annotated[int | None, typer.Option(help="Port to listen on; 0 picks a free one.", show_default="8000")]
AllowUnauthenticated = Annotated[
    bool,
    typer.Option("--allow-unauthenticated", help="With no API keys, serve other machines too. They see all."),
]
# How `serve` hands over its process id and its listening socket.
FromSupervisor = Annotated[int | None, typer.Option(hidden=True)]


def serve_command(
    host: Host = None,
    port: Port = None,
    workers: Annotated[
        int | None, typer.Option(help="Jobs to solve at once.", show_default="one for 4 cores, at least 2")
    ] = None,
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
    allow_unauthenticated: AllowUnauthenticated = False,
) -> None:
    """Run the whole service: the API, warm workers and an embedded Valkey.

    Every setting can also come from a BIDPACK_* variable.
    """
    with configured(
        host=host,
        port=port,
        workers=workers,
        data_dir=data_dir,
        redis_url=redis_url,
        allow_unauthenticated=allow_unauthenticated,
    ) as settings:
        from app.serve.supervisor import Supervisor

        Supervisor(settings).run()


def api_command(
    host: Host = None,
    port: Port = None,
    redis_url: RedisUrl = None,
    allow_unauthenticated: AllowUnauthenticated = False,
    parent: FromSupervisor = None,
    inherited: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run the API alone, on the Redis that its workers use."""
    with configured(
        host=host, port=port, redis_url=redis_url, allow_unauthenticated=allow_unauthenticated
    ) as settings:
        from app.serve.startup import open_listener, url_of

        redis = _join(settings, parent)
        if inherited is None:
            listener = open_listener(settings, redis)
            log.info("API listening", extra={"url": url_of(listener)})
        else:
            listener = socket.socket(fileno=inherited)
            listener.set_inheritable(False)
        from app.serve.api_server import run_api

        run_api(settings, listener)


def worker_command(
    redis_url: RedisUrl = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Jobs to solve at once.", show_default="1")
    ] = None,
    parent: FromSupervisor = None,
) -> None:
    """Run workers alone, on this or any machine that reaches the API's Redis."""
    # Compiling kernels is native code, which Python's own Ctrl-C handler would not interrupt.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with configured(redis_url=redis_url, workers=workers) as settings:
        from app.store_address import redis_url_of
        from worker.pool import Pool, PoolSettings

        _join(settings, parent)
        resolved = {"redis_url": redis_url_of(settings), "workers": settings.workers or 1}
        Pool(PoolSettings.among(dict(settings) | resolved)).run()


def _join(settings: "Settings", parent: int | None) -> "Redis":
    """Attach to the supervisor, or else check the Redis as it would. One that is down is waited for later."""
    from app.serve.startup import StartupError, check_redis
    from app.store_address import redis_url_of
    from worker.processes import die_with_parent
    from worker.store.connection import connect

    redis = connect(redis_url_of(settings), settings.redis_timeout)
    if parent is not None:
        die_with_parent(parent)
    elif settings.redis_url is None:
        raise StartupError("Pass --redis-url or set BIDPACK_REDIS_URL. `bidpack serve` needs no Redis.")
    else:
        check_redis(redis)
    return redis
