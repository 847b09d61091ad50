"""Branch and bound for a few groups of many packages: one group a level, with duals refined at each node.

Whether a package fits is tested on all items at once, in machine words. Bounds are in single floats, and are
raised by more than their rounding can come to; values are exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import inline_kernel, tight_kernel, to_int
from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.knapsack.problem import Knapsack

Singles = NDArray[np.float32]

_BLOCK = 32
_ITERATIONS = 12
_ROUNDING = 1e-5
_NO_PACKAGE = -1


class Packages(NamedTuple):
    profits: Integers
    groups: Integers
    units: Singles
    """For each package and then the capacity, in blocks of items."""
    words: Bits
    """The same, with a field for each item."""
    guards: Bits
    """The bit above each field, which a subtraction clears if the field overflows."""


class Path(NamedTuple):
    """For each depth. Each thread has its own."""

    room: Singles
    room_words: Bits
    duals: Singles
    values: Integers
    candidates: Integers
    """The packages that can still be added, group by group. `reduced` has their reduced costs."""
    reduced: Singles
    counts: Integers
    branches: Integers
    """The packages to try, the best last, and beside them their bounds."""
    bounds: Floats
    untried: Integers
    chosen: Integers
    best: Integers
    """The value of the best choice found, and its packages up to a -1."""
    optima: Integers
    """If this has rows, choices above the floor are listed here, and do not raise it. Row 0 counts them."""
    leaders: Integers
    """For each group, where its best candidate is."""
    trial: Singles
    slope: Singles


def packages_of(knapsack: Knapsack) -> Packages:
    units = np.vstack((knapsack.units, knapsack.capacity))
    words, guards, used = [], [], 64
    for column, capacity in zip(units.T.astype(np.uint64), knapsack.capacity.tolist(), strict=True):
        width = capacity.bit_length()
        if used + width + 1 > 64:
            words.append(np.zeros(len(units), np.uint64))
            guards.append(0)
            used = 0
        words[-1] |= column << np.uint64(used)
        guards[-1] |= 1 << used + width
        used += width + 1
    padded = np.pad(units, ((0, 0), (0, -units.shape[1] % _BLOCK))).astype(np.float32)
    return Packages(
        knapsack.profits, knapsack.groups, padded, np.stack(words, axis=1), np.array(guards, np.uint64)
    )


def new_path(packages: Packages, duals: Floats, optima: int = 0) -> Path:
    count, width, depths = len(packages.profits), packages.units.shape[1], int(packages.groups[-1]) + 3
    widest = int(np.bincount(packages.groups).max()) + 1
    path = Path(
        np.zeros((depths, width), np.float32),
        np.zeros((depths, len(packages.guards)), np.uint64),
        np.zeros((depths, width), np.float32),
        np.zeros(depths, np.int64),
        np.zeros((depths, count), np.int64),
        np.zeros((depths, count), np.float32),
        np.zeros(depths, np.int64),
        np.zeros((depths, widest), np.int64),
        np.zeros((depths, widest)),
        np.zeros(depths, np.int64),
        np.zeros(depths, np.int64),
        np.zeros(depths, np.int64),
        np.zeros((optima and optima + 1, depths), np.int64),
        np.zeros(depths, np.int64),
        np.zeros(width, np.float32),
        np.zeros(width, np.float32),
    )
    path.room[0] = packages.units[-1]
    path.room_words[0] = packages.words[-1]
    path.duals[0, : len(duals)] = duals
    return path


@tight_kernel
def open_root(packages: Packages, path: Path, floor: int, pessimism: float) -> int:
    """How many branches there are. Given the same arguments, every thread finds the same."""
    path.counts[0] = len(packages.profits)
    for package in range(len(packages.profits)):
        path.candidates[0, package] = package
    _open(packages, path, to_int(0), floor, pessimism, to_int(1))
    return to_int(path.untried[0])


@tight_kernel
def explore(
    packages: Packages,
    path: Path,
    branch: int,
    floor: Integers,
    pessimism: float,
    stop: StopFlag,
) -> int:
    """Search one branch of the root for choices above `floor[0]`, which others may raise. Returns the nodes.

    `pessimism` is the share of what a bound promises beyond the value so far that is taken to be lost.
    """
    depth, nodes, path.untried[0] = to_int(0), 0, branch + 1
    while not stop[0] and (depth or not nodes):
        needed, place = max(floor[0], path.best[0]), path.untried[depth] - 1
        if place < 0 or path.bounds[depth, place] < _target(path, depth, needed, pessimism):
            depth -= 1
            if depth <= 0:
                break
            continue
        path.untried[depth], nodes = place, nodes + 1
        _descend(packages, path, depth, path.branches[depth, place])
        depth += 1
        if path.values[depth] > needed and path.chosen[depth - 1] != _NO_PACKAGE:
            needed = _record(path, depth, needed)
        _open(packages, path, depth, needed, pessimism, to_int(_ITERATIONS))
    return nodes


@inline_kernel
def _target(path: Path, depth: int, floor: int, pessimism: float) -> float:
    """The least bound that is worth going on with."""
    return float(path.values[depth] + (floor + 1 - path.values[depth]) / (1 - pessimism))


@inline_kernel
def _record(path: Path, depth: int, floor: int) -> int:
    size = 1
    for level in range(depth):
        path.best[size] = path.chosen[level]
        size += path.chosen[level] != _NO_PACKAGE
    path.best[0], path.best[size] = path.values[depth], _NO_PACKAGE
    if len(path.optima):
        path.best[0] = floor
        row = path.optima[0, 0] = min(path.optima[0, 0] + 1, len(path.optima) - 1)
        for place in range(1, size + 1):
            path.optima[row, place] = path.best[place]
    return to_int(path.best[0])


@inline_kernel
def _descend(packages: Packages, path: Path, depth: int, package: int) -> None:
    """Take `package`, or none of its group, and keep the other groups' candidates that still fit."""
    below, is_taken = depth + 1, package != _NO_PACKAGE
    path.chosen[depth] = package
    path.values[below] = path.values[depth] + packages.profits[package] * is_taken
    for item in range(path.room.shape[1]):
        path.room[below, item] = path.room[depth, item] - packages.units[package, item] * np.float32(is_taken)
        path.duals[below, item] = path.duals[depth, item]
    for word in range(len(packages.guards)):
        path.room_words[below, word] = path.room_words[depth, word] - packages.words[
            package, word
        ] * np.uint64(is_taken)
    count = np.uint64(0)
    for place in range(np.uint64(path.counts[depth])):
        other, broken = np.uint64(path.candidates[depth, place]), np.uint64(0)
        for word in range(np.uint64(len(packages.guards))):
            guard = packages.guards[word]
            broken |= ~((path.room_words[below, word] | guard) - packages.words[other, word]) & guard
        path.candidates[below, count] = other
        count += np.uint64(broken == 0)
    path.counts[below] = count


@inline_kernel
def _dot(rows: Singles, row: np.uint64, duals: Singles) -> np.float32:
    total = np.float32(0)
    for block in range(np.uint64(0), np.uint64(len(duals)), np.uint64(_BLOCK)):
        for offset in range(_BLOCK):
            item = np.uint64(block) + np.uint64(offset)
            total += rows[row, item] * duals[item]
    return total


@inline_kernel
def _bound_at_trial_duals(packages: Packages, path: Path, depth: int) -> float:
    """The bound at the trial duals. Sets `reduced`, `leaders` and `slope`, which is the room left unused."""
    for group in range(len(path.leaders)):
        path.leaders[group] = _NO_PACKAGE
    group, best = to_int(-1), np.float32(0)
    for place in range(np.uint64(path.counts[depth])):
        package = np.uint64(path.candidates[depth, place])
        reduced = np.float32(packages.profits[package]) - _dot(packages.units, package, path.trial)
        path.reduced[depth, place] = reduced
        if packages.groups[package] != group:
            group, best = packages.groups[package], np.float32(0)
        if reduced > best:
            best, path.leaders[group] = reduced, place
    bound = size = float(_dot(path.room, np.uint64(depth), path.trial))
    for item in range(len(path.slope)):
        path.slope[item] = path.room[depth, item]
    for place in path.leaders:
        if place != _NO_PACKAGE:
            package = np.uint64(path.candidates[depth, place])
            bound += path.reduced[depth, place]
            for item in range(len(path.slope)):
                path.slope[item] -= packages.units[package, item]
    return float(path.values[depth] + bound + _ROUNDING * (bound + size * len(path.leaders)))


@inline_kernel
def _sift(packages: Packages, path: Path, depth: int, spare: float) -> None:
    """Drop the candidates that fall more than `spare` short of their group's leader."""
    count, group, least = np.uint64(0), to_int(-1), np.float32(0)
    for place in range(np.uint64(path.counts[depth])):
        package, reduced = path.candidates[depth, place], path.reduced[depth, place]
        if packages.groups[package] != group:
            group = packages.groups[package]
            leader = path.leaders[group]
            least = np.float32((path.reduced[depth, leader] if leader != _NO_PACKAGE else 0.0) - spare)
        path.candidates[depth, count], path.reduced[depth, count] = package, reduced
        count += np.uint64(reduced >= least)
    path.counts[depth] = count


@tight_kernel
def _open(packages: Packages, path: Path, depth: int, floor: int, pessimism: float, iterations: int) -> None:
    """Refine the node's duals, and list its branches; none if it cannot beat `floor`."""
    target, path.untried[depth] = _target(path, depth, floor, pessimism), 0
    if not path.counts[depth]:
        return
    for item in range(len(path.trial)):
        path.trial[item] = path.duals[depth, item] * np.float32(path.room[depth, item] > 0)
    least, bound = np.inf, np.inf
    for iteration in range(iterations + 1):
        bound = _bound_at_trial_duals(packages, path, depth)
        if bound < target:
            return
        _sift(packages, path, depth, bound - target)
        if bound < least:
            least = bound
            for item in range(len(path.trial)):
                path.duals[depth, item] = path.trial[item]
        if iteration < iterations - 1:
            _step(path, depth, bound - target)
        else:
            for item in range(len(path.trial)):
                path.trial[item] = path.duals[depth, item]
    _list_branches(packages, path, depth, bound, target)


@inline_kernel
def _step(path: Path, depth: int, excess: float) -> None:
    """Polyak's step toward the target, in proportion to the root's duals."""
    norm = np.float32(1e-20)
    for item in range(len(path.trial)):
        is_free = path.trial[item] > 0 or path.slope[item] < 0
        path.slope[item] *= np.float32(is_free)
        norm += path.slope[item] ** 2 * (path.duals[0, item] + np.float32(1))
    size = np.float32(1.5 * excess / norm)
    for item in range(len(path.trial)):
        path.trial[item] = max(
            path.trial[item] - size * path.slope[item] * (path.duals[0, item] + np.float32(1)), np.float32(0)
        )


@inline_kernel
def _branching_leader(packages: Packages, path: Path, depth: int, spare: float) -> int:
    """Where the best candidate is of the group whose packages are largest and least alike in promise."""
    count, reduced = path.counts[depth], path.reduced[depth]
    first, found, merit = 0, 0, -1.0
    while first < count:
        group, last, lead, size = packages.groups[path.candidates[depth, first]], first, first, 0.0
        while last < count and packages.groups[path.candidates[depth, last]] == group:
            lead = last if reduced[last] > reduced[lead] else lead
            size += packages.profits[path.candidates[depth, last]] - reduced[last]
            last += 1
        top = max(reduced[lead], 0.0)
        work = max(spare - top, 0.0) ** 2 + 1e-9
        for place in range(first, last):
            work += (spare - top + reduced[place]) ** 2
        if size / (last - first) / work > merit:
            found, merit = lead, size / (last - first) / work
        first = last
    return found


@inline_kernel
def _list_branches(packages: Packages, path: Path, depth: int, bound: float, target: float) -> None:
    """Branch on one group, and take it out of the candidates."""
    count = path.counts[depth]
    if not count:
        return
    lead = _branching_leader(packages, path, depth, bound - target)
    group = packages.groups[path.candidates[depth, lead]]
    without = bound - max(path.reduced[depth, lead], 0.0)
    if without >= target:
        _insert(path, depth, to_int(_NO_PACKAGE), without)
    kept = 0
    for place in range(count):
        package = path.candidates[depth, place]
        if packages.groups[package] == group:
            _insert(path, depth, package, without + path.reduced[depth, place])
        else:
            path.candidates[depth, kept] = package
            kept += 1
    path.counts[depth] = kept


@inline_kernel
def _insert(path: Path, depth: int, package: int, bound: float) -> None:
    place = path.untried[depth]
    path.untried[depth] += 1
    while place and path.bounds[depth, place - 1] > bound:
        path.branches[depth, place] = path.branches[depth, place - 1]
        path.bounds[depth, place] = path.bounds[depth, place - 1]
        place -= 1
    path.branches[depth, place], path.bounds[depth, place] = package, bound
