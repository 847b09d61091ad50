"""What a run needs of a solver. There are two: one for set packings, and one for any integer program."""

from decimal import Decimal
from typing import Protocol

from bidpack.model.award import Award, Quantities
from bidpack.model.tie_rule import TieRule
from bidpack.solver.bounds import Bounds
from bidpack.solver.budget import Budget
from bidpack.solving.decision import DualEvidence, PaperRun
from bidpack.solving.payments.searches import PaymentSearches
from bidpack.solving.ties import Settlement


class Engine(Protocol):
    writing_time: float
    """The time to keep for writing the result, as a multiple of the time that the set-up took."""
    paper: PaperRun | None
    """How the search went, if it was one of the paper's methods."""

    @property
    def bounds(self) -> Bounds:
        """The best value and the bound, in the solver's own units."""

    def start_from(self, quantities: Quantities) -> None:
        """Before the search: learn of an allocation that it need only beat."""

    def search(self, budget: Budget) -> Quantities | None:
        """Winner determination: the best allocation so far. A second call goes on from the first."""

    def figures(self) -> tuple[Decimal | None, Decimal]:
        """The objective of that allocation, and the bound, as amounts."""

    def adopt(self, award: Award) -> None:
        """Learn of an allocation that is at least as good as the one that `search` gave."""

    def settle_ties(self, award: Award, rule: TieRule, seed: int, budget: Budget) -> Settlement | None:
        """The optimum that the rule chooses, or None if `award` is not known to be an optimum."""

    def payment_searches(self, budget: Budget) -> PaymentSearches:
        """`budget` is all that the payments may take."""

    def is_proven(self, award: Award | None) -> bool:
        """Whether no allocation is better or, for None, whether there is no allocation."""

    def evidence(self, award: Award | None) -> DualEvidence:
        """The duals for the certificate."""
