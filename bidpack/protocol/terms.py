"""The terms that a bidder states for itself."""

from pydantic import BaseModel, ConfigDict, Field

from bidpack.model import json_schema
from bidpack.model.money import ZERO, Amount
from bidpack.model.quantity import Units

_CAPACITY = "The most units that it wins, of all items together."
_DISCOUNTS = "Buying only. The highest that its spend reaches applies to all of it."
_CHARGE = "Buying only. Paid once, if it wins anything."


class NewTerms(BaseModel):
    """A bidder's own terms, in place of any that it stated before. `{}` clears them."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"capacity": 400}]})

    capacity: json_schema.Quantity | None = Field(default=None, description=_CAPACITY, examples=[400])
    discounts: list[json_schema.Discount] = Field(default=[], description=_DISCOUNTS)
    fixed_charge: json_schema.Price = Field(default="0", description=_CHARGE, examples=["150"])


class StatedDiscount(BaseModel):
    """A percentage off all of a spend that reaches a threshold."""

    min_spend: Amount = Field(description="The spend from which it applies.", examples=["60000"])
    percent: Amount = Field(description="Below 100.", examples=["2"])


class StatedTerms(BaseModel):
    """A bidder's own terms."""

    capacity: Units | None = Field(default=None, description=_CAPACITY, examples=[400])
    discounts: list[StatedDiscount] = Field(default=[], description=_DISCOUNTS)
    fixed_charge: Amount = Field(default=ZERO, description=_CHARGE, examples=["150"])


class BidderTerms(StatedTerms):
    """The terms that one bidder has stated."""

    bidder: str = Field(description="Whose they are.", examples=["Acme"])


class TermsList(BaseModel):
    """The terms that bidders have stated for themselves."""

    bidders: list[BidderTerms] = Field(description="By name.")


class OwnTotal(BaseModel):
    """What a bidder's bids come to if it wins all that it offers: rates first, and then packages."""

    lots: int = Field(description="How many lots that is.", examples=[2])
    spend: Amount = Field(description="At the prices bid.", examples=["9881"])
    discount: Amount = Field(description="What its discount takes off that.", examples=["0"])
    charges: Amount = Field(description="What its fixed charges add.", examples=["150"])
    total: Amount = Field(description="All together.", examples=["10031"])
    alternatives: int = Field(
        description="Bids that are not in it, since those that are leave no room for them.", examples=[1]
    )
    exceeds_capacity: bool = Field(
        description="Whether its capacity lets it win only a part.", examples=[False]
    )
