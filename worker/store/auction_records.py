"""An open auction as it is stored."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from bidpack.protocol.amendments import Amendment
from bidpack.protocol.auctions import AuctionSetup, OpenAuction
from bidpack.protocol.jobs import Counts
from worker.store.bidder_terms import Terms
from worker.store.records import read_record

_OPTIONAL = ("revision", "award_job_id", "awarded_at", "round", "round_opened_at")


def milliseconds(time: datetime | None) -> int | None:
    return None if time is None else round(1000 * time.timestamp())


def auction_from_record(fields: Iterable[tuple[bytes, bytes]]) -> OpenAuction:
    """The auction in a Redis hash. Its times are milliseconds, which pydantic tells by their size."""
    record = read_record(fields)
    auction = json.loads(record["terms"])
    auction |= {name: record.get(name) for name in ("id", "status", "currency", "created_at", "closed_at")}
    auction |= {name: record[name] for name in _OPTIONAL if name in record}
    if "extended" in record:
        auction["closes_at"] = record.get("closes_at")
    auction["shortlist"] = json.loads(record.get("shortlist", "null"))
    auction["closing"] = "closing" in record
    auction["bidders_currencies"] = record.get("bidders_currencies", "").split()
    auction["counts"] = {name: record[name] for name in Counts.model_fields}
    return OpenAuction.model_validate(auction)


class Capacity(NamedTuple):
    """The most that one auction may hold, without its withdrawn bids, and its tenant's storage quota."""

    bids: int
    items: int
    bytes: int
    quota: int


class Seen(NamedTuple):
    """What the check of binding bids has looked at. If more of that has come since, it is repeated."""

    length: int
    """How many bids the auction had accepted."""
    rivals: bool
    """Whether other bidders' bids mattered."""
    own: int
    """How many bids their bidder had had."""


class NamesInUse(NamedTuple):
    """Beside those in the auction's catalogue."""

    lots: list[str]
    bidders: list[str]


class Snapshot(NamedTuple):
    """An auction at one moment."""

    auction: OpenAuction
    catalogue: bytes
    """A JSON object."""
    bids: bytes
    """A JSON array of the standing bids, in the order in which they were received."""
    positions: list[int]
    """Of those bids."""
    terms: dict[str, Terms]
    """By bidder: those that it has stated itself."""


class History(NamedTuple):
    """All that a closed auction has stored."""

    auction: OpenAuction
    setup: AuctionSetup
    """As it was announced, and so before any amendment."""
    first_catalogue: bytes
    catalogue: bytes
    amendments: list[Amendment]
    log: bytes
    """A JSON array, whose entries name bids by their positions."""
    bids: bytes
    """A JSON array of every bid that was ever accepted."""
    withdrawn: set[int]
