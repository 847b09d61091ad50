"""A dual simplex for the relaxation of a packing, made to re-solve after sets are ruled in or out.

Variables are the sets, then one slack for each element. Each lies between 0 and its `upper`, 0 or 1, so
every basis is dual feasible once the other variables sit at the right end, and any solve can start where
the last one ended. The basis inverse is dense, which suits up to about a thousand elements. Nothing is
proven by these floating-point numbers: callers turn the duals into an exact bound.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import tight_kernel, to_int
from bidpack.kernels.sparse import Floats, Incidence, Integers
from bidpack.kernels.stop_flag import StopFlag

OPTIMAL, CUT_OFF, UNFINISHED = 0, 1, 2

_ZERO = 1e-11
_PRIMAL_TOLERANCE = 1e-8
_DUAL_TOLERANCE = 1e-10
_PIVOT_TOLERANCE = 1e-7


class Basis(NamedTuple):
    """What carries over from one solve to the next. A place is a row of the basis."""

    inverse: Floats
    """`inverse[element, place]`, kept only for elements whose slack is not basic."""
    variables: Integers
    """The basic variable at each place, and beside it its value and steepest-edge norm."""
    values: Floats
    norms: Floats
    places: Integers
    """For each variable; -1 if it is not basic."""
    reduced: Floats
    """Reduced costs. A slack's is minus its element's dual."""


class Work(NamedTuple):
    upper: Floats
    directions: Floats
    """Where a variable can move: 1 up from 0, -1 down from 1, 0 if it is basic or ruled out."""
    row: Floats
    """The pivot row, by variable."""
    candidates: Integers
    demand: Floats
    """A right-hand side by element; all zeros between uses."""
    column: Floats
    overlap: Floats


def slack_basis(sets: int, elements: int) -> Basis:
    places = np.concatenate((np.full(sets, -1), np.arange(elements)))
    return Basis(
        np.empty((elements, elements)),
        np.arange(sets, sets + elements),
        np.ones(elements),
        np.ones(elements),
        places,
        np.zeros(sets + elements),
    )


def new_work(sets: int, elements: int) -> Work:
    count = sets + elements
    by_element = (np.zeros(elements) for _ in range(3))
    return Work(np.ones(count), np.zeros(count), np.zeros(count), np.zeros(count + 1, np.int64), *by_element)


@tight_kernel
def reoptimize(
    incidence: Incidence, costs: Floats, basis: Basis, work: Work, cutoff: float, pivots: int, stop: StopFlag
) -> tuple[int, int]:
    """Maximise `costs` within `work.upper`, or stop at `cutoff`. Returns how it ended, and the pivots."""
    refresh_duals(incidence, costs, basis, work, _ZERO)
    _refresh_values(incidence, basis, work)
    for pivot in range(pivots):
        place = _leaving_place(basis, work)
        if place < 0:
            return OPTIMAL, pivot
        if pivot % 4 == 0 and _dual_objective(basis, work) <= cutoff:
            return CUT_OFF, pivot
        if stop[0] or not _pivot(incidence, basis, work, place):
            return UNFINISHED, pivot
    return UNFINISHED, pivots


@tight_kernel
def refresh_duals(incidence: Incidence, costs: Floats, basis: Basis, work: Work, tolerance: float) -> None:
    """Correct the duals if a basic set's are further than `tolerance` from its cost."""
    sets, error = len(costs), 0.0
    for place, variable in enumerate(basis.variables):
        work.column[place] = _reduced_cost(incidence, costs, basis, variable) if variable < sets else 0.0
        error = max(error, abs(work.column[place]))
    if error > tolerance:
        for element in range(len(basis.variables)):
            if basis.places[sets + element] < 0:
                correction = 0.0
                for place in range(len(basis.variables)):
                    correction += basis.inverse[element, place] * work.column[place]
                basis.reduced[sets + element] -= correction
    for member in range(sets):
        basis.reduced[member] = _reduced_cost(incidence, costs, basis, member) * work.upper[member]


@tight_kernel
def _reduced_cost(incidence: Incidence, costs: Floats, basis: Basis, member: int) -> float:
    reduced = costs[member]
    for entry in range(np.uint64(incidence.set_start[member]), np.uint64(incidence.set_start[member + 1])):
        reduced += basis.reduced[np.uint64(len(costs) + incidence.set_elements[entry])]
    return float(reduced)


@tight_kernel
def _refresh_values(incidence: Incidence, basis: Basis, work: Work) -> None:
    """Put each other variable at the end that its reduced cost asks for, and the basic ones to match."""
    for element in range(len(work.demand)):
        work.demand[element] = -1.0
    for variable, place in enumerate(basis.places):
        if place >= 0 or not work.upper[variable]:
            work.directions[variable] = 0.0
        elif abs(basis.reduced[variable]) > 10 * _DUAL_TOLERANCE or not work.directions[variable]:
            work.directions[variable] = -1.0 if basis.reduced[variable] > 10 * _DUAL_TOLERANCE else 1.0
        if place >= 0:
            _add_demand(incidence, work, variable, basis.values[place])
        elif work.directions[variable] < 0:
            _add_demand(incidence, work, variable, 1.0)
    _absorb_demand(basis, work)


@tight_kernel
def _add_demand(incidence: Incidence, work: Work, variable: int, amount: float) -> None:
    sets = len(incidence.set_start) - 1
    if variable >= sets:
        work.demand[variable - sets] += amount
    else:
        for entry in range(incidence.set_start[variable], incidence.set_start[variable + 1]):
            work.demand[incidence.set_elements[entry]] += amount


@tight_kernel
def _solve_demand(basis: Basis, work: Work) -> None:
    """Set `column` to the inverse times `demand`, and clear `demand`."""
    column, sets = work.column, len(basis.places) - len(work.column)
    for place in range(len(column)):
        column[place] = 0.0
    for element in range(len(column)):
        amount = work.demand[element]
        if amount == 0:
            continue
        work.demand[element] = 0.0
        if basis.places[sets + element] >= 0:
            column[basis.places[sets + element]] += amount
        elif abs(amount) > _ZERO:
            for place in range(len(column)):
                column[place] += amount * basis.inverse[element, place]


@tight_kernel
def _absorb_demand(basis: Basis, work: Work) -> None:
    _solve_demand(basis, work)
    for place in range(len(work.column)):
        basis.values[place] -= work.column[place]


@tight_kernel
def _dual_objective(basis: Basis, work: Work) -> float:
    objective, sets = 0.0, len(basis.places) - len(basis.variables)
    for variable in range(sets):
        if work.directions[variable] < 0:
            objective += basis.reduced[variable]
    for variable in range(sets, len(basis.places)):
        objective += max(-basis.reduced[np.uint64(variable)], 0.0)
    return objective


@tight_kernel
def _leaving_place(basis: Basis, work: Work) -> int:
    leaving, steepest = -1, 0.0
    for place in range(len(basis.values)):
        value = basis.values[place]
        excess = max(-value, value - work.upper[np.uint64(basis.variables[place])], _PRIMAL_TOLERANCE)
        slope = (excess - _PRIMAL_TOLERANCE) * excess
        if slope > steepest * basis.norms[place]:
            leaving, steepest = place, slope / basis.norms[place]
    return leaving


@tight_kernel
def _pivot(incidence: Incidence, basis: Basis, work: Work, place: int) -> bool:
    """Make the variable at `place` leave. False if rounding has made the inverse useless."""
    leaving = basis.variables[place]
    target = 0.0 if basis.values[place] < 0 else work.upper[leaving]
    sign = -1.0 if basis.values[place] < 0 else 1.0
    _load_row(incidence, basis, work, place)
    entering = _entering_variable(incidence, basis, work, sign, abs(basis.values[place] - target))
    if entering < 0:
        return False
    _add_demand(incidence, work, entering, 1.0)
    _solve_demand(basis, work)
    pivot = work.column[place]
    if abs(pivot - work.row[entering]) > 1e-6 * abs(pivot):
        return False
    dual_step, step = basis.reduced[entering] / pivot, (basis.values[place] - target) / pivot
    for variable in range(len(work.row)):
        basis.reduced[variable] -= dual_step * work.row[variable]
    for other in range(len(work.column)):
        basis.values[other] -= step * work.column[other]
    basis.values[place] = step + (work.directions[entering] < 0)
    basis.reduced[entering], basis.reduced[leaving] = 0.0, -dual_step
    work.directions[entering], work.directions[leaving] = 0.0, -sign * work.upper[leaving]
    _update_inverse(basis, work, place)
    basis.variables[place], basis.places[entering], basis.places[leaving] = entering, place, -1
    return True


@tight_kernel
def _load_row(incidence: Incidence, basis: Basis, work: Work, place: int) -> None:
    row, sets = work.row, len(incidence.set_start) - 1
    for member in range(sets):
        row[member] = 0.0
    for element in range(len(basis.variables)):
        slack = np.uint64(sets + element)
        entry = basis.inverse[element, np.uint64(place)] if basis.places[slack] < 0 else 0.0
        row[slack] = entry if abs(entry) > _ZERO else 1.0 * (basis.places[slack] == place)
    for element in range(len(basis.variables)):
        entry = row[np.uint64(sets + element)]
        if entry:
            start = incidence.element_start
            for index in range(np.uint64(start[element]), np.uint64(start[element + 1])):
                row[np.uint32(incidence.element_sets[index])] += entry


@tight_kernel
def _entering_variable(incidence: Incidence, basis: Basis, work: Work, sign: float, excess: float) -> int:
    """The long-step ratio test: a variable too small to remove the `excess` flips to its other end."""
    count = np.uint64(0)
    for variable in range(len(work.row)):
        work.candidates[count] = variable
        count += np.uint64(sign * work.row[variable] * work.directions[variable] > _PIVOT_TOLERANCE)
    left, entering, flipped = to_int(count), -1, False
    while left:
        index = _lowest_ratio(basis, work, left)
        entering = work.candidates[index]
        excess -= abs(work.row[entering])
        left -= 1
        if excess <= _PRIMAL_TOLERANCE or not left:
            break
        _add_demand(incidence, work, entering, work.directions[entering])
        work.directions[entering] *= -1
        work.candidates[index], flipped = work.candidates[left], True
    if flipped:
        _absorb_demand(basis, work)
    return entering


@tight_kernel
def _lowest_ratio(basis: Basis, work: Work, count: int) -> int:
    """Harris's rule: of the candidates whose ratio is lowest within a tolerance, the largest pivot."""
    ceiling = np.inf
    for index in range(count):
        variable = np.uint64(work.candidates[index])
        room = max(-basis.reduced[variable] * work.directions[variable], 0.0) + _DUAL_TOLERANCE
        if room < ceiling * abs(work.row[variable]):
            ceiling = room / abs(work.row[variable])
    best, largest = 0, 0.0
    for index in range(count):
        variable = np.uint64(work.candidates[index])
        size = abs(work.row[variable])
        if -basis.reduced[variable] * work.directions[variable] <= ceiling * size and size > largest:
            best, largest = index, size
    return best


@tight_kernel
def _update_inverse(basis: Basis, work: Work, place: int) -> None:
    column, overlap, inverse = work.column, work.overlap, basis.inverse
    sets, pivot, norm = len(basis.places) - len(column), column[place], 0.0
    for other in range(len(column)):
        overlap[other] = 0.0
    if basis.variables[place] >= sets:
        for other in range(len(column)):
            inverse[basis.variables[place] - sets, other] = other == place
    for element in range(len(column)):
        entry = work.row[np.uint64(sets + element)]
        if entry:
            norm += entry * entry
            factor = entry / pivot
            for other in range(len(column)):
                before = inverse[element, other]
                overlap[other] += entry * before
                inverse[element, other] = before - factor * column[other]
            inverse[element, place] = factor
    for other in range(len(column)):
        ratio = column[other] / pivot
        basis.norms[other] = max(basis.norms[other] + ratio * (ratio * norm - 2 * overlap[other]), 1e-4)
    basis.norms[place] = norm / pivot**2
