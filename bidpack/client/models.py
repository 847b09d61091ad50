"""A service's replies. Fields that a later service adds are ignored."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from bidpack.model.bid import Language
from bidpack.model.file_reading import Reading
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.result import Progress, Result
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

    status: Literal["optimal", "feasible"]
    revenue: Amount
    objective: Amount
    upper_bound: Amount
    gap: float
    winners: int
    unsold: int
    payments_total: Amount
    seconds: float


class Job(BaseModel):
    """A job as it stood when it was fetched. One from a listing has a `summary` but no `result`."""

    id: str
    status: Status
    name: str | None
    auction_id: str | None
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
    language: Language
    counts: Counts
    reading: Reading | None
    warnings: list[Notice]
    options: Options


class ListedItem(BaseModel):
    id: str
    reserve: Amount


class OpenAuction(BaseModel):
    """An auction that collects bids, as it stood when it was fetched.

    Only `create` and `get` give its `items`, and only `create` its `reading` and `warnings`.
    """

    id: str
    status: Literal["open", "closed"]
    name: str | None
    language: Language
    items_declared: bool
    currency: str | None
    options: Options
    counts: Counts
    created_at: datetime
    closed_at: datetime | None
    items: list[ListedItem] | None = None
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
    items: list[str]
    price: Amount
    xor_groups: list[str]
