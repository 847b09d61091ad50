"""Jobs."""

from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, Direction, Language
from bidpack.model.changes import Changes, Scenario
from bidpack.model.file_reading import Reading
from bidpack.model.gap import headroom
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Progress, Result, ResultStatus
from bidpack.model.sheet_plan import SheetPlan
from bidpack.model.verification import Verification

Headroom = Annotated[
    Amount | None,
    Field(
        description="How much better than a positive `objective` any allocation can be, in percent of it.",
        examples=["2.69"],
    ),
]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

_MAX_SHOWN_ITEMS = 50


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
    headroom: Headroom = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        """Earlier releases stored no `headroom`."""
        self.headroom = headroom(self.objective, self.upper_bound or self.lower_bound)
        return self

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
        return self.finished_at is not None


class NewAuctionJob(Changes):
    """How to solve an open auction or a job's auction, and what to change for a scenario."""


class JobWithResult(Job):
    """A job, with its result once it has one."""

    result: Result | None = Field(
        description="Null until the job ends, and if it fails or is cancelled in the queue."
    )


class JobPage(BaseModel):
    """Jobs, newest first, without their results."""

    jobs: list[Job] = Field(description="The jobs on this page.")
    next_cursor: str | None = Field(
        description="The next page's `cursor`; null on the last.", examples=["41"]
    )


class JobEvent(BaseModel):
    """The `data` of one event: a status, with the fields of `progress` once there is any."""

    status: Status = Field(description="The job's status at that moment.", examples=["running"])
    phase: Literal["allocation", "payments"] | None = Field(
        default=None, description="What is being computed.", examples=["allocation"]
    )
    seconds: float | None = Field(default=None, description="Time since the solve began.", examples=[0.42])
    objective: Amount | None = Field(default=None, description="The best objective found.", examples=["205"])
    upper_bound: Amount | None = Field(
        default=None, description="Selling: no objective is higher.", examples=["210.5"]
    )
    lower_bound: Amount | None = Field(
        default=None, description="Buying: no objective is lower.", examples=[None]
    )
    gap: float | None = Field(default=None, description="As in a result.", examples=[0.026])
    headroom: Headroom = None
    done: int | None = Field(default=None, description="Payment sub-solves finished.", examples=[3])
    total: int | None = Field(default=None, description="Payment sub-solves known so far.", examples=[8])


class BidAsRead(BaseModel):
    """A bid, for a person to check before solving."""

    id: str = Field(description="The bid's id.", examples=["0"])
    bidder: str = Field(description="Its bidder.", examples=["Alder"])
    items: dict[str, Amount] = Field(description="The units of its first 50 items.", examples=[{"Kerb": "1"}])
    item_count: int = Field(description="How many items it has.", examples=[1])
    price: Amount = Field(description="Its price, each time that it is won.", examples=["30"])
    min_quantity: Amount = Field(description="The fewest times that it can be won.", examples=["1"])
    max_quantity: Amount = Field(description="The most times that it can be won.", examples=["100"])
    fixed_charge: Amount = Field(description="Paid once if it wins.", examples=["0"])

    @classmethod
    def of(cls, bid: Bid) -> Self:
        shown = islice(zip(bid.items, bid.units, strict=True), _MAX_SHOWN_ITEMS)
        return cls(
            id=bid.id,
            bidder=bid.bidder,
            items={item: Decimal(units) for item, units in shown},
            item_count=len(bid.items),
            price=bid.price,
            min_quantity=Decimal(bid.min_quantity),
            max_quantity=Decimal(bid.max_quantity),
            fixed_charge=bid.fixed_charge,
        )


class Validation(BaseModel):
    """What posting the same request as a job would read."""

    # The first release sent no `direction`.
    model_config = ConfigDict(json_schema_serialization_defaults_required=True)

    valid: Literal[True] = Field(description="Always true: bad input is a 422.", examples=[True])
    name: str | None = Field(description="The auction's name.", examples=["Harbour berths"])
    direction: Direction = Field(
        default="sell", description="`sell`: the highest total wins. `buy`: the lowest.", examples=["sell"]
    )
    language: Language = Field(description="Whether a bidder may win several bids.", examples=["or"])
    counts: Counts = Field(description="The size of the auction.")
    reading: Reading | None = Field(description="How the input was read.")
    warnings: list[Notice] = Field(description="What the auctioneer should know.")
    options: Options = Field(description="The options that would be in force.")
    plans: list[SheetPlan] = Field(default_factory=list, description="How each sheet of bids was read.")
    bids: list[BidAsRead] = Field(default_factory=list, description="The first 200 bids.")
