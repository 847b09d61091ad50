"""The job that an auctioneer has published as a closed auction's award."""

from datetime import datetime

from pydantic import BaseModel, Field, TypeAdapter
from redis import Redis

from bidpack.model.money import ZERO, Amount
from bidpack.model.result import Winner
from worker.store.auction_records import OpenAuction
from worker.store.auction_scripts import run_auction_script
from worker.store.records import FORMAT_VERSION
from worker.store.scripts import pairs


class Outcome(BaseModel):
    """What an award gives one bidder."""

    winners: list[Winner] = Field(default=[], description="Its own winning bids.")
    bid_total: Amount = Field(default=ZERO, description="Those bids, after its discount.", examples=["8"])
    payment: Amount = Field(default=ZERO, description="What it pays, or when buying is paid.", examples=["6"])


def publish(
    redis: Redis, auction: OpenAuction, actor: str, job_id: str, outcomes: bytes, quota: int
) -> OpenAuction:
    """`outcomes` is a JSON object from each winning bidder to its Outcome, as a JSON text."""
    arguments = (actor, job_id, outcomes, quota, FORMAT_VERSION)
    _, record = run_auction_script(redis, "auction_publish", auction.id, *arguments)
    return OpenAuction.from_record(pairs(record))


def outcome_of(redis: Redis, auction: OpenAuction, bidder: str) -> tuple[datetime, Outcome]:
    """With the time of the award that it is from. The auction must have one."""
    _, published, stored = run_auction_script(redis, "auction_outcome", auction.id, bidder)
    return TypeAdapter(datetime).validate_python(int(published)), Outcome.model_validate_json(stored or "{}")
