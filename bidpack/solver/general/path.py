"""What the threads of the general path do, and in which order."""

import math
from functools import cache, partial
from threading import Lock

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.general.bounding import Bounding
from bidpack.solver.general.choice_tree import ChoiceTree
from bidpack.solver.general.dive import Diver
from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.improvement import Improvement
from bidpack.solver.general.proposals import Proposals, Proposer
from bidpack.solver.general.schedule import run_steps, turn_limit
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.guesses import first_guess
from bidpack.solver.program.incumbent import Incumbent

# On one thread, the first award is improved for this many times as long as it took. Then the bound begins.
_FIRST_IMPROVEMENT = 2
# The general steps first get the trial share of the time to overtake the shape's own search. If they do not,
# that search gets the leading share of the rest.
_TRIAL_SHARE, _LEADING_SHARE = 0.1, 0.8
_HELPING_SECONDS = 0.2


class GeneralPath:
    def __init__(self, incumbent: Incumbent, proposer: Proposer | None = None) -> None:
        self._incumbent, self._lock = incumbent, Lock()
        self._proposals = Proposals(incumbent, proposer) if proposer else None
        self._found: Findings | None = None
        self._bounding: Bounding | None = None

    def search(self, budget: Budget, stop: StopFlag) -> None:
        """A first award, and then better ones. Any number of threads may run this."""
        pace = Pace(budget, stop)
        if self._proposals:
            self._proposals.offer_next(pace)
        findings = self._findings(pace)
        explorer = Explorer(self._incumbent, findings, pace, budget.seed)
        explorer.find_first()
        if self._proposals and not findings.model.is_small:
            with pace.limited(_TRIAL_SHARE * pace.seconds_left()):
                self._improve(explorer)
            with pace.limited(_LEADING_SHARE * pace.seconds_left()):
                self._proposals.follow_while_leading(explorer, findings)
        is_bound_waiting = budget.threads == 1 and self._bounding is None
        with pace.limited(_FIRST_IMPROVEMENT * pace.seconds() if is_bound_waiting else math.inf):
            self._improve(explorer)

    def bound(self, budget: Budget, stop: StopFlag) -> None:
        """For one thread, which joins the search when it can do no more."""
        incumbent, pace = self._incumbent, Pace(budget, stop)
        findings = self._findings(pace)
        explorer = Explorer(incumbent, findings, pace, budget.seed)
        incumbent.offer_duals(findings.model.scaled.row_duals(-findings.root.duals))
        if budget.threads == 1 and incumbent.values is None:
            explorer.find_first()
        self._bounding = Bounding(incumbent, findings, explorer, self._proposals)
        self._bounding.run()
        self._improve(explorer)

    def _findings(self, pace: Pace) -> Findings:
        """The shared findings, which the first thread to ask computes."""
        with self._lock:
            if self._found is None:
                model = ChoiceModel(self._incumbent.program)
                guess = first_guess(model, pace)
                self._found = Findings(model, guess, model.relaxation_at(guess))
            return self._found

    def _improve(self, explorer: Explorer) -> None:
        incumbent, pace = self._incumbent, explorer.pace
        findings = self._findings(pace)
        steps = Improvement(incumbent, findings, explorer).steps()
        if self._proposals:
            steps.append(partial(self._proposals.follow_next, explorer, findings))

        @cache
        def own_diver() -> Diver:
            return Diver(incumbent, findings.model, findings.root_lp(pace), pace)

        def help_the_tree() -> bool:
            tree = self._bounding.tree if self._bounding else None
            if tree is None or tree.frontier.is_finished:
                return False
            with pace.limited(turn_limit(incumbent, pace)):
                if isinstance(tree, ChoiceTree):
                    tree.run(own_diver(), _HELPING_SECONDS)
                else:
                    tree.run(explorer, _HELPING_SECONDS)
            return True

        run_steps(steps, help_the_tree, incumbent, pace)
