"""An auction's log."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from bidpack.protocol.auctions import StandingBid

_TIME = ["2027-01-29T12:00:00Z"]


class LogEntry(BaseModel):
    """One change to an auction."""

    time: datetime = Field(description="By the store's clock.", examples=_TIME)
    action: Literal["open", "add", "withdraw", "close", "invite", "revoke", "award"] = Field(
        description="What was done.", examples=["add"]
    )
    key: str | None = Field(
        description="The id of the API key or invitation. Null for the deadline, or without keys.",
        examples=["3f9c2ab41d07"],
    )
    bidder: str | None = Field(description="Whom it concerns, if one bidder.", examples=["Acme"])
    invitation: str | None = Field(description="The invitation made or revoked.", examples=[None])
    job_id: str | None = Field(description="The job published.", examples=[None])
    sha256: str | None = Field(description="As in the bidder's receipt.", examples=[None])
    currency: str | None = Field(description="The currency that a bidder's file named.", examples=[None])
    bids: list[StandingBid] = Field(description="The bids added or withdrawn.")


class AuctionLog(BaseModel):
    """All that was done to an auction, oldest first."""

    entries: list[LogEntry] = Field(description="The changes.")
