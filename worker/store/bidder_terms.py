"""The terms that bidders have stated for themselves, as they are stored."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple, Self, cast

from redis import Redis

from bidpack.archive.replay import sha256_of
from bidpack.protocol.auctions import OpenAuction
from worker.store.auction_scripts import auction_key

Terms = dict[str, Any]
"""`capacity`, `discounts` and `fixed_charge` in their JSON form, without those that say nothing."""


class Statement(NamedTuple):
    """One bidder's terms, made ready to store."""

    bidder: str
    terms: str
    """As JSON, which Lua must not decode: it would turn numbers into floats."""
    sha256: str

    @classmethod
    def of(cls, bidder: str, terms: Terms) -> Self:
        return cls(bidder, json.dumps(terms), sha256_of(terms))


def terms_in(fields: Iterable[tuple[bytes, bytes]]) -> dict[str, Terms]:
    """By bidder, from the stored hash. One who has cleared its terms is left out."""
    stated = {bidder.decode(): json.loads(json.loads(record)["terms"]) for bidder, record in fields}
    return {bidder: terms for bidder, terms in sorted(stated.items()) if terms}


def all_terms(redis: Redis, auction: OpenAuction) -> dict[str, Terms]:
    stored = cast(dict[bytes, bytes], redis.hgetall(auction_key(auction.id, "bidder_terms")))
    return terms_in(stored.items())
