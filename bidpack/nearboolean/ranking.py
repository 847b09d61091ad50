"""Step (a) of Loop 1: score the sets, and keep the best at hand."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.prefetch import AHEAD, prefetch
from bidpack.kernels.sparse import Floats, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.nearboolean.derivatives import Slopes, add_bundle, clear_slopes
from bidpack.nearboolean.poset import Poset, bundles_inside
from bidpack.nearboolean.underflow import NO_DEPTH, STEP, TOLERANCE, Score, add, compare

NO_SET = -1


class Ranking(NamedTuple):
    """The three parts of each set's score, and a tournament among the candidates."""

    scores: Floats
    winners: Indices
    """A binary tree with its root at 1. Set `s` enters at `len(scores) + s`."""


def empty_ranking(sets: int) -> Ranking:
    winners = np.full(2 * sets + 2, NO_SET, np.int32)
    return Ranking(np.zeros((sets, 3)), winners)


@kernel
def _enter(ranking: Ranking, member: np.int32, score: Score) -> None:
    scores, winners = ranking
    scores[member, 0], scores[member, 1], scores[member, 2] = score
    winners[len(scores) + member] = member


@kernel
def _is_undecided(set_elements: Indices, first: int, last: int, cover: Floats, spread: Indices) -> bool:
    """Whether 0 < Σ q < |A|, by counting: a membership can round to 1 and not be the only one."""
    present, whole = False, True
    for entry in range(first, last):
        present |= cover[entry] > 0
        whole &= (cover[entry] > 0) & (spread[set_elements[entry]] == 1)
    return present and not whole


@kernel
def _combine(
    set_elements: Indices, first: int, last: int, alone: Floats, slopes: Slopes, by_min: bool
) -> Score:
    """The sum or the least of a set's derivatives."""
    element = set_elements[first]
    score = (alone[element], slopes.value[element], slopes.depth[element])
    for entry in range(first + 1, last):
        element = set_elements[entry]
        derivative = (alone[element], slopes.value[element], slopes.depth[element])
        if not by_min:
            value, depth = add(score[1], score[2], derivative[1], derivative[2])
            score = (score[0] + derivative[0], value, depth)
        elif compare(derivative, score) < 0:
            score = derivative
    return score


@kernel
def rescore(
    poset: Poset,
    members: Indices,
    moebius: Floats,
    alone: Floats,
    cover: Floats,
    spread: Indices,
    by_min: bool,
    slopes: Slopes,
    ranking: Ranking,
    stop: StopFlag,
) -> None:
    """Renew the scores of `members`. `alone` has the weight of each element's singleton."""
    set_start, set_elements, _, _ = poset.incidence
    for member in _rescore_plain(
        set_start,
        set_elements,
        poset.inclusions.length,
        members,
        moebius,
        alone,
        cover,
        spread,
        by_min,
        ranking,
    ):
        if stop[0]:
            return
        first, last = set_start[member], set_start[member + 1]
        if not _is_undecided(set_elements, first, last, cover, spread):
            ranking.winners[len(moebius) + member] = NO_SET
            continue
        clear_slopes(set_elements, first, last, cover, slopes)
        if last - first > 1:
            for inner in bundles_inside(poset.incidence, poset.inclusions, member):
                add_bundle(set_elements, set_start[inner], set_start[inner + 1], moebius[inner], slopes)
            add_bundle(set_elements, first, last, moebius[member], slopes)
        score = _combine(set_elements, first, last, alone, slopes, by_min)
        _enter(ranking, member, score)


@kernel
def _rescore_plain(
    set_start: Integers,
    set_elements: Indices,
    nested: Indices,
    members: Indices,
    moebius: Floats,
    alone: Floats,
    cover: Floats,
    spread: Indices,
    by_min: bool,
    ranking: Ranking,
) -> Indices:
    """A fast path for the common set: undecided, with no bundle inside and no underflow.

    Returns the other members.
    """
    others, count = np.empty(len(members), np.int32), 0
    for index, member in enumerate(members):
        coming = members[min(index + AHEAD, len(members) - 1)]
        prefetch(set_elements, set_start[coming])
        prefetch(cover, set_start[coming])
        prefetch(moebius, coming)
        prefetch(ranking.scores, 3 * coming)
        first, last = set_start[member], set_start[member + 1]
        product, inverses, base, largest, places = 1.0, 0.0, 0.0, 0.0, 0
        for entry in range(first, last):
            element = set_elements[entry]
            product *= cover[entry]
            inverses += 1 / cover[entry]
            base += alone[element]
            places += spread[element]
            largest = max(largest, cover[entry])
        term = moebius[member] * product * (last - first > 1)
        if nested[member] or product < STEP or places == last - first:
            others[count] = member
            count += 1
            continue
        # If the singletons weigh nothing, the least derivative is at the largest membership.
        value = term / largest if by_min else term * inverses
        score = (base, value, NO_DEPTH)
        if by_min and base > 0:
            score = _least(set_elements, first, last, alone, cover, term)
        _enter(ranking, member, score)
    return others[:count]


@kernel
def _least(set_elements: Indices, first: int, last: int, alone: Floats, cover: Floats, term: float) -> Score:
    """The least derivative of a set with no bundle inside. Only near ties need the careful comparison."""
    lowest, largest = np.inf, 0.0
    for entry in range(first, last):
        lowest = min(lowest, alone[set_elements[entry]] + term / cover[entry])
        largest = max(largest, alone[set_elements[entry]])
    near, found = lowest + TOLERANCE * max(largest, abs(lowest)), False
    score = (0.0, 0.0, NO_DEPTH)
    for entry in range(first, last):
        derivative = (alone[set_elements[entry]], term / cover[entry], NO_DEPTH)
        if derivative[0] + derivative[1] <= near and (not found or compare(derivative, score) < 0):
            score, found = derivative, True
    return score


@kernel
def replay(ranking: Ranking, members: Indices) -> None:
    """Play again the matches that a change to `members` can turn. A tie goes to the earlier set."""
    scores, winners = ranking
    for index, member in enumerate(members):
        coming = members[min(index + AHEAD, len(members) - 1)]
        prefetch(scores, 3 * coming)
        prefetch(winners, len(scores) + coming)
        node = (len(scores) + member) // 2
        while node:
            left, right = winners[2 * node], winners[2 * node + 1]
            earlier, winner = min(left, right), max(left, right)
            if earlier != NO_SET:
                score = (scores[earlier, 0], scores[earlier, 1], int(scores[earlier, 2]))
                if compare(score, (scores[winner, 0], scores[winner, 1], int(scores[winner, 2]))) >= 0:
                    winner = earlier
            if winner == winners[node] and winner != member:
                break
            winners[node] = winner
            node //= 2
