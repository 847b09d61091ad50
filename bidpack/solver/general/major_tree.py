"""Branch and bound on which bidders win, bounded by the Lagrangian, where the LP is too slow for a tree."""

import math
from functools import partial

import numpy as np

from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.frontier import Frontier, Node
from bidpack.solver.program.choice_model import Guess, Relaxed
from bidpack.solver.program.guesses import guess_within
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.matrix import NO_LINK
from bidpack.solver.program.node_bounds import NodeBounds

_NEARLY_WHOLE = 0.1


class MajorTree:
    def __init__(self, incumbent: Incumbent, findings: Findings) -> None:
        self._incumbent, self._findings, self._model = incumbent, findings, findings.model
        majors = findings.model.majors
        self._switches = majors[findings.model.links.row[majors] == NO_LINK]
        self.frontier = Frontier(incumbent, Node(-findings.root.bound))

    def run(self, explorer: Explorer, seconds: float) -> None:
        self.frontier.work(partial(self._plunge, explorer), explorer.pace, seconds)

    def _plunge(self, explorer: Explorer, node: Node) -> None:
        model, frontier, switches = self._model, self.frontier, self._switches
        bounds = node.within(
            model, model.fixed_by_reduced_costs(model.root, self._findings.root, self._incumbent.floor)
        )
        while bounds:
            guess, _ = guess_within(model, bounds, self._start_of(node), explorer.pace)
            if explorer.pace.is_over:
                return frontier.put(node)
            relaxed = model.relaxation_at(guess)
            node = Node(max(node.negated_bound, -relaxed.bound), node.splits)
            if not frontier.is_open(node):
                return frontier.set_aside(node)
            node, bounds = self._with_fixed_switches(node, bounds, relaxed)
            undecided = switches[bounds.lower[switches] < bounds.upper[switches]]
            means = guess.means[undecided]
            doubts = np.minimum(means, 1 - means)
            if doubts.max(initial=0) < _NEARLY_WHOLE:
                explorer.try_winners(switches, np.maximum(guess.means, bounds.lower)[switches] > 0.5, guess)
            if not len(undecided):
                return frontier.set_aside(node)
            # If no switch is fractional, branch on a winner, because excluding it moves the bound most.
            place = int((doubts + 0.01 * means).argmax())
            column, side = int(undecided[place]), float(means[place] >= 0.5)
            rows = np.flatnonzero(guess.duals)
            node, other = (
                Node(
                    node.negated_bound,
                    (*node.splits, (column, value, value)),
                    duals=(rows, guess.duals[rows]),
                )
                for value in (side, 1 - side)
            )
            frontier.put(other)
            if frontier.is_far_behind(node):
                return frontier.put(node)
            bounds = model.fixed(bounds, np.array([column]), side, side)
        return None

    def _start_of(self, node: Node) -> Guess:
        guess = self._findings.guess
        if node.duals is None:
            return guess
        duals = np.zeros(len(guess.duals))
        duals[node.duals[0]] = node.duals[1]
        return guess._replace(duals=duals)

    def _with_fixed_switches(
        self, node: Node, bounds: NodeBounds, relaxed: Relaxed
    ) -> tuple[Node, NodeBounds]:
        """Reduced-cost fixing. The fixed switches are recorded in the node, so both children inherit them."""
        tighter = self._model.fixed_by_reduced_costs(bounds, relaxed, self._incumbent.floor)
        switches = self._switches
        decided = switches[
            (bounds.lower < bounds.upper)[switches] & (tighter.lower == tighter.upper)[switches]
        ]
        splits = [(column, tighter.lower[column], tighter.lower[column]) for column in decided.tolist()]
        tighter = self._model.fixed(tighter, decided, 0.0, math.inf) or tighter
        return Node(node.negated_bound, (*node.splits, *splits)), tighter
