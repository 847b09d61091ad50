"""Greedy packing, for wherever the paper leaves elements that form no set of the family."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, Indices
from bidpack.nearboolean.poset import Poset

NO_GROUP = -1


class Greedy(NamedTuple):
    surplus: Floats
    """For each set, its weight less those of its singletons."""
    order: Indices
    """The bundles worth taking, by falling surplus over the root of their size."""


def greedy_of(poset: Poset, weights: Floats) -> Greedy:
    set_start, set_elements, _, _ = poset.incidence
    sizes = np.diff(set_start)
    surplus = weights - np.add.reduceat(weights[poset.singleton][set_elements], set_start[:-1])
    bundles = np.flatnonzero((sizes > 1) & (surplus >= 0) & (weights != 0)).astype(np.int32)
    merit = surplus[bundles] / np.sqrt(sizes[bundles])
    return Greedy(surplus, bundles[np.argsort(-merit, kind="stable")])


@kernel
def pack(incidence: Incidence, candidates: Indices, groups: Indices, owners: Indices) -> None:
    """Take, in order, each candidate whose elements are all in one group. They leave the group."""
    set_start, set_elements, _, _ = incidence
    for member in candidates:
        first, last = set_start[member], set_start[member + 1]
        group, entry = groups[set_elements[first]], first + 1
        if group == NO_GROUP:
            continue
        while entry < last and groups[set_elements[entry]] == group:
            entry += 1
        if entry == last:
            for entry in range(first, last):
                groups[set_elements[entry]] = NO_GROUP
                owners[set_elements[entry]] = member


def complete(poset: Poset, greedy: Greedy, blocks: Indices) -> Indices:
    """For each element its block, in a partition that has `blocks` and packs the rest greedily."""
    owners = poset.singleton.copy()
    pack(poset.incidence, np.concatenate((blocks, greedy.order)), np.zeros_like(owners), owners)
    return owners


def pack_groups(poset: Poset, greedy: Greedy, groups: Indices) -> Indices:
    """For each element its block: its whole group if the family has that, else a greedy part of it."""
    set_start, set_elements, _, _ = poset.incidence
    group_sizes = np.bincount(groups)[groups]
    whole = np.flatnonzero(np.diff(set_start) == group_sizes[set_elements[set_start[:-1]]]).astype(np.int32)
    owners = poset.singleton.copy()
    pack(poset.incidence, np.concatenate((whole, greedy.order)), groups.copy(), owners)
    return owners


def blocks_of(owners: Indices) -> Indices:
    """The distinct blocks, ascending."""
    return np.flatnonzero(np.bincount(owners)).astype(np.int32)
