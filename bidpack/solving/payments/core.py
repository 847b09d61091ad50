"""Core-selecting payments, by constraint generation (Day and Raghavan)."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import count

from bidpack.solver.budget import Budget
from bidpack.solving.monitor import Progressed
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.payoffs import Payoffs
from bidpack.solving.payments.searches import CoalitionSearch, can_search_again

_MAX_PATIENCE = 2
_SHARE_FOR_A_PROOF = 0.9


def core_payoffs(
    search: CoalitionSearch,
    vickrey: Mapping[str, Decimal],
    weights: Mapping[str, Decimal],
    gap: float,
    budget: Budget,
    progressed: Progressed,
) -> Payoffs:
    """Find a coalition that blocks the payoffs and lower them, until no coalition is left."""
    point = CorePoint(vickrey, weights, search.amount_places)
    point.enforce(search.known(budget), budget)
    proven = rounded = False
    # Quick searches in a row that found nothing, and how many of those an exact search waits for.
    misses = patience = 0
    for step in count(len(vickrey)):
        if budget.is_spent():
            break
        progressed(step, step + 1)
        seeded = replace(budget, seed=(budget.seed + step) % 2**63)
        # Any blocking coalition moves the point on; only the last round needs a proof.
        misses = 0 if point.enforce(search.likely(point, seeded), budget) else misses + 1
        if misses <= patience:
            continue
        found = search.most_blocking(point, seeded.share(_SHARE_FOR_A_PROOF))
        if point.enforce(found.coalitions, budget):
            # The quick search missed this one, so it gets longer before the next exact one.
            misses, patience = 0, min(patience + 1, _MAX_PATIENCE)
            continue
        proven, rounded = found.proven, found.rounded
        if proven or not can_search_again(budget, gap):
            break
    return point.settled(search.search_places, proven=proven, rounded=rounded)
