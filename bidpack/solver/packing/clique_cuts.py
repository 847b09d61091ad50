"""Sets that all overlap can share a new element. That keeps every packing, and tightens the relaxation."""

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Floats, Incidence, Integers, elements_of, index_sets, sets_with
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.node_lp import NodeLp
from bidpack.solver.packing.problem import Packing, entry_count

_ROUNDS = 3
_MIN_LOAD = 1.05
# Long rows slow every pivot.
_MAX_GROWTH = 1.5


def with_cliques(packing: Packing, stop: StopFlag) -> NodeLp:
    """The solved LP of the same sets, with cliques that it would otherwise overfill."""
    room = _MAX_GROWTH * entry_count(packing)
    for rounds_left in reversed(range(_ROUNDS + 1)):
        lp = NodeLp(packing)
        relaxed = lp.solve(packing.weights > 0, 0, stop)
        if stop[0] or not rounds_left:
            break
        fractions = np.zeros(len(packing.weights))
        fractions[relaxed.sets] = relaxed.fractions
        cliques, entries = [], entry_count(packing)
        for clique in _overfilled(packing, fractions, stop):
            if (entries := entries + len(clique)) <= room:
                cliques.append(clique)
        if not cliques:
            break
        packing = Packing(_with_elements(packing.incidence, cliques), packing.weights)
    return lp


def _overfilled(packing: Packing, fractions: Floats, stop: StopFlag) -> list[Integers]:
    """Fullest first."""
    order, found = np.lexsort((-packing.weights, -fractions)), {}
    for seed in np.flatnonzero((fractions > 0) & (fractions < 1 - 1e-6)).tolist():
        if stop[0]:
            break
        clique = np.flatnonzero(_grow(packing.incidence, seed, order))
        if fractions[clique].sum() > _MIN_LOAD:
            found[clique.tobytes()] = clique
    return sorted(found.values(), key=lambda clique: -fractions[clique].sum())


@kernel
def _grow(incidence: Incidence, seed: int, order: Integers) -> Flags:
    """`seed`, and each set of `order` that meets all those taken before it."""
    taken, meetings = np.zeros(len(order), np.bool_), np.zeros(len(order), np.int64)
    size = 0
    for index in range(-1, len(order)):
        member = order[index] if index >= 0 else seed
        if meetings[member] == size and not taken[member]:
            for element in elements_of(incidence, member):
                for other in sets_with(incidence, element):
                    meetings[other] += meetings[other] == size
            taken[member], size = True, size + 1
    return taken


def _with_elements(incidence: Incidence, cliques: list[Integers]) -> Incidence:
    """Without the elements that another makes needless."""
    holders = np.split(incidence.element_sets.astype(np.int64), incidence.element_start[1:-1]) + cliques
    sets = len(incidence.set_start) - 1
    return _from_holders([holders[at] for at in np.flatnonzero(_needed(_from_holders(holders, sets)))], sets)


def _from_holders(holders: list[Integers], sets: int) -> Incidence:
    start = np.cumsum([0, *map(len, holders)])
    transposed = index_sets(start, np.concatenate(holders).astype(np.int32), sets)
    return Incidence(*transposed[2:], *transposed[:2])


@kernel
def _needed(incidence: Incidence) -> Flags:
    """Which elements are needed. One is redundant if all its sets share another element that is needed."""
    needed = np.ones(len(incidence.element_start) - 1, np.bool_)
    shared = np.zeros(len(needed), np.int64)
    for element in range(len(needed)):
        members = sets_with(incidence, element)
        for member in members:
            for other in elements_of(incidence, member):
                shared[other] += 1
                if shared[other] == len(members) and other != element and needed[other]:
                    needed[element] = False
        for member in members:
            for other in elements_of(incidence, member):
                shared[other] = 0
    return needed
