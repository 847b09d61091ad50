"""The same annealing as on the conflict matrix, from the element index alone: memory stays linear."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import tight_kernel, to_int
from bidpack.kernels.random import accepts, random_below
from bidpack.kernels.sparse import Floats, Incidence, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.cooling import Schedule, in_integers
from bidpack.solver.packing.problem import Packing, element_count

_MAX_GAIN = 2**30
_MAX_CHAIN = 32
_MAX_IMPROVING = 1024
_NOBODY = -1
_GAIN, _STAMP = 0, 1


class _State(NamedTuple):
    scores: Indices
    gains: Indices
    """For each set its gain and, on the same cache line, the last update that reached it."""
    owners: Indices
    improving: NDArray[np.uint32]
    """Sets whose gain this move has made positive."""
    trail: Integers
    """This move's changes: a set that went in, or the complement of one that went out."""
    counts: Integers


_UPDATES, _IMPROVING, _CHANGES = 0, 1, 2


def anneal_sparse(
    packing: Packing, scores: Floats, start: Integers, schedule: Schedule, random: Bits, stop: StopFlag
) -> Integers:
    """Where a walk from `start` that `scores` guide ends."""
    scores, schedule = in_integers(packing, scores, schedule, _MAX_GAIN)
    state = _State(
        scores.astype(np.int32),
        np.column_stack((scores, np.zeros(len(scores)))).astype(np.int32),
        np.full(element_count(packing), _NOBODY, np.int32),
        np.zeros(_MAX_IMPROVING + 1, np.uint32),
        np.zeros(element_count(packing) + 2 * _MAX_CHAIN, np.int64),
        np.zeros(16, np.int64),
    )
    walk(packing.incidence, state, start, schedule, random, stop)
    return np.flatnonzero(np.bincount(state.owners[state.owners != _NOBODY]))


@tight_kernel
def walk(
    incidence: Incidence, state: _State, start: Integers, schedule: Schedule, random: Bits, stop: StopFlag
) -> None:
    for member in start:
        _apply(incidence, state, member)
    temperature, cooling = schedule.hot, (schedule.cold / schedule.hot) ** (1 / schedule.moves)
    for _ in range(schedule.moves):
        if stop[0]:
            break
        temperature *= cooling
        forced = _draw(incidence, state, random, schedule.draws)
        if forced != _NOBODY and not accepts(random, float(_move(incidence, state, forced)), temperature):
            for change in range(state.counts[_CHANGES] - 1, -1, -1):
                _apply(incidence, state, ~state.trail[change])


@tight_kernel
def _draw(incidence: Incidence, state: _State, random: Bits, draws: int) -> int:
    best, best_gain = _NOBODY, -2 * _MAX_GAIN
    for _ in range(draws):
        member = random_below(random, len(state.scores))
        gain = to_int(state.gains[member, _GAIN])
        if gain > best_gain and (
            gain or state.owners[incidence.set_elements[incidence.set_start[member]]] != member
        ):
            best, best_gain = member, gain
    return best


@tight_kernel
def _move(incidence: Incidence, state: _State, forced: int) -> int:
    """Insert `forced` and repair; returns the change in score."""
    state.counts[_IMPROVING] = state.counts[_CHANGES] = 0
    member, score = forced, 0
    for _ in range(_MAX_CHAIN):
        score += state.gains[member, _GAIN]
        for entry in range(incidence.set_start[member], incidence.set_start[member + 1]):
            rival = to_int(state.owners[incidence.set_elements[entry]])
            if rival != _NOBODY:
                _record(incidence, state, ~rival)
        _record(incidence, state, member)
        member = _best_repair(incidence, state, forced)
        if member == _NOBODY:
            break
    return score


@tight_kernel
def _record(incidence: Incidence, state: _State, change: int) -> None:
    state.trail[state.counts[_CHANGES]] = change
    state.counts[_CHANGES] += 1
    _apply(incidence, state, change)


@tight_kernel
def _apply(incidence: Incidence, state: _State, change: int) -> None:
    """Put a set in, or take the complement of `change` out, and update the gain of every set it meets."""
    member, owner = (change, change) if change >= 0 else (~change, _NOBODY)
    amount = -state.scores[member] if change >= 0 else state.scores[member]
    state.counts[_UPDATES] += 1
    stamp, improving = np.int32(state.counts[_UPDATES]), np.uint64(state.counts[_IMPROVING])
    gains, start = state.gains, incidence.element_start
    for entry in range(incidence.set_start[member], incidence.set_start[member + 1]):
        element = incidence.set_elements[entry]
        state.owners[element] = owner
        for index in range(np.uint64(start[element]), np.uint64(start[element + 1])):
            other = np.uint32(incidence.element_sets[index])
            first_meeting = gains[other, _STAMP] != stamp
            gain = gains[other, _GAIN] + amount * first_meeting
            gains[other, _GAIN], gains[other, _STAMP] = gain, stamp
            state.improving[min(improving, np.uint64(_MAX_IMPROVING))] = other
            improving += np.uint64(first_meeting & (gain > 0))
    state.counts[_IMPROVING] = min(to_int(improving), _MAX_IMPROVING)


@tight_kernel
def _best_repair(incidence: Incidence, state: _State, forced: int) -> int:
    best, best_gain = _NOBODY, 0
    for member in state.improving[: state.counts[_IMPROVING]]:
        if state.gains[member, _GAIN] > best_gain and not _meets(incidence, state, to_int(member), forced):
            best, best_gain = to_int(member), state.gains[member, _GAIN]
    return best


@tight_kernel
def _meets(incidence: Incidence, state: _State, member: int, chosen: int) -> bool:
    for entry in range(incidence.set_start[member], incidence.set_start[member + 1]):
        if state.owners[incidence.set_elements[entry]] == chosen:
            return True
    return False
