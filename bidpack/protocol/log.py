"""An auction's log."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from bidpack.model.json_schema import shown_as
from bidpack.protocol.amendments import Amendment
from bidpack.protocol.auctions import StandingBid
from bidpack.protocol.terms import NewTerms

Action = Literal[
    "open",
    "add",
    "withdraw",
    "terms",
    "amend",
    "late",
    "refuse",
    "close",
    "invite",
    "revoke",
    "award",
    "round",
    "extend",
]


class LogEntry(BaseModel):
    """One change to an auction, or one request that was turned away."""

    time: datetime = Field(
        description="By the store's clock. For an upload, when its last byte came.",
        examples=["2027-01-29T12:00:00Z"],
    )
    action: Action = Field(description="What was done.", examples=["add"])
    key: str | None = Field(
        description="The id of the API key or invitation. Null for the deadline, or without keys.",
        examples=["3f9c2ab41d07"],
    )
    bidder: str | None = Field(description="Whom it concerns, if one bidder.", examples=["Acme"])
    invitation: str | None = Field(description="The invitation made or revoked.", examples=[None])
    job_id: str | None = Field(
        description="The job published, or a round's provisional award.", examples=[None]
    )
    sha256: str | None = Field(
        description="As in the bidder's receipt; for an upload that was turned away, of its file.",
        examples=[None],
    )
    currency: str | None = Field(description="The currency that a bidder's file named.", examples=[None])
    cause: str | None = Field(
        default=None,
        description="Why a request was turned away, bids withdrawn by an amendment, or the deadline extended "
        "without a bid; or that the entry was reconstructed.",
        examples=[None],
    )
    amendment: Amendment | None = Field(default=None, description="What was amended.")
    terms: Annotated[dict[str, Any], shown_as(NewTerms)] | None = Field(
        default=None, description="The terms that a bidder stated, in place of any earlier ones."
    )
    closes_at: datetime | None = Field(
        default=None, description="The deadline of a new round, or after an extension.", examples=[None]
    )
    shortlist: list[str] | None = Field(default=None, description="A new round's.", examples=[None])
    bids: list[StandingBid] = Field(description="The bids added or withdrawn.")
    positions: list[int] = Field(
        default=[], description="Their places among all the bids that were ever accepted.", examples=[[0, 1]]
    )


class AuctionLog(BaseModel):
    """All that was done to an auction, in the order in which it took effect."""

    complete: bool = Field(
        default=True,
        description="False if the first release, which kept no log, opened the auction. The entries for "
        "that time are then reconstructed, and each says so.",
        examples=[True],
    )
    entries: list[LogEntry] = Field(description="The changes.")
