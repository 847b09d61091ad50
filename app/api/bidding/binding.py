"""Holding a change against the bids that bind, before it is stored."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.concurrency import run_in_threadpool

from app.api.context import Context
from app.tenders.binding import Bound, Offer, check_floor_bids, check_own_change
from bidpack.model.errors import InputError
from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.terms import StatedTerms
from worker.store.auction_records import Seen
from worker.store.auctions import Auctions
from worker.store.feedback import stored_leading
from worker.store.jobs import Idempotency, earlier_answer
from worker.store.own_bids import OwnBids


class BindingCheck:
    """Each check raises InputError, or returns what it has looked at."""

    def __init__(self, context: Context, auctions: Auctions, auction: OpenAuction) -> None:
        self._context, self._auctions, self._auction = context, auctions, auction

    async def of_floor_bids(self, offer: Offer, idempotency: Idempotency) -> Seen:
        seen, catalogue, standing = await run_in_threadpool(self._stored, None)
        async with self._unless_repeated(idempotency):
            await self._context.readers.run(check_floor_bids, self._auction, catalogue, offer, standing)
        return seen

    async def of_own_change(self, own: OwnBids, offer: Offer, idempotency: Idempotency) -> Seen | None:
        if not self._auction.binds:
            return None
        (seen, catalogue, standing), bound = await run_in_threadpool(
            lambda: (self._stored(own.bidder), self._bound(own))
        )
        async with self._unless_repeated(idempotency):
            await self._context.readers.run(
                check_own_change, self._auction, catalogue, offer, standing, bound
            )
        return seen

    def _stored(self, bidder: str | None) -> tuple[Seen, bytes, bytes]:
        seen = self._auctions.seen(self._auction, bidder)
        if not seen.rivals:
            return seen, self._auctions.catalogue_json(self._auction), b"[]"
        snapshot = self._auctions.snapshot(self._auction)
        return seen, snapshot.catalogue, snapshot.bids

    def _bound(self, own: OwnBids) -> Bound:
        terms, standing = own.terms(), dict(own.standing())
        winners = stored_leading(self._context.redis, self._auction.id).winners
        stated = terms.model_dump(mode="json", include=set(StatedTerms.model_fields), exclude_defaults=True)
        leading = {bid["id"]: winners[name] for name, bid in standing.items() if name in winners}
        return Bound(list(standing.values()), None if terms.sealed else stated, leading)

    @asynccontextmanager
    async def _unless_repeated(self, idempotency: Idempotency) -> AsyncIterator[None]:
        """A bid that was accepted does not improve on itself, and its retry must still get the receipt."""
        try:
            yield
        except InputError:
            if not await run_in_threadpool(earlier_answer, self._context.redis, idempotency):
                raise
