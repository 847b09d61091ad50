"""Prices to win for many losing bids, within one time limit."""

import time
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.certificate.exchanges import Exchanges
from bidpack.model.award import Award
from bidpack.model.improvement import MinImprovement
from bidpack.model.options import Options
from bidpack.model.rule import Rule, Threshold
from bidpack.solver.budget import Budget
from bidpack.solving.bidding.parts import parts_of
from bidpack.solving.bidding.price_to_win import PriceSearch, PriceToWin
from bidpack.solving.explaining.repriced import step_of
from bidpack.solving.monitor import Monitor
from bidpack.solving.run import Run

_SHARE_FOR_BIDDERS, _SHARE_FOR_ESTIMATES = 0.25, 0.7
_MAX_SECONDS_FOR_ONE = 5.0
# In a part with so few bids, the exact solves are quick enough.
_FEW_BIDS = 60


class _Start(NamedTuple):
    """An allocation into which bids are let, and any bound that holds for all allocations of its kind."""

    exchanges: Exchanges | None
    bound: Decimal | None


class PricesToWin:
    """Every bid first gets a price that is sure to win, from allocations at hand. Solves make those exact.

    `least` has, for the position of each bid that is asked about, the worst price that would be accepted.
    """

    def __init__(
        self, award: Award, least: Mapping[int, Fraction | None], improvement: MinImprovement
    ) -> None:
        self._award, self._parts = award, parts_of(award)
        self._least, self._improvement, self._step = (
            least,
            improvement,
            step_of(award.auction, improvement.amount),
        )
        self._searches: dict[int, PriceSearch] = {}
        self._starts: dict[tuple[int, str | None], _Start] = {}

    @property
    def estimated(self) -> int:
        """How many bids have been looked at."""
        return len(self._searches)

    def found(self) -> dict[int, PriceToWin]:
        unknown = PriceToWin(None, is_exact=False)
        return {at: self._searches[at].found() if at in self._searches else unknown for at in self._least}

    def search(self, options: Options, should_stop: Callable[[], bool]) -> Iterator[None]:
        """Yields whenever `found` may have changed."""
        budget = Budget(time.perf_counter() + options.time_limit, interrupted=should_stop)
        estimating, for_bidders = (
            budget.share(_SHARE_FOR_ESTIMATES),
            budget.share(_SHARE_FOR_BIDDERS).seconds_left(),
        )
        bidders = len({self._award.auction.bids[at].bidder for at in self._least})
        for_one_bidder = options.model_copy(update={"time_limit": for_bidders / max(bidders, 1)})
        for position in self._least:
            if estimating.is_spent():
                break
            self._estimate(position, for_one_bidder, should_stop)
            yield
        for position in sorted(self._least, key=self._distance):
            if budget.is_spent():
                return
            seconds = min(budget.seconds_left(), _MAX_SECONDS_FOR_ONE)
            self._search_of(position).run(options.model_copy(update={"time_limit": seconds}), should_stop)
            yield

    def _search_of(self, position: int) -> PriceSearch:
        if position not in self._searches:
            award, places = self._parts[position]
            least = self._least[position]
            self._searches[position] = PriceSearch(
                award, places[position], self._improvement, self._step, least
            )
        return self._searches[position]

    def _estimate(self, position: int, options: Options, should_stop: Callable[[], bool]) -> None:
        """Let the bid into the award and, if its bidder wins nothing there, into that bidder's best."""
        (award, places), bidder = self._parts[position], self._award.auction.bids[position].bidder
        auction, search = award.auction, self._search_of(position)
        has_terms = bool(auction.rules) or auction.terms_of(bidder).changes_objective
        is_worth_a_solve = has_terms and bidder not in award.spends and len(places) > _FEW_BIDS
        for winner in [None, bidder] if is_worth_a_solve else [None]:
            if (key := (id(award), winner)) not in self._starts:
                plain = winner is None
                self._starts[key] = (
                    _Start(Exchanges(award), None)
                    if plain
                    else _best_with(award, bidder, options, should_stop)
                )
            exchanges, bound = self._starts[key]
            if bound is not None:
                search.learn_bound(bound)
            if exchanges:
                any(search.consider(quantities) for quantities in exchanges.letting_in(places[position]))

    def _distance(self, position: int) -> Decimal:
        """Those that came nearest go first, since their bidders are the likeliest to use the figure."""
        price = self._searches[position].found().price if position in self._searches else None
        own = self._award.auction.bids[position].price
        return Decimal(0) if price is None else abs(price - own) / max(price, own, self._step)


def _best_with(award: Award, bidder: str, options: Options, should_stop: Callable[[], bool]) -> _Start:
    auction = award.auction
    rule = Rule("", "winners", min=Threshold(Decimal(1)), bidders=(bidder,))
    forced = auction.varied(rules=(*auction.rules, rule))
    run = Run(forced, options, Monitor(auction.direction, None, should_stop))
    found = run.determine_winners()
    return (
        _Start(Exchanges(Award(auction, found.quantities)), run.engine.figures()[1])
        if found
        else _Start(None, None)
    )
