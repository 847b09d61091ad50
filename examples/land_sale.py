"""A live sale of land from its opening to its verified award, run through `bidpack.client`."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import bidpack
from bidpack.client import BidderClient, Client, ServiceError
from examples.land_bidders import Bundle, SimulatedBidder, draw_values, tract_name, tract_names

MIN_IMPROVEMENT = 5000
# A bidder that has used up its quotes must wait for as much as a minute.
_RETRY_SECONDS = 90


class Outcome(NamedTuple):
    award: bidpack.Result
    verdict: bidpack.Verification
    """On the auction's whole archive."""
    value: int
    """What the award is worth to its winners."""
    best_value: int
    """What the best allocation would be worth to them."""

    @property
    def efficiency(self) -> float:
        return self.value / self.best_value


class LandSale:
    """Opens at once, and ends when `extend_seconds` pass without a bid."""

    def __init__(
        self,
        client: Client,
        *,
        seed: int,
        extend_seconds: float,
        rows: int = 3,
        columns: int = 4,
        bidders: int = 7,
    ) -> None:
        self._client, self._extension = client, timedelta(seconds=extend_seconds)
        self._tracts = {tract_name(tract): tract for tract in product(range(rows), range(columns))}
        self.values = draw_values(list(self._tracts.values()), bidders, seed)
        self.auction = client.auctions.create(
            {"name": "Land sale with simulated bidders", "items": list(self._tracts)},
            bidding="live",
            feedback="winning,price_to_win",
            min_improvement=MIN_IMPROVEMENT,
            extend_seconds=extend_seconds,
        )

    def take_bids(self, pace: float, on_bid: Callable[[str, Bundle, Decimal], None]) -> bool:
        """The bidders take turns until all of them pass. False if the deadline came before that."""
        with ExitStack() as stack:
            bidders = {
                name: SimulatedBidder(stack.enter_context(self._invite(name)), values)
                for name, values in self.values.items()
            }
            # The clock starts after the opening bids, so that a slow start cannot end the sale.
            _go_round(bidders, pace, on_bid)
            self._client.auctions.amend(self.auction, closes_at=datetime.now(UTC) + self._extension)
            try:
                while _go_round(bidders, pace, on_bid):
                    pass
            except ServiceError as error:
                if error.code != "auction_closed":
                    raise
                return False
        return True

    def await_close(self) -> None:
        # The events end with the close.
        for _ in self._client.auctions.events(self.auction):
            pass

    def award(self) -> Outcome:
        """Publish an award with its proof, and hold it against the private values."""
        auctions = self._client.auctions
        job = auctions.submit(self.auction, prove=True)
        award = self._client.result(job)
        auctions.publish(self.auction, job)
        verdict = bidpack.verify_archive(auctions.archive(self.auction))
        return Outcome(award, verdict, self._value_of(award), self._best_value())

    def _invite(self, name: str) -> BidderClient:
        link = self._client.auctions.invite(self.auction, name).url
        assert link
        return BidderClient(link, retry_seconds=_RETRY_SECONDS)

    def _value_of(self, award: bidpack.Result) -> int:
        won: dict[str, Bundle] = dict.fromkeys(self.values, frozenset())
        for winner in award.winners:
            won[winner.bidder] |= {self._tracts[name] for name in winner.items}
        return sum(self.values[bidder].of(bundle) for bidder, bundle in won.items())

    def _best_value(self) -> int:
        """From a sealed auction in which everybody bids its true value on every bundle."""
        bids = [
            {"bidder": bidder, "items": tract_names(bundle), "price": values.of(bundle)}
            for bidder, values in self.values.items()
            for bundle in values.bundles()
        ]
        best = self._client.solve({"name": "Land sale at the bidders' true values", "bids": bids})
        assert best.status == "optimal"
        return self._value_of(best)


def _go_round(
    bidders: dict[str, SimulatedBidder], pace: float, on_bid: Callable[[str, Bundle, Decimal], None]
) -> bool:
    """Whether anybody bid."""
    has_bid = False
    for name, bidder in bidders.items():
        if bid := bidder.take_turn():
            has_bid = True
            on_bid(name, *bid)
            time.sleep(pace)
    return has_bid
