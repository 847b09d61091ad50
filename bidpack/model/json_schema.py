"""The JSON form of an auction, as a specification shows it. `json_form` does the reading."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema
from pydantic.json_schema import SkipJsonSchema

from bidpack.model.bid import Cover, Direction, Language, ReservesAre, ZeroPrices
from bidpack.model.examples import EXAMPLE_AUCTION, EXAMPLE_TENDER
from bidpack.model.options import Options
from bidpack.model.rule import Measure

Id = Annotated[str, Field(min_length=1)] | int
Price = Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?$")] | Annotated[float, Field(ge=0)]
Quantity = (
    Annotated[int, Field(ge=1)]
    | Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?$")]
    | Annotated[float, Field(gt=0)]
)
_SignedNumber = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")] | float
Values = dict[str, _SignedNumber]
_Threshold = Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?%?$")] | _SignedNumber
_Per = Literal["bidder", "item"]


def shown_as(shown: Any) -> GetPydanticSchema:
    """For a field that keeps its plain type, such as a dict, while the specification shows another."""
    first_that_fits = Field(union_mode="left_to_right")
    return GetPydanticSchema(
        lambda own, handler: handler(Annotated[SkipJsonSchema[own] | shown, first_that_fits])  # type: ignore[misc, valid-type]
    )


class Item(BaseModel):
    """Something to sell or buy."""

    model_config = ConfigDict(extra="forbid")

    id: Id = Field(description="The item's name.", examples=["south"])
    description: str | None = Field(default=None, description="For people.", examples=["Asphalt base"])
    quantity: Quantity = Field(default=1, description="How many units there are.", examples=[120, "120.5"])
    step: Quantity | None = Field(
        default=None,
        description="It is divided in multiples of this. Default: the last decimal place of `quantity`.",
        examples=["0.5"],
    )
    unit: str | None = Field(default=None, description="What a unit is, for people.", examples=["t"])
    details: dict[str, str] | None = Field(
        default=None, description="More text under headings. Bidders see it.", examples=[{"Site": "Depot 2"}]
    )
    reserve: Price | None = Field(
        default=None,
        description="Selling: what a unit is worth unsold; 0 unless given. "
        "Buying: what a unit costs elsewhere; without one, the item must be bought in full.",
        examples=["40"],
    )
    baseline: Price | None = Field(
        default=None,
        description="The price of a unit so far. It decides nothing, and gives the savings.",
        examples=["38"],
    )
    tags: list[Id] = Field(default=[], description="Names by which rules choose items.", examples=[["coast"]])


class Criterion(BaseModel):
    """Something beside the price by which bids are ranked, or which a rule limits."""

    model_config = ConfigDict(extra="forbid")

    name: Id = Field(description="What bids and rules call it.", examples=["lead days"])
    weight: _SignedNumber = Field(
        default="0",
        description="For each unit won, this times the value counts against the auctioneer. It is not paid.",
        examples=["0.40"],
    )
    source: Literal["auctioneer", "bidder"] = Field(
        default="auctioneer",
        alias="from",
        description="`bidder`: invited bidders are asked for the value. They see no weight.",
        examples=["bidder"],
    )


class PriceBreak(BaseModel):
    """A price for all the units of a rate, if enough are won."""

    model_config = ConfigDict(extra="forbid")

    min_quantity: Quantity = Field(description="The fewest units at this price.", examples=[100])
    price: Price = Field(description="For each unit.", examples=["9"])


class PriceBand(BaseModel):
    """A price for the units of a rate above a quantity. Those below keep their own."""

    model_config = ConfigDict(extra="forbid")

    above: Quantity = Field(description="How many units come before the band.", examples=[100])
    price: Price = Field(description="For each further unit.", examples=["7"])


class Discount(BaseModel):
    """A percentage off all of a spend that reaches a threshold."""

    model_config = ConfigDict(extra="forbid")

    min_spend: Price = Field(description="The spend from which it applies.", examples=["60000"])
    percent: Price = Field(description="Below 100, and rising with `min_spend`.", examples=["2"])


class Bidder(BaseModel):
    """The terms on which a bidder takes part."""

    model_config = ConfigDict(extra="forbid")

    id: Id = Field(description="The bidder's name, as in its bids.", examples=["Acme"])
    fixed_cost: Price = Field(
        default="0",
        description="Counts against the auctioneer once, if the bidder wins anything. It is not paid.",
        examples=["2500"],
    )
    adjust_percent: _SignedNumber = Field(
        default="0", description="Scales the bidder's spend, for the ranking alone.", examples=["-3"]
    )
    tags: list[Id] = Field(
        default=[], description="Names by which rules choose bidders.", examples=[["incumbent"]]
    )
    discounts: list[Discount] = Field(
        default=[],
        description="Buying only. The highest that the bidder's spend reaches applies.",
        examples=[[{"min_spend": "60000", "percent": "2"}]],
    )
    fixed_charge: Price = Field(
        default="0", description="Buying only. Paid once, if the bidder wins anything.", examples=["150"]
    )
    values: Values = Field(
        default={}, description="By criterion, the defaults for its bids.", examples=[{"quality": 4}]
    )
    capacity: Quantity | None = Field(
        default=None, description="The most units that it wins, of all items together.", examples=[400]
    )


class Rule(BaseModel):
    """Holds a count between `min` and `max`, over some bidders and items or over all."""

    model_config = ConfigDict(extra="forbid")

    name: Id | None = Field(
        default=None, description="Default: the rule in words.", examples=["no one over 70%"]
    )
    limit: Measure = Field(
        description="What is counted: bidders who win, units won, spend before discounts, or the `total` or "
        "`average` of a criterion over the units won.",
        examples=["units"],
    )
    of: Id | None = Field(default=None, description="That criterion.", examples=["lead days"])
    min: _Threshold | None = Field(
        default=None,
        description='The least: a number, or for units and spend a share such as "10%".',
        examples=[10],
    )
    max: _Threshold | None = Field(default=None, description="The most, likewise.", examples=["70%"])
    per: _Per | list[_Per] | None = Field(
        default=None,
        description="Hold it for each item, for each bidder that wins something in the scope, or for both.",
        examples=["bidder"],
    )
    bidders: list[Id] | None = Field(default=None, description="Count only these.", examples=[["Acme"]])
    bidder_tag: Id | None = Field(
        default=None, description="Or only the bidders with this tag.", examples=["incumbent"]
    )
    items: list[Id] | None = Field(default=None, description="Count only these.", examples=[["south"]])
    item_tag: Id | None = Field(
        default=None, description="Or only the items with this tag.", examples=["coast"]
    )
    bids: list[Id] | None = Field(
        default=None,
        description="Count only these bids. A `min` of one unit on one bid requires it to win.",
        examples=[["a1"]],
    )


class Bid(BaseModel):
    """An offer for a bundle, won not at all or from `min_quantity` to `max_quantity` times."""

    model_config = ConfigDict(extra="forbid")

    id: Id | None = Field(default=None, description="Default: the bid's position, from 0.", examples=["a1"])
    bidder: Id | None = Field(default=None, description="Default: a bidder of its own.", examples=["Acme"])
    items: Annotated[list[Id], Field(min_length=1)] | Annotated[dict[str, Quantity], Field(min_length=1)] = (
        Field(
            description="The bundle: a list, for one unit of each, or a map to units.",
            examples=[["north", "south"], {"north": 40, "south": 20}],
        )
    )
    price: Price = Field(
        description="For each time that it is won. Read as an exact decimal.", examples=["120.50"]
    )
    min_quantity: Quantity = Field(
        default=1,
        description="The fewest times that it is won, if at all. A rate starts at one step.",
        examples=[1],
    )
    max_quantity: Quantity = Field(default=1, description="The most times that it is won.", examples=[80])
    xor_groups: list[Id] = Field(
        default=[],
        description="Of one bidder's bids that share a name here, at most one wins.",
        examples=[["either"]],
    )
    fixed_charge: Price = Field(
        default="0", description="Buying only. Paid once, if it wins.", examples=["400"]
    )
    values: Values = Field(
        default={}, description="A number for each criterion, for each unit.", examples=[{"lead days": 5}]
    )
    breaks: list[PriceBreak] = Field(
        default=[],
        description="For a rate: other prices for all its units. Each becomes a bid in one XOR group.",
    )
    bands: list[PriceBand] = Field(
        default=[], description="Buying, in place of `breaks`: lower prices for its further units only."
    )


class Auction(BaseModel):
    """Items, bids and the rules between them."""

    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [EXAMPLE_AUCTION, EXAMPLE_TENDER]}
    )

    name: str | None = Field(default=None, description="A label for people.", examples=["Harbour berths"])
    direction: Direction = Field(
        default="sell", description="`sell`: the highest total wins. `buy`: the lowest.", examples=["sell"]
    )
    cover: Cover = Field(
        default="exact",
        description="Buying: `at_least` allows more units of an item than its `quantity`.",
        examples=["exact"],
    )
    zero_prices: ZeroPrices = Field(
        default="ignore", description="`accept`: a bid of 0 can win.", examples=["ignore"]
    )
    reserves_are: ReservesAre = Field(
        default="limits",
        description="`alternatives`: a bid beyond its reserves takes part.",
        examples=["limits"],
    )
    currency: str | None = Field(
        default=None,
        description="An ISO 4217 code, for showing amounts. It decides nothing.",
        examples=["EUR"],
    )
    criteria: list[Id | Criterion] = Field(
        default=[],
        description="What counts beside the price.",
        examples=[[{"name": "lead days", "weight": "0.40"}]],
    )
    items: list[Id | Item] | None = Field(
        default=None,
        description="What is to be sold or bought. Default: the items that are bid on.",
        examples=[["north", {"id": "south", "reserve": "40"}]],
    )
    language: Language = Field(
        default="or", description="`or`: a bidder may win several bids. `xor`: at most one.", examples=["or"]
    )
    bidders: list[Id | Bidder] = Field(
        default=[],
        description="Bidders' terms. A bidder need not be listed to bid.",
        examples=[[{"id": "Acme", "fixed_cost": "2500"}]],
    )
    bids: list[Bid] = Field(description="Of equal bids on the same bundle, the earlier wins.")
    rules: list[Rule] = Field(
        default=[],
        description="What every allocation must keep.",
        examples=[[{"limit": "winners", "max": 2}]],
    )
    options: Options | None = Field(default=None, description="Options in the query override these.")
