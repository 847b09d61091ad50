"""A job as it is stored and shown."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal, Self

from pydantic import BaseModel, Field

from bidpack.model.auction import Auction
from bidpack.model.bid import Direction
from bidpack.model.money import Amount
from bidpack.model.options import Options
from bidpack.model.result import Progress, Result, ResultStatus
from bidpack.model.verification import Verification
from worker.store.scenario_records import Scenario

# Version 2 only adds to version 1, so defaults open the older records as they are.
FORMAT_VERSION = 2

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Counts(BaseModel):
    """The size of an auction."""

    bids: int = Field(description="Bids.", examples=[8])
    items: int = Field(description="Items to sell or buy.", examples=[7])
    bidders: int = Field(description="Distinct bidders.", examples=[4])

    @classmethod
    def of(cls, auction: Auction) -> Self:
        bidders = {bid.bidder for bid in auction.bids}
        return cls(bids=len(auction.bids), items=len(auction.items), bidders=len(bidders))


class Summary(BaseModel):
    """The headline figures of a result."""

    status: ResultStatus = Field(description="As in the result.", examples=["optimal"])
    revenue: Amount | None = Field(description="Selling: what the winners bid in all.", examples=["205"])
    cost: Amount | None = Field(
        default=None, description="Buying: what the winners bid in all, after discounts.", examples=[None]
    )
    objective: Amount | None = Field(
        description="What allocations are ranked by. Null without an allocation.", examples=["205"]
    )
    upper_bound: Amount | None = Field(description="Selling: no objective is higher.", examples=["205"])
    lower_bound: Amount | None = Field(
        default=None, description="Buying: no objective is lower.", examples=[None]
    )
    gap: float | None = Field(description="As in the result.", examples=[0])
    savings: Amount | None = Field(
        default=None, description="Against the items' baselines, if any has one.", examples=[None]
    )
    winners: int = Field(description="How many bids win.", examples=[2])
    unsold: int = Field(description="How many items no winning bid takes.", examples=[0])
    payments_total: Amount = Field(
        description="What the winners pay, or are paid, together.", examples=["205"]
    )
    seconds: float = Field(description="Wall time of the solve.", examples=[0.004])

    @classmethod
    def of(cls, result: Result) -> Self:
        return cls(
            status=result.status,
            revenue=result.revenue,
            cost=result.cost,
            objective=result.objective,
            upper_bound=result.upper_bound,
            lower_bound=result.lower_bound,
            gap=result.gap,
            savings=result.savings,
            winners=len(result.winners),
            unsold=len(result.unsold),
            payments_total=result.payments.total,
            seconds=result.stats.seconds,
        )


class JobError(BaseModel):
    """Why a job failed."""

    code: str = Field(
        description="`worker_died`, `memory_limit`, `overran`, `verification_failed`, `solver_error`, or "
        "`invalid_input` for a fault that only solving could find, such as payments that do not exist.",
        examples=["memory_limit"],
    )
    message: str = Field(
        description="What happened, in a sentence.",
        examples=["The job needed more than 8192 MiB of memory, the limit (BIDPACK_MAX_JOB_MEMORY)."],
    )


class Description(BaseModel):
    """What is known of a job when it is posted."""

    name: str | None = Field(description="The auction's name.", examples=["Harbour berths"])
    direction: Direction = Field(
        default="sell", description="`sell`: the highest total wins. `buy`: the lowest.", examples=["sell"]
    )
    auction_id: str | None = Field(description="The open auction that this job solves.", examples=[None])
    auction_revision: int | None = Field(
        default=None, description="That auction's `revision` when its bids were taken.", examples=[None]
    )
    scenario: Scenario | None = Field(default=None, description="If it is a scenario: what was changed.")
    counts: Counts = Field(description="The size of the auction.")
    options: Options = Field(description="The options in force.")


class _Heading(BaseModel):
    """A base of its own puts these first in the JSON."""

    id: str = Field(description="The job's id.", examples=["0f8fad5bd9cb469fa16570867728950e"])
    status: Status = Field(
        description="`succeeded`, `failed` and `cancelled` are final.", examples=["running"]
    )


class Job(Description, _Heading):
    """One request to solve an auction."""

    created_at: datetime = Field(
        description="When it was accepted.", examples=["2027-01-15T09:30:00.120000Z"]
    )
    started_at: datetime | None = Field(
        description="When its latest attempt began.", examples=["2027-01-15T09:30:00.122000Z"]
    )
    finished_at: datetime | None = Field(description="When it ended.", examples=[None])
    attempts: int = Field(description="How many times a worker has started it.", examples=[1])
    cancel_requested: bool = Field(description="Whether it was asked to stop.", examples=[False])
    progress: Progress | None = Field(description="The best objective and bound so far.")
    error: JobError | None = Field(description="Why it failed.")
    summary: Summary | None = Field(description="The headline figures of its result, once it has one.")
    verification: Verification | None = Field(
        description="What the verifier said of the result before it was stored."
    )

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")

    @classmethod
    def from_record(cls, fields: Iterable[tuple[bytes, bytes]]) -> Self:
        """The job in a Redis hash."""
        record = read_record(fields)
        return cls.model_validate(
            {
                **json.loads(record["description"]),
                **{name: record[name] for name in ("id", "status", "attempts")},
                **{name: _time(record.get(name)) for name in ("created_at", "started_at", "finished_at")},
                **{
                    name: json.loads(record.get(name, "null"))
                    for name in ("progress", "error", "summary", "verification")
                },
                "cancel_requested": "cancel_requested" in record,
            }
        )


class NewerFormatError(Exception):
    """A later release wrote this record, and this one might misread it."""


def read_record(fields: Iterable[tuple[bytes, bytes]]) -> dict[str, str]:
    """A Redis hash as text, if this release knows its format version."""
    record = {name.decode(): value.decode() for name, value in fields}
    if int(record["version"]) > FORMAT_VERSION:
        raise NewerFormatError(record["version"])
    return record


def _time(milliseconds: str | None) -> datetime | None:
    return None if milliseconds is None else datetime.fromtimestamp(int(milliseconds) / 1000, UTC)
