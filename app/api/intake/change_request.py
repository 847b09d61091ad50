"""One request to change an open auction, from its last byte until it has taken effect or is refused."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from functools import partial
from hashlib import sha256
from typing import Annotated, TypeVar
from uuid import uuid4

from fastapi import Depends, Request
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, Caller
from app.api.bidding.updates import Updates
from app.api.context import AppContext, Context
from app.api.intake.last_byte import last_byte_at, note_last_byte
from app.api.intake.process import line_of
from app.api.problems import as_api_error
from app.api.routes.auction_dependencies import VisibleAuction
from app.api.watcher import growing_pauses, next_change
from bidpack.protocol.auctions import OpenAuction
from worker.store.arrivals import Arrival, Refusal, Sender, Turn, ask_for_turn, turn_away
from worker.store.auction_scripts import AuctionClosedError, BindingBidError, OutOfTurnError

_MAX_CAUSE_LENGTH = 300

_Value = TypeVar("_Value")


class ChangeRequest:
    def __init__(self, request: Request, context: Context, caller: Caller, auction: OpenAuction) -> None:
        self._context, self._auction, self._auction_id, self._tenant = (
            context,
            auction,
            auction.id,
            caller.tenant,
        )
        self._state, self._method = request.scope["state"], request.method
        self._has_retry_key = "idempotency-key" in request.headers
        bidder = caller.invitee.bidder if caller.invitee else None
        self._sender = Sender(
            process=context.intake.process,
            actor=caller.id,
            bidder=bidder,
            line=line_of(auction.id, request.headers.get("authorization", "")),
            is_amendment=request.method == "PATCH",
        )
        self._arrival: Arrival | None = None

    async def in_turn(
        self, change: Callable[[Turn | None], Awaitable[_Value]], file: bytes | None = None
    ) -> _Value:
        """Call this once the body is in. `change` reads it and stores it, and may be called again.

        A late request gets no turn, and then only a repeat of an earlier one has an answer.
        """
        note_last_byte(self._state)
        if file is not None:
            self._sender = self._sender._replace(sha256=await asyncio.to_thread(_digest, file))
        while True:
            try:
                turn = await self._wait_for_turn()
            except AuctionClosedError:
                if not self._has_retry_key:
                    raise
                turn = None
            with suppress(OutOfTurnError):
                answer = await change(turn)
                break
        if self._auction.bidding == "live":
            await run_in_threadpool(
                Updates(self._context.redis, self._context.settings, self._tenant).ask, self._auction
            )
        return answer

    async def end_unchanged(self, error: BaseException | None) -> None:
        with suppress(RedisError):
            arrival = await self._arrived()
            write = partial(turn_away, self._context.redis, self._auction_id, arrival, self._refusal(error))
            try:
                await run_in_threadpool(write)
            except RedisError:
                # Else it would keep its auction closing for as long as this process lives.
                self._context.intake.do_when_redis_is_back(write)

    async def _arrived(self) -> Arrival:
        if self._arrival is None:
            received_at = await self._context.intake.store_time(last_byte_at(self._state) or time.monotonic())
            self._arrival = Arrival(uuid4().hex, received_at, self._sender)
        return self._arrival

    async def _wait_for_turn(self) -> Turn:
        context, arrival = self._context, await self._arrived()
        with context.watcher.watching(self._auction_id) as changed:
            pauses = growing_pauses()
            while True:
                has_overtaken = self._has_overtaken()
                try:
                    turn = await run_in_threadpool(ask_for_turn, context.redis, self._auction_id, arrival)
                finally:
                    context.intake.registered(self._state)
                if turn and not has_overtaken:
                    return turn
                await next_change(changed, next(pauses))

    def _has_overtaken(self) -> bool:
        """Whether an earlier request of this bidder's is still on its way to be registered."""
        came_at, sender = last_byte_at(self._state), self._sender
        return bool(sender.bidder and came_at and self._context.intake.has_unregistered(sender.line, came_at))

    def _refusal(self, error: BaseException | None) -> Refusal | None:
        """What the log is to say. It has withdrawals that are late or not allowed, and no amendments."""
        if error is None or self._sender.is_amendment:
            return None
        if isinstance(error, AuctionClosedError):
            what = "withdrawal" if self._method == "DELETE" else "upload"
            return Refusal("late", f"This {what} came after the bidding had closed.")
        if self._method == "DELETE" and not isinstance(error, BindingBidError):
            return None
        if not isinstance(error, Exception):
            return Refusal("refuse", "The service stopped before it had stored this. Send it again.")
        return Refusal("refuse", as_api_error(error).detail[:_MAX_CAUSE_LENGTH])


def _digest(file: bytes) -> str:
    return sha256(file).hexdigest()


async def _change_request(
    request: Request, context: AppContext, caller: AnyCaller, auction: VisibleAuction
) -> AsyncIterator[ChangeRequest]:
    change = ChangeRequest(request, context, caller, auction)
    try:
        yield change
    except BaseException as error:
        await asyncio.shield(change.end_unchanged(error))
        raise


ThisChange = Annotated[ChangeRequest, Depends(_change_request, scope="function")]
"""A route takes this before its other parameters, so that a fault in those is logged too."""
