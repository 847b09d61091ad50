"""Where one class of the client stands for the replies of several routes. The rest is `bidpack.protocol`."""

from datetime import datetime

from pydantic import Field

from bidpack.model.file_reading import Reading
from bidpack.model.notice import Notice
from bidpack.model.result import Result
from bidpack.protocol import auctions, bidders, jobs
from bidpack.protocol.amendments import Amendment


class Job(jobs.Job):
    """A job as it stood when it was fetched. One from a listing has a `summary` but no `result`."""

    result: Result | None = None


class OpenAuction(auctions.OpenAuction):
    """An auction that collects bids, as it stood when it was fetched.

    One from a listing has no `items`, `amendments`, `criteria`, `bidders` or `rules`; the last three are in
    JSON form.
    Only `create` gives its `reading` and `warnings`.
    """

    items: list[auctions.ListedItem] | None = None
    bidders: auctions.BiddersInJson | None = None
    rules: auctions.RulesInJson | None = None
    criteria: auctions.CriteriaInJson = Field(default_factory=list)
    amendments: list[Amendment] | None = None
    reading: Reading | None = None
    warnings: list[Notice] = Field(default_factory=list)


class Invitation(bidders.Invitation):
    """Only a new one has its `token`, `url` and `warnings`, and only a listed one its bidder's `bids`."""

    token: str | None = Field(default=None, repr=False)
    url: str | None = Field(default=None, repr=False)
    warnings: list[Notice] = Field(default_factory=list)
    bids: int | None = None
    last_bid_at: datetime | None = None
