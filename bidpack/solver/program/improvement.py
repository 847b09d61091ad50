"""One thread's search for solutions of any program: a first one, and then better ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel, Guess, Relaxed
from bidpack.solver.program.dive import dive
from bidpack.solver.program.guesses import choose_majors, guess_within
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import BRIEF, MipSolve
from bidpack.solver.program.neighbourhoods import Neighbourhood
from bidpack.solver.program.sifted_lp import SiftedLp

_FIRST_SIZE, _MIN_SIZE, _GROWTH = 150, 30, 1.25
_SECONDS_EACH = 0.4
# A step's share of the time follows its gains, of which each earlier one counts this much less.
_MEMORY = 0.8
_LEAST_WEIGHT = 0.1


@dataclass
class Findings:
    """What the threads share."""

    model: ChoiceModel
    guess: Guess
    root: Relaxed
    tried_majors: set[bytes] = field(default_factory=set)
    leaves: list[tuple[float, Box]] = field(default_factory=list)
    """Sets of major choices whose LP beats the incumbent, each with that bound, for HiGHS to try."""


@dataclass
class _Step:
    """`run` returns False if there is nothing for it to do now."""

    run: Callable[[], bool]
    due: float = 0.0
    gain: float = 0.0
    seconds: float = 0.0


class Improvement:
    def __init__(self, incumbent: Incumbent, findings: Findings, pace: Pace, seed: int) -> None:
        self._incumbent, self._findings, self._model, self._pace = incumbent, findings, findings.model, pace
        self._random = np.random.default_rng(seed)
        self._lp: SiftedLp | None = None
        self._own_leaf: tuple[bytes, Box, Relaxed] | None = None
        self._sizes: dict[object, float] = {}
        kinds = Neighbourhood.core, Neighbourhood.regretted, Neighbourhood.related
        self._steps = [_Step(partial(self._search_near, kind, holds_majors=True)) for kind in kinds]
        if len(self._model.majors):
            self._steps += [_Step(self._try_leaf), _Step(self._change_majors), _Step(self._swap_majors)]
            self._steps += [_Step(partial(self._search_near, kind, holds_majors=False)) for kind in kinds[::2]]

    def add_step(self, run: Callable[[], bool]) -> None:
        self._steps.insert(0, _Step(run))

    def find_first(self) -> None:
        self._dive_on_majors(self._findings.guess, 0.0)

    def run(self) -> None:
        """Until the pace is over. The steps that have lately gained most for their time get most of it."""
        incumbent, pace = self._incumbent, self._pace
        while not pace.is_over:
            step = min(self._steps, key=lambda step: step.due)
            started, before, had_one = pace.seconds(), incumbent.value, incumbent.values is not None
            did_work = step.run()
            pace.charge(1e-4)
            seconds = pace.seconds() - started
            import os
            if os.environ.get("TR") and did_work: print("   %.2f %s %.3f %s"%(pace.seconds(),getattr(step.run,"__name__",None) or (step.run.args[0].__name__,step.run.keywords["holds_majors"],int(self._sizes.get((step.run.args[0],step.run.keywords["holds_majors"]),0))),seconds,incumbent.value if incumbent.value>before else ""))
            if did_work:
                step.gain = _MEMORY * step.gain + (incumbent.value > before and had_one)
                step.seconds = _MEMORY * step.seconds + seconds
            best = max(other.gain / (other.seconds + 0.01) for other in self._steps)
            weight = max(step.gain / (step.seconds + 0.01) / best, _LEAST_WEIGHT) if best > 0.05 else 1.0
            step.due += (seconds if did_work else 0.05) / weight

    def explore_majors(self, values: Floats) -> None:
        """Make the other choices, given the major ones in `values`."""
        box = self._model.with_majors_of(values)
        if box and self._is_new(box):
            self._explore(box, self._findings.guess._replace(box=box))

    def _is_new(self, box: Box) -> bool:
        key, tried = box.lower[self._model.majors].tobytes(), self._findings.tried_majors
        is_new = key not in tried
        tried.add(key)
        return is_new

    def _solve(self, box: Box, guess: Guess, cutoff: float) -> tuple[SiftedLp, Relaxed]:
        if self._lp is None:
            if len(self._model.majors):
                guess, _ = guess_within(self._model, box, guess, self._pace)
            self._lp = SiftedLp(self._model, guess, self._pace)
        return self._lp, self._lp.solve(box, cutoff)

    def _explore(self, box: Box, guess: Guess) -> bool:
        """False if the LP has no solution in the box."""
        incumbent = self._incumbent
        lp, relaxed = self._solve(box, guess, incumbent.value)
        if relaxed.is_optimal:
            dive(incumbent, self._model, lp, box, relaxed, self._pace)
            self._findings.leaves.append((relaxed.bound, box))
        return relaxed.bound > -math.inf

    def _dive_on_majors(self, guess: Guess, noise: Floats | float) -> None:
        model = self._model
        chosen = choose_majors(model, guess, self._incumbent.value, noise, self._pace)
        if chosen is None or not self._is_new(chosen.box):
            return
        box = model.with_majors_of(chosen.box.lower)
        # If the chosen ones are not enough, the LP picks the rest.
        if not (box and self._explore(box, chosen)):
            self._explore(chosen.box, chosen)

    def _change_majors(self) -> bool:
        """Make some of the major choices afresh, with one of the incumbent's reversed."""
        model, random, guess = self._model, self._random, self._findings.guess
        majors, box = model.majors, model.root
        if self._incumbent.values is not None:
            now = self._incumbent.values[majors].astype(np.float64)
            doubts = np.abs(guess.means[majors] - now) + 0.02
            reversed_at = random.choice(len(majors), p=doubts / doubts.sum())
            kept = (now > 0) & (random.random(len(majors)) > doubts + random.uniform(0, 0.4))
            kept[reversed_at] = False
            target = 1 - now[reversed_at]
            changed = model.fixed(box, majors[[reversed_at]], target, target)
            if changed is None:
                return True
            kept &= changed.upper[majors] > 0
            box = model.fixed(changed, majors[kept], 1.0, 1.0) or changed
            # Those that the root's guess has no use for stay out, which makes every step quicker.
            idle = majors[(now == 0) & (box.lower[majors] == 0) & (random.random(len(majors)) > 3 * doubts + 0.1)]
            box = model.fixed(box, idle, 0.0, 0.0) or box
        guess, bound = guess_within(model, box, guess, self._pace)
        if self._incumbent.is_beaten_by(bound):
            self._dive_on_majors(guess, random.normal(0, 0.15, len(majors)))
        return True

    def _swap_majors(self) -> bool:
        return False

    def _try_leaf(self) -> bool:
        """HiGHS on the core of the best set of major choices that it has not had yet."""
        leaves, incumbent = self._findings.leaves, self._incumbent
        leaves.sort(key=lambda leaf: leaf[0])
        if not leaves or not incumbent.is_beaten_by(leaves[-1][0]):
            return False
        _, box = leaves.pop()
        _, relaxed = self._solve(box, self._findings.guess, incumbent.value)
        if relaxed.is_optimal:
            self._search(Neighbourhood.core, "leaf", box, relaxed, relaxed.values)
        return True

    def _search_near(self, kind: Callable[[Neighbourhood, int], Box | None], *, holds_majors: bool) -> bool:
        incumbent, model = self._incumbent, self._model
        box, relaxed = model.root, self._findings.root
        if incumbent.values is None:
            if kind is not Neighbourhood.core or not relaxed.is_optimal:
                return False
            self._search(kind, "first", box, relaxed, relaxed.values)
            return True
        values = model.scaled.columns(incumbent.values)
        if holds_majors and len(model.majors):
            key = values[model.majors].tobytes()
            if self._own_leaf is None or self._own_leaf[0] != key:
                box = model.with_majors_of(values) or box
                self._own_leaf = key, box, self._solve(box, self._findings.guess, -math.inf)[1]
            _, box, relaxed = self._own_leaf
            if not relaxed.is_optimal or relaxed.bound - incumbent.value < 1 + 1e-6 * abs(incumbent.value):
                return False
        self._search(kind, (kind, holds_majors), box, relaxed, values)
        return True

    def _search(
        self,
        kind: Callable[[Neighbourhood, int], Box | None],
        name: object,
        box: Box,
        relaxed: Relaxed,
        values: Floats,
    ) -> None:
        """Each kind has its own size, which grows while HiGHS finishes and shrinks when it does not."""
        incumbent, model, size = self._incumbent, self._model, self._sizes.get(name, _FIRST_SIZE)
        narrowed = model.narrowed(box, relaxed, incumbent.value - 1)
        if incumbent.values is not None and values is not relaxed.values:
            narrowed = Box(np.minimum(narrowed.lower, values), np.maximum(narrowed.upper, values))
        near = kind(Neighbourhood(model, narrowed, relaxed, values, self._random), int(size))
        is_finished = near is None or MipSolve(incumbent, model.exact_box(near)).search(
            self._pace.lend(_SECONDS_EACH), BRIEF, self._pace.stop
        )
        size *= _GROWTH ** (1 if is_finished else -1.5)
        self._sizes[name] = min(max(size, _MIN_SIZE), 2 * model.program.decisions)
