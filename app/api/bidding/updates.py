"""Having workers bring an auction's feedback up to date."""

from contextlib import suppress

from redis import Redis, RedisError

from app.settings import Settings
from bidpack.protocol.auctions import OpenAuction
from worker.store.bidding_jobs import BiddingJobs
from worker.store.feedback import Standing
from worker.store.jobs import Admission


class Updates:
    """A change asks for an update, and so does whoever finds one missing: the first request may be lost."""

    def __init__(self, redis: Redis, settings: Settings, tenant: str) -> None:
        self.jobs = BiddingJobs(redis, tenant, Admission(settings.max_queued_jobs, settings.overrun_seconds))

    def ask(self, auction: OpenAuction) -> None:
        """Never fails, since the change is stored already."""
        with suppress(RedisError):
            self.jobs.update(auction)

    def ask_if_needed(self, standing: Standing) -> None:
        if standing.needs_update:
            self.ask(standing.auction)
