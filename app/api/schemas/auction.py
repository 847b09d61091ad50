"""The request bodies as the specification shows them. `bidpack.formats` does the reading."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from app.api.schemas.example import EXAMPLE_AUCTION
from bidpack.model.bid import Language
from bidpack.model.options import Options

Id = Annotated[str, Field(min_length=1)] | int
Price = Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?$")] | Annotated[float, Field(ge=0)]


class Item(BaseModel):
    """An item with a reserve."""

    model_config = ConfigDict(extra="forbid")

    id: Id = Field(description="The item's name.", examples=["south"])
    reserve: Price = Field(default="0", description="What it is worth to the seller unsold.", examples=["40"])


class Bid(BaseModel):
    """An offer for all of a bundle or none of it."""

    model_config = ConfigDict(extra="forbid")

    id: Id | None = Field(default=None, description="Default: the bid's position, from 0.", examples=["a1"])
    bidder: Id | None = Field(default=None, description="Default: a bidder of its own.", examples=["Acme"])
    items: list[Id] = Field(min_length=1, description="The bundle.", examples=[["north", "south"]])
    price: Price = Field(description="Read as an exact decimal.", examples=["120.50"])
    xor_groups: list[Id] = Field(
        default=[],
        description="Of one bidder's bids that share a name here, at most one wins.",
        examples=[["either"]],
    )


class Auction(BaseModel):
    """Items, bids and the rules between them."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [EXAMPLE_AUCTION]})

    name: str | None = Field(default=None, description="A label for people.", examples=["Harbour berths"])
    items: list[Id | Item] | None = Field(
        default=None,
        description="What is for sale. Default: the items that are bid on.",
        examples=[["north", {"id": "south", "reserve": "40"}]],
    )
    language: Language = Field(
        default="or", description="`or`: a bidder may win several bids. `xor`: at most one.", examples=["or"]
    )
    bids: list[Bid] = Field(description="Of equal bids on the same bundle, the earlier wins.")
    options: Options | None = Field(default=None, description="Options in the query override these.")
