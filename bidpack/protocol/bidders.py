"""Invitations, what an invited bidder sees, and the award."""

from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from bidpack.model.bid import Cover, Direction, Language, ZeroPrices
from bidpack.model.json_schema import Bid, shown_as
from bidpack.model.money import ZERO, Amount, difference, total
from bidpack.model.notice import Notice
from bidpack.model.quantity import Units
from bidpack.model.result import Winner
from bidpack.protocol.amendments import AmendmentHeading
from bidpack.protocol.auctions import (
    CLOSING,
    AnnouncedBidding,
    AuctionStatus,
    DescribedItem,
    ReadReport,
    StandingBid,
)
from bidpack.protocol.terms import OwnTotal, StatedTerms

_TIME = ["2027-01-29T12:00:00Z"]
_JOB_ID = ["0f8fad5bd9cb469fa16570867728950e"]


class NewInvitation(BaseModel):
    """Whom to invite."""

    model_config = ConfigDict(extra="forbid")

    bidder: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)] = Field(
        description="Its name, as in the auction's terms and rules.", examples=["Acme"]
    )


class Invitation(BaseModel):
    """One bidder's right to bid in one auction."""

    id: str = Field(description="Names it in the log, and to revoke it.", examples=["3f9c2ab41d07"])
    bidder: str = Field(description="Whose bids it makes.", examples=["Acme"])
    created_at: datetime = Field(description="When it was made.", examples=_TIME)
    revoked_at: datetime | None = Field(default=None, description="When it was revoked.", examples=[None])


class ListedInvitation(Invitation):
    """An invitation, and whether it has been taken up."""

    bids: int = Field(description="How many bids its bidder has standing.", examples=[12])
    last_bid_at: datetime | None = Field(description="When bids last came with it.", examples=_TIME)


class CreatedInvitation(Invitation):
    """A new invitation, with the secret that is shown only now."""

    token: str = Field(description="The bidder's bearer key.", examples=["bpi_7c9e…"])
    url: str = Field(
        description="The bidder's page. The token is in its fragment, which no server or referrer gets.",
        examples=["https://bids.example/bid#bpi_7c9e…"],
    )
    warnings: list[Notice] = Field(description="What the auctioneer should know.")


class InvitationList(BaseModel):
    """An auction's invitations, oldest first."""

    invitations: list[ListedInvitation] = Field(description="With those that were revoked.")


class Lot(DescribedItem):
    """An item, as bidders see it."""

    quantity: Units = Field(description="How many units there are.", examples=[120, "120.5"])
    reserve: Amount | None = Field(
        default=None,
        exclude_if=lambda reserve: reserve is None,
        description="Only in a sale: for a unit.",
        examples=["40"],
    )


class BidReceipt(BaseModel):
    """That bids or terms were stored, and when."""

    auction_id: str = Field(description="The auction.", examples=["7c9e6679742540de944be07fc1f90ae7"])
    bidder: str = Field(description="Whose bids they are.", examples=["Acme"])
    received_at: datetime = Field(
        description="When the last byte came, by the store's clock.", examples=["2027-01-15T09:30:00.120Z"]
    )
    sha256: str = Field(
        description="Of the bids as they are listed, without `id`: a JSON array in UTF-8, with sorted keys "
        "and no spaces. Of terms, likewise, their object. The auction's log has it too.",
        examples=["4f53cda18c2baa0c0354bb5f9a3ecbe5ed12ab4d8e11ba873c2f11161202b945"],
    )
    added: int = Field(description="How many bids came.", examples=[3])
    replaced: int = Field(description="How many they replaced.", examples=[0])


class OwnTerms(StatedTerms):
    """The terms of the bidder whose token this is."""

    receipt: BidReceipt | None = Field(default=None, description="Null if it has stated none.")
    sealed: bool = Field(
        default=False,
        description="True if they did not come with this token, and so show only after the close.",
        examples=[False],
    )


class OwnBid(StandingBid):
    """A bid, as its bidder sees it."""

    price: Amount | None = Field(  # type: ignore[assignment]
        description="Null while the auction is sealed, unless it came with this token.", examples=["120.5"]
    )


class WithdrawnBid(OwnBid):
    """A bid that no longer fitted after an amendment."""

    withdrawn_at: datetime = Field(description="The time of that amendment.", examples=_TIME)
    cause: str = Field(description="Why it no longer fitted.", examples=["The lot 'north' was removed."])


class RefusedUpload(BaseModel):
    """A request that changed nothing."""

    received_at: datetime = Field(
        description="When its last byte came, by the store's clock.", examples=_TIME
    )
    late: bool = Field(description="Whether it was refused for coming after the close.", examples=[False])
    sha256: str | None = Field(
        default=None, description="Of its file, if that was received.", examples=[None]
    )
    cause: str = Field(description="Why it was refused.", examples=["line 3: the price must not be negative"])


class PublicAmendment(AmendmentHeading):
    """An amendment, as bidders see it."""

    added: list[Lot] = Field(description="The lots that were added.")
    changed: list[Lot] = Field(description="The lots of which something that bidders see was changed.")
    before: list[Lot] = Field(description="Those lots as they had been.")


class AskedCriterion(BaseModel):
    """Something beside the price that bidders are asked for. They never see its weight."""

    name: str = Field(description="Its key in a bid's `values`.", examples=["lead days"])


class BidderView(AnnouncedBidding):
    """All that an invitation's token learns of its auction."""

    id: str = Field(description="The auction's id.", examples=["7c9e6679742540de944be07fc1f90ae7"])
    status: AuctionStatus = Field(description="Only an `open` auction's bids can change.", examples=["open"])
    name: str | None = Field(description="The auction's name.", examples=["Harbour berths"])
    direction: Direction = Field(description="`buy`: the auctioneer buys.", examples=["buy"])
    cover: Cover = Field(description="Whether more units may be bought than are needed.", examples=["exact"])
    language: Language = Field(description="Whether a bidder may win several bids.", examples=["or"])
    items_declared: bool = Field(description="Whether only `items` can be bid on.", examples=[True])
    currency: str | None = Field(description="The currency to bid in, if one was named.", examples=["EUR"])
    sealed: bool = Field(description="Whether keys see no price until the close.", examples=[True])
    closes_at: datetime | None = Field(description="The deadline.", examples=_TIME)
    closed_at: datetime | None = Field(description="When it closed.", examples=[None])
    closing: bool = Field(default=False, description=CLOSING, examples=[False])
    awarded_at: datetime | None = Field(description="When its award was published.", examples=[None])
    round: int = Field(default=1, description="The present round, or the last.", examples=[1])
    shortlisted: bool = Field(default=True, description="Whether it may bid in that round.", examples=[True])
    now: datetime = Field(description="The store's clock, by which the deadline holds.", examples=_TIME)
    bidder: str = Field(description="Whose token this is.", examples=["Acme"])
    receipt: BidReceipt | None = Field(description="For the bids that last came with this token.")
    refusals: list[RefusedUpload] = Field(
        default=[], description="The last five with this token, newest first."
    )
    amendments: list[PublicAmendment] = Field(default=[], description="Oldest first.")
    withdrawn_bids: list[WithdrawnBid] = Field(default=[], description="Its bids that amendments withdrew.")
    zero_prices: ZeroPrices = Field(
        default="ignore", description="`accept`: a bid of 0 can win.", examples=["ignore"]
    )
    criteria: list[AskedCriterion] = Field(
        default=[], description="Each bid needs a value for each of these."
    )
    terms: OwnTerms = Field(default=OwnTerms(), description="Its own capacity, discounts and fixed charge.")
    items: list[Lot] = Field(description="What is to be sold or bought.")


class OwnBidPage(BaseModel):
    """A bidder's standing bids, in the order they were accepted."""

    bids: list[OwnBid] = Field(description="The bids on this page.")
    next_cursor: str | None = Field(
        description="The next page's `cursor`; null on the last.", examples=["51"]
    )


class SubmittedBids(ReadReport):
    """A bidder's bids that are now on disk."""

    added: int = Field(description="How many bids the request added.", examples=[2])
    ids: list[str] = Field(description="Their ids, in the order sent.", examples=[["Acme:1", "Acme:2"]])
    receipt: BidReceipt = Field(description="To keep.")


class CheckedBids(ReadReport):
    """What posting the same request as bids would read."""

    bids: list[Annotated[dict[str, Any], shown_as(Bid)]] = Field(
        description="The bids; those without an id have not been given one yet."
    )
    terms: StatedTerms | None = Field(default=None, description="The terms that the request states, if any.")
    total: OwnTotal | None = Field(
        default=None,
        description="Of these bids and the standing ones that would stay, under the bidder's terms.",
    )


class NewAward(BaseModel):
    """Which job to publish."""

    model_config = ConfigDict(extra="forbid")

    job_id: str = Field(description="A job or scenario of this auction's final bids.", examples=_JOB_ID)


class Award(BaseModel):
    """The job that is published as an auction's award."""

    job_id: str = Field(description="The job. If it is deleted, the archive still has it.", examples=_JOB_ID)
    awarded_at: datetime = Field(description="When it was published.", examples=_TIME)


class BidderOutcome(BaseModel):
    """What an award gives one bidder."""

    winners: list[Winner] = Field(default=[], description="Its own winning bids.")
    bid_total: Amount = Field(
        default=ZERO, description="Those bids, after its discount and with its charges.", examples=["8"]
    )
    discount: Amount = Field(default=ZERO, description="What that discount comes to.", examples=["0"])
    charges: Amount = Field(default=ZERO, description="What those charges come to.", examples=["0"])
    payment: Amount = Field(default=ZERO, description="What it pays, or when buying is paid.", examples=["6"])

    @model_validator(mode="after")
    def _complete(self) -> Self:
        """Earlier releases stored no `discount`."""
        self.discount = difference(
            total([self.charges, *(won.total for won in self.winners)]), self.bid_total
        )
        return self


class OwnAward(BidderOutcome):
    """What the published award gives one bidder."""

    bidder: str = Field(description="Whose token this is.", examples=["Acme"])
    awarded_at: datetime = Field(description="When it was published.", examples=_TIME)
