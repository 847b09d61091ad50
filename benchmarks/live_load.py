"""The load on a live auction: a page for each bidder, and bids and quotes at a steady rate.

It shares the cores with the service, so events are only timed as they come, and are parsed afterwards.
"""

import asyncio
import json
import math
import re
import time
from bisect import bisect_left
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import httpx

from benchmarks.live_generators import Bundle, LandMarket, tract_names

QUOTED_BIDS_A_SECOND = 2
RAISES_A_SECOND = 3
_CATCH_UP_SECONDS = 20
_REVISION = re.compile(rb'"revision":(\d+)')


class SentBid(NamedTuple):
    id: str
    bidder: int
    sent_at: float


class TimedQuote(NamedTuple):
    milliseconds: float
    is_exact: bool


class Page:
    """One bidder's stream of events."""

    def __init__(self) -> None:
        self.revisions: list[int] = []
        self._times: list[float] = []
        self._events: list[bytes] = []

    async def follow(self, url: str, token: str) -> None:
        address = urlsplit(url)
        reader, writer = await asyncio.open_connection(address.hostname, address.port)
        head = (
            f"GET {address.path} HTTP/1.1\r\nHost: {address.netloc}\r\nAuthorization: Bearer {token}\r\n\r\n"
        )
        writer.write(head.encode())
        try:
            reply = await reader.readuntil(b"\r\n\r\n")
            assert reply.startswith(b"HTTP/1.1 200"), reply
            while True:
                event = await reader.readuntil(b"\n\n")
                if revision := _REVISION.search(event):
                    self._times.append(time.perf_counter())
                    self.revisions.append(int(revision[1]))
                    self._events.append(event)
        finally:
            writer.close()

    def has(self, revision: int) -> bool:
        return bool(self.revisions) and self.revisions[-1] >= revision

    def time_of(self, revision: int) -> float:
        """When it first had that revision or a later one."""
        return self._times[bisect_left(self.revisions, revision)] if self.has(revision) else math.inf

    def feedback_of(self, revision: int) -> dict[str, Any]:
        event = self._events[bisect_left(self.revisions, revision)]
        return json.loads(event.partition(b"data:")[2])["feedback"]


class Load:
    """Requests start by the clock, so a slow service gets no fewer. `prices` has the best on each bundle."""

    def __init__(self, url: str, tokens: list[str], market: LandMarket, prices: dict[Bundle, int]) -> None:
        self._url, self._tokens, self._market, self._prices = url, tokens, market, dict(prices)
        self._standing_bundles = list(prices)
        self._http = httpx.AsyncClient(timeout=60, trust_env=False)
        self.pages = [Page() for _ in tokens]
        self.bids: list[SentBid] = []
        self.quotes: list[TimedQuote] = []
        self.refusals: list[str] = []

    async def run(self, seconds: float, first_revision: int) -> None:
        async with self._http, asyncio.TaskGroup() as tasks:
            streams = [
                tasks.create_task(page.follow(f"{self._url}/events", token))
                for page, token in zip(self.pages, self._tokens, strict=True)
            ]
            await self._until_pages_have(first_revision)
            await asyncio.gather(
                _repeat(self._bid_as_quoted, QUOTED_BIDS_A_SECOND, seconds),
                _repeat(self._raise_a_bid, RAISES_A_SECOND, seconds),
            )
            await self._until_pages_have(first_revision + len(self.bids))
            for stream in streams:
                stream.cancel()

    async def _until_pages_have(self, revision: int) -> None:
        async with asyncio.timeout(_CATCH_UP_SECONDS):
            while not all(page.has(revision) for page in self.pages):
                await asyncio.sleep(0.05)

    async def _bid_as_quoted(self) -> None:
        bidder, bundle = self._market.rng.randrange(len(self._tokens)), self._market.bundle()
        started = time.perf_counter()
        quote = await self._post(bidder, "quote", {"items": tract_names(bundle)})
        is_exact = bool(quote and quote["exact"])
        self.quotes.append(TimedQuote(1000 * (time.perf_counter() - started), is_exact))
        if quote and quote["price_to_win"]:
            await self._bid(bidder, bundle, math.ceil(float(quote["price_to_win"])))

    async def _raise_a_bid(self) -> None:
        rng = self._market.rng
        bidder, bundle = rng.randrange(len(self._tokens)), rng.choice(self._standing_bundles)
        await self._bid(bidder, bundle, math.ceil(self._prices[bundle] * rng.uniform(1.02, 1.15)))

    async def _bid(self, bidder: int, bundle: Bundle, price: int) -> None:
        self._prices[bundle] = max(price, self._prices.get(bundle, 0))
        sent_at = time.perf_counter()
        if added := await self._post(
            bidder, "bids", {"bids": [{"items": tract_names(bundle), "price": price}]}
        ):
            self.bids.append(SentBid(added["ids"][0], bidder, sent_at))

    async def _post(self, bidder: int, route: str, body: dict[str, Any]) -> dict[str, Any] | None:
        headers = {"Authorization": f"Bearer {self._tokens[bidder]}"}
        reply = await self._http.post(f"{self._url}/{route}", json=body, headers=headers)
        if reply.is_success:
            return reply.json()
        self.refusals.append(f"/{route} answered {reply.status_code}: {reply.json()['detail']}")
        return None


async def _repeat(request: Callable[[], Awaitable[None]], rate: float, seconds: float) -> None:
    async def after(delay: float) -> None:
        await asyncio.sleep(delay)
        await request()

    await asyncio.gather(*(after(number / rate) for number in range(round(rate * seconds))))
