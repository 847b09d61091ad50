"""A service's replies. Fields that a later service adds are ignored."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from bidpack.model.bid import Cover, Direction, Language
from bidpack.model.file_reading import Reading
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Progress, Result, ResultStatus, Winner
from bidpack.model.verification import Verification

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

FINAL_STATUSES = ("succeeded", "failed", "cancelled")


class Counts(BaseModel):
    bids: int
    items: int
    bidders: int


class Failure(BaseModel):
    code: str
    message: str


class Summary(BaseModel):
    """The headline figures of a result."""

    status: ResultStatus
    revenue: Amount | None
    cost: Amount | None = None
    objective: Amount | None
    upper_bound: Amount | None
    lower_bound: Amount | None = None
    gap: float | None
    savings: Amount | None = None
    winners: int
    unsold: int
    payments_total: Amount
    seconds: float


class Scenario(BaseModel):
    """How a job's auction differs from the one that was posted or collected."""

    source_id: str | None
    base_id: str | None
    other_rules: bool
    exclude_bidders: list[str]
    exclude_bids: list[str]
    require_bids: list[str]
    reprice_bids: dict[str, Amount]


class Job(BaseModel):
    """A job as it stood when it was fetched. One from a listing has a `summary` but no `result`."""

    id: str
    status: Status
    name: str | None
    direction: Direction = "sell"
    auction_id: str | None
    scenario: Scenario | None = None
    counts: Counts
    options: Options
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int
    cancel_requested: bool
    progress: Progress | None
    error: Failure | None
    summary: Summary | None
    verification: Verification | None
    result: Result | None = None

    @property
    def has_ended(self) -> bool:
        return self.status in FINAL_STATUSES


class Validation(BaseModel):
    """What a service would read from an upload."""

    name: str | None
    direction: Direction = "sell"
    language: Language
    counts: Counts
    reading: Reading | None
    warnings: list[Notice]
    options: Options


class ListedItem(BaseModel):
    """One with no `reserve` must be bought in full."""

    id: str
    quantity: int = 1
    reserve: Amount | None
    baseline: Amount | None = None
    tags: list[str] = []


class OpenAuction(BaseModel):
    """An auction that collects bids, as it stood when it was fetched.

    Only `create` and `get` give its `items`, and its `bidders` and `rules` in their JSON form. Only `create`
    gives its `reading` and `warnings`.
    """

    id: str
    status: Literal["open", "closed"]
    name: str | None
    direction: Direction = "sell"
    cover: Cover = "exact"
    language: Language
    items_declared: bool
    currency: str | None
    options: Options
    counts: Counts
    created_at: datetime
    closed_at: datetime | None
    closes_at: datetime | None = None
    sealed: bool = False
    award_job_id: str | None = None
    items: list[ListedItem] | None = None
    bidders: list[dict[str, Any]] | None = None
    rules: list[dict[str, Any]] | None = None
    reading: Reading | None = None
    warnings: list[Notice] = []


class AddedBids(BaseModel):
    """Bids that are now stored, and the auction's size with them."""

    ids: list[str]
    counts: Counts
    reading: Reading | None
    warnings: list[Notice]


class StandingBid(BaseModel):
    """A bid that is not withdrawn. One with no `bidder` is its own."""

    id: str
    bidder: str | None
    items: list[str] | dict[str, int]
    price: Amount
    min_quantity: int = 1
    max_quantity: int = 1
    xor_groups: list[str]


class Invitation(BaseModel):
    """Only a new one has its `token`, `url` and `warnings`, and only a listed one its bidder's `bids`."""

    id: str
    bidder: str
    created_at: datetime
    revoked_at: datetime | None
    token: str | None = Field(default=None, repr=False)
    url: str | None = Field(default=None, repr=False)
    warnings: list[Notice] = []
    bids: int | None = None
    last_bid_at: datetime | None = None


class Award(BaseModel):
    job_id: str
    awarded_at: datetime


class BidReceipt(BaseModel):
    auction_id: str
    bidder: str
    received_at: datetime
    sha256: str
    added: int
    replaced: int


class Lot(BaseModel):
    """Bidders see a `reserve` only in a sale."""

    id: str
    quantity: int
    reserve: Amount | None = None


class BidderView(BaseModel):
    """An auction as an invited bidder sees it. `now` is the clock by which `closes_at` holds."""

    id: str
    status: Literal["open", "closed"]
    name: str | None
    direction: Direction
    language: Language
    currency: str | None
    sealed: bool
    closes_at: datetime | None
    closed_at: datetime | None
    awarded_at: datetime | None
    now: datetime
    bidder: str
    receipt: BidReceipt | None
    items: list[Lot]


class SubmittedBids(BaseModel):
    """A bidder's bids that are now stored."""

    ids: list[str]
    receipt: BidReceipt
    reading: Reading | None
    warnings: list[Notice]


class OwnBid(StandingBid):
    """While the auction is sealed, only the invitation that a bid came with sees its `price`."""

    price: Amount | None  # type: ignore[assignment]


class OwnAward(BaseModel):
    """What the published award gives one bidder."""

    bidder: str
    awarded_at: datetime
    winners: list[Winner]
    bid_total: Amount
    payment: Amount
