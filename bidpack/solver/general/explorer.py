"""Trying out sets of major choices, such as who wins at all: each by an LP and a dive."""

import math

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.solver.general.dive import Diver
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import Guess, Relaxed
from bidpack.solver.program.guesses import choose_majors, guess_within
from bidpack.solver.program.incumbent import Incumbent

_NOISE = 0.15
_LEAST_DOUBT = 0.02
_MAX_BACKTRACKING_NODES, _SECONDS_PER_ENTRY = 400, 2e-8


class Explorer:
    """For one thread."""

    def __init__(self, incumbent: Incumbent, findings: Findings, pace: Pace, seed: int) -> None:
        self._incumbent, self._findings, self._model = incumbent, findings, findings.model
        self.pace, self.random = pace, np.random.default_rng(seed)
        self._lp: SiftedLp | None = None

    def solve(self, box: Box, cutoff: float = -math.inf) -> Relaxed:
        return self._lp_near(box, self._findings.guess).solve(box, cutoff)

    def dive(self, incumbent: Incumbent, box: Box, relaxed: Relaxed) -> None:
        """From the solution that `solve` gave last."""
        Diver(incumbent, self._model, self._lp_near(box, self._findings.guess), self.pace).dive(box, relaxed)

    def find_first(self) -> None:
        self._choose_and_explore(self._findings.guess, 0.0)

    def try_winners(self, majors: Integers, are_on: Flags, near: Guess) -> None:
        """Make all other choices, given these."""
        values = are_on.astype(np.float64)
        box = self._model.fixed(self._model.root, majors, values, values)
        if box and self._findings.is_new(box.lower):
            self._explore(box, near)

    def change_majors(self) -> bool:
        """Make some of the major choices afresh, with one of the incumbent's reversed."""
        model, values = self._model, self._incumbent.values
        box = model.root if values is None else self._shaken(values[model.majors] > 0)
        if box:
            guess, bound = guess_within(model, box, self._findings.guess, self.pace)
            if self._incumbent.is_beaten_by(bound):
                self._choose_and_explore(guess, self.random.normal(0, _NOISE, len(model.majors)))
        return True

    def backtrack(self) -> bool:
        """For a first award where few sets of winners will do: depth first, pruned by propagation alone."""
        model, guess, majors = self._model, self._findings.guess, self._model.majors
        if self._incumbent.values is not None:
            return False
        order = majors[np.argsort(-guess.means[majors] - self.random.normal(0, _NOISE, len(majors)))]
        waiting = [model.root]
        for _ in range(_MAX_BACKTRACKING_NODES):
            if not waiting or self.pace.is_over or self._incumbent.values is not None:
                break
            box = waiting.pop()
            self.pace.charge(_SECONDS_PER_ENTRY * len(model.matrix.rows))
            if (column := order[box.lower[order] < box.upper[order]][:1]).size:
                waiting += filter(None, (model.fixed(box, column, value, value) for value in (0.0, 1.0)))
            elif self._findings.is_new(box.lower):
                self._explore(box, guess)
        return True

    def _shaken(self, are_on: Flags) -> Box | None:
        """The choices on which the root's guess differs from the incumbent are the likeliest to be undone."""
        model, random, majors = self._model, self.random, self._model.majors
        doubts = np.abs(self._findings.guess.means[majors] - are_on) + _LEAST_DOUBT
        place = random.choice(len(majors), p=doubts / doubts.sum())
        box = model.fixed(model.root, majors[[place]], 1.0 - are_on[place], 1.0 - are_on[place])
        if box is None:
            return None
        is_open = (box.lower < box.upper)[majors]
        kept = is_open & are_on & (random.random(len(majors)) > doubts + random.uniform(0, 0.4))
        box = model.fixed(box, majors[kept], 1.0, 1.0) or box
        # Most of those that the guess has no use for stay out, which makes every step quicker.
        idle = ~are_on & (box.lower[majors] == 0) & (random.random(len(majors)) > 3 * doubts + 0.1)
        return model.fixed(box, majors[idle], 0.0, 0.0) or box

    def _choose_and_explore(self, guess: Guess, noise: Floats | float) -> None:
        chosen = choose_majors(self._model, guess, self._incumbent.value, noise, self.pace)
        if chosen is None or not self._findings.is_new(chosen.box.lower):
            return
        box = self._model.with_majors_of(chosen.box.lower)
        # If the chosen ones are not enough, the LP picks the rest.
        if not (box and self._explore(box, chosen)) and self._incumbent.values is None:
            self._explore(chosen.box, chosen)

    def _explore(self, box: Box, near: Guess) -> bool:
        """Whether the LP has a solution in the box that beats the incumbent."""
        relaxed = self._lp_near(box, near).solve(box, self._incumbent.value)
        if relaxed.is_optimal:
            self._findings.keep_promising(relaxed.bound, box)
            self.dive(self._incumbent, box, relaxed)
        elif self.pace.is_over:
            # The turn ended first. The guess's bound stands in for the LP's.
            self._findings.keep_promising(min(relaxed.bound, self._model.priced(near).bound), box)
        return relaxed.is_optimal

    def _lp_near(self, box: Box, guess: Guess) -> SiftedLp:
        if self._lp is None:
            if len(self._model.majors):
                guess, _ = guess_within(self._model, box, guess, self.pace)
            self._lp = SiftedLp(self._model, guess, self.pace)
        return self._lp
