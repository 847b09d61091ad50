"""Nodes that cliques close. They cost less to work out than to read, so the checker does that itself.

A packing has at most one bid of a clique, which is bids that all conflict. So if the candidates' weights are
used up by cliques that each take the same weight from all their bids, those weights sum to a bound.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, MutableSequence
from functools import cache, reduce
from operator import or_
from typing import Any, NamedTuple

from bidpack.certificate.proof.claims import Claim
from bidpack.model.money import ZERO, decimal_places, exactly, total
from bidpack.model.suitability import why_not_a_packing

MAX_PLAIN_NODES = 3000
"""Among 200 bids. More work than that is compiled, from the same code."""

_MAX_BIDS = 16_384
_MAX_DEPTH = 128
# So that a word is a positive 64-bit integer.
_BITS = 62
# Powers of two below 2 ** 66 all leave different remainders by 67.
_LOWEST_BIT = [{2**bit % 67: bit for bit in range(_BITS)}.get(rest, 0) for rest in range(67)]

Numbers = MutableSequence[int]


class Packing(NamedTuple):
    """The bids that beat their reserves, those with the fewest conflicts first."""

    positions: list[int]
    weights: list[int]
    conflicts: list[int]
    """For each, a bit for every bid that it excludes, itself included."""
    floor: int
    """The weight that the claim's target stands for."""


class Search(NamedTuple):
    is_complete: bool
    nodes: int
    better: list[int] | None
    """The positions of bids that weigh more than the floor."""


def packing_of(claim: Claim) -> Packing | None:
    """None if the claim is about no packing. Only a bidder who wins one bid at most may have a fixed cost."""
    auction, sign = claim.auction, 1 if claim.auction.direction == "sell" else -1
    fixed = {bidder.id: bidder.fixed_cost for bidder in auction.bidders if bidder.fixed_cost}
    plain = auction.varied(bidders=tuple(bidder._replace(fixed_cost=ZERO) for bidder in auction.bidders))
    if claim.target is None or len(auction.bids) > _MAX_BIDS or why_not_a_packing(plain):
        return None
    elements: list[list[Hashable]] = [list(bid.items) for bid in auction.bids]
    for number, exclusion in enumerate(auction.exclusions):
        for position in exclusion.bids:
            elements[position].append(number)
    reserve_of = {item.id: item.reserve for item in auction.items}.__getitem__
    with exactly():
        surpluses = [
            sign * (bid.price - sum(map(reserve_of, bid.items))) - fixed.get(bid.bidder, 0)
            for bid in auction.bids
        ]
        above = sign * (claim.target - total(item.reserve for item in auction.items))
    own = defaultdict(list)
    for bid, wanted in zip(auction.bids, elements, strict=True):
        if bid.bidder in fixed:
            own[bid.bidder].append(set(wanted))
    if not all(set.intersection(*bundles) for bundles in own.values()):
        return None
    positions = [
        position for position, bid in enumerate(auction.bids) if bid.price and surpluses[position] > 0
    ]
    degrees = [bits.bit_count() for bits in _conflicts([elements[position] for position in positions])]
    positions = [position for _, position in sorted(zip(degrees, positions, strict=True))]
    places = decimal_places(surpluses[position] for position in positions)
    conflicts = _conflicts([elements[position] for position in positions])
    with exactly():
        weights = [int(surpluses[position].scaleb(places)) for position in positions]
        return Packing(positions, weights, conflicts, math.floor(above.scaleb(places)))


def _conflicts(bundles: list[list[Hashable]]) -> list[int]:
    holders: dict[Hashable, int] = defaultdict(int)
    for number, bundle in enumerate(bundles):
        for element in bundle:
            holders[element] |= 1 << number
    return [reduce(or_, map(holders.__getitem__, bundle)) for bundle in bundles]


def plain_nodes(packing: Packing) -> int:
    """The most nodes that are quick to search without a compiler."""
    count = max(len(packing.weights), 1)
    return MAX_PLAIN_NODES * 200 * 4 // (count * (count // _BITS + 1))


def search_cliques(packing: Packing, floor: int, max_nodes: int, stop: Any = None) -> Search:
    """Look for bids that weigh more than `floor`. Another thread may set `stop`, an array of one byte."""
    count, words, mask = len(packing.weights), len(packing.weights) // _BITS + 1, (1 << _BITS) - 1
    if floor < 0 or floor >= sum(packing.weights):
        return Search(floor >= 0, 0, None if floor >= 0 else [])
    search: Any = _search
    numbers: Callable[[list[int]], Any] = list
    if (max_nodes > plain_nodes(packing) or compiled_search.cache_info().currsize) and sum(
        packing.weights
    ) < 2**62:
        search, numbers = compiled_search()
    rows = numbers([bits >> _BITS * word & mask for bits in packing.conflicts for word in range(words)])
    depths = min(count, _MAX_DEPTH) + 2
    sizes = depths * words, depths * count, depths + 1, depths, count, count, words
    candidates, branches, tops, path, *scratch = (numbers([0] * size) for size in sizes)
    for word in range(words):
        candidates[word] = ((1 << count) - 1) >> _BITS * word & mask
    limits = floor, max(min(max_nodes, 2**62), 0), memoryview(bytearray(1) if stop is None else stop)
    nodes, size = search(
        rows,
        numbers(packing.weights),
        candidates,
        branches,
        tops,
        path,
        *scratch,
        numbers(_LOWEST_BIT),
        *limits,
    )
    better = [packing.positions[member] for member in path[:size]] if size > 0 else None
    return Search(size == 0, int(nodes), better)


@cache
def compiled_search() -> tuple[Any, Callable[[list[int]], Any]]:
    import numba
    import numpy as np

    try:
        search = numba.njit(_search, nogil=True, cache=True)
    except RuntimeError:  # No folder can be written.
        search = numba.njit(_search, nogil=True)
    return search, lambda values: np.array(values, np.int64)


def _search(
    rows: Numbers,
    weights: Numbers,
    candidates: Numbers,
    branches: Numbers,
    tops: Numbers,
    path: Numbers,
    left: Numbers,
    clique: Numbers,
    uncovered: Numbers,
    lowest_bit: Numbers,
    floor: int,
    max_nodes: int,
    stop: Any,
) -> tuple[int, int]:
    """The nodes, and the size of a better packing in `path`: 0 if there is none, and -1 if that is not known.

    A node is the bids in `path` and the `candidates` that could join them. Only candidates that the cliques
    use up after their bound has passed the floor can lead to a better packing, so each of those is a node.
    """
    words, depth, value, nodes = len(uncovered), 0, 0, 0
    while True:
        for word in range(words):
            rest = uncovered[word] = candidates[depth * words + word]
            while rest:
                member = word * _BITS + lowest_bit[(rest & -rest) % 67]
                left[member], rest = weights[member], rest & (rest - 1)
        top, bound = tops[depth], value
        for first in range(words):
            while uncovered[first]:
                size, least = 0, 0
                for word in range(first, words):
                    joinable, index = uncovered[word], 0
                    while joinable and index < size:
                        joinable, index = joinable & rows[clique[index] * words + word], index + 1
                    while joinable:
                        member = word * _BITS + lowest_bit[(joinable & -joinable) % 67]
                        joinable &= (joinable - 1) & rows[member * words + word]
                        least = min(least, left[member]) if size else left[member]
                        clique[size], size = member, size + 1
                bound += least
                for index in range(size):
                    member = clique[index]
                    left[member] -= least
                    if not left[member]:
                        uncovered[member // _BITS] ^= 1 << member % _BITS
                        if bound > floor:
                            branches[top], top = member, top + 1
        tops[depth + 1] = top
        while tops[depth + 1] == tops[depth]:
            if not depth:
                return nodes, 0
            depth -= 1
            value -= weights[path[depth]]
        if nodes >= max_nodes or stop[0] or depth + 2 >= len(path):
            return nodes, -1
        tops[depth + 1] -= 1
        member = path[depth] = branches[tops[depth + 1]]
        candidates[depth * words + member // _BITS] ^= 1 << member % _BITS
        for word in range(words):
            candidates[(depth + 1) * words + word] = (
                candidates[depth * words + word] & ~rows[member * words + word]
            )
        depth, value, nodes = depth + 1, value + weights[member], nodes + 1
        if value > floor:
            return nodes, depth
