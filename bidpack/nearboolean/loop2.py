"""Loop 2: take single elements out of their blocks while that pays.

The paper moves the rest of the block to A minus i, which a sparse family seldom has. The rest is then
packed greedily, and the move is made only if the partition's real weight rises. Of a block's moves
the best is made.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, Indices
from bidpack.kernels.stop_flag import StopFlag
from bidpack.nearboolean.greedy import NO_GROUP, Greedy, blocks_of, pack
from bidpack.nearboolean.poset import Poset, bundles_inside, moebius_of

# A bid on every item would otherwise repack the whole auction once for each item.
MAX_REPACKS = 100
_NOISE = 2.0**-48


class _Room(NamedTuple):
    """Room to test one block, indexed by element."""

    rest: Indices
    """Where the block without the element is among the bundles inside it, or -1."""
    hold: Floats
    """What the element adds to the block beyond its own weight, by the Möbius sum."""
    groups: Indices
    trial: Indices


def run_loop2(poset: Poset, weights: Floats, greedy: Greedy, owners: Indices, stop: StopFlag) -> int:
    """Improve `owners`, each element's block, in place. Returns the number of moves."""
    incidence, surplus = poset.incidence, greedy.surplus
    moebius = moebius_of(poset, weights, stop)
    ranks = np.full(len(weights), len(weights))
    ranks[greedy.order] = np.arange(len(greedy.order))
    room = _Room(owners.copy(), np.zeros(len(owners)), np.full_like(owners, NO_GROUP), owners.copy())

    def doubtful(blocks: Indices) -> list[np.int32]:
        # With no bundle inside it, only a block that weighs less than its singletons can be improved.
        return list(blocks[(poset.inclusions.length[blocks] != 0) | (surplus[blocks] < 0)])

    waiting, moves = doubtful(blocks_of(owners)), 0
    while waiting and not stop[0]:
        block = waiting.pop()
        inside = bundles_inside(incidence, poset.inclusions, block)
        inside = inside[np.argsort(ranks[inside])]
        worthy = inside[: np.count_nonzero(ranks[inside] < len(weights))]
        elements = incidence.set_elements[incidence.set_start[block] : incidence.set_start[block + 1]]
        _weigh_elements(incidence, elements, inside, moebius, moebius[block], room)
        bar = (surplus[block], _NOISE * weights[block])
        if _move(incidence, poset.singleton, elements, inside, worthy, surplus, bar, room, owners, stop):
            waiting += doubtful(np.unique(owners[elements]))
            moves += 1
    return moves


@kernel
def _weigh_elements(
    incidence: Incidence, elements: Indices, inside: Indices, moebius: Floats, own: float, room: _Room
) -> None:
    set_start, set_elements, _, _ = incidence
    checksum = 0
    for element in elements:
        room.rest[element], room.hold[element] = -1, own
        checksum += element
    for place in range(len(inside)):
        bundle, missing = inside[place], checksum
        for entry in range(set_start[bundle], set_start[bundle + 1]):
            room.hold[set_elements[entry]] += moebius[bundle]
            missing -= set_elements[entry]
        if set_start[bundle + 1] - set_start[bundle] == len(elements) - 1:
            room.rest[missing] = place


@kernel
def _move(
    incidence: Incidence,
    singleton: Indices,
    elements: Indices,
    inside: Indices,
    worthy: Indices,
    surplus: Floats,
    bar: tuple[float, float],
    room: _Room,
    owners: Indices,
    stop: StopFlag,
) -> bool:
    """Let the element leave whose leaving pays most, if any. `bar` is the block's surplus and its noise."""
    (best, noise), repacks = bar, 0
    for leaver in elements:
        place = room.rest[leaver]
        if stop[0] or (place < 0 and (room.hold[leaver] >= 0 or repacks == MAX_REPACKS)):
            continue
        repacks += place < 0
        for element in elements:
            room.groups[element] = NO_GROUP if element == leaver else 0
            room.trial[element] = singleton[element]
        pack(incidence, worthy if place < 0 else inside[place : place + 1], room.groups, room.trial)
        gained = 0.0
        for element in elements:
            if incidence.set_elements[incidence.set_start[room.trial[element]]] == element:
                gained += surplus[room.trial[element]]
        if gained > best + noise:
            best = gained
            for element in elements:
                owners[element] = room.trial[element]
    return best > bar[0]
