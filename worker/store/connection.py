"""Reaching Redis, and judging whether it will keep what it is given."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from redis import Redis, RedisError, ResponseError
from redis.backoff import NoBackoff
from redis.retry import Retry

log = logging.getLogger("bidpack.redis")

RETRY_SECONDS = 0.25

_Value = TypeVar("_Value")


def connect(url: str, timeout: float = 10) -> Redis:
    """A client that never repeats a command by itself: only the caller knows whether that is safe."""
    return Redis.from_url(
        url, socket_timeout=timeout, socket_connect_timeout=min(timeout, 2), retry=Retry(NoBackoff(), 0)
    )


def patiently(call: Callable[[], _Value]) -> _Value:
    """Repeat `call` until Redis answers it."""
    warned = False
    while True:
        try:
            return call()
        except RedisError as error:
            if not warned:
                log.warning("Waiting for Redis", extra={"cause": type(error).__name__})
                warned = True
            time.sleep(RETRY_SECONDS)


def durability_warnings(redis: Redis) -> list[str]:
    """The ways in which this server could lose an accepted job."""
    try:
        info = redis.info()
    except ResponseError:
        return ["Redis refuses INFO, so nothing is known of its eviction and persistence."]
    warnings = []
    if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
        warnings.append(
            f"Redis evicts keys ({policy}), which can lose jobs and results. Set maxmemory-policy noeviction."
        )
    if not info.get("aof_enabled"):
        warnings.append("Redis does not persist each write, so a crash loses jobs. Set appendonly yes.")
    elif not _syncs_every_write(redis):
        warnings.append(
            "Redis answers before a write is on disk, so a power cut can lose jobs. Set appendfsync always."
        )
    return warnings


def _syncs_every_write(redis: Redis) -> bool:
    try:
        return redis.config_get("appendfsync").get("appendfsync") == "always"
    except ResponseError:
        return False
