"""Compiling the kernels for set packings."""

from functools import cache

import numpy as np

from bidpack.kernels.jit import is_cached
from bidpack.kernels.random import new_state
from bidpack.kernels.sparse import incidence_of, index_sets
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.nearboolean import methods
from bidpack.solver.budget import Budget
from bidpack.solver.packing.anneal_sparse import anneal_sparse, walk
from bidpack.solver.packing.branching import is_dense
from bidpack.solver.packing.clique_cuts import with_cliques
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.cooling import Schedule
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.lp_tree import branch_on_relaxation
from bidpack.solver.packing.portfolio import dense_portfolio
from bidpack.solver.packing.problem import Packing
from bidpack.solver.packing.reductions import component_labels, reduce
from bidpack.solver.packing.relaxation import relax
from bidpack.solver.packing.simplex import reoptimize
from bidpack.solver.packing.smoothing import smooth_duals


@cache
def warm_up_packing() -> None:
    """Call each of them once."""
    methods.warm_up()
    # An odd ring: its relaxation is fractional, so every method has work to do.
    ring = incidence_of([sorted((n, (n + 1) % 5)) for n in range(5)], 5)
    packing, budget = Packing(ring, np.full(5, 100)), Budget(np.inf, max_iterations=100)
    smooth_duals(Incumbent(packing), budget)
    relax(Incumbent(packing), budget, new_stop_flag())
    reduce(Incumbent(packing), new_stop_flag())
    is_dense(packing)
    dense_portfolio(Incumbent(packing), budget)[0](new_stop_flag())
    branch_on_relaxation(Incumbent(packing), 100, new_stop_flag())
    with_cliques(Packing(incidence_of([(0, 1), (0, 2), (1, 2)], 3), np.full(3, 100)), new_stop_flag())
    random, start = new_state(np.random.default_rng(0)), np.arange(1)
    anneal_sparse(packing, np.ones(5), start, Schedule(1, 1.0, 1.0, 1), random, new_stop_flag())


def is_packing_compiled() -> bool:
    """Whether they are in numba's cache, and so take a second to load and not half a minute."""
    # `walk` is compiled last: while another process compiles, the rest may be there long before it.
    return all(map(is_cached, (index_sets, explore, reoptimize, component_labels, walk)))
