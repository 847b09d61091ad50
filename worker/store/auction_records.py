"""An open auction as it is stored."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from bidpack.protocol.auctions import OpenAuction
from bidpack.protocol.jobs import Counts
from worker.store.records import read_record


def auction_from_record(fields: Iterable[tuple[bytes, bytes]]) -> OpenAuction:
    """The auction in a Redis hash. Its times are milliseconds, which pydantic tells by their size."""
    record = read_record(fields)
    auction = json.loads(record["terms"])
    auction |= {name: record.get(name) for name in ("id", "status", "currency", "created_at", "closed_at")}
    auction |= {name: record[name] for name in ("revision", "award_job_id", "awarded_at") if name in record}
    auction["bidders_currencies"] = record.get("bidders_currencies", "").split()
    auction["counts"] = {name: record[name] for name in Counts.model_fields}
    return OpenAuction.model_validate(auction)


class Capacity(NamedTuple):
    """The most that one auction may hold, without its withdrawn bids, and its tenant's storage quota."""

    bids: int
    items: int
    bytes: int
    quota: int


class Snapshot(NamedTuple):
    """An auction at one moment. `catalogue` is a JSON object, and `bids` a JSON array."""

    auction: OpenAuction
    catalogue: bytes
    bids: bytes


class History(NamedTuple):
    """An auction's log, and every bid that it ever accepted, as JSON arrays."""

    log: bytes
    bids: bytes
