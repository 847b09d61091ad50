"""Rounds and live bidding: feedback, quotes and the board."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from bidpack.model import json_schema
from bidpack.model.money import Amount
from bidpack.model.quantity import Units
from bidpack.protocol.auctions import CLOSING, AuctionStatus, Deadline, is_empty

_TIME = ["2027-01-29T12:00:00Z"]
_JOB_ID = ["0f8fad5bd9cb469fa16570867728950e"]
_STALE = "True if later bids have come, and are not worked in yet."


class NewRound(BaseModel):
    """The next round of a closed auction."""

    model_config = ConfigDict(extra="forbid")

    job_id: str = Field(
        description="The provisional award: a job or scenario of the bids that stand.", examples=_JOB_ID
    )
    closes_at: Deadline | None = Field(
        default=None, description="The round's deadline.", examples=["2127-02-05T12:00:00Z"]
    )
    bidders: Annotated[list[str], Field(min_length=1)] | None = Field(
        default=None, description="A shortlist. The others cannot bid, but their bids stay.", examples=[None]
    )


class Share(BaseModel):
    """What a provisional award gives one bidder."""

    bidder: str = Field(description="The winner.", examples=["Acme"])
    bids: int = Field(description="How many of its bids win.", examples=[2])
    total: Amount = Field(description="Those bids, after its discount and with its charges.", examples=["80"])


class EndedRound(BaseModel):
    """A round that another has followed, with its provisional award."""

    round: int = Field(description="Its number, from 1.", examples=[1])
    closed_at: datetime = Field(description="When it closed.", examples=_TIME)
    job_id: str = Field(description="Its provisional award.", examples=_JOB_ID)
    objective: Amount | None = Field(description="That job's. Null if it has no award.", examples=["120"])
    total: Amount | None = Field(description="What the winners' bids come to.", examples=["120"])
    winners: list[Share] = Field(description="Who would have won.")


class FeedbackProgress(BaseModel):
    """Feedback that is still being worked out."""

    done: int = Field(description="Prices to win that are exact by now.", examples=[340])
    total: int = Field(description="Prices to win in all; 0 until that is known.", examples=[1900])
    estimated: int = Field(
        default=0, description="Those that have had a first, quick search.", examples=[1900]
    )


class RoundList(BaseModel):
    """An auction, round by round."""

    rounds: list[EndedRound] = Field(description="Those before the present one, oldest first.")
    progress: FeedbackProgress | None = Field(description="Null once the bidders' feedback is complete.")


class BidFeedback(BaseModel):
    """What a bidder is told of one bid. A kind that was not announced is left out."""

    id: str = Field(description="The bid's id.", examples=["Acme:1"])
    winning: bool | None = Field(
        default=None, description="Whether the provisional award has it, at least in part.", examples=[False]
    )
    rank: int | None = Field(default=None, description="Among the bids on the same bundle.", examples=[2])
    best_price: Amount | None = Field(
        default=None, description="At which it would be as good as the best of those.", examples=["118"]
    )
    price_to_win: Amount | None = Field(
        default=None,
        description="The worst price at which it beats the provisional award by `min_improvement`. Null for "
        "a winner, and if no price does.",
        examples=["121"],
    )
    exact: bool = Field(
        default=True,
        description="Only if false: time ran out, so a worse price may win too, or none was found.",
        examples=[False],
    )


class Feedback(BaseModel):
    """What a bidder is told of its bids. The last three keys are there only when they apply."""

    round: int = Field(description="The present round. It is told of the one before.", examples=[2])
    revision: int = Field(description="The auction's revision that this is of.", examples=[14])
    bids: list[BidFeedback] = Field(description="Its bids as they stood then.")
    stale: bool = Field(default=False, description=_STALE, examples=[True])
    exact: bool = Field(
        default=True, description="False if the provisional award is not proven the best.", examples=[False]
    )
    progress: FeedbackProgress | None = Field(default=None, description="While more is to come.")


class NewQuote(BaseModel):
    """A bid that has not been made, without its price."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"items": ["north", "south"]}]})

    items: list[json_schema.Id] | dict[str, json_schema.Quantity] = Field(description="As in a bid.")
    min_quantity: json_schema.Quantity | None = Field(default=None, description="As in a bid.", examples=[1])
    max_quantity: json_schema.Quantity | None = Field(default=None, description="As in a bid.", examples=[1])
    xor_groups: list[str] = Field(default=[], description="As in a bid.", examples=[["either"]])
    fixed_charge: json_schema.Price = Field(default="0", description="As in a bid.", examples=["0"])
    values: dict[str, Any] = Field(default={}, description="As in a bid.", examples=[{"lead days": "5"}])


class Quote(BaseModel):
    """What a new bid needs."""

    price_to_win: Amount | None = Field(
        description="The worst price at which it beats the provisional award by `min_improvement`. Null if "
        "no price does, or any does.",
        examples=["121"],
    )
    exact: bool = Field(
        description="False if time ran out, so that a worse price may win too, or none was found.",
        examples=[True],
    )
    revision: int = Field(description="The auction's revision that this is of.", examples=[14])
    stale: bool = Field(
        default=False, exclude_if=is_empty, description="Only if true: later bids have come.", examples=[True]
    )
    any_price: bool = Field(
        default=False,
        exclude_if=is_empty,
        description="Only if true: these lots must be bought, and no other bids can supply them.",
        examples=[True],
    )


class Leader(BaseModel):
    """A bid in the provisional award."""

    items: list[str] | dict[str, Units] = Field(description="Its bundle.", examples=[["north", "south"]])
    price: Amount = Field(description="For each time that it is won.", examples=["120.5"])
    quantity: Units = Field(description="How many times that is.", examples=[1])
    bidder: str | None = Field(
        default=None, exclude_if=is_empty, description="Only if names were asked for.", examples=["Acme"]
    )
    id: str | None = Field(default=None, exclude_if=is_empty, description="Likewise.", examples=["Acme:1"])


class Board(BaseModel):
    """The provisional award of a live auction."""

    revision: int = Field(default=0, description="The auction's revision that this is of.", examples=[14])
    stale: bool = Field(default=False, description=_STALE, examples=[False])
    exact: bool = Field(default=True, description="Whether it is proven the best.", examples=[True])
    total: Amount | None = Field(
        default=None, description="Of the leading bids. Null while the rules allow no award.", examples=["80"]
    )
    leaders: list[Leader] = Field(default=[], description="In the order of their first lots.")
    open_lots: list[str] = Field(default=[], description="Lots with units left.", examples=[["east"]])


class AuctionEvent(BaseModel):
    """A live auction as it stands."""

    status: AuctionStatus = Field(description="Whether bids are taken.", examples=["open"])
    closing: bool = Field(description=CLOSING, examples=[False])
    closes_at: datetime | None = Field(description="The deadline, with any extension.", examples=_TIME)
    awarded_at: datetime | None = Field(description="When the award was published.", examples=[None])
    amendments: int = Field(description="How many the auction has had.", examples=[0])
    now: datetime = Field(description="The store's clock.", examples=_TIME)
    feedback: Feedback | None = Field(default=None, description="For a token. It has no prices to win.")
    board: Board | None = Field(default=None, description="For a key.")
