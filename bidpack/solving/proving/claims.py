"""Proving one claim, by branch and bound with dual bounds or with clique bounds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from bidpack.certificate.proof.claims import Claim
from bidpack.certificate.proof.cliques import MAX_PLAIN_NODES, Packing, packing_of, search_cliques
from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.award import Quantities
from bidpack.model.errors import BidpackError
from bidpack.solver.program.duals import Duals
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.problem import Exact, dot
from bidpack.solver.program.tree import DualStep, Split, Step, Tree
from bidpack.solving.program.translation import Translation

Line = list[Any]

# Cliques go first where this share of all pairs of bids conflict.
_DENSE = 0.45
# Among so few bids, they often end before a tree is set up.
_FEW_BIDS, _FEW_CLIQUE_NODES = 200, 250
# What a node of each kind costs, in nodes of the tree; and what it costs to set up a claim.
_CLIQUE_NODE, _SET_UP = 0.2, 10
_MAX_DUALS = 2 * 10**7


class FalseClaimError(BidpackError):
    """The search for a proof has shown the claim to be false."""


@dataclass
class NodeBudget:
    """How many more nodes may be spent. It is counted, so that what is proven depends on no clock."""

    nodes: float


class Proven(NamedTuple):
    lines: list[Line]
    witness: Quantities | None
    """An allocation that reaches the target, if one was asked for."""


def prove_claim(
    claim: Claim, node_budget: NodeBudget, stop: StopFlag, *, with_witness: bool = False
) -> Proven | None:
    """None if the nodes or the time run out. Raises FalseClaimError."""
    node_budget.nodes -= _SET_UP
    by_tree = partial(_by_tree, claim, node_budget, stop, with_witness)
    packing = packing_of(claim)
    if packing is None:
        return by_tree()
    by_cliques = partial(_by_cliques, packing, node_budget, stop, with_witness)
    bids = len(packing.conflicts)
    if bids <= _FEW_BIDS and (proven := by_cliques(_FEW_CLIQUE_NODES)):
        return proven
    if sum(bits.bit_count() for bits in packing.conflicts) < _DENSE * bids**2:
        return by_tree()
    # A small proof is for checking without a compiler.
    nodes = (
        2**62
        if math.isinf(node_budget.nodes)
        else min(MAX_PLAIN_NODES, int(node_budget.nodes / 2 / _CLIQUE_NODE))
    )
    return by_cliques(nodes) or by_tree()


def _by_cliques(
    packing: Packing, node_budget: NodeBudget, stop: StopFlag, with_witness: bool, max_nodes: int
) -> Proven | None:
    search = search_cliques(packing, packing.floor, max_nodes, stop)
    node_budget.nodes -= _CLIQUE_NODE * search.nodes
    if search.better is not None:
        raise FalseClaimError("some allocation is better")
    if not search.is_complete or not with_witness:
        return Proven([["cliques", search.nodes]], None) if search.is_complete else None
    reaching = search_cliques(packing, packing.floor - 1, max_nodes, stop)
    if reaching.is_complete:
        raise FalseClaimError("no allocation is as good")
    return (
        None
        if reaching.better is None
        else Proven([["cliques", search.nodes]], dict.fromkeys(reaching.better, 1))
    )


class Target:
    """A goal for a tree: to refute a claim or, if it `seeks_witness`, to reach the claim's target."""

    def __init__(self, translation: Translation, claim: Claim, *, seeks_witness: bool = False) -> None:
        self.program, self.scaled = translation.program, ScaledModel(translation.program)
        least = dot(np.minimum(self.program.objective, 0), self.program.upper)
        self._target = (
            least - 1 if claim.target is None else math.floor(Fraction(claim.target) / translation.unit)
        )
        self.floor = self._target - seeks_witness
        self.witness: Exact | None = None

    @property
    def done(self) -> bool:
        return self.witness is not None and self.floor < self._target

    def offer(self, decisions: Exact) -> bool:
        if (values := self.program.complete(decisions)) is not None:
            if (value := self.program.value_of(values)) > self._target:
                raise FalseClaimError("some allocation is better")
            if value == self._target:
                self.witness = values
        return values is not None


def search_tree(
    goal: Target, node_budget: NodeBudget, stop: StopFlag, *, uses_fixing: bool
) -> list[Step] | None:
    steps: list[Step] = []
    if not len(goal.program.objective):
        goal.offer(goal.program.upper)
        sides = np.where(goal.program.has_low & (goal.program.low > 0), -1, 0)
        return [DualStep(Duals(sides, 0), with_objective=not sides.any())]
    tree = Tree(goal, uses_fixing=uses_fixing, steps=steps)
    is_complete = tree.run(min(node_budget.nodes, _MAX_DUALS / (1 + len(goal.program.low))), stop)
    node_budget.nodes -= tree.nodes
    return steps if is_complete else None


def _by_tree(claim: Claim, node_budget: NodeBudget, stop: StopFlag, with_witness: bool) -> Proven | None:
    if node_budget.nodes <= 0 or stop[0]:
        return None
    translation = Translation(claim.auction, ceiling=claim.target)
    goal = Target(translation, claim)
    if (steps := search_tree(goal, node_budget, stop, uses_fixing=True)) is None:
        return None
    if with_witness and goal.witness is None:
        # The witness needs a tree of its own. The checker fixes columns against the target, so the proof's
        # tree must use the same target.
        goal = Target(translation, claim, seeks_witness=True)
        is_exhausted = search_tree(goal, node_budget, stop, uses_fixing=True) is not None
        if goal.witness is None and is_exhausted:
            raise FalseClaimError("no allocation is as good")
    witness = None if goal.witness is None else translation.columns.quantities(goal.witness)
    return Proven(list(_lines(translation, steps)), witness)


def _lines(translation: Translation, steps: list[Step]) -> Iterator[Line]:
    """Rows and columns are named when they are first used."""
    rows: dict[int, int] = {}
    columns: dict[int, int] = {}
    for step in steps:
        if isinstance(step, Split):
            if step.column not in columns:
                columns[step.column] = len(columns)
                yield ["columns", translation.column_names[step.column]]
            yield ["split", columns[step.column], step.at, bool(step.up_first)]
            continue
        nonzero = np.flatnonzero(step.duals.values)
        if new := [row for row in nonzero.tolist() if row not in rows]:
            rows.update(zip(new, count(len(rows)), strict=False))
            yield ["rows", *(translation.row_names[row] for row in new)]
        pairs = zip(map(rows.__getitem__, nonzero.tolist()), step.duals.values[nonzero].tolist(), strict=True)
        duals = list(chain.from_iterable(pairs))
        yield ["prices", step.duals.digits, duals] if step.with_objective else ["empty", duals]
