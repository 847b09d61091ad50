"""Duals for the elements, and the exact bound that any duals of at least 0 give."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Integers, elements_of
from bidpack.solver.packing.problem import Packing, element_count

_MAX_EXTRA_DIGITS = 4


class Duals(NamedTuple):
    """Integer duals in units of 10 ** -extra_digits of a weight, so that their bound is exact."""

    values: Integers
    extra_digits: int
    scaled_bound: int

    @property
    def scale(self) -> int:
        return int(10**self.extra_digits)

    @property
    def bound(self) -> int:
        return self.scaled_bound // self.scale

    def as_floats(self) -> Floats:
        return self.values / self.scale


def round_duals(packing: Packing, duals: Floats, extra_digits: int = _MAX_EXTRA_DIGITS) -> Duals:
    """Round `duals`. Whatever they are, the bound is valid."""
    total = int(packing.weights.sum())
    extra_digits = max(0, min(extra_digits, 18 - len(str(total))))
    scale = 10**extra_digits
    duals = np.clip(np.nan_to_num(duals), 0, total)
    if duals.sum() > 2 * total:  # Worse than no duals, and their sum might overflow.
        duals = np.zeros(element_count(packing))
    return with_values(packing, np.rint(duals * scale).astype(np.int64), extra_digits)


def with_values(packing: Packing, values: Integers, extra_digits: int) -> Duals:
    excess = np.maximum(reduced_costs(packing, values, 10**extra_digits), 0)
    return Duals(values, extra_digits, int(values.sum()) + int(excess.sum()))


@kernel
def reduced_costs(packing: Packing, values: Integers, scale: int) -> Integers:
    """Each set's weight less the duals of its elements, in the duals' units."""
    reduced = np.empty(len(packing.weights), np.int64)
    for member in range(len(reduced)):
        left = packing.weights[member] * scale
        for element in elements_of(packing.incidence, member):
            left -= values[element]
        reduced[member] = left
    return reduced


def greedy_duals(packing: Packing) -> Duals:
    """Feasible duals in one pass: each set's reduced cost is added to its most wanted element."""
    return with_values(packing, _cover(packing, np.argsort(-packing.weights, kind="stable")), 0)


@kernel
def _cover(packing: Packing, order: Integers) -> Integers:
    start = packing.incidence.element_start
    values = np.zeros(len(start) - 1, np.int64)
    for member in order:
        left, wanted, demand = packing.weights[member], 0, 0
        for element in elements_of(packing.incidence, member):
            left -= values[element]
            if start[element + 1] - start[element] > demand:
                wanted, demand = element, start[element + 1] - start[element]
        values[wanted] += max(left, 0)
    return values
