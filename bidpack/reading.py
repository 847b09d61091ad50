"""The account of how a file was read."""

from pydantic import BaseModel, Field


class Reading(BaseModel):
    """How the input was understood, so that a misreading can be seen."""

    format: str = Field(description="The format that was recognised or asked for.", examples=["csv"])
    bids: int = Field(description="Bids read.", examples=[4])
    items: int = Field(description="Items for sale.", examples=[3])
    bidders: int = Field(description="Distinct bidders.", examples=[4])
