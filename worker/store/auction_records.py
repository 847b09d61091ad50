"""An open auction as it is stored and shown."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, Field

from bidpack.model.bid import Cover, Direction, Language
from bidpack.model.options import Options
from worker.store.records import Counts, read_record

AuctionStatus = Literal["open", "closed"]


class Terms(BaseModel):
    """What is fixed when an auction is created."""

    name: str | None = Field(description="The auction's name.", examples=["Harbour berths"])
    direction: Direction = Field(
        default="sell", description="`sell`: the highest total wins. `buy`: the lowest.", examples=["sell"]
    )
    cover: Cover = Field(
        default="exact", description="Whether more units may be bought than are needed.", examples=["exact"]
    )
    language: Language = Field(description="Whether a bidder may win several bids.", examples=["or"])
    items_declared: bool = Field(
        description="Whether a bid on an item that is not in `items` is refused.", examples=[True]
    )
    rule_count: int = Field(default=0, description="How many rules it has.", examples=[2])
    options: Options = Field(description="The options of its jobs, unless a job gives others.")
    closes_at: datetime | None = Field(
        default=None, description="When the bidding ends by itself.", examples=["2027-01-29T12:00:00Z"]
    )
    sealed: bool = Field(
        default=False,
        description="Whether keys see no price and cannot solve until the close.",
        examples=[False],
    )
    stated_currency: str | None = Field(
        default=None, description="The currency named at creation, which bidders are told.", examples=["EUR"]
    )


class _Heading(BaseModel):
    """A base of its own puts these first in the JSON."""

    id: str = Field(description="The auction's id.", examples=["7c9e6679742540de944be07fc1f90ae7"])
    status: AuctionStatus = Field(description="Only an `open` auction's bids can change.", examples=["open"])


class OpenAuction(Terms, _Heading):
    """An auction that collects bids over time."""

    currency: str | None = Field(description="The currency that its files have named.", examples=["EUR"])
    counts: Counts = Field(description="Its size now, without withdrawn bids.")
    created_at: datetime = Field(description="When it was created.", examples=["2027-01-15T09:30:00.120000Z"])
    closed_at: datetime | None = Field(description="When it was closed.", examples=[None])
    revision: int = Field(default=0, description="Rises whenever its bids change.", examples=[14])
    bidders_currencies: list[str] = Field(
        default=[], description="The currencies that invited bidders' files have named.", examples=[["EUR"]]
    )
    award_job_id: str | None = Field(
        default=None, description="The job published as its award.", examples=[None]
    )
    awarded_at: datetime | None = Field(default=None, description="When that was published.", examples=[None])

    @property
    def hides_prices(self) -> bool:
        return self.sealed and self.status == "open"

    @classmethod
    def from_record(cls, fields: Iterable[tuple[bytes, bytes]]) -> Self:
        """The auction in a Redis hash."""
        record = read_record(fields)
        return cls.model_validate(
            {
                **json.loads(record["terms"]),
                # Times are milliseconds, which pydantic tells from seconds by their size.
                **{
                    name: record.get(name) for name in ("id", "status", "currency", "created_at", "closed_at")
                },
                **{
                    name: record[name]
                    for name in ("revision", "award_job_id", "awarded_at")
                    if name in record
                },
                "bidders_currencies": record.get("bidders_currencies", "").split(),
                "counts": {name: record[name] for name in Counts.model_fields},
            }
        )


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
