"""A set is not needed if another weighs as much and asks for no contested element that it does not."""

import numpy as np

from bidpack.kernels.jit import kernel, tight_kernel
from bidpack.kernels.sparse import Flags, Incidence, Integers, elements_of
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.problem import Packing

# Comparing every pair can be quadratic; a dominance that is missed costs only speed.
_TRIES_PER_ELEMENT = 24


def undominated(packing: Packing, stop: StopFlag) -> Flags:
    # Each set is compared with earlier ones only, so of two equal sets one stays.
    order = np.lexsort((np.diff(packing.incidence.set_start), -packing.weights))
    return _undominated(packing.incidence, np.diff(packing.incidence.element_start), order, stop)


@kernel
def _undominated(incidence: Incidence, demand: Integers, order: Integers, stop: StopFlag) -> Flags:
    kept = np.zeros(len(order), np.bool_)
    holder = np.zeros(len(demand), np.int64)
    # The kept sets, each filed under its rarest contested element, as lists of 1 + its index.
    newest, older = np.zeros(len(demand), np.int64), np.zeros(len(order), np.int64)
    for member in order:
        rarest, kept[member] = -1, True
        for element in elements_of(incidence, member):
            holder[element] = member + 1
            if demand[element] > 1 and (rarest < 0 or demand[element] < demand[rarest]):
                rarest = element
        if rarest < 0 or stop[0]:
            continue
        for element in elements_of(incidence, member):
            rival, tries = newest[element], 0
            while rival and kept[member] and tries < _TRIES_PER_ELEMENT:
                kept[member] = _needs_more(incidence, demand, holder, rival - 1, member + 1)
                rival, tries = older[rival - 1], tries + 1
        if kept[member]:
            older[member], newest[rarest] = newest[rarest], member + 1
    return kept


@tight_kernel
def _needs_more(incidence: Incidence, demand: Integers, holder: Integers, rival: int, mark: int) -> bool:
    for entry in range(incidence.set_start[rival], incidence.set_start[rival + 1]):
        element = incidence.set_elements[entry]
        if holder[element] != mark and demand[element] > 1:
            return True
    return False
