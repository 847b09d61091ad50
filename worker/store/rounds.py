"""The rounds of one auction."""

import json
from typing import cast

from redis import Redis

from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.bidding import EndedRound, NewRound
from worker.store.auction_records import auction_from_record, milliseconds
from worker.store.auction_scripts import auction_key, run_auction_script
from worker.store.jobs import Idempotency
from worker.store.scripts import pairs


def open_round(
    redis: Redis,
    auction: OpenAuction,
    new: NewRound,
    ended: EndedRound,
    actor: str,
    quota: int,
    idempotency: Idempotency,
) -> OpenAuction:
    """Raises MovedOnError unless the auction is still as given."""
    _, record = run_auction_script(
        redis,
        "round",
        auction.id,
        job_id=new.job_id,
        ended=ended.model_dump_json(),
        round=auction.round,
        revision=auction.revision,
        closes_at=milliseconds(new.closes_at),
        shortlist=new.bidders and json.dumps(new.bidders),
        quota=quota,
        idempotency=idempotency,
        actor=actor,
    )
    return auction_from_record(pairs(record))


def ended_rounds(redis: Redis, auction: OpenAuction) -> list[EndedRound]:
    stored = cast(list[bytes], redis.lrange(auction_key(auction.id, "rounds"), 0, -1))
    return list(map(EndedRound.model_validate_json, stored))


def bidders_known(redis: Redis, auction: OpenAuction) -> list[str]:
    """Those who are invited, or have standing bids."""
    names = (name for part in ("invited", "bidders") for name in redis.hkeys(auction_key(auction.id, part)))
    return list(dict.fromkeys(cast(bytes, name).decode() for name in names))
