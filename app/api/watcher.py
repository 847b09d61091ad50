"""Waking the requests that wait on a job or an auction when it changes."""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress

from redis import Redis, RedisError

from worker.store.connection import RETRY_SECONDS
from worker.store.scripts import CHANGES_CHANNEL

# Pub/sub promises no delivery, so a waiter also looks by itself this often.
_RECHECK_SECONDS = 1.0
_FIRST_PAUSE_SECONDS = 0.004
_SILENCE_SECONDS = 3.0


class Watcher:
    """One subscription serves every waiting request; a waiter holds no thread and no connection."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._waiters: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closing = False

    @property
    def is_closing(self) -> bool:
        return self._closing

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
                        subject = message["data"].decode(errors="replace")
                        if subject in self._waiters and not self._closing:
                            loop.call_soon_threadsafe(self._wake, subject)
            time.sleep(RETRY_SECONDS)

    def close(self) -> None:
        """Let every waiting request answer with what it has."""
        self._closing = True
        for subject in self._waiters:
            self._wake(subject)

    async def changes(self, subject: str, seconds: float) -> AsyncGenerator[None, None]:
        """Yields at once, and then whenever it may have changed, for up to `seconds` or until `close`."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        with self.watching(subject) as changed:
            yield
            while not self._closing and clock() < deadline:
                await next_change(changed, deadline - clock())
                yield

    @contextmanager
    def watching(self, subject: str) -> Iterator[asyncio.Event]:
        """An event for `next_change`."""
        changed = asyncio.Event()
        self._waiters[subject].add(changed)
        try:
            yield changed
        finally:
            self._waiters[subject].discard(changed)
            if not self._waiters[subject]:
                del self._waiters[subject]

    def _wake(self, subject: str) -> None:
        for changed in self._waiters.get(subject, ()):
            changed.set()


async def next_change(changed: asyncio.Event, seconds: float = _RECHECK_SECONDS) -> None:
    """Until the subject may have changed, and for at most `seconds`."""
    with suppress(TimeoutError):
        async with asyncio.timeout(min(_RECHECK_SECONDS, seconds)):
            await changed.wait()
    changed.clear()


def growing_pauses() -> Iterator[float]:
    """For `next_change`, while waiting on API heartbeats too. They come in milliseconds, and tell nobody."""
    pause = _FIRST_PAUSE_SECONDS
    while True:
        yield pause
        pause = min(2 * pause, _RECHECK_SECONDS)
