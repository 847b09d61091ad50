"""Prices near the LP's duals in a few passes over the sets, by entropic smoothing.

Each set holds a share exp(surplus / temperature), and each element in turn moves its price so that its
sets' shares sum to 1 (Sinkhorn's scaling). As the temperature falls, the prices tend to the LP's.
"""

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, sets_with
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.prices import make_prices
from bidpack.solver.packing.problem import entry_count, max_by_element, set_sizes, sum_by_set

# In mean winning weights.
_TEMPERATURES = np.geomspace(0.4, 0.001, 24)
_HURRIED_TEMPERATURES = np.geomspace(0.15, 0.01, 6)
_SECONDS_PER_ENTRY = 3e-7
_SWEEPS = 8
_OVERRELAXATION = 1.4
_NEGLIGIBLE_EXPONENT = -12.0
# In temperatures a sweep: a price that fell further would wake sets that were dropped as negligible.
_MAX_FALL = 0.5


def smooth_prices(incumbent: Incumbent, budget: Budget) -> None:
    """Post prices, and the allocation that is greedy in the surpluses they leave."""
    packing, scale = incumbent.packing, incumbent.mean_weight()
    prices = max_by_element(packing, packing.weights / set_sizes(packing))
    incumbent.offer_prices(make_prices(packing, prices))
    prices *= 0.8
    hurried = not budget.affords(_SECONDS_PER_ENTRY * entry_count(packing), 0.5)
    for temperature in (_HURRIED_TEMPERATURES if hurried else _TEMPERATURES) * scale:
        if budget.is_spent():
            break
        exponents = (packing.weights - sum_by_set(packing, prices)) / temperature
        _balance(packing.incidence, exponents, prices, temperature)
    _descend(packing.incidence, packing.weights - sum_by_set(packing, prices), prices)
    incumbent.offer_prices(make_prices(packing, prices))
    incumbent.offer(np.argsort(sum_by_set(packing, prices) - packing.weights))


@kernel
def _balance(incidence: Incidence, exponents: Floats, prices: Floats, temperature: float) -> None:
    shares = np.zeros(len(exponents))
    for member, exponent in enumerate(exponents):
        if exponent > _NEGLIGIBLE_EXPONENT:
            shares[member] = np.exp(min(exponent, 200.0))
    start, holders = _holders(incidence, shares)
    for sweep in range(_SWEEPS):
        for element in range(len(prices)):
            demand = 1e-300
            for entry in range(start[element], start[element + 1]):
                demand += shares[holders[entry]]
            if demand <= 1 and prices[element] == 0:
                continue
            step = np.log(demand)
            if abs(step) < 1 and sweep < _SWEEPS - 1:
                step *= _OVERRELAXATION
            step = max(step, -prices[element] / temperature, -_MAX_FALL)
            prices[element] = max(0.0, prices[element] + step * temperature)
            factor = np.exp(-step)
            for entry in range(start[element], start[element + 1]):
                shares[holders[entry]] *= factor


@kernel
def _holders(incidence: Incidence, shares: Floats) -> tuple[NDArray[np.uint64], NDArray[np.uint32]]:
    """The element index without the sets that have no share."""
    start = np.zeros(len(incidence.element_start), np.uint64)
    holders = np.empty(len(incidence.element_sets) + 1, np.uint32)
    count = 0
    for element in range(len(start) - 1):
        for entry in range(incidence.element_start[element], incidence.element_start[element + 1]):
            holders[count] = incidence.element_sets[entry]
            count += shares[holders[count]] > 0
        start[element + 1] = count
    return start, holders


@kernel
def _descend(incidence: Incidence, surpluses: Floats, prices: Floats) -> None:
    """Without smoothing: any price between what an element's best two sets can pay is best for the bound."""
    for _ in range(3):
        for element in range(len(prices)):
            first = second = -prices[element]
            for member in sets_with(incidence, element):
                second = max(second, min(first, surpluses[member]))
                first = max(first, surpluses[member])
            step = (first + second) / 2
            prices[element] += step
            for member in sets_with(incidence, element):
                surpluses[member] -= step
