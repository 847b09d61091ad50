"""Waking the requests that wait on a job when it changes."""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncGenerator
from contextlib import suppress

from redis import Redis, RedisError

from worker.store.connection import RETRY_SECONDS
from worker.store.scripts import CHANGES_CHANNEL

# Pub/sub promises no delivery, so a waiter also looks by itself this often.
_RECHECK_SECONDS = 1.0
_SILENCE_SECONDS = 3.0


class Watcher:
    """One subscription serves every waiting request; a waiter holds no thread and no connection."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._waiters: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closing = False

    def start(self) -> None:
        """Listen until `close`."""
        threading.Thread(target=self._listen, args=(asyncio.get_running_loop(),), daemon=True).start()

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        while not self._closing:
            with suppress(RedisError, OSError), self._redis.pubsub() as subscription:
                subscription.subscribe(CHANGES_CHANNEL)
                silences = 0
                # A server that vanished in a failover never closes the connection.
                while not self._closing and silences < 2:
                    message = subscription.get_message(timeout=_SILENCE_SECONDS)
                    silences = 0 if message else silences + 1
                    if not message:
                        subscription.ping()
                    elif message["type"] == "message":
                        job_id = message["data"].decode(errors="replace")
                        if job_id in self._waiters and not self._closing:
                            loop.call_soon_threadsafe(self._wake, job_id)
            time.sleep(RETRY_SECONDS)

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
