"""The thread that lowers the bound: by the LP, by a tree, and last by HiGHS on what the tree leaves."""

import math
from collections.abc import Callable
from functools import partial

from bidpack.solver.general.choice_tree import ChoiceTree
from bidpack.solver.general.dive import Diver
from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.frontier import Frontier
from bidpack.solver.general.major_tree import MajorTree
from bidpack.solver.general.proposals import Proposals
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import Relaxed
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.strategies import prove

# The root LP gets this share of the time on its first attempt.
_ROOT_SHARE, _MIN_ROOT_SECONDS = 0.15, 1.2
# The LP goes on at once if its bound is likely to beat the Lagrangian bound by this share.
_LP_IS_WORTH_IT = 0.003
# The tree of choices goes on while each turn leaves no more than this share of the gap.
_STEADY_PROGRESS, _FAST_PROGRESS = 0.85, 0.6
_FIRST_TURN_SECONDS, _FIRST_PROOF_SECONDS = 0.5, 1.0


class Bounding:
    """Lowers the bound. Once it has a `tree`, other threads may work on that too."""

    def __init__(
        self, incumbent: Incumbent, findings: Findings, explorer: Explorer, proposals: Proposals | None
    ) -> None:
        self._incumbent, self._findings, self._model = incumbent, findings, findings.model
        self._explorer, self._pace, self._proposals = explorer, explorer.pace, proposals
        self._lp = SiftedLp(findings.model, findings.guess, explorer.pace)
        self.tree: ChoiceTree | MajorTree | None = None

    def run(self) -> None:
        incumbent, pace, root = self._incumbent, self._pace, self._solve_root()
        if root.bound == -math.inf:
            incumbent.offer_bound(incumbent.floor)
        elif root.is_optimal:
            self._findings.root = root
            incumbent.offer_duals(self._model.scaled.row_duals(-root.duals))
            self._branch()
        elif not pace.is_over:
            prove(incumbent, pace.lend(math.inf), pace.stop)

    def _solve_root(self) -> Relaxed:
        """Where the LP is slow, and would add little to the Lagrangian, the tree on winners comes first."""
        pace, guessed = self._pace, self._findings.root.bound
        with pace.limited(max(_ROOT_SHARE * pace.seconds_left(), _MIN_ROOT_SECONDS)):
            root = self._lp.solve(self._model.root)
        if root.is_optimal or root.bound == -math.inf:
            return root
        if guessed - self._lp.working_value < _LP_IS_WORTH_IT * abs(guessed):
            tree = self.tree = MajorTree(self._incumbent, self._findings)
            self._follow_while_proposals_lead()
            self._while_gap_shrinks(tree.frontier, partial(tree.run, self._explorer), progress=1.0)
        return self._lp.solve(self._model.root)

    def _branch(self) -> None:
        incumbent, findings = self._incumbent, self._findings
        tree = self.tree = ChoiceTree(incumbent, findings)
        if not incumbent.gap:
            incumbent.around_optima = partial(_around_optima, tree, findings)
        diver = Diver(incumbent, self._model, self._lp, self._pace)
        diver.dive(self._model.root, findings.root)
        if self._model.is_small:
            # HiGHS's cuts close some small programs at once, on which the tree is slow.
            self._while_gap_shrinks(tree.frontier, partial(tree.run, diver), _FAST_PROGRESS)
            self._prove_rest(tree, math.inf if tree.frontier.is_finished else _FIRST_PROOF_SECONDS)
        self._while_gap_shrinks(tree.frontier, partial(tree.run, diver), _STEADY_PROGRESS)
        self._follow_while_proposals_lead()
        self._prove_rest(tree, math.inf)

    def _while_gap_shrinks(
        self, frontier: Frontier, run_tree: Callable[[float], None], progress: float
    ) -> None:
        """Run the tree in turns, each half as long as all earlier ones together, while the gap shrinks."""
        incumbent, pace, started = self._incumbent, self._pace, self._pace.seconds()
        while not (pace.is_over or frontier.is_finished):
            gap = frontier.bound - incumbent.floor
            run_tree(max(_FIRST_TURN_SECONDS, (pace.seconds() - started) / 2))
            if frontier.bound - incumbent.floor > progress * gap:
                return

    def _follow_while_proposals_lead(self) -> None:
        if self._proposals:
            self._proposals.follow_while_leading(self._explorer, self._findings)

    def _prove_rest(self, tree: ChoiceTree, seconds: float) -> None:
        incumbent, pace = self._incumbent, self._pace
        if pace.is_over:
            return
        if (hull := tree.hull(self._lp)) is None:
            incumbent.offer_bound(incumbent.floor)
        else:
            prove(incumbent, pace.lend(seconds), pace.stop, bounds=self._model.exact_bounds(hull))


def _around_optima(tree: ChoiceTree, findings: Findings, pace: Pace) -> NodeBounds:
    model = findings.model
    hull = tree.hull(findings.root_lp(pace)) or model.root
    return model.exact_bounds(model.propagated(hull) or hull)
