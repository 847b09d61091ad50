"""A live auction at one revision: its provisional award, and the prices that would beat that."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from bidpack.certificate.verify_award import is_allocation
from bidpack.model.binding import Binding
from bidpack.model.merit import bundle_key
from bidpack.model.options import Options
from bidpack.protocol.bidding import Quote
from bidpack.solving.bidding.price_to_win import PriceToWin
from bidpack.solving.bidding.prices import PricesToWin
from bidpack.solving.bidding.provisional import Provisional, award_by_ids, provisional_award, search_options
from bidpack.solving.bidding.quote import ANY_PRICE, quote
from worker.bidding.standing import BidReader, basis_of
from worker.bidding.telling import Telling
from worker.store.auction_records import Snapshot
from worker.store.bidding_jobs import Priced
from worker.store.feedback import FeedbackState, Update

_QUOTE_SECONDS = 1.0
_PRICES_SECONDS = 3.0

_reader = BidReader()


class LiveAuction:
    """`earlier` has the winners of the last provisional award. `quoted` is a bid that has not been made."""

    def __init__(
        self, snapshot: Snapshot, earlier: Mapping[str, int], quoted: dict[str, Any] | None = None
    ) -> None:
        self._setup, self._earlier, self._basis = snapshot.auction, earlier, basis_of(snapshot)
        self._auction, self._owners, self._quoted = _reader.read(snapshot, quoted)
        self._provisional = Provisional(None, is_exact=False)

    def solve(self, seconds: float, should_stop: Callable[[], bool], *, settles_ties: bool = False) -> None:
        found = provisional_award(
            self._auction, self._options(seconds), self._earlier, should_stop, settles_ties=settles_ties
        )
        # A second search that is cut short keeps the award, and must keep its proof too.
        self._provisional = found._replace(is_exact=found.is_exact or self._provisional.is_exact)

    def adopt(self, state: FeedbackState) -> bool:
        """Take the earlier winners as they are, if they are of this revision and leave no gap."""
        award = award_by_ids(self._auction, self._earlier)
        if can_adopt := state.revision == self._setup.revision and is_allocation(award):
            self._provisional = Provisional(award, state.is_exact)
        return can_adopt

    def update(self) -> Update:
        telling, state = self._telling(), self._state()
        self._earlier = telling.winners()
        board = telling.board(state.revision, is_exact=state.is_exact)
        return Update(state, telling.rows(None), self._earlier, board, self._basis)

    def quote(self, should_stop: Callable[[], bool]) -> Quote:
        assert self._quoted
        options = self._options(_QUOTE_SECONDS)
        price, is_exact = quote(
            self._provisional, self._quoted, self._setup.improvement, options, should_stop
        )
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
