"""Element prices, and the exact bound that any prices of at least 0 give."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Integers, elements_of
from bidpack.solver.packing.problem import Packing, element_count

_MAX_EXTRA_DIGITS = 4


class Prices(NamedTuple):
    """Integer prices in units of 10 ** -extra_digits of a weight, so that their bound is exact."""

    values: Integers
    extra_digits: int
    fine_bound: int

    @property
    def scale(self) -> int:
        return int(10**self.extra_digits)

    @property
    def bound(self) -> int:
        return self.fine_bound // self.scale

    def as_floats(self) -> Floats:
        return self.values / self.scale


def make_prices(packing: Packing, prices: Floats, extra_digits: int = _MAX_EXTRA_DIGITS) -> Prices:
    """Round `prices`. Whatever they are, the bound is valid."""
    total = int(packing.weights.sum())
    extra_digits = max(0, min(extra_digits, 18 - len(str(total))))
    scale = 10**extra_digits
    prices = np.clip(np.nan_to_num(prices), 0, total)
    if prices.sum() > 2 * total:  # Worse than no prices, and their sum might overflow.
        prices = np.zeros(element_count(packing))
    return with_values(packing, np.rint(prices * scale).astype(np.int64), extra_digits)


def with_values(packing: Packing, values: Integers, extra_digits: int) -> Prices:
    excess = np.maximum(surpluses(packing, values, 10**extra_digits), 0)
    return Prices(values, extra_digits, int(values.sum()) + int(excess.sum()))


@kernel
def surpluses(packing: Packing, values: Integers, scale: int) -> Integers:
    """What each set weighs above the prices of its elements, in the prices' units."""
    surplus = np.empty(len(packing.weights), np.int64)
    for member in range(len(surplus)):
        left = packing.weights[member] * scale
        for element in elements_of(packing.incidence, member):
            left -= values[element]
        surplus[member] = left
    return surplus


def cover_prices(packing: Packing) -> Prices:
    """One pass: what a set weighs above its prices goes on its most wanted element."""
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
