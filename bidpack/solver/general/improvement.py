"""Large neighbourhood search: HiGHS solves a neighbourhood of the incumbent, under any rules."""

from collections.abc import Callable
from functools import partial
from itertools import cycle

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.neighbourhoods import Neighbourhood
from bidpack.solver.general.schedule import Step
from bidpack.solver.program.choice_model import Relaxed
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import BRIEF, MipSolve
from bidpack.solver.program.node_bounds import NodeBounds

Kind = Callable[[Neighbourhood, int], NodeBounds | None]

_FIRST_SIZE, _MIN_SIZE, _GROWTH = 150, 30, 1.25
_SECONDS_EACH = 0.4
# The incumbent's major choices are exhausted once their LP bound is within this share of its value.
_EXHAUSTED = 1e-6
# Other major choices get their turn if they promise this many times as much.
_FAR_MORE = 2
# After each such turn they promise this share of what they did.
_PROMISE_KEPT = 0.8


class Improvement:
    """The improvement steps of one thread."""

    def __init__(self, incumbent: Incumbent, findings: Findings, explorer: Explorer) -> None:
        self._incumbent, self._findings, self._explorer = incumbent, findings, explorer
        self._model = findings.model
        self._under_majors: tuple[bytes, NodeBounds, Relaxed] | None = None
        self._candidate: tuple[NodeBounds, Incumbent] | None = None
        self._kinds_in_turn = cycle((Neighbourhood.by_regret, Neighbourhood.core))
        self._sizes: dict[object, float] = {}

    def steps(self) -> list[Step]:
        core, by_regret, related = Neighbourhood.core, Neighbourhood.by_regret, Neighbourhood.related
        if not len(self._model.majors):
            return [partial(self._search_anywhere, kind) for kind in (core, by_regret, related)]
        under_majors = [partial(self._search_under_majors, kind) for kind in (core, by_regret, related)]
        anywhere = [partial(self._search_anywhere, kind) for kind in (core, related)]
        return [
            *(partial(self._unless_others_promise_more, step) for step in under_majors),
            self._search_promising,
            self._explorer.change_majors,
            self._explorer.backtrack,
            *(partial(self._unless_others_promise_more, step) for step in anywhere),
        ]

    def _search_promising(self) -> bool:
        """Search the set of major choices with the best LP bound.

        It gets an incumbent of its own, since its first solutions are seldom as good as the best one.
        """
        findings, best = self._findings, self._incumbent.value
        taken = findings.take_promising()
        if taken is None or not self._incumbent.is_beaten_by(taken[0]):
            return False
        bound, bounds = taken
        if (relaxed := self._explorer.solve(bounds, best)).is_optimal:
            self._search_candidate(bounds, relaxed)
            findings.keep_promising(best + _PROMISE_KEPT * (bound - best), bounds)
        return True

    def _search_candidate(self, bounds: NodeBounds, relaxed: Relaxed) -> None:
        model = self._model
        if self._candidate is None or self._candidate[0] is not bounds:
            self._candidate = bounds, Incumbent(model.program)
            self._explorer.dive(self._candidate[1], bounds, relaxed)
        own = self._candidate[1]
        if own.values is None or not bounds.holds(values := model.scaled.columns(own.values)):
            self._search(own, Neighbourhood.core, "first", bounds, relaxed)
        else:
            kind = next(self._kinds_in_turn)
            self._search(own, kind, (kind, "under majors"), bounds, relaxed, values)
        if own.values is not None:
            self._incumbent.offer(own.values[: model.program.decisions])

    def _search_anywhere(self, kind: Kind) -> bool:
        model, root, values = self._model, self._findings.root, self._incumbent.values
        if values is not None:
            self._search(self._incumbent, kind, kind, model.root, root, model.scaled.columns(values))
        elif kind is Neighbourhood.core:
            self._search(self._incumbent, kind, "first", model.root, root)
        return values is not None or kind is Neighbourhood.core

    def _search_under_majors(self, kind: Kind) -> bool:
        incumbent = self._incumbent
        if incumbent.values is None:
            return False
        bounds, relaxed = self._relaxed_under_majors(values := self._model.scaled.columns(incumbent.values))
        if not relaxed.is_optimal or relaxed.bound - incumbent.value < 1 + _EXHAUSTED * abs(incumbent.value):
            return False
        self._search(incumbent, kind, (kind, "under majors"), bounds, relaxed, values)
        return True

    def _unless_others_promise_more(self, step: Step) -> bool:
        """Other major choices get the turn if they promise far more than the incumbent's still do."""
        best, values = self._incumbent.value, self._incumbent.values
        if values is not None:
            left = self._relaxed_under_majors(self._model.scaled.columns(values))[1].bound - best
            if any(bound - best > max(_FAR_MORE * left, 1) for bound, _ in self._findings.promising):
                return self._search_promising()
        return step()

    def _relaxed_under_majors(self, values: Floats) -> tuple[NodeBounds, Relaxed]:
        model = self._model
        key = values[model.majors].tobytes()
        if self._under_majors is None or self._under_majors[0] != key:
            bounds = model.with_majors_of(values) or model.root
            self._under_majors = key, bounds, self._explorer.solve(bounds)
        return self._under_majors[1:]

    def _search(
        self,
        incumbent: Incumbent,
        kind: Kind,
        name: object,
        bounds: NodeBounds,
        relaxed: Relaxed,
        values: Floats | None = None,
    ) -> None:
        """Search one neighbourhood of `values`, or of the LP's solution if there are none.

        The size that is kept under `name` grows if HiGHS finishes in time, and shrinks if it does not.
        """
        model, pace = self._model, self._explorer.pace
        bounds = model.fixed_by_reduced_costs(bounds, relaxed, incumbent.value - 1)
        size = self._sizes.get(name, _FIRST_SIZE)
        if values is None:
            values = np.clip(relaxed.values, *bounds)
        bounds = bounds.joined(NodeBounds(np.floor(values + 1e-6), values))
        near = kind(Neighbourhood(model, bounds, relaxed, values, self._explorer.random), int(size))
        is_finished = near is None or MipSolve(incumbent, model.exact_bounds(near)).search(
            pace.lend(_SECONDS_EACH), BRIEF, pace.stop
        )
        size *= _GROWTH ** (1 if is_finished else -1.5)
        self._sizes[name] = min(max(size, _MIN_SIZE), 2 * model.program.decisions)
