"""What settling ties comes to, and how long it may take. Each engine has its own search for them."""

import time
from dataclasses import replace
from typing import NamedTuple

from bidpack.model.award import Quantities
from bidpack.model.options import SEARCHED_PAYMENTS, Options
from bidpack.solver.budget import Budget

_LEAST_SECONDS, _TIMES_THE_SOLVE = 2.0, 2
_SHARE_BEFORE_PAYMENTS = 0.7


class Settlement(NamedTuple):
    quantities: Quantities
    unique: bool | None
    """Whether no other allocation is as good; None if that is not known."""
    settled: bool
    """Whether `quantities` are the tie rule's choice. If not, they are some optimum."""


def tie_budget(budget: Budget, options: Options, solve_seconds: float) -> Budget:
    """A named rule may use what is left. So may a counted run, which must not depend on the clock."""
    if options.max_iterations is not None:
        return budget
    if options.payments in SEARCHED_PAYMENTS:
        budget = budget.share(_SHARE_BEFORE_PAYMENTS)
    if options.tie_break:
        return budget
    deadline = time.perf_counter() + max(_LEAST_SECONDS, _TIMES_THE_SOLVE * solve_seconds)
    return replace(budget, deadline=min(budget.deadline, deadline))
