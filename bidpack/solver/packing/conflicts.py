"""The conflict graph as a matrix of bits. It is quadratic, so it is built for some thousands of sets only."""

import numpy as np

from bidpack.kernels.bits import ONE, Bits, bit, bit_count
from bidpack.kernels.counting_sort import counting_order
from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Incidence, Indices, Integers, elements_of, sets_with
from bidpack.solver.packing.problem import Packing

_SAMPLE = 48


def density(packing: Packing) -> float:
    """The share of pairs of sets that conflict, estimated from evenly spaced sets."""
    count = len(packing.weights)
    sample = np.arange(0, count, 1 + count // _SAMPLE)
    return _count_conflicts(packing.incidence, sample) / len(sample) / count


@kernel
def _count_conflicts(incidence: Incidence, sample: Integers) -> int:
    met_by = np.zeros(len(incidence.set_start), np.int64)
    count = 0
    for member in sample:
        for element in elements_of(incidence, member):
            for other in sets_with(incidence, element):
                count += met_by[other] != member + 1
                met_by[other] = member + 1
    return count


@kernel
def conflict_rows(incidence: Incidence, first: int, last: int) -> Bits:
    """For each of the sets `first` to `last`, which meet no others, a bit for each that it meets."""
    words = (last - first + 63) // 64
    rows = np.zeros((last - first, words), np.uint64)
    holders = np.zeros(words, np.uint64)
    for leader in range(first, last):
        for element in elements_of(incidence, leader):
            members = sets_with(incidence, element)
            if members[0] != leader:
                continue
            for member in members:
                holders[(member - first) >> 6] |= bit(member - first)
            for member in members:
                _link(rows[member - first], holders, members, first)
            for member in members:
                holders[(member - first) >> 6] = 0
    return rows


@kernel
def _link(row: Bits, holders: Bits, members: Indices, first: int) -> None:
    if 8 * len(members) < len(row):
        for member in members:
            row[(member - first) >> 6] |= bit(member - first)
    else:
        for word in range(len(row)):
            row[word] |= holders[word]


@kernel
def induced_rows(conflicts: Bits, members: Integers) -> Bits:
    """The matrix of `members` alone, in their order."""
    rows = np.zeros((len(members), (len(members) + 63) // 64), np.uint64)
    for index, member in enumerate(members):
        for word in range(rows.shape[1]):
            bits = np.uint64(0)
            for offset in range(min(64, len(members) - word * 64)):
                other = np.uint64(members[np.uint64(word * 64 + offset)])
                meets = conflicts[np.uint64(member), other >> np.uint64(6)] >> (other & np.uint64(63))
                bits |= (meets & ONE) << np.uint64(offset)
            rows[index, word] = bits
    return rows


@kernel
def by_conflicts(conflicts: Bits, members: Integers) -> Integers:
    """`members`, those that meet the fewest others of them first."""
    among = np.zeros(conflicts.shape[1], np.uint64)
    for member in members:
        among[member >> 6] |= bit(member)
    degrees = np.zeros(len(members), np.int64)
    for index, member in enumerate(members):
        for word in range(len(among)):
            degrees[index] += bit_count(conflicts[member, word] & among[word])
    ordered = counting_order(degrees)
    for index, position in enumerate(ordered):
        ordered[index] = members[position]
    return ordered
