"""The (i,A)-derivatives of the worth, equation (7).

A cover is an array beside `Incidence.set_elements`: each entry is the membership of that element in
that set. The (i,A)-derivative is the weight of {i} plus a slope, which the bundles in A contribute.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, Indices, Integers
from bidpack.nearboolean.poset import Poset, bundles_inside
from bidpack.nearboolean.underflow import NO_DEPTH, add, multiply, scaled


class Slopes(NamedTuple):
    """Room for the derivatives of one set, indexed by element."""

    membership: Floats
    value: Floats
    depth: Integers


def slopes_for(poset: Poset) -> Slopes:
    elements = len(poset.singleton)
    return Slopes(np.zeros(elements), np.zeros(elements), np.zeros(elements, np.int64))


def uniform_cover(incidence: Incidence) -> Floats:
    return (1 / np.diff(incidence.element_start))[incidence.set_elements]


def weighted_cover(poset: Poset, weights: Floats) -> Floats:
    """Memberships in proportion to the weights. An element with no weight anywhere stays alone."""
    set_start, set_elements, _, _ = poset.incidence
    cover = np.repeat(weights, np.diff(set_start))
    totals = np.bincount(set_elements, cover, len(poset.singleton))
    weightless = totals == 0
    cover[set_start[poset.singleton[weightless]]] = totals[weightless] = 1
    cover /= totals[set_elements]
    return cover


@kernel
def clear_slopes(set_elements: Indices, first: int, last: int, cover: Floats, slopes: Slopes) -> None:
    """Begin on the set whose entries run from `first` to `last`."""
    for entry in range(first, last):
        element = set_elements[entry]
        slopes.membership[element] = cover[entry]
        slopes.value[element] = 0.0
        slopes.depth[element] = 0


@kernel
def add_bundle(set_elements: Indices, first: int, last: int, moebius: float, slopes: Slopes) -> None:
    """Add a bundle's term to the slope of each of its elements."""
    memberships, values, depths = slopes
    product, depth, absent = 1.0, NO_DEPTH, 0
    for entry in range(first, last):
        membership = memberships[set_elements[entry]]
        if membership > 0:
            product, depth = multiply(product, depth, membership)
        else:
            absent += 1
    for entry in range(first, last if absent < 2 else first):
        element = set_elements[entry]
        if absent == 0 or memberships[element] == 0:
            term = moebius * product / (1.0 if absent else memberships[element])
            values[element], depths[element] = add(values[element], depths[element], term, depth)


def gradient_of(poset: Poset, moebius: Floats, cover: Floats) -> Floats:
    """Every derivative, laid out as a cover is."""
    gradient = moebius[poset.singleton][poset.incidence.set_elements]
    _add_slopes(poset, moebius, cover, slopes_for(poset), gradient)
    return gradient


@kernel
def _add_slopes(poset: Poset, moebius: Floats, cover: Floats, slopes: Slopes, gradient: Floats) -> None:
    set_start, set_elements, _, _ = poset.incidence
    for member in poset.by_size[len(poset.singleton) :]:
        first, last = set_start[member], set_start[member + 1]
        clear_slopes(set_elements, first, last, cover, slopes)
        for bundle in bundles_inside(poset.incidence, poset.inclusions, member):
            add_bundle(set_elements, set_start[bundle], set_start[bundle + 1], moebius[bundle], slopes)
        add_bundle(set_elements, first, last, moebius[member], slopes)
        for entry in range(first, last):
            gradient[entry] += scaled(slopes.value[set_elements[entry]], slopes.depth[set_elements[entry]])
