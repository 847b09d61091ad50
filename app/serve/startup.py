"""What `serve` and `api` check before they take requests."""

import logging
import math
import socket
import time
from contextlib import suppress

from redis import Redis, RedisError
from redis.exceptions import AuthenticationError, NoPermissionError

from app.api.locality import is_loopback
from app.keys import KeyStore
from app.settings import Settings
from worker.store.connection import RETRY_SECONDS, cause_of
from worker.store.requirements import MissingRightsError, check_rights, setting_warnings

log = logging.getLogger("bidpack.service")


class StartupError(Exception):
    """The command cannot run; the text says why, and what to do."""


def await_redis(redis: Redis, seconds: float) -> None:
    deadline, logged = time.monotonic() + seconds, False
    while True:
        try:
            redis.ping()
            return
        except RedisError as error:
            if time.monotonic() >= deadline or isinstance(error, AuthenticationError | NoPermissionError):
                raise StartupError(f"Cannot reach Redis: {cause_of(error)}") from None
            if seconds == math.inf and not logged:
                log.warning("Waiting for Redis", extra={"cause": cause_of(error)})
                logged = True
        time.sleep(RETRY_SECONDS)


def check_redis(redis: Redis) -> None:
    """Refuse a Redis user without the rights, and warn of risky settings. An outage is not judged."""
    try:
        check_rights(redis)
    except MissingRightsError as error:
        raise StartupError(str(error)) from None
    except RedisError as error:
        log.warning("Redis is unavailable", extra={"cause": cause_of(error)})
    with suppress(RedisError):
        for warning in setting_warnings(redis):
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
    await_redis(redis, math.inf)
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
