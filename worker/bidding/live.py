"""A live auction at one revision: its provisional award, and the prices that would beat that."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from bidpack.archive.standing import standing_auction
from bidpack.model.award import Award
from bidpack.model.binding import Binding
from bidpack.model.merit import bundle_key
from bidpack.model.options import Options
from bidpack.protocol.bidding import Quote
from bidpack.solving.bidding.price_to_win import PriceToWin
from bidpack.solving.bidding.prices import PricesToWin
from bidpack.solving.bidding.provisional import Provisional, provisional_award, search_options
from bidpack.solving.bidding.quote import ANY_PRICE, quote
from worker.bidding.telling import Telling
from worker.store.auction_records import Snapshot
from worker.store.bidding_jobs import Priced
from worker.store.feedback import FeedbackState, Update

FIRST_SECONDS = 0.25
"""For the provisional award that everybody waits for."""
_QUOTE_SECONDS = 1.0
_PRICES_SECONDS = 3.0


class LiveAuction:
    """`earlier` has the winners of the last provisional award. `quoted` is a bid that has not been made."""

    def __init__(
        self, snapshot: Snapshot, earlier: Mapping[str, int], quoted: dict[str, Any] | None = None
    ) -> None:
        self._setup, self._earlier, entries = snapshot.auction, earlier, json.loads(snapshot.bids)
        self._owners = [entry["bidder"] for entry in entries]
        if quoted:
            # Read with the others, it gets its lots' steps, and its bidder's terms take part.
            taken = {entry["id"] for entry in entries}
            free_id = next(name for number in range(len(taken) + 1) if (name := f"q{number}") not in taken)
            entries.append(quoted | {"id": free_id})
        catalogue = json.loads(snapshot.catalogue)
        auction = standing_auction(self._setup, catalogue, entries, snapshot.terms, checks_rules=False)
        self._quoted = auction.bids[-1] if quoted else None
        self._auction = auction.varied(bids=auction.bids[:-1]) if quoted else auction
        self._provisional = Provisional(None, is_exact=False)

    def solve(self, seconds: float, should_stop: Callable[[], bool] | None = None) -> None:
        self._provisional = provisional_award(
            self._auction, self._options(seconds), self._earlier, should_stop
        )

    def adopt(self, state: FeedbackState) -> bool:
        """Take the earlier winners as they are, if they are of this revision and leave no gap."""
        award = Award(
            self._auction,
            {
                at: self._earlier[bid.id]
                for at, bid in enumerate(self._auction.bids)
                if bid.id in self._earlier
            },
        )
        is_whole = not any(item.required and award.unawarded.get(item.id) for item in self._auction.items)
        if can_adopt := state.revision == self._setup.revision and is_whole and bool(award.quantities):
            self._provisional = Provisional(award, state.is_exact)
        return can_adopt

    def update(self) -> Update:
        telling, state = self._telling(), self._state()
        self._earlier = telling.winners()
        board = telling.board(state.revision, is_exact=state.is_exact)
        return Update(state, telling.rows(None), self._earlier, board)

    def quote(self) -> Quote:
        assert self._quoted
        options = self._options(_QUOTE_SECONDS)
        price, is_exact = quote(self._provisional, self._quoted, self._setup.improvement, options)
        is_any = price == ANY_PRICE
        return Quote(
            price_to_win=None if is_any else price,
            exact=is_exact,
            revision=self._setup.revision,
            any_price=is_any,
        )

    def priced(self, bidder: str) -> Priced:
        telling, award, improvement = self._telling(), self._provisional.award, self._setup.improvement
        losers = telling.losers([bidder])
        if award is None:
            return Priced(
                self._state(), telling.rows(dict.fromkeys(losers, PriceToWin(None, False))).get(bidder, [])
            )
        bids, binding, on_bundle = award.auction.bids, Binding(award.auction, improvement), defaultdict(list)
        for bid in bids:
            on_bundle[bundle_key(bid)].append(bid)
        least = {at: binding.least_better_price(bids[at], on_bundle[bundle_key(bids[at])]) for at in losers}
        prices = PricesToWin(award, least, improvement)
        for _ in prices.search(self._options(_PRICES_SECONDS), bool):
            pass
        return Priced(self._state(), telling.rows(prices.found()).get(bidder, []))

    def _telling(self) -> Telling:
        return Telling(self._auction, self._provisional.award, self._owners, self._setup.feedback)

    def _state(self) -> FeedbackState:
        return FeedbackState(self._setup.revision, self._provisional.is_exact)

    def _options(self, seconds: float) -> Options:
        return search_options(self._setup.options, seconds)
