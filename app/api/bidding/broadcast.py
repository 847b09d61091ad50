"""Following a live auction once for each API process, however many pages show it."""

import asyncio
import time
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import NamedTuple

from pydantic_core import to_json
from redis import Redis, RedisError

from app.api.bidding.shown import event_heading, feedback_heading
from app.api.bidding.updates import Updates
from app.api.watcher import Watcher, next_change
from app.settings import Settings
from bidpack.protocol.auctions import OpenAuction
from worker.store.auction_scripts import NoSuchAuctionError
from worker.store.feedback import AllFeedback, Standing, all_feedback
from worker.store.invitations import Invitations

# An update is mostly on its way within this time, and pages need not flicker for that.
_STALE_SECONDS = 0.4
_LOOK_SECONDS = 0.25
# Also without a change, so that a page can tell a quiet auction from a lost connection.
_RESEND_SECONDS = 5.0


class News(NamedTuple):
    standing: Standing
    feedback: AllFeedback
    revoked: frozenset[str]
    """The ids of those invitations."""
    heading: bytes
    """What all listeners get of an `AuctionEvent`, as JSON."""
    feedback_heading: bytes


class _Channel:
    def __init__(self) -> None:
        self.news: News | None = None
        self.sent_at = 0.0
        self.listeners: set[asyncio.Event] = set()
        self.has_ended = False
        self.task: asyncio.Task[None] | None = None

    def with_time_now(self, news: News) -> News:
        """For a listener who joins between two events, and sets its clock by the first."""
        now = news.standing.now + timedelta(seconds=time.monotonic() - self.sent_at)
        return news._replace(heading=to_json(event_heading(news.standing._replace(now=now))))

    def wake(self) -> None:
        for listener in self.listeners:
            listener.set()


class Broadcasts:
    def __init__(self, redis: Redis, watcher: Watcher, settings: Settings) -> None:
        self._redis, self._watcher, self._settings = redis, watcher, settings
        self._channels: dict[str, _Channel] = {}

    async def follow(self, tenant: str, auction: OpenAuction) -> AsyncGenerator[News]:
        """Always the latest, so a slow listener skips some. It ends if Redis fails, or the process stops."""
        with self._listening(tenant, auction) as (channel, changed):
            if channel.news:
                yield channel.with_time_now(channel.news)
            while await changed.wait() and channel.news and not channel.has_ended:
                changed.clear()
                yield channel.news

    @contextmanager
    def _listening(self, tenant: str, auction: OpenAuction) -> Iterator[tuple[_Channel, asyncio.Event]]:
        channel = self._channels.get(auction.id)
        if channel is None:
            channel = self._channels[auction.id] = _Channel()
            channel.task = asyncio.create_task(self._broadcast(channel, tenant, auction))
        channel.listeners.add(changed := asyncio.Event())
        try:
            yield channel, changed
        finally:
            channel.listeners.discard(changed)

    async def _broadcast(self, channel: _Channel, tenant: str, auction: OpenAuction) -> None:
        updates, fresh_at = Updates(self._redis, self._settings, tenant), time.monotonic()
        try:
            with suppress(RedisError, NoSuchAuctionError), self._watcher.watching(auction.id) as changed:
                while channel.listeners and not self._watcher.is_closing:
                    # A thread of its own, since in a rush the routes' threads are all taken.
                    news = await asyncio.to_thread(self._look, auction, channel.news)
                    now, is_stale = time.monotonic(), news.standing.is_stale
                    if not is_stale or (
                        channel.news and news.standing.serial != channel.news.standing.serial
                    ):
                        fresh_at = now
                    is_late = now > fresh_at + _STALE_SECONDS
                    if is_late or not is_stale:
                        await asyncio.to_thread(updates.ask_if_needed, news.standing)
                    if now > channel.sent_at + _RESEND_SECONDS or _differs(news, channel.news, is_late):
                        channel.news, channel.sent_at = news, now
                        channel.wake()
                    await next_change(changed, _LOOK_SECONDS)
        finally:
            del self._channels[auction.id]
            channel.has_ended = True
            channel.wake()

    def _look(self, auction: OpenAuction, last: News | None) -> News:
        standing, feedback = all_feedback(self._redis, auction.id, last.standing.serial if last else None)
        if last and last.standing.revocations == standing.revocations:
            revoked = last.revoked
        else:
            revoked = frozenset(
                one.id for one in Invitations(self._redis, auction, "").all() if one.revoked_at
            )
        feedback = feedback or (last.feedback if last else None)
        assert feedback
        return News(
            standing, feedback, revoked, to_json(event_heading(standing)), to_json(feedback_heading(standing))
        )


def _differs(news: News, last: News | None, is_late: bool) -> bool:
    """An extension comes with a bid, and so waits for that bid's update unless this is late."""
    if last is None:
        return True

    def shown(standing: Standing) -> tuple[object, ...]:
        auction = standing.auction
        always = standing.serial, standing.amendments, standing.revocations, auction.status, auction.closing
        is_settled = is_late or not news.standing.is_stale
        return *always, auction.awarded_at, is_settled and (auction.closes_at, standing.is_stale)

    return shown(news.standing) != shown(last.standing)
