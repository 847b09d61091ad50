"""Reaching Redis, directly or through Sentinel, and following it across a failover."""

import logging
import re
import time
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from redis import ConnectionError, ConnectionPool, Redis, RedisError, TimeoutError
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.exceptions import ReadOnlyError
from redis.retry import Retry
from redis.sentinel import Sentinel, SentinelConnectionPool

log = logging.getLogger("bidpack.redis")

RETRY_SECONDS = 0.25

_SENTINEL_PORT = 26379
# Redis's refusals. Its other errors can quote a command's arguments, and so a bid.
_REFUSAL = re.compile(
    r"(MISCONF|NOREPLICAS|MASTERDOWN|BUSY |ACL failure|The user executing|(this user|User \S+) has no perm"
    r"|No permissions|You can't write against|command not allowed when).*?(?= script: |$)"
)

_Value = TypeVar("_Value")


class Client(Redis):
    """After a failover, an open connection leads to a replica. A new one finds the primary."""

    def execute_command(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().execute_command(*arguments, **options)  # type: ignore[no-untyped-call]
        except ReadOnlyError:
            self.connection_pool.disconnect(inuse_connections=False)
        # Safe to repeat: a replica refuses the first write.
        return super().execute_command(*arguments, **options)  # type: ignore[no-untyped-call]


def connect(url: str, timeout: float = 10) -> Redis:
    """Raises ValueError for a URL that it cannot use. Connects when first used.

    The client repeats no command that may have run: only the caller knows whether that is safe.
    """
    options: dict[str, Any] = {
        "socket_timeout": timeout,
        "socket_connect_timeout": min(timeout, 2),
        "retry": Retry(NoBackoff(), 0),
    }
    if url.startswith(("redis+sentinel://", "rediss+sentinel://")):
        return Client.from_pool(_sentinel_pool(url, options))
    return Client.from_pool(ConnectionPool.from_url(url, **options))


def _sentinel_pool(url: str, options: dict[str, Any]) -> ConnectionPool:
    """For `redis+sentinel://[USER:PASSWORD@]HOST[:PORT][,HOST[:PORT]...]/SERVICE[/DATABASE]`."""
    scheme, _, rest = url.partition("+sentinel://")
    authority, _, tail = rest.partition("/")
    credentials, at, hosts = authority.rpartition("@")
    path, _, query = tail.partition("?")
    service, _, database = path.partition("/")
    addresses = [urlsplit(f"//{host}") for host in hosts.split(",")]
    if not service or not all(address.hostname for address in addresses):
        raise ValueError("a Sentinel URL needs hosts and the name of a service")

    given = dict(parse_qsl(query))
    login = {name: given.pop(f"sentinel_{name}", None) for name in ("username", "password")}
    primary = parse_url(f"{scheme}://{credentials}{at}primary/{database}?{urlencode(given)}")  # type: ignore[no-untyped-call]
    del primary["host"]
    primary["ssl"] = primary.pop("connection_class", None) is not None
    tls = {name: value for name, value in primary.items() if name.startswith("ssl")}
    sentinels = Sentinel(
        [(str(address.hostname), address.port or _SENTINEL_PORT) for address in addresses],
        sentinel_kwargs=options | login | tls | {"socket_timeout": options["socket_connect_timeout"]},
    )
    return SentinelConnectionPool(unquote(service), sentinels, **options | primary)  # type: ignore[no-untyped-call]


def cause_of(error: RedisError) -> str:
    """For the log: Redis's own reason where that is safe to show, and else the kind of error."""
    if refusal := _REFUSAL.search(str(error)):
        return refusal[0]
    kind = type(error).__name__
    # Sentinel's error goes on to describe its clients, with their settings.
    reason = str(error).partition(" : ")[0]
    return f"{kind}: {reason}" if isinstance(error, ConnectionError | TimeoutError) else kind


def patiently(call: Callable[[], _Value]) -> _Value:
    """Repeat `call` until Redis answers it."""
    logged = None
    while True:
        try:
            return call()
        except RedisError as error:
            if (cause := cause_of(error)) != logged:
                log.warning("Waiting for Redis", extra={"cause": cause})
                logged = cause
            time.sleep(RETRY_SECONDS)
