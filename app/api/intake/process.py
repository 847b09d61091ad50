"""This API process's part in closing auctions: its heartbeat, and its view of Redis's clock."""

import asyncio
import re
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from hashlib import sha256
from typing import Any, NamedTuple
from uuid import uuid4

from redis import Redis, RedisError
from starlette.requests import HTTPConnection

from app.api.intake.last_byte import may_have_ended_at
from app.api.watcher import Watcher, next_change
from worker.store.arrivals import send_heartbeat
from worker.store.scripts import HEARTBEAT_WANTED

# The routes that take a `ChangeRequest`: adding bids, withdrawing one, stating terms, and amending.
_CHANGE = re.compile(r"(?:POST|PUT|DELETE) /v1/auctions/(\w{32})/(?:bids|terms)|PATCH /v1/auctions/(\w{32})$")
# Heartbeats come a second apart.
_MIN_LEASE_SECONDS = 3
_CLOCK_SAMPLES = 10
# A request is accepted, connected, read and routed in separate turns of the event loop.
_TURNS_TO_TAKE_IN = 8


class _Expected(NamedTuple):
    auction_id: str
    line: str
    state: dict[str, Any]


def line_of(auction_id: str, authorization: str) -> str:
    """Names the requests to one auction with one token, before that token has been looked up."""
    return sha256(f"{auction_id} {authorization}".encode()).hexdigest()[:16]


class Intake:
    def __init__(self, redis: Redis, watcher: Watcher, lease_seconds: float) -> None:
        self.process = uuid4().hex
        self._redis, self._watcher = redis, watcher
        self._lease_seconds = max(lease_seconds, _MIN_LEASE_SECONDS)
        self._clock_offsets: deque[float] = deque(maxlen=_CLOCK_SAMPLES)
        # By the identity of each request's ASGI state.
        self._unregistered: dict[int, _Expected] = {}
        self._was_cut_off = True
        self._owed: deque[Callable[[], None]] = deque()

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        heartbeats = asyncio.create_task(self._keep_beating())
        yield
        heartbeats.cancel()
        with suppress(RedisError):
            await asyncio.to_thread(send_heartbeat, self._redis, self.process, 0, 0, {})

    @contextmanager
    def expecting(self, request: HTTPConnection, path: str) -> Iterator[None]:
        """Wraps every request. A change that has all come keeps its auction closing until `registered`."""
        state = request.scope.setdefault("state", {})
        if match := _CHANGE.match(f"{request.scope['method']} {path}"):
            auction_id = match[1] or match[2]
            line = line_of(auction_id, request.headers.get("authorization", ""))
            self._unregistered[id(state)] = _Expected(auction_id, line, state)
        try:
            yield
        finally:
            self.registered(state)

    def registered(self, state: dict[str, Any]) -> None:
        self._unregistered.pop(id(state), None)

    def has_unregistered(self, line: str, before: float) -> bool:
        """`before` is on the steady clock."""
        in_line = (one.state for one in self._unregistered.values() if one.line == line)
        return any((may_have_ended_at(state) or before) < before for state in in_line)

    async def store_time(self, monotonic: float) -> float:
        """That moment in milliseconds on Redis's clock. Raises RedisError if that was never reached."""
        if not self._clock_offsets:
            await self.beat()
        return self._store_time(monotonic)

    def do_when_redis_is_back(self, write: Callable[[], None]) -> None:
        self._owed.append(write)

    async def beat(self) -> None:
        """It has a thread of its own, since in a rush the routes' threads are all taken."""
        try:
            await self._beat()
        except RedisError:
            self._was_cut_off = True
            raise
        self._was_cut_off = False

    async def _beat(self) -> None:
        await asyncio.to_thread(self._read_clock)
        sent_at = self._store_time(time.monotonic())
        for _ in range(_TURNS_TO_TAKE_IN):
            await asyncio.sleep(0)
        earliest: dict[str, float] = {}
        for request in self._unregistered.values():
            if came := may_have_ended_at(request.state):
                for name in (request.auction_id, request.line):
                    earliest[name] = min(self._store_time(came), earliest.get(name, sent_at))
        await asyncio.to_thread(
            send_heartbeat,
            self._redis,
            self.process,
            self._lease_seconds,
            sent_at,
            earliest,
            was_cut_off=self._was_cut_off,
        )

    async def _keep_beating(self) -> None:
        with self._watcher.watching(HEARTBEAT_WANTED) as wanted:
            while True:
                with suppress(RedisError):
                    await self.beat()
                    while self._owed:
                        await asyncio.to_thread(self._owed[0])
                        self._owed.popleft()
                await next_change(wanted)

    def _read_clock(self) -> None:
        seconds, microseconds = self._redis.time()
        self._clock_offsets.append(seconds + microseconds / 1e6 - time.monotonic())

    def _store_time(self, monotonic: float) -> float:
        # Each sample is too low by the time that its reply took, so the highest is the best.
        return 1000 * (monotonic + max(self._clock_offsets.copy()))
