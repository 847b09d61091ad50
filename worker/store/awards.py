"""The job that an auctioneer has published as a closed auction's award."""

from datetime import datetime
from typing import NamedTuple, cast

from pydantic import TypeAdapter
from redis import Redis

from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidders import BidderOutcome
from bidpack.protocol.jobs import Job
from worker.store.auction_records import auction_from_record
from worker.store.auction_scripts import auction_key, run_auction_script
from worker.store.documents import StoredAuction
from worker.store.jobs import job_key, stored_auction, stored_result
from worker.store.records import job_from_record
from worker.store.scripts import pairs


def publish(
    redis: Redis, auction: OpenAuction, actor: str, job_id: str, outcomes: bytes, quota: int
) -> OpenAuction:
    """`outcomes` is a JSON object from each winning bidder to its BidderOutcome, as a JSON text."""
    _, record = run_auction_script(
        redis,
        "publish",
        auction.id,
        job_id=job_id,
        round=auction.round,
        revision=auction.revision,
        outcomes=outcomes,
        quota=quota,
        actor=actor,
    )
    return auction_from_record(pairs(record))


def outcome_of(redis: Redis, auction: OpenAuction, bidder: str) -> tuple[datetime, BidderOutcome]:
    """With the time of the award that it is from. The auction must have one."""
    _, published, stored = run_auction_script(redis, "outcome", auction.id, bidder=bidder)
    return TypeAdapter(datetime).validate_python(int(published)), BidderOutcome.model_validate_json(
        stored or "{}"
    )


class PublishedJob(NamedTuple):
    job: Job
    auction: StoredAuction
    result: bytes
    """As JSON."""
    long_proof: bytes | None


def published_job(redis: Redis, auction: OpenAuction) -> PublishedJob | None:
    """None without an award, and if an earlier release has deleted its job."""
    if auction.award_job_id is None:
        return None
    # In this order, since deleting the job moves it from the first place to the second.
    for key in (job_key(auction.award_job_id), auction_key(auction.id, "award_job")):
        record = cast(dict[bytes, bytes], redis.hgetall(key))
        proof = cast(bytes | None, redis.hget(f"{key}:data", "proof"))
        stored, result = stored_auction(redis, key), stored_result(redis, key)
        if record and stored and result:
            return PublishedJob(job_from_record(record.items()), stored, result, proof)
    return None
