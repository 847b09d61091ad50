"""What `serve` and `api` check before they take requests."""

import logging
import socket
import time
from contextlib import suppress

from redis import Redis, RedisError
from redis.exceptions import AuthenticationError

from app.api.locality import is_loopback
from app.keys import KeyStore
from app.settings import Settings
from worker.store.connection import RETRY_SECONDS, durability_warnings

log = logging.getLogger("bidpack.service")


class StartupError(Exception):
    """The command cannot run; the text says why, and what to do."""


def await_redis(redis: Redis, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while True:
        try:
            redis.ping()
            return
        except RedisError as error:
            if time.monotonic() >= deadline or isinstance(error, AuthenticationError):
                raise StartupError(f"Cannot reach Redis: {error}") from None
        time.sleep(RETRY_SECONDS)


def warn_of_data_loss(redis: Redis) -> None:
    with suppress(RedisError):
        for warning in durability_warnings(redis):
            log.warning(warning)


def open_listener(settings: Settings, redis: Redis) -> socket.socket:
    """Bind the API's port. Beyond loopback, that needs an API key or the operator's explicit word."""
    try:
        family, _, _, _, address = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)[
            0
        ]
        if not is_loopback(str(address[0])):
            _check_exposure(settings, redis)
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise StartupError(
            f"Cannot listen on {settings.host} port {settings.port}: {cause.partition(' (while')[0]}. "
            "Choose another with --host or --port."
        ) from None


def _check_exposure(settings: Settings, redis: Redis) -> None:
    if settings.allow_unauthenticated:
        log.warning("Until an API key is created, anyone who can reach this port can read every bid.")
        return
    await_redis(redis, settings.redis_timeout)
    if not KeyStore(redis).any_exist():
        raise StartupError(
            f"Refusing to listen on {settings.host}: there are no API keys, so anyone on the network could "
            "read the bids. Create one with `bidpack keys create`, or pass --allow-unauthenticated."
        )


def url_of(listener: socket.socket) -> str:
    """Where a client on this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
