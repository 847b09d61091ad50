"""What the open-auction routes share."""

from typing import Annotated

from fastapi import Depends, Path

from app.api.access import Tenant
from app.api.context import AppContext
from app.settings import Settings
from worker.store.auction_records import Capacity, OpenAuction
from worker.store.auctions import Auctions

_AuctionId = Annotated[
    str, Path(description="The auction's `id`.", examples=["7c9e6679742540de944be07fc1f90ae7"])
]


async def _auctions(context: AppContext, tenant: Tenant) -> Auctions:
    return Auctions(context.redis, tenant)


MyAuctions = Annotated[Auctions, Depends(_auctions)]


def _auction(auctions: MyAuctions, auction_id: _AuctionId) -> OpenAuction:
    return auctions.get(auction_id)


ThisAuction = Annotated[OpenAuction, Depends(_auction)]
"""The auction in the path, as it was when the request began."""


def capacity(settings: Settings) -> Capacity:
    """An open auction may grow as large as a job's."""
    return Capacity(
        settings.max_bids, settings.max_items, int(settings.max_body_bytes), int(settings.max_tenant_bytes)
    )
