"""What each rule costs: how much better the objective is without it."""

from typing import NamedTuple

from bidpack.model.award import Award
from bidpack.model.money import ZERO
from bidpack.solver.budget import Budget
from bidpack.solving.decision import RuleCost
from bidpack.solving.program.subsolve import Subsolve


class Relaxed(NamedTuple):
    """The best award that was found without one rule."""

    award: Award
    proven: bool


def best_without_each_rule(award: Award, gap: float, budget: Budget) -> dict[str, Relaxed]:
    """By the rule's name. Those that the time does not reach are missing."""
    auction, found = award.auction, {}
    for number, rule in enumerate(auction.rules):
        if budget.is_spent():
            break
        others = auction.varied(rules=tuple(other for other in auction.rules if other is not rule))
        share = budget.share(1 / (len(auction.rules) - number))
        relaxed = Subsolve(others, gap).run(share, [award.quantities])
        found[rule.name] = Relaxed(Award(auction, relaxed.quantities or {}), relaxed.incumbent.proven)
    return found


def rule_costs(award: Award, is_optimal: bool, relaxed: dict[str, Relaxed]) -> dict[str, RuleCost]:
    costs = {rule.name: RuleCost(None, exact=False) for rule in award.auction.rules}
    for name, (other, proven) in relaxed.items():
        costs[name] = RuleCost(max(other.gain_over(award.objective), ZERO), proven and is_optimal)
    return costs
