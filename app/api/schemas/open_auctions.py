"""The bodies of the open-auction routes, as the specification shows them."""

from pydantic import BaseModel, ConfigDict, Field

from app.api.offload.opening import Bidding
from app.api.schemas.auction import Auction, Bid, Bidder, Id, Price, Rule
from app.api.schemas.example import EXAMPLE_AUCTION
from bidpack.model.file_reading import Reading
from bidpack.model.money import Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from worker.store.auction_records import OpenAuction
from worker.store.records import Counts

_NEXT_CURSOR = "The next page's `cursor`; null on the last."


class NewAuction(Auction, Bidding):
    """An auction to open, with or without its first bids."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"name": "Berths", "items": ["north", {"id": "south", "reserve": "40"}]}]
        }
    )

    bids: list[Bid] = Field(default=[], description="Its first bids.")


class NewBids(BaseModel):
    """Bids to add, all or none."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_AUCTION]})

    bids: list[Bid] = Field(description="One without `id` gets its position among all bids ever accepted.")


class NewAuctionJob(BaseModel):
    """How to solve an open auction or a job's auction, and what to change for a scenario."""

    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"options": {"payments": "vcg"}}]}
    )

    name: str | None = Field(default=None, description="The job's name.", examples=["Two carriers"])
    rules: list[Rule] | None = Field(
        default=None,
        description="In place of all the auction's rules; `[]` for none.",
        examples=[[{"limit": "winners", "max": 2}]],
    )
    options: Options | None = Field(
        default=None, description="These override the auction's, and those in the query override these."
    )
    exclude_bidders: list[Id] = Field(
        default=[], description="Leave out every bid of these bidders.", examples=[["Acme"]]
    )
    exclude_bids: list[Id] = Field(default=[], description="Leave out these bids.", examples=[["a1"]])
    require_bids: list[Id] = Field(
        default=[], description="Each of these bids must win. Each becomes a rule.", examples=[["c1"]]
    )
    reprice_bids: dict[str, Price] = Field(
        default={},
        description="Give these bids other prices. Such a job cannot be published as an award.",
        examples=[{"c1": "95"}],
    )


class ListedItem(BaseModel):
    """An item that an auction was created with."""

    id: str = Field(description="The item's name.", examples=["south"])
    quantity: int = Field(default=1, description="How many units there are.", examples=[120])
    reserve: Amount | None = Field(
        description="What a unit is worth unsold, or costs elsewhere. Null if it must be bought in full.",
        examples=["40"],
    )
    baseline: Amount | None = Field(default=None, description="The price of a unit so far.", examples=["38"])
    tags: list[str] = Field(default=[], description="Names by which rules choose it.", examples=[["coast"]])


class OpenAuctionWithItems(OpenAuction):
    """An auction that collects bids over time, with its items, bidders' terms and rules."""

    items: list[ListedItem] = Field(
        description="The items it was created with. Unless `items_declared`, any item bid on counts too."
    )
    bidders: list[Bidder] = Field(description="The bidders' terms that it was created with.")
    rules: list[Rule] = Field(description="The rules that it was created with.")


class Receipt(BaseModel):
    """What the reader said of an upload."""

    reading: Reading | None = Field(description="How the input was read.")
    warnings: list[Notice] = Field(description="What the auctioneer should know.")


class CreatedAuction(Receipt, OpenAuctionWithItems):
    """A new auction, and how its input was read."""


class AddedBids(Receipt):
    """Bids that are now on disk."""

    added: int = Field(description="How many bids the request added.", examples=[3])
    ids: list[str] = Field(description="Their ids, in the order sent.", examples=[["0", "1", "2"]])
    counts: Counts = Field(description="The size of the auction now.")


class AuctionPage(BaseModel):
    """Auctions, newest first, without their items."""

    auctions: list[OpenAuction] = Field(description="The auctions on this page.")
    next_cursor: str | None = Field(description=_NEXT_CURSOR, examples=["41"])


class StandingBid(BaseModel):
    """A bid that was accepted and is not withdrawn."""

    id: str = Field(description="Its own id, or the one it was given.", examples=["a1"])
    bidder: str | None = Field(description="Null for a bid that is its own bidder.", examples=["Acme"])
    items: list[str] | dict[str, int] = Field(
        description="The bundle: a map to units if it has several of any item.", examples=[["north", "south"]]
    )
    price: Amount = Field(description="The price offered, for each time that it is won.", examples=["120.5"])
    min_quantity: int = Field(
        default=1, description="The fewest times that it is won, if at all.", examples=[1]
    )
    max_quantity: int = Field(default=1, description="The most times that it is won.", examples=[80])
    xor_groups: list[str] = Field(description="The bidder's XOR groups that it is in.", examples=[["either"]])


class BidPage(BaseModel):
    """Standing bids, in the order they were accepted."""

    bids: list[StandingBid] = Field(description="The bids on this page.")
    next_cursor: str | None = Field(description=_NEXT_CURSOR, examples=["50"])
