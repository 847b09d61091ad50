"""Trying out sets of major choices, such as who wins at all: each by an LP and a dive."""

import math

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.solver.general.dive import Diver
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import Guess, Relaxed
from bidpack.solver.program.guesses import choose_majors, guess_within
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds

_NOISE = 0.15
_LEAST_DOUBT = 0.02
_MAX_BACKTRACKING_NODES, _SECONDS_PER_ENTRY = 400, 2e-8


class Explorer:
    """Evaluates sets of major choices. Each thread has its own, because it holds an LP."""

    def __init__(self, incumbent: Incumbent, findings: Findings, pace: Pace, seed: int) -> None:
        self._incumbent, self._findings, self._model = incumbent, findings, findings.model
        self.pace, self.random = pace, np.random.default_rng(seed)
        self._lp: SiftedLp | None = None

    def solve(self, bounds: NodeBounds, cutoff: float = -math.inf) -> Relaxed:
        return self._lp_near(bounds, self._findings.guess).solve(bounds, cutoff)

    def dive(self, incumbent: Incumbent, bounds: NodeBounds, relaxed: Relaxed) -> None:
        """Dive from the solution that `solve` returned last."""
        Diver(incumbent, self._model, self._lp_near(bounds, self._findings.guess), self.pace).dive(
            bounds, relaxed
        )

    def find_first(self) -> None:
        self._choose_and_explore(self._findings.guess, 0.0)

    def try_winners(self, majors: Integers, are_on: Flags, near: Guess) -> None:
        """Fix the given major choices, and make all other choices by an LP and a dive."""
        values = are_on.astype(np.float64)
        bounds = self._model.fixed(self._model.root, majors, values, values)
        if bounds and self._findings.is_new(bounds.lower):
            self._explore(bounds, near)

    def change_majors(self) -> bool:
        """Make some of the major choices afresh, with one of the incumbent's reversed."""
        model, values = self._model, self._incumbent.values
        bounds = model.root if values is None else self._perturbed(values[model.majors] > 0)
        if bounds:
            guess, bound = guess_within(model, bounds, self._findings.guess, self.pace)
            if self._incumbent.is_beaten_by(bound):
                self._choose_and_explore(guess, self.random.normal(0, _NOISE, len(model.majors)))
        return True

    def backtrack(self) -> bool:
        """Look for a first award depth first, pruning by bound propagation alone.

        This is for auctions in which only a few sets of winners are feasible.
        """
        model, guess, majors = self._model, self._findings.guess, self._model.majors
        if self._incumbent.values is not None:
            return False
        order = majors[np.argsort(-guess.means[majors] - self.random.normal(0, _NOISE, len(majors)))]
        waiting = [model.root]
        for _ in range(_MAX_BACKTRACKING_NODES):
            if not waiting or self.pace.is_over or self._incumbent.values is not None:
                break
            bounds = waiting.pop()
            self.pace.charge(_SECONDS_PER_ENTRY * len(model.matrix.rows))
            if (column := order[bounds.lower[order] < bounds.upper[order]][:1]).size:
                waiting += filter(None, (model.fixed(bounds, column, value, value) for value in (0.0, 1.0)))
            elif self._findings.is_new(bounds.lower):
                self._explore(bounds, guess)
        return True

    def _perturbed(self, are_on: Flags) -> NodeBounds | None:
        """Bounds that reverse one major choice and free some others.

        A choice is likelier to be freed the more the root's guess disagrees with the incumbent about it.
        """
        model, random, majors = self._model, self.random, self._model.majors
        doubts = np.abs(self._findings.guess.means[majors] - are_on) + _LEAST_DOUBT
        place = random.choice(len(majors), p=doubts / doubts.sum())
        bounds = model.fixed(model.root, majors[[place]], 1.0 - are_on[place], 1.0 - are_on[place])
        if bounds is None:
            return None
        is_open = (bounds.lower < bounds.upper)[majors]
        kept = is_open & are_on & (random.random(len(majors)) > doubts + random.uniform(0, 0.4))
        bounds = model.fixed(bounds, majors[kept], 1.0, 1.0) or bounds
        # Most choices that the guess leaves at 0 are fixed at 0, which makes every later step quicker.
        idle = ~are_on & (bounds.lower[majors] == 0) & (random.random(len(majors)) > 3 * doubts + 0.1)
        return model.fixed(bounds, majors[idle], 0.0, 0.0) or bounds

    def _choose_and_explore(self, guess: Guess, noise: Floats | float) -> None:
        chosen = choose_majors(self._model, guess, self._incumbent.value, noise, self.pace)
        if chosen is None or not self._findings.is_new(chosen.bounds.lower):
            return
        bounds = self._model.with_majors_of(chosen.bounds.lower)
        # If the chosen ones are not enough, the LP picks the rest.
        if not (bounds and self._explore(bounds, chosen)) and self._incumbent.values is None:
            self._explore(chosen.bounds, chosen)

    def _explore(self, bounds: NodeBounds, near: Guess) -> bool:
        """Whether the LP has a solution within `bounds` that beats the incumbent."""
        relaxed = self._lp_near(bounds, near).solve(bounds, self._incumbent.value)
        if relaxed.is_optimal:
            self._findings.keep_promising(relaxed.bound, bounds)
            self.dive(self._incumbent, bounds, relaxed)
        elif self.pace.is_over:
            # The turn ended first. The guess's bound stands in for the LP's.
            self._findings.keep_promising(min(relaxed.bound, self._model.relaxation_at(near).bound), bounds)
        return relaxed.is_optimal

    def _lp_near(self, bounds: NodeBounds, guess: Guess) -> SiftedLp:
        if self._lp is None:
            if len(self._model.majors):
                guess, _ = guess_within(self._model, bounds, guess, self.pace)
            self._lp = SiftedLp(self._model, guess, self.pace)
        return self._lp
