"""Step (a) of Loop 1: score the sets, and keep the best at hand."""

from typing import NamedTuple

import numpy as np

from bidpack.jit import kernel
from bidpack.nearboolean.derivatives import Slopes, add_bundle, clear_slopes
from bidpack.nearboolean.poset import Poset, Stop, bundles_inside
from bidpack.nearboolean.tiny import Score, add, compare
from bidpack.sparse import Floats, Indices, Integers

NO_SET = -1


class Ranking(NamedTuple):
    """The three parts of each set's score, and a tournament among the candidates."""

    base: Floats
    value: Floats
    depth: Integers
    winners: Indices
    """A binary tree with its root at 1. Set `s` enters at `len(base) + s`."""


def empty_ranking(sets: int) -> Ranking:
    winners = np.full(2 * sets + 2, NO_SET, np.int32)
    return Ranking(np.zeros(sets), np.zeros(sets), np.zeros(sets, np.int64), winners)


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
    stop: Stop,
) -> None:
    """Renew the scores of `members`. `alone` has the weight of each element's singleton."""
    set_start, set_elements, _, _ = poset.incidence
    for member in members:
        if stop[0]:
            return
        first, last = set_start[member], set_start[member + 1]
        if not _is_undecided(set_elements, first, last, cover, spread):
            ranking.winners[len(moebius) + member] = NO_SET
            continue
        clear_slopes(set_elements, first, last, cover, slopes)
        if last - first > 1:
            if poset.inclusions.count[member]:
                for inner in bundles_inside(poset.incidence, poset.inclusions, member):
                    add_bundle(set_elements, set_start[inner], set_start[inner + 1], moebius[inner], slopes)
            add_bundle(set_elements, first, last, moebius[member], slopes)
        score = _combine(set_elements, first, last, alone, slopes, by_min)
        ranking.base[member], ranking.value[member], ranking.depth[member] = score
        ranking.winners[len(moebius) + member] = member


@kernel
def replay(ranking: Ranking, members: Indices) -> None:
    """Play again the matches that a change to `members` can turn. A tie goes to the earlier set."""
    base, value, depth, winners = ranking
    for member in members:
        node = (len(base) + member) // 2
        while node:
            left, right = winners[2 * node], winners[2 * node + 1]
            earlier, winner = min(left, right), max(left, right)
            if earlier != NO_SET:
                rival = (base[winner], value[winner], depth[winner])
                if compare((base[earlier], value[earlier], depth[earlier]), rival) >= 0:
                    winner = earlier
            if winner == winners[node] and winner != member:
                break
            winners[node] = winner
            node //= 2
