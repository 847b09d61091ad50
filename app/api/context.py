"""What the routes of one API process share."""

from typing import Annotated

from fastapi import Depends, Request

from app.api.bidding.broadcast import Broadcasts
from app.api.fair_share import FairShare
from app.api.intake.process import Intake
from app.api.offload.readers import Readers
from app.api.watcher import Watcher
from app.keys import KeyStore
from app.settings import Settings
from worker.store.connection import connect

_EXTRA_BIDDER_UPLOADS = 16


class Context:
    """`redis` is synchronous: use it from a `def` route, or through `run_in_threadpool`."""

    def __init__(self, settings: Settings, redis_url: str) -> None:
        self.settings = settings
        self.redis = connect(redis_url, settings.redis_timeout)
        self.keys = KeyStore(self.redis)
        self.watcher = Watcher(self.redis)
        self.intake = Intake(self.redis, self.watcher, settings.lease_seconds)
        self.broadcasts = Broadcasts(self.redis, self.watcher, settings)
        self.upload_memory = FairShare(
            int(settings.max_upload_memory),
            for_tenants=int(settings.max_body_bytes),
            for_invitations=_EXTRA_BIDDER_UPLOADS * int(settings.max_bidder_bytes),
        )
        self.readers = Readers(settings)


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


AppContext = Annotated[Context, Depends(_context)]
