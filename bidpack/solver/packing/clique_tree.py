"""Branch and bound on bitsets, in exact integers.

The bound covers the candidates greedily with cliques, sets that all meet each other. A packing takes
at most one set of a clique, so each clique adds the least weight that any of its sets has left, and a
heavier set passes what remains to later cliques.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.bits import ONE, Bits, bit, lowest_bit
from bidpack.kernels.jit import kernel, tight_kernel, to_int
from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.conflicts import by_conflicts, induced_rows

# Arrays are indexed by unsigned integers in the inner loops: numba then skips its test for negative ones.
_Index = np.uint64

_STACK_LEVELS = 256


class Exploration(NamedTuple):
    chosen: Integers
    """The heaviest packing found above the floor; empty if there is none."""
    value: int
    """Its weight, or the floor."""
    nodes: int
    complete: bool


class _Tree(NamedTuple):
    conflicts: Bits
    weights: Integers
    candidates: Bits
    """For each depth, the sets that can still be added."""
    branches: Integers
    """A stack of sets to try, and beside it the bound on each with the candidates below it."""
    bounds: Integers
    tops: Integers
    """Depth d owns the stack from `tops[d]` to `tops[d + 1]`."""
    path: Integers
    best: Integers


class _Cover(NamedTuple):
    uncovered: Bits
    clique: Integers
    weight_left: Integers


@kernel
def explore(
    conflicts: Bits, weights: Integers, members: Integers, floor: int, max_nodes: int, stop: StopFlag
) -> Exploration:
    """Look among `members` for the heaviest packing that weighs more than `floor`."""
    ordered = by_conflicts(conflicts, members)
    count, words = len(ordered), (len(ordered) + 63) // 64
    stack = (min(count, _STACK_LEVELS) + 2) * (count + 1)
    tree = _Tree(
        induced_rows(conflicts, ordered),
        np.empty(count, np.int64),
        np.zeros((count + 2, words), np.uint64),
        np.empty(stack, np.int64),
        np.empty(stack, np.int64),
        np.zeros(count + 3, np.int64),
        np.empty(count + 1, np.int64),
        np.empty(count + 1, np.int64),
    )
    for index, member in enumerate(ordered):
        tree.weights[index] = weights[member]
        tree.candidates[0, index >> 6] |= bit(index)
    cover = _Cover(np.zeros(words, np.uint64), np.empty(count, np.int64), np.empty(count, np.int64))
    size, value, nodes, complete = _descend(tree, cover, floor, max_nodes, stop)
    for index in range(size):
        tree.best[index] = ordered[tree.best[index]]
    return Exploration(tree.best[:size], value, nodes, complete)


@tight_kernel
def _descend(
    tree: _Tree, cover: _Cover, floor: int, max_nodes: int, stop: StopFlag
) -> tuple[int, int, int, bool]:
    candidates, tops, path = tree.candidates, tree.tops, tree.path
    depth, value, nodes, best_size, best_value = to_int(0), 0, 0, 0, max(floor, 0)
    tops[1] = _push_branches(tree, cover, depth, best_value)
    while depth >= 0:
        top = tops[depth + 1] - 1
        if top < tops[depth] or value + tree.bounds[top] <= best_value:
            depth -= 1
            value -= tree.weights[path[depth]] if depth >= 0 else 0
            continue
        if stop[0] or nodes >= max_nodes or top + len(tree.weights) + 1 >= len(tree.branches):
            return best_size, best_value, nodes, False
        tops[depth + 1] = top
        member = path[depth] = tree.branches[top]
        candidates[depth, member >> 6] ^= bit(member)
        for word in range(candidates.shape[1]):
            candidates[depth + 1, word] = candidates[depth, word] & ~tree.conflicts[member, word]
        depth, value, nodes = depth + 1, value + tree.weights[member], nodes + 1
        if value > best_value:
            best_size, best_value = depth, value
            for level in range(depth):
                tree.best[level] = path[level]
        tops[depth + 1] = _push_branches(tree, cover, depth, best_value - value)
    return best_size, best_value, nodes, True


@tight_kernel
def _push_branches(tree: _Tree, cover: _Cover, depth: int, needed: int) -> int:
    """Cover the candidates, and push those that are covered only once the bound has passed `needed`."""
    uncovered, left = cover.uncovered, cover.weight_left
    for word in range(len(uncovered)):
        rest = uncovered[word] = tree.candidates[_Index(depth), word]
        while rest:
            member = _Index(word * 64 + lowest_bit(rest))
            left[member] = tree.weights[member]
            rest &= rest - ONE
    top, bound = tree.tops[depth], 0
    for first in range(len(uncovered)):
        while uncovered[first]:
            size, least = _grow_clique(tree.conflicts, cover, first)
            bound += least
            for index in range(size):
                member = _Index(cover.clique[index])
                left[member] -= least
                covered = left[member] == 0
                uncovered[member >> _Index(6)] ^= _Index(covered) << (member & _Index(63))
                # Written always and kept rarely: a branch here would be mispredicted.
                tree.branches[_Index(top)], tree.bounds[_Index(top)] = member, bound
                top += covered & (bound > needed)
    return int(top)


@tight_kernel
def _grow_clique(conflicts: Bits, cover: _Cover, first_word: int) -> tuple[int, int]:
    """Fill `cover.clique` greedily; returns its size and the least weight left in it."""
    size, least = 0, 1 << 62
    for word in range(_Index(first_word), _Index(len(cover.uncovered))):
        joinable, index = cover.uncovered[word], 0
        while index < size and joinable:
            joinable &= conflicts[_Index(cover.clique[_Index(index)]), word]
            index += 1
        while joinable:
            member = word * _Index(64) + _Index(lowest_bit(joinable))
            joinable &= (joinable - ONE) & conflicts[member, word]
            cover.clique[_Index(size)] = member
            size += 1
            least = min(least, cover.weight_left[member])
    return size, least
