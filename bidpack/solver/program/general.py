"""The path that works under every rule: what its threads do, and in which order."""

import math
from collections.abc import Callable
from functools import cache, partial
from threading import Lock

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.choice_tree import ChoiceTree
from bidpack.solver.program.dive import Diver
from bidpack.solver.program.explorer import Explorer
from bidpack.solver.program.findings import Findings
from bidpack.solver.program.guesses import first_guess
from bidpack.solver.program.improvement import Improvement
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.major_tree import MajorTree
from bidpack.solver.program.problem import Exact
from bidpack.solver.program.schedule import run_steps
from bidpack.solver.program.sifted_lp import SiftedLp
from bidpack.solver.program.strategies import prove

Proposer = Callable[[Pace], Exact | None]
"""Another search, which runs for a while and returns deciding columns. They may break a rule."""

# The LP gets this share of the time. Then the Lagrangian's tree takes over, unless the LP is heading for a
# bound that is better by this share.
_ROOT_SHARE, _MIN_ROOT_SECONDS, _LP_IS_WORTH_IT = 0.15, 1.2, 0.003
# The tree of choices goes on while each turn leaves no more than this share of the gap. Then HiGHS does.
_TREE_PROGRESS, _FAST_PROGRESS, _FIRST_TURN_SECONDS = 0.85, 0.6, 0.5
_FIRST_PROOF_SECONDS = 1.0
_MAX_SMALL_ENTRIES, _NEAR_A_PROOF = 30_000, 0.005
# On one thread, the first award is improved for this many times as long as it took, and then the bound begins.
_FIRST_IMPROVEMENT = 2
_HELPING_SECONDS, _MIN_TURN_LIMIT = 0.2, 1.0


class GeneralPath:
    def __init__(self, incumbent: Incumbent, proposer: Proposer | None = None) -> None:
        self._incumbent, self._proposer, self._lock = incumbent, proposer, Lock()
        self._best_proposed, self._has_bound_begun = -math.inf, False
        self._found: Findings | None = None
        self._tree: ChoiceTree | MajorTree | None = None

    def search(self, budget: Budget, stop: StopFlag) -> None:
        """A first award, and then better ones. Any number of threads may run this."""
        pace = Pace(budget, stop)
        self._propose(pace)
        explorer = Explorer(self._incumbent, self._findings(pace), pace, budget.seed)
        explorer.find_first()
        is_bound_waiting = budget.threads == 1 and not self._has_bound_begun
        with pace.limited(_FIRST_IMPROVEMENT * pace.seconds() if is_bound_waiting else math.inf):
            self._improve(explorer)

    def bound(self, budget: Budget, stop: StopFlag) -> None:
        """Prices, a tree, and last HiGHS on what the tree leaves."""
        incumbent, pace = self._incumbent, Pace(budget, stop)
        findings, self._has_bound_begun = self._findings(pace), True
        model, explorer = findings.model, Explorer(incumbent, findings, pace, budget.seed)
        incumbent.offer_prices(model.scaled.row_prices(-findings.root.duals))
        if budget.threads == 1 and incumbent.values is None:
            explorer.find_first()
        diver = Diver(incumbent, model, SiftedLp(model, findings.guess, pace), pace)
        with pace.limited(max(_ROOT_SHARE * pace.seconds_left(), _MIN_ROOT_SECONDS)):
            root = diver.lp.solve(model.root)
        if not root.is_optimal and root.bound > -math.inf:
            guessed = findings.root.bound
            if guessed - diver.lp.working_value < _LP_IS_WORTH_IT * abs(guessed):
                self._tree = MajorTree(incumbent, findings)
                self._follow_while_it_leads(explorer, findings)
                self._while_it_gains(partial(self._tree.run, explorer), pace, progress=1.0)
            root = diver.lp.solve(model.root)
        if root.bound == -math.inf:
            incumbent.offer_bound(incumbent.floor)
        elif root.is_optimal:
            findings.root = root
            incumbent.offer_prices(model.scaled.row_prices(-root.duals))
            self._branch(diver, explorer, findings)
        elif not pace.is_over:
            prove(incumbent, pace.lend(math.inf), stop)
        self._improve(explorer)

    def _findings(self, pace: Pace) -> Findings:
        """The first thread to ask works them out."""
        with self._lock:
            if self._found is None:
                model = ChoiceModel(self._incumbent.program)
                guess = first_guess(model, pace)
                self._found = Findings(model, guess, model.priced(guess))
            return self._found

    def _branch(self, diver: Diver, explorer: Explorer, findings: Findings) -> None:
        incumbent, model, pace = self._incumbent, findings.model, diver.pace
        tree = self._tree = ChoiceTree(incumbent, findings)
        if not incumbent.gap:
            incumbent.around_optima = partial(_around_optima, tree, findings)
        diver.dive(model.root, findings.root)
        run_tree = partial(tree.run, diver)
        if len(incumbent.program.rows) <= _MAX_SMALL_ENTRIES:
            # HiGHS's cuts close some small programs at once, on which the tree is slow.
            self._while_it_gains(run_tree, pace, _FAST_PROGRESS)
            self._prove_rest(tree, diver, _FIRST_PROOF_SECONDS)
        self._while_it_gains(run_tree, pace, _TREE_PROGRESS)
        self._follow_while_it_leads(explorer, findings)
        self._prove_rest(tree, diver, math.inf)

    def _prove_rest(self, tree: ChoiceTree, diver: Diver, seconds: float) -> None:
        incumbent, pace = self._incumbent, diver.pace
        if pace.is_over:
            return
        if (hull := tree.hull(diver.lp)) is None:
            incumbent.offer_bound(incumbent.floor)
        else:
            budget = pace.lend(math.inf if tree.frontier.is_finished else seconds)
            prove(incumbent, budget, pace.stop, box=diver.model.exact_box(hull))

    def _follow_while_it_leads(self, explorer: Explorer, findings: Findings) -> None:
        """Far from a proof on a large program, a second thread for the best search gains most."""
        incumbent = self._incumbent
        while len(incumbent.program.rows) > _MAX_SMALL_ENTRIES and not explorer.pace.is_over:
            gap = incumbent.bound - incumbent.value
            if gap <= _NEAR_A_PROOF * abs(incumbent.value) or incumbent.value - self._best_proposed > gap / 4:
                return
            self._follow(explorer, findings)

    def _while_it_gains(self, run_tree: Callable[[float], None], pace: Pace, progress: float) -> None:
        """Each turn is half as long as all before it."""
        assert self._tree
        incumbent, frontier, started = self._incumbent, self._tree.frontier, pace.seconds()
        while not (pace.is_over or frontier.is_finished):
            gap = frontier.bound - incumbent.floor
            run_tree(max(_FIRST_TURN_SECONDS, (pace.seconds() - started) / 2))
            if frontier.bound - incumbent.floor > progress * gap:
                return

    def _improve(self, explorer: Explorer) -> None:
        incumbent, pace = self._incumbent, explorer.pace
        findings = self._findings(pace)
        steps = Improvement(incumbent, findings, explorer).steps()
        if self._proposer:
            steps.append(partial(self._follow, explorer, findings))
        own_diver = cache(lambda: Diver(incumbent, findings.model, _root_lp(findings, pace), pace))

        def help_the_tree() -> bool:
            tree = self._tree
            if tree is None or tree.frontier.is_finished:
                return False
            with pace.limited(self._turn_limit(pace)):
                if isinstance(tree, ChoiceTree):
                    tree.run(own_diver(), _HELPING_SECONDS)
                else:
                    tree.run(explorer, _HELPING_SECONDS)
            return True

        run_steps(steps, help_the_tree, incumbent, pace)

    def _propose(self, pace: Pace) -> Exact | None:
        """Returns all columns, even of a proposal that breaks a rule."""
        if self._proposer is None or (decisions := self._proposer(pace)) is None:
            return None
        program = self._incumbent.program
        values = program.follow(decisions)
        if self._incumbent.offer(decisions):
            self._best_proposed = max(self._best_proposed, program.value_of(values))
        return values

    def _follow(self, explorer: Explorer, findings: Findings) -> bool:
        """Even a proposal that breaks a rule may have the right winners."""
        pace, majors = explorer.pace, findings.model.majors
        if (values := self._propose(pace)) is not None:
            with pace.limited(self._turn_limit(pace)):
                explorer.try_winners(majors, values[majors] > 0, findings.guess)
        return True

    def _turn_limit(self, pace: Pace) -> float:
        """Once there is an award, a step whose LP is slow must not keep the others from their turns."""
        return math.inf if self._incumbent.values is None else max(_MIN_TURN_LIMIT, pace.seconds() / 5)


def _root_lp(findings: Findings, pace: Pace) -> SiftedLp:
    root = findings.root
    return SiftedLp(findings.model, findings.guess._replace(duals=root.duals, means=root.values), pace)


def _around_optima(tree: ChoiceTree, findings: Findings, pace: Pace) -> Box:
    model = findings.model
    hull = tree.hull(_root_lp(findings, pace)) or model.root
    return model.exact_box(model.propagated(hull) or hull)
