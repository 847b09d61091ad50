"""Settling ties on any auction whose optimum is proven."""

from fractions import Fraction
from functools import partial

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.award import Award, Quantities
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solver.program.problem import dot
from bidpack.solver.program.ties import Optima, greatest_optimum, list_optima
from bidpack.solver.shapes import KnapsackShape
from bidpack.solving.program.subsolve import Subsolve
from bidpack.solving.ties import Settlement

# With fewer optima than this, the rule is simply applied to the list.
_MAX_LISTED = 8
_MAX_LISTED_BY_SHAPE = 2000


def settle_program_ties(solved: Subsolve, rule: TieRule, seed: int, budget: Budget) -> Settlement:
    auction, columns = solved.translation.auction, solved.translation.columns
    order = rule.ordered(auction.bids, np.flatnonzero(columns.most).tolist(), seed)
    rank = {position: -place for place, position in enumerate(order)}

    def merit(quantities: Quantities) -> tuple[object, ...]:
        award = Award(auction, quantities)
        earliest_first = sorted(
            ((rank[position], times) for position, times in quantities.items()), reverse=True
        )
        return rule.scores(sum(award.units.values()), len(award.spends)), earliest_first

    optima, are_all = budget.call(partial(_list_optima, solved, budget)) if order else ([{}], True)
    best = max(optima, key=merit)
    # A spend of 0 is as good in any tier that it reaches, so one allocation may be listed twice.
    is_tied = any(other != best for other in optima)
    if are_all or len(optima) == 1:
        return Settlement(best, not is_tied if are_all else None, are_all)
    found = carry_through(solved, rule, order, best, budget)
    return Settlement(best if found is None else found, False if is_tied else None, found is not None)


def carry_through(
    solved: Subsolve, rule: TieRule, order: list[int], start: Quantities, budget: Budget
) -> Quantities | None:
    """The rule's choice, found bid by bid; None if time runs out. `start` is an optimum."""
    if budget.is_spent():
        return None
    if rule.criteria:
        solved = _with_criteria(solved, rule).run(budget, [start])
        if solved.incumbent.bound > solved.incumbent.value:
            return None
    columns = solved.translation.columns
    firsts, counts = columns.first.tolist(), columns.tier_counts.tolist()
    groups = (list(range(firsts[position], firsts[position] + counts[position])) for position in order)
    incumbent = solved.incumbent.rescaled or solved.incumbent
    decisions = budget.call(partial(greatest_optimum, incumbent, groups, budget))
    return None if decisions is None else columns.quantities(decisions)


def _list_optima(solved: Subsolve, budget: Budget, stop: StopFlag) -> tuple[list[Quantities], bool]:
    incumbent, shape = solved.incumbent, solved.shape
    if not isinstance(shape, KnapsackShape):
        incumbent = incumbent.rescaled or incumbent
    assert incumbent.values is not None
    goal = Optima(incumbent, _MAX_LISTED_BY_SHAPE)
    goal.offer(incumbent.values[: incumbent.program.decisions])
    are_all = shape.list_optima(incumbent, goal, stop) if isinstance(shape, KnapsackShape) else None
    if are_all is None:
        goal.wanted = _MAX_LISTED
        are_all = list_optima(incumbent, goal, budget, stop)
    return [solved.translation.columns.quantities(decisions) for decisions in goal.found.values()], are_all


def _with_criteria(solved: Subsolve, rule: TieRule) -> Subsolve:
    """Each criterion is worth so little that all of it is less than one step of what comes before."""
    auction, columns = solved.translation.auction, solved.translation.columns
    units = dot(columns.amounts, columns.most)
    if auction.cover == "exact":
        units = min(units, dot(columns.supply, columns.item_sizes))
    step, bonus, surcharge = abs(solved.translation.unit), Fraction(0), Fraction(0)
    for criterion in rule.criteria:
        step /= 1 + (units if criterion == "most_units" else len(columns.by_bidder))
        if criterion == "most_units":
            bonus = step
        elif not surcharge:
            surcharge = step if criterion == "fewest_winners" else -step
    variant = Subsolve(auction, 0.0, dict.fromkeys(columns.by_bidder if surcharge else (), surcharge), bonus)
    variant.incumbent.tolerance = 0
    return variant
