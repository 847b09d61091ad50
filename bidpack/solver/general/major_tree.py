"""Branch and bound on which bidders win, bounded by the Lagrangian, where the LP is too slow for a tree."""

import math
from functools import partial

import numpy as np

from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.frontier import Frontier, Node
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import Guess, Relaxed
from bidpack.solver.program.guesses import guess_within
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.matrix import NO_LINK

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
        box = node.within(model, model.narrowed(model.root, self._findings.root, self._incumbent.floor))
        while box:
            guess, _ = guess_within(model, box, self._start_of(node), explorer.pace)
            if explorer.pace.is_over:
                return frontier.put(node)
            relaxed = model.priced(guess)
            node = Node(max(node.shortfall, -relaxed.bound), node.splits)
            if not frontier.is_open(node):
                return frontier.set_aside(node)
            node, box = self._narrowed(node, box, relaxed)
            undecided = switches[box.lower[switches] < box.upper[switches]]
            means = guess.means[undecided]
            doubts = np.minimum(means, 1 - means)
            if doubts.max(initial=0) < _NEARLY_WHOLE:
                explorer.try_winners(switches, np.maximum(guess.means, box.lower)[switches] > 0.5, guess)
            if not len(undecided):
                return frontier.set_aside(node)
            # Without a doubtful one, a winner is split first: shutting it out moves the bound most.
            place = int((doubts + 0.01 * means).argmax())
            column, side = int(undecided[place]), float(means[place] >= 0.5)
            rows = np.flatnonzero(guess.duals)
            node, other = (
                Node(node.shortfall, (*node.splits, (column, value, value)), duals=(rows, guess.duals[rows]))
                for value in (side, 1 - side)
            )
            frontier.put(other)
            if frontier.is_far_behind(node):
                return frontier.put(node)
            box = model.fixed(box, np.array([column]), side, side)
        return None

    def _start_of(self, node: Node) -> Guess:
        guess = self._findings.guess
        if node.duals is None:
            return guess
        duals = np.zeros(len(guess.duals))
        duals[node.duals[0]] = node.duals[1]
        return guess._replace(duals=duals)

    def _narrowed(self, node: Node, box: Box, relaxed: Relaxed) -> tuple[Node, Box]:
        """The switches that the duals decide are kept in the node, so that its other child has them too."""
        narrower, switches = self._model.narrowed(box, relaxed, self._incumbent.floor), self._switches
        decided = switches[(box.lower < box.upper)[switches] & (narrower.lower == narrower.upper)[switches]]
        splits = [(column, narrower.lower[column], narrower.lower[column]) for column in decided.tolist()]
        narrower = self._model.fixed(narrower, decided, 0.0, math.inf) or narrower
        return Node(node.shortfall, (*node.splits, *splits)), narrower
