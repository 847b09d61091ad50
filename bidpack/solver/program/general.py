"""The path that works under every rule: what its threads do, and in which order."""

import math
from collections.abc import Callable
from functools import partial
from threading import Lock

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.choice_tree import ChoiceTree, Node
from bidpack.solver.program.dive import dive
from bidpack.solver.program.guesses import first_guess, guess_within
from bidpack.solver.program.improvement import Findings, Improvement
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import MipSolve
from bidpack.solver.program.sifted_lp import SiftedLp
from bidpack.solver.program.strategies import finish_exactly

_ROOT_SHARE = 0.3
_TREE_SHARE = 0.5
_MAX_LEAVES = 6


class GeneralPath:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._lock = incumbent, Lock()
        self._findings: Findings | None = None
        self._tree: ChoiceTree | None = None

    def findings(self, pace: Pace) -> Findings:
        """The first thread to ask works them out."""
        with self._lock:
            if self._findings is None:
                model = ChoiceModel(self._incumbent.program)
                guess = first_guess(model, pace)
                self._findings = Findings(model, guess, model.priced(guess))
            return self._findings

    def search(self, budget: Budget, stop: StopFlag) -> None:
        pace = Pace(budget, stop)
        improvement = Improvement(self._incumbent, self.findings(pace), pace, budget.seed)
        improvement.find_first()
        import os
        if os.environ.get("TR"): print("first",pace.seconds(),self._incumbent.value)
        improvement.run()

    def bound(self, budget: Budget, stop: StopFlag) -> None:
        import os
        T=lambda *a: os.environ.get("TR") and print("B %.2f"%pace.seconds(),*a,incumbent.value,incumbent.bound)
        incumbent, pace = self._incumbent, Pace(budget, stop)
        findings = self.findings(pace)
        model = findings.model
        T("guess",findings.root.bound)
        incumbent.offer_prices(model.scaled.row_prices(-findings.root.duals))
        lp = SiftedLp(model, findings.guess, pace)
        with pace.limited(max(_ROOT_SHARE * pace.seconds_left(), min(1.0, pace.seconds_left()))):
            root = lp.solve(model.root)
        T("root",root.bound,root.is_optimal,lp._size)
        if root.bound == -math.inf:
            incumbent.offer_bound(incumbent.floor)
            return
        if root.is_optimal:
            findings.root = root
            incumbent.offer_prices(model.scaled.row_prices(-root.duals))
            dive(incumbent, model, lp, model.root, root, pace)
            T("dive")
            tree = self._tree = ChoiceTree(incumbent, model, root)
            with pace.limited(_TREE_SHARE * pace.seconds_left()):
                tree.run(lp, pace, _MAX_LEAVES)
            T("tree",tree.nodes,len(tree.waiting),len(tree.open_leaves()))
            self._close(tree, model, pace)
            T("closed")
        Improvement(incumbent, findings, pace, budget.seed).run()

    def _close(self, tree: ChoiceTree, model: ChoiceModel, pace: Pace) -> None:
        incumbent = self._incumbent
        nodes = [node for node in [*tree.waiting, *tree.leaves] if tree.is_open(node)]
        boxes = [box for box in map(tree.box_of, nodes) if box]
        if not boxes:
            incumbent.offer_bound(incumbent.floor)
            return
        hull = Box(np.min([box.lower for box in boxes], 0), np.max([box.upper for box in boxes], 0))
        solve = MipSolve(incumbent, model.exact_box(hull), lambda bound: incumbent.offer_bound(max(bound, incumbent.floor)))
        for whole in (False, True) if model.program.is_quantity.any() else (True,):
            if incumbent.done or not solve.settle(pace.lend(math.inf), EXACT_GAP, pace.stop, whole=whole):
                return
        finish_exactly(incumbent, pace.lend(math.inf), pace.stop)
