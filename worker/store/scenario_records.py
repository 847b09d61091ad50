"""What a job's record says of a scenario."""

from pydantic import BaseModel, Field

_JOB_ID = ["0f8fad5bd9cb469fa16570867728950e"]


class Scenario(BaseModel):
    """How a job's auction differs from the one that was posted or collected, over all steps."""

    source_id: str | None = Field(
        default=None, description="The job it was made from; null for an open auction.", examples=_JOB_ID
    )
    base_id: str | None = Field(default=None, description="The first job in that chain.", examples=_JOB_ID)
    other_rules: bool = Field(default=False, description="Whether the rules were replaced.", examples=[True])
    exclude_bidders: list[str] = Field(default=[], description="Bidders left out.", examples=[["Acme"]])
    exclude_bids: list[str] = Field(default=[], description="Bids left out.", examples=[["a1"]])
    require_bids: list[str] = Field(default=[], description="Bids that must win.", examples=[["c1"]])
    reprice_bids: dict[str, str] = Field(
        default={}, description="Prices that were not bid.", examples=[{"c1": "95"}]
    )
