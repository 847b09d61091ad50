"""The order in which the solver's methods run."""

from functools import partial

from bidpack.solver.budget import Budget
from bidpack.solver.packing.branching import is_dense
from bidpack.solver.packing.components import turns
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.portfolio import dense_portfolio, sparse_portfolio
from bidpack.solver.packing.reductions import reduce
from bidpack.solver.packing.relaxation import relax, relaxation_seconds
from bidpack.solver.packing.smoothing import smooth_duals

_ALWAYS_RELAX_SECONDS = 0.01


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Raise the incumbent's value and lower its bound, until it is done or the budget is spent."""
    if not incumbent.done:
        smooth_duals(incumbent, budget)
    if not incumbent.done and _worth_relaxing(incumbent, budget):
        _relax(incumbent, budget.share(0.25))
    close_gap(incumbent, budget)


def close_gap(incumbent: Incumbent, budget: Budget) -> None:
    """The rest of `improve`, for an incumbent that has good duals already."""
    if incumbent.done or budget.is_spent():
        return
    for part, share in turns(incumbent, budget.call(partial(reduce, incumbent)), budget):
        portfolio = dense_portfolio if is_dense(part.packing) else sparse_portfolio
        share.run(portfolio(part, share), part.stop_when_done())


def find_duals(incumbent: Incumbent, budget: Budget) -> None:
    """Find duals without searching, to bound the allocation of another method."""
    if not incumbent.proven:
        smooth_duals(incumbent, budget)
    if not incumbent.proven and budget.affords(relaxation_seconds(incumbent.packing), 0.2):
        _relax(incumbent, budget.share(0.5))


def _relax(incumbent: Incumbent, budget: Budget) -> None:
    budget.run([partial(relax, incumbent, budget)], incumbent.stop_when_done())


def _worth_relaxing(incumbent: Incumbent, budget: Budget) -> bool:
    """Dense conflicts make the LP slow and its bound weak: branching tends to end sooner."""
    seconds = relaxation_seconds(incumbent.packing)
    return seconds <= _ALWAYS_RELAX_SECONDS or (
        budget.affords(seconds, 0.05) and not is_dense(incumbent.packing)
    )
