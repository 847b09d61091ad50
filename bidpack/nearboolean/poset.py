"""The family ordered by inclusion, and Möbius inversion over it.

A bundle is a set of two or more elements. Every singleton is in the family, so only the bundles
inside a set have to be searched for.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.counting_sort import counting_order
from bidpack.kernels.jit import kernel
from bidpack.kernels.prefetch import AHEAD, prefetch
from bidpack.kernels.sparse import Flags, Floats, Incidence, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag

MOEBIUS_LIMIT = 1e100
"""Möbius values can double with each level of nesting. They are cut off here, far from overflow."""

# Nested pairs can number the square of the sets. Those past this many are searched for on each use.
_MAX_REMEMBERED = 2**25
_UNKNOWN = -1
_NOISE = 2.0**-50


class Inclusions(NamedTuple):
    """An index to find the bundles inside a set, and those found so far. Not for two threads at once."""

    first_filed: Indices
    """For each element, the smallest of the bundles whose rarest element it is, or -1."""
    next_filed: Indices
    start: Integers
    length: Indices
    """Set `s` has the bundles `found[start[s]:][:length[s]]` inside it. The last `start` is free room."""
    found: Indices
    marked: Flags


class Poset(NamedTuple):
    """A family that has every singleton and no set twice."""

    incidence: Incidence
    singleton: Indices
    """For each element, the set that holds it alone."""
    by_size: Indices
    """Every set, each after those inside it."""
    inclusions: Inclusions


def poset_of(incidence: Incidence, max_remembered: int = _MAX_REMEMBERED) -> Poset:
    sets, elements = len(incidence.set_start) - 1, len(incidence.element_start) - 1
    length = np.full(sets, _UNKNOWN, np.int32)
    by_size = sort_by_size(incidence.set_start, length, np.arange(sets, dtype=np.int32))
    singleton = np.empty(elements, np.int32)
    singleton[incidence.set_elements[incidence.set_start[by_size[:elements]]]] = by_size[:elements]
    inclusions = Inclusions(
        first_filed=np.full(elements, -1, np.int32),
        next_filed=np.empty(sets, np.int32),
        start=np.zeros(sets + 1, np.int64),
        length=length,
        found=np.empty(min(max_remembered, sets * sets) + sets, np.int32),
        marked=np.zeros(elements, np.bool_),
    )
    length[singleton] = 0
    _file_bundles(incidence, by_size[elements:], inclusions.first_filed, inclusions.next_filed)
    return Poset(incidence, singleton, by_size, inclusions)


def moebius_of(poset: Poset, weights: Floats, stop: StopFlag) -> Floats:
    moebius = np.zeros(len(weights))
    invert(poset.incidence, poset.inclusions, weights[poset.singleton], poset.by_size, weights, moebius, stop)
    return moebius


@kernel
def sort_by_size(set_start: Integers, nested: Indices, members: Indices) -> Indices:
    """Smallest first, but sets where `nested` is 0 wait for no other, and come before all."""
    sizes = np.empty(len(members), np.int64)
    for index, member in enumerate(members):
        sizes[index] = (set_start[member + 1] - set_start[member]) * (nested[member] != 0)
    ordered = np.empty(len(members), np.int32)
    for index, position in enumerate(counting_order(sizes)):
        ordered[index] = members[position]
    return ordered


@kernel
def _file_bundles(incidence: Incidence, bundles: Indices, first_filed: Indices, next_filed: Indices) -> None:
    # Filed under its rarest element, a bundle is not met again by every set with a popular one.
    set_start, set_elements, element_start, _ = incidence
    for index in range(len(bundles) - 1, -1, -1):
        bundle = bundles[index]
        rarest, fewest = 0, len(set_start)
        for entry in range(set_start[bundle], set_start[bundle + 1]):
            element = set_elements[entry]
            if element_start[element + 1] - element_start[element] < fewest:
                rarest, fewest = element, element_start[element + 1] - element_start[element]
        next_filed[bundle] = first_filed[rarest]
        first_filed[rarest] = bundle


@kernel
def bundles_inside(incidence: Incidence, inclusions: Inclusions, member: np.int32) -> Indices:
    """The bundles strictly inside a set. The next call may overwrite them."""
    set_start, set_elements, _, _ = incidence
    first_filed, next_filed, start, length, found, marked = inclusions
    if length[member] != _UNKNOWN:
        return found[start[member] : start[member] + length[member]]
    first, last = set_start[member], set_start[member + 1]
    begin = end = start[-1]
    for entry in range(first, last):
        marked[set_elements[entry]] = True
    for entry in range(first, last):
        bundle = first_filed[set_elements[entry]]
        while bundle >= 0 and set_start[bundle + 1] - set_start[bundle] < last - first:
            inner = set_start[bundle]
            while inner < set_start[bundle + 1] and marked[set_elements[inner]]:
                inner += 1
            if inner == set_start[bundle + 1]:
                found[end] = bundle
                end += 1
            bundle = next_filed[bundle]
    for entry in range(first, last):
        marked[set_elements[entry]] = False
    if end + len(length) <= len(found):
        start[member], length[member], start[-1] = begin, end - begin, end
    return found[begin:end]


@kernel
def invert(
    incidence: Incidence,
    inclusions: Inclusions,
    alone: Floats,
    members: Indices,
    weights: Floats,
    moebius: Floats,
    stop: StopFlag,
) -> None:
    """Renew the Möbius values of `members`, each after the bundles inside it.

    `alone` has the weight of each element's singleton.
    """
    set_start, set_elements, _, _ = incidence
    for index, member in enumerate(members):
        coming = members[min(index + AHEAD, len(members) - 1)]
        prefetch(set_elements, set_start[coming])
        prefetch(weights, coming)
        if stop[0]:
            return
        value = weights[member]
        if set_start[member + 1] - set_start[member] > 1:
            for entry in range(set_start[member], set_start[member + 1]):
                value -= alone[set_elements[entry]]
            if inclusions.length[member]:
                for bundle in bundles_inside(incidence, inclusions, member):
                    value -= moebius[bundle]
        # Noise left by terms that cancel would outrank a true value that is tiny.
        if abs(value) <= _NOISE * abs(weights[member]):
            value = 0.0
        moebius[member] = max(-MOEBIUS_LIMIT, min(value, MOEBIUS_LIMIT))
