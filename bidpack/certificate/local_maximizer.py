"""The paper's condition for a local maximizer (Proposition 16), in exact decimals.

It holds in a block A if w(A) >= w({i}) + the sum of the Möbius values of the sets inside A - i,
for each i in A. That is so exactly if the sets of two or more elements that lie inside A and
contain i have Möbius values that sum to at least 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.ground_set import GroundSet
from bidpack.model.certificate import LocalMaximizer, Violation
from bidpack.model.money import ZERO, exactly

_TRIE_DEPTH = 3
_ALWAYS_TESTED = 200
_MAX_PAIRS = 1000**2


@dataclass(slots=True)
class _Trie:
    """Möbius values by the first elements of their sets, so that summing over subsets visits little else."""

    values: list[tuple[frozenset[str], Decimal]] = field(default_factory=list)
    children: dict[str, "_Trie"] = field(default_factory=dict)

    def store(self, members: frozenset[str], value: Decimal) -> None:
        node = self
        for element in sorted(members)[:_TRIE_DEPTH]:
            node = node.children.get(element) or node.children.setdefault(element, _Trie())
        node.values.append((members, value))

    def sum_inside(self, members: frozenset[str]) -> Decimal:
        inside, pending = ZERO, [self]
        while pending:
            node = pending.pop()
            for others, value in node.values:
                if others <= members:
                    inside += value
            children = node.children
            if not children:
                continue
            if len(children) < len(members):
                pending += [child for element, child in children.items() if element in members]
            else:
                pending += [children[element] for element in members if element in children]
        return inside


def local_maximizer(
    ground: GroundSet, winners: Sequence[int], *, bounded: bool = True, deadline: Deadline | None = None
) -> LocalMaximizer:
    """Test the partition that the bids at positions `winners` make. `bounded` skips crowded blocks."""
    blocks = {winner: frozenset(ground.bundles[winner]) for winner in winners}
    winner_of = {element: winner for winner, block in blocks.items() for element in block}
    inside: dict[int, list[int]] = {winner: [] for winner in winners}
    for position, bundle in enumerate(ground.bundles):
        winner = winner_of.get(bundle[0])
        if winner is not None and blocks[winner].issuperset(bundle):
            inside[winner].append(position)
    skipped = _crowded(inside) if bounded else set()
    violations = [
        Violation(bid=ground.auction.bids[winner].id, items=failing)
        for winner in winners
        if winner not in skipped
        and (failing := _failing_elements(ground, blocks[winner], ground.weights(inside[winner]), deadline))
    ]
    return LocalMaximizer(
        holds=not (violations or skipped),
        violations=violations,
        skipped=[ground.auction.bids[winner].id for winner in sorted(skipped)],
    )


def _crowded(inside: dict[int, list[int]]) -> set[int]:
    """The test of a block can take the square of the bids inside it. Emptier blocks are served first."""
    crowded = sorted((len(bids), winner) for winner, bids in inside.items() if len(bids) > _ALWAYS_TESTED)
    pairs = accumulate(count**2 for count, _ in crowded)
    return {winner for (_, winner), work in zip(crowded, pairs, strict=True) if work > _MAX_PAIRS}


def _failing_elements(
    ground: GroundSet,
    block: frozenset[str],
    weights: dict[frozenset[str], Decimal],
    deadline: Deadline | None,
) -> list[str]:
    alone = {element: weights.get(frozenset([element]), ground.reserves[element]) for element in block}
    synergy = dict.fromkeys(block, ZERO)
    smaller = _Trie()
    with exactly():
        for members in sorted(weights, key=len):
            if deadline and len(weights) > _ALWAYS_TESTED:
                deadline.check()
            value = (
                weights[members] - sum(alone[element] for element in members) - smaller.sum_inside(members)
            )
            if value and members != block:
                smaller.store(members, value)
            for element in members:
                synergy[element] += value
    return sorted(element for element, value in synergy.items() if value < 0)
