"""Loop 1 of LocalSearch and LS-WithCost: choose blocks until the cover is a partition.

A block changes only the sets that meet a set it kills, so only those are visited.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from bidpack.kernels.jit import kernel
from bidpack.kernels.prefetch import AHEAD, prefetch
from bidpack.kernels.sparse import Flags, Floats, Incidence, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.nearboolean.costs import Costs, count_costs, discount, empty_costs
from bidpack.nearboolean.derivatives import Slopes, slopes_for, weighted_cover
from bidpack.nearboolean.poset import Poset, invert, moebius_of, sort_by_size
from bidpack.nearboolean.ranking import NO_SET, Ranking, empty_ranking, replay, rescore


class _State(NamedTuple):
    cover: Floats
    live: Flags
    """For each set, whether it is disjoint from every chosen block."""
    free: Flags
    """For each element, whether it is outside every chosen block."""
    spread: Indices
    """For each free element, how many live sets it has membership in."""


class _Guide(NamedTuple):
    """The set function that the search follows: the weights, or the weights over the costs."""

    weights: Floats
    moebius: Floats
    alone: Floats
    """For each element, the weight of its singleton."""


class _Changes(NamedTuple):
    """Room for what one block changes. Flags, bits and `freed` are zero between blocks."""

    dead: Indices
    elements: Indices
    sets: Indices
    element_listed: Flags
    set_bits: Integers
    """A bit for each set. Sets read from it come in memory order, which is much faster."""
    words: Indices
    freed: Floats


class Loop1(NamedTuple):
    chosen: Indices
    """The blocks that step (a) chose, in order."""
    settled: Indices
    """The blocks that came to hold all the membership of their elements unchosen. Empty if stopped."""


def run_loop1(
    poset: Poset,
    weights: Floats,
    cover: Floats | None,
    live: Flags,
    *,
    with_cost: bool,
    by_min: bool,
    stop: StopFlag,
) -> Loop1:
    """Run on the `live` sets from `cover`, or from memberships by weight. Uses up both arrays."""
    incidence, sets, elements = poset.incidence, len(weights), len(poset.singleton)
    members = poset.by_size[live[poset.by_size]]
    costs = empty_costs(sets)
    if with_cost:
        count_costs(incidence, live, members, costs, stop)
    guiding = weights / costs.meeting
    guide = _Guide(guiding, moebius_of(poset, guiding, stop), guiding[poset.singleton])
    if stop[0]:
        return Loop1(members[:0], members[:0])
    cover = weighted_cover(poset, guiding) if cover is None else cover
    spread = np.bincount(incidence.set_elements[cover > 0], minlength=elements).astype(np.int32)
    state = _State(cover, live, np.ones(elements, np.bool_), spread)
    slopes, ranking = slopes_for(poset), empty_ranking(sets)
    rescore(poset, members, guide.moebius, guide.alone, cover, spread, by_min, slopes, ranking, stop)
    replay(ranking, members)
    changes = _no_changes(sets, elements)
    chosen = _choose_blocks(
        poset, weights, state, guide, costs, changes, slopes, ranking, with_cost, by_min, stop
    )
    if stop[0]:
        return Loop1(chosen, members[:0])
    return Loop1(chosen, np.flatnonzero(live & (cover[incidence.set_start[:-1]] > 0)).astype(np.int32))


def _no_changes(sets: int, elements: int) -> _Changes:
    return _Changes(
        dead=np.empty(sets, np.int32),
        elements=np.empty(elements, np.int32),
        sets=np.empty(sets, np.int32),
        element_listed=np.zeros(elements, np.bool_),
        set_bits=np.zeros(sets // 64 + 1, np.int64),
        words=np.empty(sets // 64 + 1, np.int32),
        freed=np.zeros(elements),
    )


@kernel
def _choose_blocks(
    poset: Poset,
    weights: Floats,
    state: _State,
    guide: _Guide,
    costs: Costs,
    changes: _Changes,
    slopes: Slopes,
    ranking: Ranking,
    with_cost: bool,
    by_min: bool,
    stop: StopFlag,
) -> Indices:
    incidence = poset.incidence
    chosen, count = np.empty(len(poset.singleton), np.int32), 0
    while ranking.winners[1] != NO_SET and not stop[0]:
        chosen[count] = ranking.winners[1]
        dead, elements = _take_block(incidence, chosen[count], state, changes)
        count += 1
        members = _live_sets_of(incidence, elements, state.live, changes)
        _redistribute(incidence, poset.singleton, elements, members, guide.weights, state, changes.freed)
        if with_cost:
            if len(members) < len(dead):
                count_costs(incidence, state.live, members, costs, stop)
            else:
                discount(incidence, state.free, dead, costs, stop)
            for member in members:
                guide.weights[member] = weights[member] / costs.meeting[member]
            for element in elements:
                guide.alone[element] = guide.weights[poset.singleton[element]]
            by_size = sort_by_size(incidence.set_start, poset.inclusions.length, members)
            invert(incidence, poset.inclusions, guide.alone, by_size, guide.weights, guide.moebius, stop)
        for member in dead:
            ranking.winners[len(weights) + member] = NO_SET
        replay(ranking, dead)
        rescore(
            poset,
            members,
            guide.moebius,
            guide.alone,
            state.cover,
            state.spread,
            by_min,
            slopes,
            ranking,
            stop,
        )
        replay(ranking, members)
    return chosen[:count]


@kernel
def _take_block(
    incidence: Incidence, block: np.int32, state: _State, changes: _Changes
) -> tuple[Indices, Indices]:
    """Steps (b) and (d). Returns the sets that die, and their elements that are still free."""
    set_start, set_elements, element_start, element_sets = incidence
    dead = touched = 0
    for entry in range(set_start[block], set_start[block + 1]):
        element = set_elements[entry]
        state.free[element] = False
        for place in range(element_start[element], element_start[element + 1]):
            if state.live[element_sets[place]]:
                state.live[element_sets[place]] = False
                changes.dead[dead] = element_sets[place]
                dead += 1
    for member in changes.dead[:dead]:
        for entry in range(set_start[member], set_start[member + 1]):
            element = set_elements[entry]
            if state.free[element]:
                changes.freed[element] += state.cover[entry]
                state.spread[element] -= state.cover[entry] > 0
                if not changes.element_listed[element]:
                    changes.element_listed[element] = True
                    changes.elements[touched] = element
                    touched += 1
    return changes.dead[:dead], changes.elements[:touched]


@kernel
def _live_sets_of(incidence: Incidence, elements: Indices, live: Flags, changes: _Changes) -> Indices:
    _, _, element_start, element_sets = incidence
    bits, words, count = changes.set_bits, 0, 0
    for element in elements:
        changes.element_listed[element] = False
        for place in range(element_start[element], element_start[element + 1]):
            member = np.uint32(element_sets[place])
            word, bit = member >> 6, np.int64(live[member]) << (member & 63)
            if (bits[word] == 0) & (bit != 0):
                changes.words[words] = word
                words += 1
            bits[word] |= bit
    every_word = words * 16 > len(bits)
    for turn in range(len(bits) if every_word else words):
        index = turn if every_word else changes.words[turn]
        left, bits[index] = bits[index], 0
        while left:
            changes.sets[count] = 64 * index + trailing_zeros(left)
            left &= left - 1
            count += 1
    return changes.sets[:count]


@kernel
def _redistribute(
    incidence: Incidence,
    singleton: Indices,
    elements: Indices,
    members: Indices,
    weights: Floats,
    state: _State,
    freed: Floats,
) -> None:
    """Step (c): share out what `elements` had in the dead sets among `members`, their live sets."""
    set_start, set_elements, element_start, element_sets = incidence
    cover, live, _, spread = state
    for element in elements:
        total = 0.0
        for place in range(element_start[element], element_start[element + 1]):
            total += weights[element_sets[place]] * live[element_sets[place]]
        if total > 0:
            freed[element] /= total
        elif freed[element] > 0:
            entry = set_start[singleton[element]]
            spread[element] += cover[entry] == 0
            cover[entry] += freed[element]
    for index, member in enumerate(members):
        coming = members[min(index + AHEAD, len(members) - 1)]
        prefetch(set_elements, set_start[coming])
        prefetch(cover, set_start[coming])
        prefetch(weights, coming)
        weight = weights[member]
        for entry in range(set_start[member], set_start[member + 1]):
            gain = weight * freed[set_elements[entry]]
            if cover[entry] == 0 and gain > 0:
                spread[set_elements[entry]] += 1
            cover[entry] += gain
    for element in elements:
        freed[element] = 0.0
