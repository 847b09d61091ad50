"""Sets over a ground set, as sparse arrays that kernels can read."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.jit import kernel

Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Incidence(NamedTuple):
    """Which elements each set has and which sets each element is in, both ascending.

    Set `s` has `set_elements[set_start[s]:set_start[s + 1]]`, and likewise for an element's sets.
    """

    set_start: Integers
    set_elements: Indices
    element_start: Integers
    element_sets: Indices


def incidence_of(sets: Collection[Sequence[int]], element_count: int) -> Incidence:
    """Index `sets`, each a sorted sequence of elements."""
    set_start = np.zeros(len(sets) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, sets), np.int64, len(sets)), out=set_start[1:])
    set_elements = np.fromiter(chain.from_iterable(sets), np.int32, int(set_start[-1]))
    return index_sets(set_start, set_elements, element_count)


@kernel
def index_sets(set_start: Integers, set_elements: Indices, element_count: int) -> Incidence:
    element_start = np.zeros(element_count + 1, np.int64)
    for element in set_elements:
        element_start[element + 1] += 1
    for index in range(element_count):
        element_start[index + 1] += element_start[index]
    filled = element_start.copy()
    element_sets = np.empty(len(set_elements), np.int32)
    for member in range(len(set_start) - 1):
        for element in set_elements[set_start[member] : set_start[member + 1]]:
            element_sets[filled[element]] = member
            filled[element] += 1
    return Incidence(set_start, set_elements, element_start, element_sets)


@kernel
def elements_of(incidence: Incidence, member: int) -> Indices:
    return incidence.set_elements[incidence.set_start[member] : incidence.set_start[member + 1]]


@kernel
def sets_with(incidence: Incidence, element: int) -> Indices:
    return incidence.element_sets[incidence.element_start[element] : incidence.element_start[element + 1]]


def ranges(starts: Integers, lengths: Integers) -> Integers:
    """The numbers from each start on, as many as its length, in one array."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def run_starts(*keys: Integers) -> Integers:
    """Where any of the keys differs from the one before."""
    is_start = np.ones(len(keys[0]), np.bool_)
    is_start[1:] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(is_start)
