"""The best degree-k approximation of a near-Boolean function, by least squares over partitions.

A partition's worth is the sum of the Möbius values of the sets that lie within its blocks. The
normal equations need only count the partitions that keep two sets together, and Bell numbers do.
"""

from itertools import accumulate
from math import comb
from numbers import Integral

import numpy as np

from bidpack.kernels.sparse import Floats, Incidence
from bidpack.model.errors import Problem, TooLargeError, quoted
from bidpack.nearboolean.set_function import SetFunction, fault, subsets_up_to

MAX_TERMS = 2048
MAX_ELEMENTS = 1000


def approximate(function: SetFunction, degree: int) -> SetFunction:
    """The function of at most this degree whose worth is nearest, over all partitions of the elements.

    Its family is the sets of up to `degree` elements; call it for the weight of a larger one. Only
    the worth of each partition is unique: each singleton keeps its weight plus an equal part of the
    constant. Raises TooLargeError past 1,000 elements or 2,048 such sets.
    """
    if not isinstance(degree, Integral) or degree < 1:
        raise fault("degree", f"must be a whole number of at least 1, not {quoted(degree)}")
    count = len(function.elements)
    degree = min(degree, count)
    _require_small(count, degree)
    if not count:
        return function
    terms = list(subsets_up_to(function.elements, degree))
    blank = SetFunction(dict.fromkeys(terms, 0), function.elements)
    # Every singleton is within a block of every partition: one of them stands for the constant.
    holds = _holds(blank._incidence)
    fitted = _fit(function, holds[count - 1 :])
    alone = function._weights[function._poset.singleton]
    moebius = np.concatenate((alone + (fitted[0] - alone.sum()) / count, fitted[1:]))
    weights = (holds @ holds.T == holds.sum(axis=1)) @ moebius
    return SetFunction(dict(zip(terms, weights, strict=True)), function.elements)


def _require_small(count: int, degree: int) -> None:
    if count > MAX_ELEMENTS:
        message = f"an approximation may have {MAX_ELEMENTS} elements, not {count}"
        raise TooLargeError([Problem("elements", message)])
    if sum(comb(count, size) for size in range(1, degree + 1)) > MAX_TERMS:
        message = f"{count} elements have more than {MAX_TERMS} sets of up to {degree}, the limit"
        raise TooLargeError([Problem("degree", message)])


def _holds(incidence: Incidence) -> Floats:
    """A matrix with a row for each set and a 1 for each of its elements."""
    sizes = np.diff(incidence.set_start)
    matrix = np.zeros((len(sizes), len(incidence.element_start) - 1))
    matrix[np.repeat(np.arange(len(sizes)), sizes), incidence.set_elements] = 1
    return matrix


def _fit(function: SetFunction, terms: Floats) -> Floats:
    """The Möbius values of `terms`, given as rows of 0 and 1, that fit `function` best."""
    chances = _merging_chances(len(function.elements))
    term_sizes, sizes = terms.sum(axis=1), np.diff(function._incidence.set_start)

    def together(size: float, other_sizes: Floats, common: Floats) -> Floats:
        """The part of all partitions that keeps a set within a block, and each other set too."""
        merges = size + other_sizes - np.where(common > 0, common + 1, 2)
        return chances[merges.astype(np.int64)]

    gram = np.array([together(term.sum(), term_sizes, terms @ term) for term in terms])
    moments = np.array(
        [together(term.sum(), sizes, function._over_sets(np.add, term)) @ function._moebius for term in terms]
    )
    # Large sets are seldom together; scaling keeps their equations from being lost in rounding.
    scale = 1 / np.sqrt(gram.diagonal())
    solution: Floats = scale * np.linalg.solve(gram * np.outer(scale, scale), scale * moments)
    return solution


def _merging_chances(count: int) -> Floats:
    """Bell(count - m) / Bell(count) for each m: the part of the partitions that make m given merges."""
    bell, row = [1], [1]
    for _ in range(count):
        row = list(accumulate(row, initial=row[-1]))
        bell.append(row[0])
    return np.array([number / bell[-1] for number in reversed(bell)])
