"""Annealing on a conflict matrix, with every set's gain kept in vectors of 16-bit integers.

A move forces one set in, evicts the sets that it meets, and repairs: while some set that does not
meet the forced one would gain, the best such set goes in. Metropolis's rule judges the whole chain.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.bits import (
    ONE,
    Bits,
    Shorts,
    above,
    add_where,
    aligned_shorts,
    bit,
    from_bits,
    lowest_bit,
)
from bidpack.kernels.jit import tight_kernel, to_int
from bidpack.kernels.random import accepts, random_below
from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.cooling import Schedule, in_integers
from bidpack.solver.packing.problem import Packing

_MAX_GAIN = 32000


class _Graph(NamedTuple):
    conflicts: Bits
    scores: Shorts
    weights: Integers


class _State(NamedTuple):
    chosen: Bits
    gains: Shorts
    """A set's score less the scores of the chosen sets that it meets."""


def anneal_dense(
    packing: Packing, scores: Floats, start: Integers, schedule: Schedule, random: Bits, stop: StopFlag
) -> Integers:
    """The heaviest sets seen in a walk from `start` that `scores` guide."""
    scores, schedule = in_integers(packing, scores, schedule, _MAX_GAIN)
    graph = _Graph(conflict_rows(packing.incidence, 0, len(scores)), scores.astype(np.int16), packing.weights)
    words = graph.conflicts.shape[1]
    state, trial = (_State(np.zeros(words, np.uint64), aligned_shorts(words * 64)) for _ in range(2))
    state.gains[: len(scores)] = graph.scores
    best = np.zeros(words, np.uint64)
    _walk(graph, state, trial, start, best, schedule, random, stop)
    return from_bits(best)


@tight_kernel
def _walk(
    graph: _Graph,
    state: _State,
    trial: _State,
    start: Integers,
    best: Bits,
    schedule: Schedule,
    random: Bits,
    stop: StopFlag,
) -> None:
    value, best_value = 0, -1
    for member in start:
        value += _insert(graph, state, state, member)[1]
    temperature, cooling = schedule.hot, (schedule.cold / schedule.hot) ** (1 / schedule.moves)
    for move in range(schedule.moves):
        if stop[0]:
            break
        if move == schedule.moves // 8:
            best_value = -1  # Forget the start: the caller has it, and wants something new.
        temperature *= cooling
        forced = _draw(graph, state, random, schedule.draws)
        if forced < 0:
            continue
        score, weight = _move(graph, state, trial, forced)
        if value + weight > best_value:
            best_value = value + weight
            for word in range(len(best)):
                best[word] = trial.chosen[word]
        if accepts(random, float(score), temperature):
            state, trial = trial, state
            value += weight


@tight_kernel
def _draw(graph: _Graph, state: _State, random: Bits, draws: int) -> int:
    """The set with the highest gain among a few random ones, or -1 if all are chosen."""
    best, best_gain = -1, -2 * _MAX_GAIN
    for _ in range(draws):
        member = random_below(random, len(graph.weights))
        gain = to_int(state.gains[np.uint64(member)])
        if state.chosen[np.uint64(member >> 6)] & bit(member):
            gain = -2 * _MAX_GAIN
        best = member if gain > best_gain else best
        best_gain = max(gain, best_gain)
    return best


@tight_kernel
def _move(graph: _Graph, state: _State, trial: _State, forced: int) -> tuple[int, int]:
    score, weight = _insert(graph, state, trial, forced)
    while True:
        member = _best_repair(graph, state, trial, forced)
        if member < 0:
            return score, weight
        step_score, step_weight = _insert(graph, trial, trial, member)
        score += step_score
        weight += step_weight


@tight_kernel
def _insert(graph: _Graph, source: _State, target: _State, member: int) -> tuple[int, int]:
    """Make `target` be `source` with `member` chosen; returns the change in score and in weight."""
    conflicts, row = graph.conflicts, np.uint64(member)
    words = conflicts.shape[1]
    amount = graph.scores[row]
    score, weight = to_int(amount), graph.weights[row]
    for word in range(words):
        add_where(target.gains, source.gains, word, conflicts[row, word], -amount)
    for word in range(words):
        evicted = source.chosen[word] & conflicts[row, word]
        target.chosen[word] = source.chosen[word] ^ evicted
        while evicted:
            loser = np.uint64(word * 64 + lowest_bit(evicted))
            evicted &= evicted - ONE
            amount = graph.scores[loser]
            score -= amount
            weight -= graph.weights[loser]
            for other in range(words):
                add_where(target.gains, target.gains, other, conflicts[loser, other], amount)
    target.chosen[member >> 6] |= bit(member)
    return score, weight


@tight_kernel
def _best_repair(graph: _Graph, before: _State, state: _State, forced: int) -> int:
    """Only sets that this move helps count: any other would just undo an earlier move."""
    best, gain = -1, np.int16(0)
    for word in range(graph.conflicts.shape[1]):
        better = above(state.gains, before.gains, word, gain) & ~graph.conflicts[np.uint64(forced), word]
        while better:
            member = word * 64 + lowest_bit(better)
            better &= better - ONE
            if state.gains[np.uint64(member)] > gain:
                best, gain = member, state.gains[np.uint64(member)]
    return best
