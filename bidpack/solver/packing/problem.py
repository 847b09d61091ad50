"""The problem that the solver sees: choose disjoint sets of the greatest total weight."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, Integers, elements_of, index_sets


class Packing(NamedTuple):
    """Sets with integer weights of at least 0 that sum to about 10 ** 18 at most."""

    incidence: Incidence
    weights: Integers


def element_count(packing: Packing) -> int:
    return len(packing.incidence.element_start) - 1


def entry_count(packing: Packing) -> int:
    return len(packing.incidence.set_elements)


def restrict(packing: Packing, sets: Integers) -> tuple[Packing, Integers]:
    """The packing of `sets` alone, and for each of its elements the original element."""
    incidence, elements = _restrict(packing.incidence, sets)
    return Packing(incidence, packing.weights[sets]), elements


@kernel
def _restrict(incidence: Incidence, sets: Integers) -> tuple[Incidence, Integers]:
    renumbered = np.zeros(len(incidence.element_start) - 1, np.int32)
    set_start = np.zeros(len(sets) + 1, np.int64)
    for index, member in enumerate(sets):
        set_start[index + 1] = set_start[index] + len(elements_of(incidence, member))
        for element in elements_of(incidence, member):
            renumbered[element] = 1
    elements = np.empty(len(renumbered), np.int64)
    count = 0
    for element in range(len(renumbered)):
        if renumbered[element]:
            renumbered[element], elements[count] = count, element
            count += 1
    set_elements = np.empty(set_start[-1], np.int32)
    for index, member in enumerate(sets):
        for offset, element in enumerate(elements_of(incidence, member)):
            set_elements[set_start[index] + offset] = renumbered[element]
    return index_sets(set_start, set_elements, len(elements[:count])), elements[:count]


@kernel
def fill(incidence: Incidence, order: Integers) -> Integers:
    """Take each set of `order` that is disjoint from those taken before it."""
    taken = np.zeros(len(incidence.element_start) - 1, np.bool_)
    chosen = np.empty(len(taken), np.int64)
    count = 0
    for member in order:
        for element in elements_of(incidence, member):
            if taken[element]:
                break
        else:
            for element in elements_of(incidence, member):
                taken[element] = True
            chosen[count] = member
            count += 1
    return chosen[:count]


def set_sizes(packing: Packing) -> Integers:
    return np.diff(packing.incidence.set_start)


def greedy_order(packing: Packing) -> Integers:
    order = np.argsort(-packing.weights / np.sqrt(set_sizes(packing)), kind="stable")
    return order[: np.count_nonzero(packing.weights)]


def sum_by_set(packing: Packing, by_element: Floats) -> Floats:
    return _sum_by_set(packing.incidence, by_element)


@kernel
def _sum_by_set(incidence: Incidence, by_element: Floats) -> Floats:
    sums = np.zeros(len(incidence.set_start) - 1)
    for member in range(len(sums)):
        total = 0.0
        for entry in range(
            np.uint64(incidence.set_start[member]), np.uint64(incidence.set_start[member + 1])
        ):
            total += by_element[np.uint32(incidence.set_elements[entry])]
        sums[member] = total
    return sums


def max_by_element(packing: Packing, by_set: Floats) -> Floats:
    largest = np.zeros(element_count(packing))
    np.maximum.at(largest, packing.incidence.set_elements, np.repeat(by_set, set_sizes(packing)))
    return largest
