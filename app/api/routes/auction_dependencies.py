"""What the open-auction routes share."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Annotated, TypeVar, TypeVarTuple

from fastapi import Depends, Path
from starlette.concurrency import run_in_threadpool

from app.api.access import AnyCaller, Tenant
from app.api.context import AppContext, Context
from app.api.problems import ApiError
from app.api.watcher import growing_pauses, next_change
from app.settings import Settings
from bidpack.protocol.auctions import OpenAuction
from worker.store.auction_records import Capacity
from worker.store.auction_scripts import AuctionBusyError, MovedOnError, NoSuchAuctionError
from worker.store.auctions import Auctions

_BUSY_SECONDS = 0.05
MOMENT_SECONDS = 0.1
"""Long enough for an auction to stop closing if it has no upload to wait for."""

_Value = TypeVar("_Value")
_Arguments = TypeVarTuple("_Arguments")
_AuctionId = Annotated[
    str, Path(description="The auction's `id`.", examples=["7c9e6679742540de944be07fc1f90ae7"])
]


async def _auctions(context: AppContext, caller: AnyCaller) -> Auctions:
    return Auctions(context.redis, caller.tenant, caller.id)


TenantAuctions = Annotated[Auctions, Depends(_auctions)]
"""For a route that is open to bidders, which must hand them to `BidderService` first."""


async def _my_auctions(auctions: TenantAuctions, _: Tenant) -> Auctions:
    return auctions


MyAuctions = Annotated[Auctions, Depends(_my_auctions)]


def _visible_auction(auctions: TenantAuctions, caller: AnyCaller, auction_id: _AuctionId) -> OpenAuction:
    if caller.invitee and caller.invitee.auction_id != auction_id:
        raise NoSuchAuctionError
    return auctions.get(auction_id)


VisibleAuction = Annotated[OpenAuction, Depends(_visible_auction)]
"""The auction in the path, as it was when the request began, for a key or for a bidder invited to it."""


async def _auction(_: Tenant, auction: VisibleAuction) -> OpenAuction:
    return auction


ThisAuction = Annotated[OpenAuction, Depends(_auction)]
"""The same, for a key alone."""


async def after_closing(
    context: Context, auctions: Auctions, auction: OpenAuction, seconds: float = math.inf
) -> OpenAuction:
    """The auction once it is not `closing`, or as it stands after `seconds`."""
    deadline = time.monotonic() + seconds
    with context.watcher.watching(auction.id) as changed:
        pauses = growing_pauses()
        while auction.closing and time.monotonic() < deadline:
            await next_change(changed, min(next(pauses), deadline - time.monotonic()))
            auction = await run_in_threadpool(auctions.get, auction.id)
    return auction


async def _settled_auction(context: AppContext, auctions: MyAuctions, auction: ThisAuction) -> OpenAuction:
    return await after_closing(context, auctions, auction)


SettledAuction = Annotated[OpenAuction, Depends(_settled_auction)]
"""For a key, and for a route that needs all the bids: it waits while the auction is closing."""


@asynccontextmanager
async def unsealed(context: Context, auctions: Auctions, auction: OpenAuction) -> AsyncIterator[None]:
    """Around a key's reading of bids. Waits while the auction is closing, and refuses while it is sealed."""
    auction = await after_closing(context, auctions, auction)
    if auction.hides_prices:
        detail = "The auction is sealed, so its bids cannot be read or solved until it closes."
        raise ApiError(409, "sealed", detail)
    yield
    if auction.sealed:
        await confirm_round(auctions, auction)


async def confirm_round(auctions: Auctions, auction: OpenAuction) -> None:
    """After reading a closed auction: raises if the next round has opened, and so may be in what was read."""
    if (
        auction.bidding == "rounds"
        and (await run_in_threadpool(auctions.get, auction.id)).round != auction.round
    ):
        raise MovedOnError


def refuse_unless_live(auction: OpenAuction) -> None:
    if auction.bidding != "live":
        raise ApiError(409, "not_live", "Only a live auction has this. Open one with `bidding=live`.")


def capacity(settings: Settings) -> Capacity:
    """An open auction may grow as large as a job's."""
    return Capacity(
        settings.max_bids, settings.max_items, int(settings.max_body_bytes), int(settings.max_tenant_bytes)
    )


async def when_free(add: Callable[[*_Arguments], _Value], *arguments: *_Arguments) -> _Value:
    """An auction takes one batch at a time."""
    while True:
        try:
            return await run_in_threadpool(add, *arguments)
        except AuctionBusyError:
            await asyncio.sleep(_BUSY_SECONDS)
