"""Settling ties on a set packing whose optimum is proven."""

from functools import partial

import numpy as np

from bidpack.kernels.sparse import incidence_of
from bidpack.model.money import ZERO
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing
from bidpack.solver.packing.reductions import unfixed_sets
from bidpack.solver.packing.ties import earliest_optimum
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.program.subsolve import Subsolve
from bidpack.solving.program.ties import carry_through
from bidpack.solving.ties import Settlement


def settle_packing_ties(
    problem: SurplusProblem,
    incumbent: Incumbent,
    winners: list[int],
    rule: TieRule,
    seed: int,
    budget: Budget,
) -> Settlement:
    scaled, sale = problem.scaled, problem.scaled.auction
    order = rule.ordered(sale.bids, _candidates(problem, incumbent) | set(winners), seed)
    if not order:
        return Settlement({}, True, True)
    incidence = incidence_of([scaled.bundles[position] for position in order], len(scaled.reserves))
    packing = Packing(incidence, scaled.to_units([scaled.surpluses[position] for position in order]))
    search = budget.call(
        partial(earliest_optimum, packing, np.isin(order, winners), settle=not rule.criteria)
    )
    quantities = dict.fromkeys(np.array(order)[search.chosen].tolist(), 1)
    if scaled.rounded:
        # Its choice depends on no clock, but the last digits had no say in it.
        return Settlement(quantities, None, False)
    if search.unique is not False or not rule.criteria:
        return Settlement(quantities, search.unique, search.settled)
    # Counting winners ties the bids of a bidder together, which a packing cannot say.
    kept = set(order)
    bids = tuple(
        bid if position in kept else bid._replace(price=ZERO) for position, bid in enumerate(sale.bids)
    )
    found = carry_through(Subsolve(sale.varied(bids=bids)), rule, order, quantities, budget)
    return Settlement(quantities if found is None else found, False, found is not None)


def _candidates(problem: SurplusProblem, incumbent: Incumbent) -> set[int]:
    """The bids that reduced-cost fixing does not rule out of an optimum."""
    scaled, bids = problem.scaled, problem.scaled.auction.bids
    positions = set(problem.bids_of(unfixed_sets(incumbent)))
    if len(scaled.best_bids) < len(bids):
        for position, bundle in enumerate(scaled.bundles):
            if (best := scaled.best_bids[bundle]) in positions and bids[best].price == bids[position].price:
                positions.add(position)
    if scaled.all_reserves:
        positions.update(at for at, surplus in enumerate(scaled.surpluses) if not surplus and bids[at].price)
    return positions
