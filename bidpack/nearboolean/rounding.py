"""RoundUp: one element after another puts all its membership where its derivative is greatest."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Incidence, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.nearboolean.poset import Poset, bundles_inside
from bidpack.nearboolean.underflow import NO_DEPTH, add, multiply

UNDECIDED = -1


class _Products(NamedTuple):
    """For each set, the product of its positive memberships and how many others it has."""

    value: Floats
    depth: Integers
    absent: Integers


def round_cover(poset: Poset, moebius: Floats, cover: Floats, stop: StopFlag) -> Indices:
    """Round `cover` in place. Returns each element's set, or UNDECIDED where `stop` came first."""
    sets = len(moebius)
    products = _Products(np.ones(sets), np.zeros(sets, np.int64), np.zeros(sets, np.int64))
    choices = np.full(len(poset.singleton), UNDECIDED, np.int32)
    _multiply_out(poset.incidence.set_start, cover, products)
    # Elements come in ascending order, so a cursor in each set finds their entries.
    _round(poset, moebius, cover, products, poset.incidence.set_start.copy(), choices, stop)
    return choices


@kernel
def _multiply_out(set_start: Integers, cover: Floats, products: _Products) -> None:
    value, depth, absent = products
    for member in range(len(value)):
        for entry in range(set_start[member], set_start[member + 1]):
            if cover[entry] > 0:
                value[member], depth[member] = multiply(value[member], depth[member], cover[entry])
            else:
                absent[member] += 1


@kernel
def _round(
    poset: Poset,
    moebius: Floats,
    cover: Floats,
    products: _Products,
    cursor: Integers,
    choices: Indices,
    stop: StopFlag,
) -> None:
    _, _, element_start, element_sets = poset.incidence
    value, depth, absent = products
    for element in range(len(choices)):
        members = element_sets[element_start[element] : element_start[element + 1]]
        choice, spread = members[0], 0
        # Leave the element out of its sets' products.
        for member in members:
            if cover[cursor[member]] > 0:
                choice, spread = member, spread + 1
                value[member], depth[member] = multiply(
                    value[member], depth[member], 1 / cover[cursor[member]]
                )
            else:
                absent[member] -= 1
        if spread > 1:
            choice = _steepest(poset, moebius, cover, products, element, members, stop)
        if stop[0]:
            return
        choices[element] = choice
        for member in members:
            cover[cursor[member]] = member == choice
            absent[member] += member != choice
            cursor[member] += 1


@kernel
def _steepest(
    poset: Poset,
    moebius: Floats,
    cover: Floats,
    products: _Products,
    element: int,
    members: Indices,
    stop: StopFlag,
) -> np.int32:
    """The earliest of the element's sets with the greatest derivative. Its own weight is in them all."""
    incidence = poset.incidence
    choice, best, best_depth = members[0], 0.0, NO_DEPTH
    for member in members:
        if stop[0]:
            break
        slope, depth = 0.0, NO_DEPTH
        if member != poset.singleton[element]:
            inside = bundles_inside(incidence, poset.inclusions, member)
            # Either list has every bundle that is inside the set and holds the element.
            for bundle in inside if len(inside) < len(members) else members:
                if bundle != member and bundle != poset.singleton[element]:
                    product, product_depth = _product_without(incidence, cover, member, bundle, element)
                    slope, depth = add(slope, depth, moebius[bundle] * product, product_depth)
            if not products.absent[member]:
                slope, depth = add(
                    slope, depth, moebius[member] * products.value[member], products.depth[member]
                )
        if member == members[0] or add(slope, depth, -best, best_depth)[0] > 0:
            choice, best, best_depth = member, slope, depth
    return np.int32(choice)


@kernel
def _product_without(
    incidence: Incidence, cover: Floats, member: np.int32, bundle: np.int32, element: int
) -> tuple[float, int]:
    """The memberships in `member` of the bundle's other elements, multiplied.

    0 unless the bundle is inside `member` and holds `element`.
    """
    set_start, set_elements, _, _ = incidence
    product, depth, holds = 1.0, NO_DEPTH, False
    low, end = set_start[member], set_start[member + 1]
    for entry in range(set_start[bundle], set_start[bundle + 1]):
        other, high = set_elements[entry], end - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if set_elements[middle] < other else (low, middle)
        if other == element:
            holds = True
        elif set_elements[low] == other and cover[low] > 0:
            product, depth = multiply(product, depth, cover[low])
        else:
            return 0.0, depth
    return product * holds, depth
