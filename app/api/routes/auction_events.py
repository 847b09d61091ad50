"""A live auction as server-sent events."""

import json
import re
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, suppress

from fastapi import Response
from fastapi.sse import EventSourceResponse
from pydantic_core import to_json
from redis import RedisError
from starlette.concurrency import run_in_threadpool
from starlette.responses import StreamingResponse

from app.api.access import AnyCaller, api_router
from app.api.bidder_service import MaybeBidder
from app.api.bidding.broadcast import News
from app.api.bidding.shown import shown_board, with_own_ids
from app.api.context import AppContext
from app.api.problems import problems
from app.api.routes.auction_dependencies import VisibleAuction, refuse_unless_live
from app.api.routes.events import event_stream
from app.api.routes.feedback import Names
from worker.store.documents import with_member
from worker.store.own_bids import OwnBids

router = api_router("rounds and live bidding", for_bidders=True)

# A stream ends after so many seconds, so that its key is looked up again.
_KEY_SECONDS = 60
_MAY_BE_ENTERED = re.compile(rb'"id":"[0-9]')


@router.get(
    "/auctions/{auction_id}/events",
    response_class=StreamingResponse,
    responses={200: event_stream("AuctionEvent"), **problems(404, 409)},
)
async def stream_auction(
    context: AppContext, caller: AnyCaller, auction: VisibleAuction, bidder: MaybeBidder, names: Names = False
) -> Response:
    """A live auction now, at each change, and at least every five seconds.

    Each event is complete in itself. If the stream closes, open it again.
    """
    refuse_unless_live(auction)
    news = context.broadcasts.follow(caller.tenant, auction)
    events = _for_bidder(news, bidder.bids, caller.id) if bidder else _for_key(news, names=names)
    return EventSourceResponse(events, headers={"X-Accel-Buffering": "no"})


async def _for_bidder(stream: AsyncGenerator[News], own: OwnBids, invitation: str) -> AsyncIterator[bytes]:
    stored = shown = b"[]"
    with suppress(RedisError):
        async with aclosing(stream):
            async for news in stream:
                if invitation in news.revoked:
                    return
                if stored != (stored := news.feedback.rows.get(own.bidder, b"[]")):
                    shown = stored
                    if _MAY_BE_ENTERED.search(stored):
                        shown = to_json(await run_in_threadpool(with_own_ids, json.loads(stored), own))
                yield _event(news, "feedback", with_member(news.feedback_heading, "bids", shown))


async def _for_key(stream: AsyncGenerator[News], *, names: bool) -> AsyncIterator[bytes]:
    began = None
    async with aclosing(stream):
        async for news in stream:
            yield _event(news, "board", to_json(shown_board(news.standing, news.feedback.board, names=names)))
            began = began or news.standing.now
            if (news.standing.now - began).total_seconds() > _KEY_SECONDS:
                return


def _event(news: News, name: str, part: bytes) -> bytes:
    return b"data: %b\n\n" % with_member(news.heading, name, part)
