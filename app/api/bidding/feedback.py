"""Answering one bidder's requests for feedback and quotes."""

import time
from contextlib import aclosing, suppress
from typing import Any

from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app.api.bidding.shown import feedback_heading, with_own_ids
from app.api.bidding.updates import Updates
from app.api.context import Context
from app.api.problems import ApiError
from bidpack.protocol.auctions import OpenAuction
from worker.store.batches import BidEntry
from worker.store.bidding_jobs import Priced, PriceQuestion
from worker.store.feedback import OwnFeedback, Standing, own_feedback
from worker.store.jobs import NoSuchJobError, QueueFullError, TooManyQuotesError
from worker.store.own_bids import OwnBids

_QUOTE_SECONDS = 20


class FeedbackService:
    def __init__(self, context: Context, tenant: str, auction: OpenAuction, own: OwnBids) -> None:
        self._context, self._auction, self._own = context, auction, own
        self._updates = Updates(context.redis, context.settings, tenant)

    async def feedback(self, wait: float) -> dict[str, Any]:
        """In the form of a `Feedback`, as complete as it gets within `wait` seconds."""
        deadline = time.monotonic() + wait
        standing, stored = await self._once_current(wait)
        heading, rows = feedback_heading(standing), stored.rows
        if self._auction.bidding == "live" and "price_to_win" in self._auction.feedback:
            if priced := await self._priced(standing, stored, deadline - time.monotonic()):
                is_stale = priced.state.revision < standing.auction.revision
                heading, rows = {"round": 1} | priced.state.shown(is_stale=is_stale), priced.rows
            else:
                rows = [
                    row | {"price_to_win": None} | ({} if row.get("winning") else {"exact": False})
                    for row in rows
                ]
        return heading | {"bids": await run_in_threadpool(with_own_ids, rows, self._own)}

    async def quote(self, bid: BidEntry) -> bytes:
        """A `Quote`, as JSON."""
        if answer := await self._ask(bid, _QUOTE_SECONDS):
            return answer
        raise ApiError(503, "no_quote", "No worker has found this price in time. Ask again shortly.")

    async def _once_current(self, seconds: float) -> tuple[Standing, OwnFeedback]:
        """Until the feedback has the bids that stood when the request came."""

        def look() -> tuple[Standing, OwnFeedback]:
            standing, stored = own_feedback(self._context.redis, self._auction.id, self._own.bidder)
            self._updates.ask_if_needed(standing)
            return standing, stored

        async with aclosing(self._context.watcher.changes(self._auction.id, seconds)) as changes:
            async for _ in changes:
                standing, stored = await run_in_threadpool(look)
                is_behind = standing.is_stale and standing.state.revision < self._auction.revision
                if not (is_behind or standing.state.progress):
                    break
        return standing, stored

    async def _priced(self, standing: Standing, stored: OwnFeedback, seconds: float) -> Priced | None:
        """Live, prices to win are found only when a bidder asks, and count as one quote."""
        if stored.priced and (earlier := Priced.from_json(stored.priced)).state == standing.state:
            return earlier
        if seconds > 0 and not all(row.get("winning") for row in stored.rows):
            with suppress(TooManyQuotesError, QueueFullError):
                answer = await self._ask(None, seconds)
                return Priced.from_json(answer) if answer else None
        return None

    async def _ask(self, bid: BidEntry | None, seconds: float) -> bytes | None:
        jobs, per_minute = self._updates.jobs, self._context.settings.max_bidder_quotes
        job_id = await run_in_threadpool(
            jobs.ask, self._auction, PriceQuestion(self._own.bidder, bid), per_minute
        )
        async with aclosing(self._context.watcher.changes(job_id, seconds)) as changes:
            async for _ in changes:
                if answer := await run_in_threadpool(jobs.take_answer, job_id):
                    return answer
        with suppress(NoSuchJobError, RedisError):
            await run_in_threadpool(jobs.abandon, job_id)
        return None
