"""A warning in a reply."""

from pydantic import BaseModel, Field


class Notice(BaseModel):
    """Something that did not stop the work but that the auctioneer should know."""

    code: str = Field(description="A stable name for the kind of warning.", examples=["tie"])
    message: str = Field(
        description="What happened, in a sentence.",
        examples=["Bids 'a1' and 'b7' offer 120.5 for the same items; the earlier has priority."],
    )
