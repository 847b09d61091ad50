"""Open auctions and their bids."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
)

from bidpack.formats.table.currency import is_currency
from bidpack.model.bid import Cover, Direction, Language, ReservesAre, ZeroPrices
from bidpack.model.errors import quoted
from bidpack.model.examples import EXAMPLE_AUCTION
from bidpack.model.file_reading import Reading
from bidpack.model.improvement import MinImprovement
from bidpack.model.json_schema import Auction, Bid, Bidder, Criterion, Rule, shown_as
from bidpack.model.money import ZERO, Amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.quantity import Units
from bidpack.protocol.jobs import Counts
from bidpack.protocol.terms import NewTerms

BiddersInJson = list[Annotated[dict[str, Any], shown_as(Bidder)]]
CriteriaInJson = list[Annotated[dict[str, Any], shown_as(Criterion)]]
RulesInJson = list[Annotated[dict[str, Any], shown_as(Rule)]]

CLOSING = "Whether it is closed, but still reading uploads that came in time."
_NEXT_CURSOR = "The next page's `cursor`; null on the last."


_LAST_YEAR = 2200


def _check_year(time: datetime) -> datetime:
    if not 2000 < time.year < _LAST_YEAR:
        raise ValueError("is out of range")
    return time


Deadline = Annotated[AwareDatetime, AfterValidator(_check_year)]
AuctionStatus = Literal["open", "closed"]
BiddingKind = Literal["once", "rounds", "live"]
FeedbackKind = Literal["winning", "rank", "best_price", "price_to_win"]

_BIDDING = "`rounds`: the auctioneer may open it again. `live`: bids bind, and lead or lose at once."
_FEEDBACK = "What a bidder is told of each of its bids."
_MIN_IMPROVEMENT = "An amount or a percentage, by which a price must be better than the one it beats."
_EXTEND_SECONDS = "Live: a bid moves the deadline to so long after it, if that is later."


class AnnouncedBidding(BaseModel):
    """How bids are taken. Bidders are told all of it."""

    bidding: BiddingKind = Field(default="once", description=_BIDDING, examples=["rounds"])
    feedback: list[FeedbackKind] = Field(default=[], description=_FEEDBACK, examples=[["winning", "rank"]])
    min_improvement: str | None = Field(default=None, description=_MIN_IMPROVEMENT, examples=["1%"])
    extend_seconds: float | None = Field(default=None, description=_EXTEND_SECONDS, examples=[None])

    @property
    def improvement(self) -> MinImprovement:
        return MinImprovement.parse(self.min_improvement)

    @property
    def has_bar(self) -> bool:
        """Whether a new bid must beat the best on its bundle."""
        return self.bidding == "live" and bool(self.improvement.amount)


class AuctionSetup(AnnouncedBidding):
    """How an auction is run. Only its deadline can change after it is created."""

    name: str | None = Field(description="The auction's name.", examples=["Harbour berths"])
    direction: Direction = Field(
        default="sell", description="`sell`: the highest total wins. `buy`: the lowest.", examples=["sell"]
    )
    cover: Cover = Field(
        default="exact", description="Whether more units may be bought than are needed.", examples=["exact"]
    )
    language: Language = Field(description="Whether a bidder may win several bids.", examples=["or"])
    zero_prices: ZeroPrices = Field(
        default="ignore", description="`accept`: a bid of 0 can win.", examples=["ignore"]
    )
    reserves_are: ReservesAre = Field(
        default="limits",
        description="`alternatives`: a bid beyond its reserves takes part.",
        examples=["limits"],
    )
    items_declared: bool = Field(
        description="Whether a bid on an item that is not in `items` is refused.", examples=[True]
    )
    rule_count: int = Field(default=0, description="How many rules it has.", examples=[2])
    options: Options = Field(description="The options of its jobs, unless a job gives others.")
    closes_at: datetime | None = Field(
        default=None, description="When the bidding ends by itself.", examples=["2027-01-29T12:00:00Z"]
    )
    sealed: bool = Field(
        default=False,
        description="Whether keys see no price and cannot solve until the close.",
        examples=[False],
    )
    stated_currency: str | None = Field(
        default=None, description="The currency named at creation, which bidders are told.", examples=["EUR"]
    )


class _Heading(BaseModel):
    """A base of its own puts these first in the JSON."""

    id: str = Field(description="The auction's id.", examples=["7c9e6679742540de944be07fc1f90ae7"])
    status: AuctionStatus = Field(description="Only an `open` auction's bids can change.", examples=["open"])


class OpenAuction(AuctionSetup, _Heading):
    """An auction that collects bids over time."""

    currency: str | None = Field(description="The currency that its files have named.", examples=["EUR"])
    counts: Counts = Field(description="Its size now, without withdrawn bids.")
    created_at: datetime = Field(description="When it was created.", examples=["2027-01-15T09:30:00.120000Z"])
    closed_at: datetime | None = Field(description="When it was closed.", examples=[None])
    closing: bool = Field(default=False, description=CLOSING, examples=[False])
    revision: int = Field(default=0, description="Rises whenever its bids or lots change.", examples=[14])
    bidders_currencies: list[str] = Field(
        default=[], description="The currencies that invited bidders' files have named.", examples=[["EUR"]]
    )
    award_job_id: str | None = Field(
        default=None, description="The job published as its award.", examples=[None]
    )
    awarded_at: datetime | None = Field(default=None, description="When that was published.", examples=[None])
    round: int = Field(default=1, description="The present round, or the last.", examples=[1])
    round_opened_at: datetime | None = Field(
        default=None, description="When that was opened, unless it is the first.", examples=[None]
    )
    shortlist: list[str] | None = Field(
        default=None, description="Who may bid in it, unless all may.", examples=[None]
    )

    @property
    def binds(self) -> bool:
        """Whether a bidder can no longer withdraw or worsen a bid."""
        return self.bidding == "live" or self.round > 1

    def admits(self, bidder: str) -> bool:
        return self.shortlist is None or bidder in self.shortlist

    @property
    def hides_prices(self) -> bool:
        return self.sealed and (self.status == "open" or self.closing)


def _split_kinds(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _improvement_as_text(value: object) -> str:
    return str(MinImprovement.parse(value))


class Bidding(BaseModel):
    """How the bidding is run. Each is a key of the JSON, and for a file a query parameter."""

    closes_at: Deadline | None = Field(
        default=None,
        description="When the bidding ends by itself, with its time zone.",
        examples=["2127-01-29T12:00:00Z"],
    )
    sealed: bool = Field(
        default=False, description="Until the close, no key sees a price or can solve.", examples=[True]
    )
    currency: str | None = Field(
        default=None, description="The currency that bidders are asked to bid in.", examples=["EUR"]
    )
    bidding: BiddingKind = Field(default="once", description=_BIDDING, examples=["rounds"])
    feedback: Annotated[list[FeedbackKind], BeforeValidator(_split_kinds)] | None = Field(
        default=None,
        description=f"{_FEEDBACK} By default nothing in rounds, and live `winning` and `price_to_win`.",
        examples=[["winning", "rank"]],
    )
    min_improvement: (
        Annotated[str, BeforeValidator(_improvement_as_text, json_schema_input_type=str | float)] | None
    ) = Field(default=None, description=_MIN_IMPROVEMENT, examples=["1%"])
    extend_seconds: Annotated[float, Field(ge=0, le=86_400)] | None = Field(
        default=None, description=_EXTEND_SECONDS, examples=[None]
    )

    @field_validator("currency")
    @classmethod
    def _check_currency(cls, name: str | None) -> str | None:
        if name is not None and not is_currency(name.upper()):
            raise ValueError(f"{quoted(name)} is no currency; give a code of ISO 4217 such as EUR, or none")
        return name and name.upper()


class NewAuction(Bidding, Auction):
    """An auction to open, with or without its first bids."""

    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={
            "examples": [{"name": "Berths", "items": ["north", {"id": "south", "reserve": "40"}]}]
        },
    )

    bids: list[Bid] = Field(default=[], description="Its first bids.")


class NewBids(BaseModel):
    """Bids to add, all or none."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE_AUCTION]})

    bids: list[Bid] = Field(description="One without `id` gets its position among all bids ever accepted.")
    terms: NewTerms | None = Field(
        default=None, description="For a bidder's token: its terms too, in the same step as the bids."
    )
    withdraw: list[str] = Field(
        default=[],
        description="For a bidder's token: bids of its own to withdraw in that step, if they stand.",
        examples=[["Acme:2"]],
    )


def is_empty(value: object) -> bool:
    """For the keys that are left out of a reply unless they say something."""
    return not value


class DescribedItem(BaseModel):
    """What both the auctioneer and the bidders see of an item."""

    id: str = Field(description="The item's name.", examples=["south"])
    description: str = Field(
        default="", exclude_if=is_empty, description="For people.", examples=["Asphalt base"]
    )
    quantity: Units = Field(default=1, description="How many units there are.", examples=[120, "120.5"])
    step: Units | None = Field(
        default=None,
        exclude_if=is_empty,
        description="It is divided in multiples of this. If left out, the last decimal place of `quantity`.",
        examples=["0.5"],
    )
    unit: str = Field(default="", exclude_if=is_empty, description="What a unit is.", examples=["t"])
    details: dict[str, str] = Field(
        default={},
        exclude_if=is_empty,
        description="More text, under headings.",
        examples=[{"Site": "Depot 2"}],
    )


class ListedItem(DescribedItem):
    """An item that an auction lists."""

    reserve: Amount | None = Field(
        description="What a unit is worth unsold, or costs elsewhere. Null if it must be bought in full.",
        examples=["40"],
    )
    baseline: Amount | None = Field(default=None, description="The price of a unit so far.", examples=["38"])
    tags: list[str] = Field(default=[], description="Names by which rules choose it.", examples=[["coast"]])


class OpenAuctionWithItems(OpenAuction):
    """An auction that collects bids over time, with its items, bidders' terms and rules."""

    items: list[ListedItem] = Field(
        description="The items that it lists. Unless `items_declared`, any item bid on counts too."
    )
    bidders: BiddersInJson = Field(description="The bidders' terms that it was created with.")
    rules: RulesInJson = Field(description="The rules that it was created with.")
    criteria: CriteriaInJson = Field(default=[], description="What counts beside the price.")


class ReadReport(BaseModel):
    """What the reader said of an upload."""

    reading: Reading | None = Field(description="How the input was read.")
    warnings: list[Notice] = Field(description="What the auctioneer should know.")


class CreatedAuction(ReadReport, OpenAuctionWithItems):
    """A new auction, and how its input was read."""


class AddedBids(ReadReport):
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
    items: list[str] | dict[str, Units] = Field(
        description="The bundle: a map to units if it has several of any item.", examples=[["north", "south"]]
    )
    price: Amount = Field(description="The price offered, for each time that it is won.", examples=["120.5"])
    min_quantity: Units = Field(
        default=1, description="The fewest times that it is won, if at all.", examples=[1]
    )
    max_quantity: Units = Field(default=1, description="The most times that it is won.", examples=[80])
    xor_groups: list[str] = Field(description="The bidder's XOR groups that it is in.", examples=[["either"]])
    fixed_charge: Amount = Field(
        default=ZERO, exclude_if=is_empty, description="Paid once, if it wins.", examples=["400"]
    )
    values: dict[str, Amount] = Field(
        default={},
        exclude_if=is_empty,
        description="By criterion, for each unit.",
        examples=[{"lead days": "5"}],
    )


class BidPage(BaseModel):
    """Standing bids, in the order they were accepted."""

    bids: list[StandingBid] = Field(description="The bids on this page.")
    next_cursor: str | None = Field(description=_NEXT_CURSOR, examples=["50"])
