"""The job that an auctioneer has published as a closed auction's award."""

from datetime import datetime

from pydantic import TypeAdapter
from redis import Redis

from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import BidderOutcome
from worker.store.auction_records import auction_from_record
from worker.store.auction_scripts import run_auction_script
from worker.store.scripts import pairs


def publish(
    redis: Redis, auction: OpenAuction, actor: str, job_id: str, outcomes: bytes, quota: int
) -> OpenAuction:
    """`outcomes` is a JSON object from each winning bidder to its BidderOutcome, as a JSON text."""
    _, record = run_auction_script(
        redis, "publish", auction.id, job_id=job_id, outcomes=outcomes, quota=quota, actor=actor
    )
    return auction_from_record(pairs(record))


def outcome_of(redis: Redis, auction: OpenAuction, bidder: str) -> tuple[datetime, BidderOutcome]:
    """With the time of the award that it is from. The auction must have one."""
    _, published, stored = run_auction_script(redis, "outcome", auction.id, bidder=bidder)
    return TypeAdapter(datetime).validate_python(int(published)), BidderOutcome.model_validate_json(
        stored or "{}"
    )
