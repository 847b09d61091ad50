"""The same annealing as on the conflict matrix, from the element index alone: memory stays linear."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.jit import tight_kernel
from bidpack.solver.bits import Bits
from bidpack.solver.budget import StopFlag
from bidpack.solver.packing import Packing, element_count, set_sizes
from bidpack.solver.randomness import Schedule, accepts, random_below
from bidpack.sparse import Floats, Incidence, Integers

_MAX_CHAIN = 16
_UNTOUCHABLE = 1e30


class _State(NamedTuple):
    scores: Floats
    """For each set, then a 0 for `nobody`, the set that owns the unsold elements."""
    owners: NDArray[np.uint32]
    counted: Integers
    """For each set, the last gain that counted it; the final entry numbers the gains."""
    trail: NDArray[np.uint32]
    """The elements whose owner this move changed, each with its owner before."""


def anneal_sparse(
    packing: Packing, scores: Floats, start: Integers, schedule: Schedule, random: Bits, stop: StopFlag
) -> Integers:
    """Where a walk from `start` that `scores` guide ends."""
    nobody, elements, largest = len(scores), element_count(packing), int(set_sizes(packing).max())
    longest_trail = _MAX_CHAIN * (largest + min(largest**2, elements))
    state = _State(
        np.append(scores, 0.0),
        np.full(elements, nobody, np.uint32),
        np.zeros(nobody + 2, np.int64),
        np.empty((longest_trail, 2), np.uint32),
    )
    _walk(packing.incidence, state, start, schedule, random, stop)
    return np.flatnonzero(np.bincount(state.owners)[:nobody])


@tight_kernel
def _walk(
    incidence: Incidence, state: _State, start: Integers, schedule: Schedule, random: Bits, stop: StopFlag
) -> None:
    for member in start:
        _insert(incidence, state, member, np.int64(0))
    temperature, cooling = schedule.hot, (schedule.cold / schedule.hot) ** (1 / schedule.moves)
    for _ in range(schedule.moves):
        if stop[0]:
            break
        temperature *= cooling
        forced, gain = _draw(incidence, state, random, schedule.draws)
        if forced < 0:
            continue
        repaired, changes = _move(incidence, state, forced)
        if not accepts(random, gain + repaired, temperature):
            for change in range(changes - 1, -1, -1):
                state.owners[state.trail[change, 0]] = state.trail[change, 1]


@tight_kernel
def _draw(incidence: Incidence, state: _State, random: Bits, draws: int) -> tuple[int, float]:
    best, best_gain = -1, -_UNTOUCHABLE
    for _ in range(draws):
        member = random_below(random, len(state.scores) - 1)
        if state.owners[incidence.set_elements[incidence.set_start[member]]] != member:
            gain = _gain(incidence, state, member)
            if gain > best_gain:
                best, best_gain = member, gain
    return best, best_gain


@tight_kernel
def _move(incidence: Incidence, state: _State, forced: int) -> tuple[float, int]:
    """Insert `forced` and repair; returns what the repairs gain and the length of the trail."""
    score, state.scores[forced] = state.scores[forced], _UNTOUCHABLE
    member, repaired, changes = forced, 0.0, np.int64(0)
    for step in range(_MAX_CHAIN):
        changes = _insert(incidence, state, member, changes)
        member, gain = _best_repair(incidence, state, changes)
        if member < 0 or step == _MAX_CHAIN - 1:
            break
        repaired += gain
    state.scores[forced] = score
    return repaired, changes


@tight_kernel
def _insert(incidence: Incidence, state: _State, member: int, changes: int) -> int:
    start, elements, owners, trail = incidence.set_start, incidence.set_elements, state.owners, state.trail
    nobody = len(state.scores) - 1
    for entry in range(start[member], start[member + 1]):
        rival = owners[elements[entry]]
        if rival != nobody:
            for freed in range(start[rival], start[rival + 1]):
                trail[changes, 0], trail[changes, 1] = elements[freed], rival
                owners[elements[freed]] = nobody
                changes += 1
        trail[changes, 0], trail[changes, 1] = elements[entry], nobody
        owners[elements[entry]] = member
        changes += 1
    return changes


@tight_kernel
def _best_repair(incidence: Incidence, state: _State, changes: int) -> tuple[int, float]:
    """The set that gains most among those on the elements that this move has freed."""
    best, best_gain = -1, 1e-6
    for change in range(changes):
        element = state.trail[change, 0]
        if state.owners[element] == len(state.scores) - 1:
            for entry in range(incidence.element_start[element], incidence.element_start[element + 1]):
                member = np.int64(incidence.element_sets[np.uint64(entry)])
                gain = _gain(incidence, state, member)
                if gain > best_gain:
                    best, best_gain = member, gain
    return best, best_gain


@tight_kernel
def _gain(incidence: Incidence, state: _State, member: int) -> float:
    scores, counted, row = state.scores, state.counted, np.uint64(member)
    stamp = counted[-1] = counted[-1] + 1
    gain = scores[row]
    for entry in range(np.uint64(incidence.set_start[row]), np.uint64(incidence.set_start[member + 1])):
        rival = state.owners[np.uint32(incidence.set_elements[entry])]
        gain -= scores[rival] * (counted[rival] != stamp)
        counted[rival] = stamp
    return float(gain)
