"""Approximate LP duals in a few passes over the sets, by entropic smoothing.

Each set holds a share exp(reduced cost / temperature), and each element in turn moves its dual so that its
sets' shares sum to 1 (Sinkhorn's scaling). As the temperature falls, the duals tend to the LP's.
"""

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, sets_with
from bidpack.solver.budget import Budget
from bidpack.solver.packing.duals import round_duals
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import entry_count, max_by_element, set_sizes, sum_by_set

# Temperatures are multiples of the mean weight of a winning set.
_TEMPERATURES = np.geomspace(0.4, 0.001, 24)
_HURRIED_TEMPERATURES = np.geomspace(0.15, 0.01, 6)
_SECONDS_PER_ENTRY = 3e-7
_SWEEPS = 8
_OVERRELAXATION = 1.4
_NEGLIGIBLE_EXPONENT = -12.0
# A dual falls by at most this many temperatures in a sweep. A larger fall would give weight to sets that were
# dropped as negligible.
_MAX_FALL = 0.5


def smooth_duals(incumbent: Incumbent, budget: Budget) -> None:
    """Post duals, and the allocation that is greedy in the reduced costs that they leave."""
    packing, scale = incumbent.packing, incumbent.mean_weight()
    duals = max_by_element(packing, packing.weights / set_sizes(packing))
    incumbent.offer_duals(round_duals(packing, duals))
    duals *= 0.8
    hurried = not budget.affords(_SECONDS_PER_ENTRY * entry_count(packing), 0.5)
    for temperature in (_HURRIED_TEMPERATURES if hurried else _TEMPERATURES) * scale:
        if budget.is_spent():
            break
        exponents = (packing.weights - sum_by_set(packing, duals)) / temperature
        _balance(packing.incidence, exponents, duals, temperature)
    _descend(packing.incidence, packing.weights - sum_by_set(packing, duals), duals)
    incumbent.offer_duals(round_duals(packing, duals))
    incumbent.offer(np.argsort(sum_by_set(packing, duals) - packing.weights))


@kernel
def _balance(incidence: Incidence, exponents: Floats, duals: Floats, temperature: float) -> None:
    shares = np.zeros(len(exponents))
    for member, exponent in enumerate(exponents):
        if exponent > _NEGLIGIBLE_EXPONENT:
            shares[member] = np.exp(min(exponent, 200.0))
    start, holders = _holders(incidence, shares)
    for sweep in range(_SWEEPS):
        for element in range(len(duals)):
            demand = 1e-300
            for entry in range(start[element], start[element + 1]):
                demand += shares[holders[entry]]
            if demand <= 1 and duals[element] == 0:
                continue
            step = np.log(demand)
            if abs(step) < 1 and sweep < _SWEEPS - 1:
                step *= _OVERRELAXATION
            step = max(step, -duals[element] / temperature, -_MAX_FALL)
            duals[element] = max(0.0, duals[element] + step * temperature)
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
def _descend(incidence: Incidence, reduced_costs: Floats, duals: Floats) -> None:
    """Coordinate descent on the bound: set each dual midway between what its two best sets can pay."""
    for _ in range(3):
        for element in range(len(duals)):
            first = second = -duals[element]
            for member in sets_with(incidence, element):
                second = max(second, min(first, reduced_costs[member]))
                first = max(first, reduced_costs[member])
            step = (first + second) / 2
            duals[element] += step
            for member in sets_with(incidence, element):
                reduced_costs[member] -= step
