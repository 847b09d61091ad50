"""Changes to an auction after it has opened."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from bidpack.model.json_schema import Id, Item, shown_as
from bidpack.protocol.auctions import Deadline, ListedItem, OpenAuctionWithItems

MAX_NOTE_LENGTH = 2000

_TIME = ["2027-01-29T12:00:00Z"]


class NewAmendment(BaseModel):
    """What to change in an open auction. At least one key must change something."""

    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"note": "Prices must include delivery."}]}
    )

    closes_at: Deadline | None = Field(
        default=None, description="A later deadline, with its time zone.", examples=["2127-02-05T12:00:00Z"]
    )
    items: list[Annotated[Any, shown_as(Id | Item)]] = Field(
        default=[],
        description="Lots to add or change. A changed lot keeps what is not given; null clears a value.",
        examples=[[{"id": "south", "quantity": 90}]],
    )
    remove_items: list[Id] = Field(default=[], description="Lots to remove.", examples=[["north"]])
    note: Annotated[str, Field(max_length=MAX_NOTE_LENGTH)] | None = Field(
        default=None, description="For the bidders.", examples=["The south lane has fewer loads."]
    )


class AmendmentHeading(BaseModel):
    """What both the auctioneer and the bidders see of an amendment."""

    time: datetime = Field(description="When it was made, by the store's clock.", examples=_TIME)
    note: str | None = Field(description="The auctioneer's note to the bidders.", examples=[None])
    closes_at: datetime | None = Field(description="The new deadline, if it moved.", examples=_TIME)
    removed: list[str] = Field(description="The lots that were removed.", examples=[["north"]])


class Amendment(AmendmentHeading):
    """A change to an open auction."""

    added: list[ListedItem] = Field(description="The lots that were added.")
    changed: list[ListedItem] = Field(description="The lots that were changed, as they became.")
    before: list[ListedItem] = Field(description="Those lots as they had been.")
    withdrawn_bids: int = Field(
        description="How many bids no longer fitted, and were withdrawn.", examples=[2]
    )


class AmendedAuction(OpenAuctionWithItems):
    """An auction that collects bids over time, with its items, bidders' terms, rules and amendments."""

    amendments: list[Amendment] = Field(description="Oldest first.")
