"""The two searches behind VCG and core payments, which each engine carries out in its own way."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple, Protocol

from bidpack.model.award import Award, Quantities
from bidpack.solver.budget import Budget
from bidpack.solving.monitor import Progressed
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.payoffs import BlockingCoalition

SPARE_DIGITS = 3
"""Coalitions are sought so many decimals past those of the payments."""


class BetterAllocation(Exception):
    """Any search may raise this. It has beaten the award, so the payments must be worked out afresh."""

    def __init__(self, quantities: Quantities) -> None:
        self.quantities = quantities


class VickreyPayoffs(NamedTuple):
    """For each winner, how much worse the objective is in its marginal economy: the auction without it."""

    amounts: Mapping[str, Decimal]
    """A winner is missing if no allocation was found without it."""
    proven: bool
    rounded: bool
    """Some search could not compare every digit of the prices."""


class MostBlocking(NamedTuple):
    """The coalition that blocks some payoffs most, with any others that were met on the way."""

    coalitions: list[BlockingCoalition]
    proven: bool
    rounded: bool


class CoalitionSearch(Protocol):
    """For one award. A winner joins a coalition only if it keeps its payoff there (Day and Raghavan)."""

    amount_places: int
    """No objective has more decimals than this."""
    search_places: int
    """The decimals to which the searches take the payoffs."""

    def known(self, budget: Budget) -> list[BlockingCoalition]:
        """From the allocations that earlier searches found."""

    def likely(self, point: CorePoint, budget: Budget) -> list[BlockingCoalition]:
        """New ones from a quick search, which proves nothing."""

    def most_blocking(self, point: CorePoint, budget: Budget) -> MostBlocking: ...


class PaymentSearches(Protocol):
    """They keep what they learn, so a second call goes on from the first, even for a better award."""

    def vickrey_payoffs(self, award: Award, budget: Budget, progressed: Progressed) -> VickreyPayoffs:
        """Raises InputError if the auction cannot do without some winner."""

    def coalition_search(self, award: Award, payers: Iterable[str]) -> CoalitionSearch:
        """After `vickrey_payoffs` for this award. `payers` are the winners that have one."""


def can_search_again(budget: Budget, gap: float) -> bool:
    """A search that stopped at its count of moves, or at its gap, would stop at the same point again."""
    return budget.max_iterations is None and not gap and not budget.is_spent()
