"""Waking the requests that wait on a job when it changes."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncGenerator
from contextlib import suppress

from redis import RedisError
from redis.asyncio import Redis

from worker.store.connection import RETRY_SECONDS
from worker.store.scripts import CHANGES_CHANNEL

# Pub/sub promises no delivery, so a waiter also looks by itself this often.
_RECHECK_SECONDS = 1.0


class Watcher:
    """One subscription serves every waiting request; a waiter holds no thread and no connection."""

    def __init__(self, redis_url: str) -> None:
        self._redis_url = redis_url
        self._waiters: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closing = False

    async def listen(self) -> None:
        while True:
            with suppress(RedisError, OSError):
                async with Redis.from_url(self._redis_url) as redis, redis.pubsub() as subscription:
                    await subscription.subscribe(CHANGES_CHANNEL)
                    while True:
                        if message := await subscription.get_message(True, timeout=_RECHECK_SECONDS):
                            self._wake(message["data"].decode(errors="replace"))
            await asyncio.sleep(RETRY_SECONDS)

    def close(self) -> None:
        """Let every waiting request answer with what it has."""
        self._closing = True
        for job_id in self._waiters:
            self._wake(job_id)

    async def changes(self, job_id: str, seconds: float) -> AsyncGenerator[None, None]:
        """Yields at once, and then whenever the job may have changed, for up to `seconds`."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        changed = asyncio.Event()
        self._waiters[job_id].add(changed)
        try:
            yield
            while not self._closing and clock() < deadline:
                with suppress(TimeoutError):
                    async with asyncio.timeout(min(_RECHECK_SECONDS, deadline - clock())):
                        await changed.wait()
                changed.clear()
                yield
        finally:
            self._waiters[job_id].discard(changed)
            if not self._waiters[job_id]:
                del self._waiters[job_id]

    def _wake(self, job_id: str) -> None:
        for changed in self._waiters.get(job_id, ()):
            changed.set()
