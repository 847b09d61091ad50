"""Keeping the embedded Valkey alive on a disk that fills. It exits when it cannot append a write."""

import logging
import random
import shutil
from contextlib import suppress
from pathlib import Path

from redis import Redis, RedisError

log = logging.getLogger("bidpack.service")

_MIB = 2**20
_LOW_BYTES = 32 * _MIB
_BALLAST_BYTES = 16 * _MIB
_STEP_BYTES = _MIB
_LAST_BYTES = _MIB // 4


class DiskGuard:
    """With little room left, new work is refused as when Redis is full. With none, every write is.

    In between, a ballast file is given up bit by bit, so that results can be stored and jobs deleted even if
    another program has filled the disk.
    """

    def __init__(self, folder: Path, redis: Redis, max_memory: int) -> None:
        self._folder = folder
        self._ballast = folder / "ballast"
        self._redis = redis
        self._max_memory = max_memory
        self._data_bytes = 0
        self._applied: dict[str, str] = {}
        self._state = "roomy"

    def configuration(self) -> dict[str, str]:
        """Valkey's settings for the room that there is now."""
        free = self._make_room()
        # A rewrite of the append-only file needs room for a second copy of the data.
        can_rewrite = free > self._data_bytes + _STEP_BYTES
        state = "full" if free < _LAST_BYTES else "low" if free < _LOW_BYTES + self._data_bytes else "roomy"
        if state != self._state:
            self._state = state
            self._report(free)
        return {
            "maxmemory": str(self._max_memory if state == "roomy" else 1),
            "min-replicas-to-write": str(int(state == "full")),
            "auto-aof-rewrite-percentage": str(100 * can_rewrite),
            "auto-aof-rewrite-min-size": str(64 * _MIB if state == "roomy" else _STEP_BYTES),
        }

    def watch(self) -> None:
        """Call often."""
        with suppress(RedisError):
            self._data_bytes = self._redis.info("memory")["used_memory"]
        if (wanted := self.configuration()) != self._applied:
            with suppress(RedisError):
                self._redis.config_set(*(word for setting in wanted.items() for word in setting))
                self._applied = wanted

    def _make_room(self) -> int:
        """The free bytes, after giving up some ballast if they are few, or laying it in if they are many."""
        free = shutil.disk_usage(self._folder).free
        with suppress(OSError), self._ballast.open("ab") as ballast:
            size = ballast.tell()
            if free < _STEP_BYTES and size:
                ballast.truncate(max(0, size - _STEP_BYTES))
            elif size < _BALLAST_BYTES and free > _LOW_BYTES + _BALLAST_BYTES + self._data_bytes:
                # Zeros would take no room on a file system that compresses.
                ballast.write(random.randbytes(_BALLAST_BYTES - size))
        return shutil.disk_usage(self._folder).free

    def _report(self, free: int) -> None:
        details = {"folder": str(self._folder), "free_mib": round(free / _MIB, 1)}
        if self._state == "roomy":
            log.info("The disk has room again", extra=details)
        elif self._state == "low":
            message = "The disk is nearly full, so new jobs and bids are refused. Free space, or delete jobs."
            log.error(message, extra=details)
        else:
            log.error("The disk is full, so nothing can change, and jobs wait. Free space.", extra=details)
