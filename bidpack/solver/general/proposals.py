"""What a search for one shape of auction adds to the general path."""

import math
from collections.abc import Callable

from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.schedule import turn_limit
from bidpack.solver.pace import Pace
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.problem import Exact

Proposer = Callable[[Pace], Exact | None]
"""Runs for a while and returns deciding columns. They may break a rule that it does not know."""

# It leads while its best is behind the incumbent by no more than this share of the gap.
_LEADING = 0.25


class Proposals:
    def __init__(self, incumbent: Incumbent, proposer: Proposer) -> None:
        self._incumbent, self._proposer, self._best = incumbent, proposer, -math.inf

    @property
    def are_leading(self) -> bool:
        value = self._incumbent.value
        return value - self._best <= _LEADING * (self._incumbent.bound - value)

    def offer_next(self, pace: Pace) -> Exact | None:
        """Returns all columns, even of a proposal that breaks a rule."""
        if (decisions := self._proposer(pace)) is None:
            return None
        program = self._incumbent.program
        values = program.follow(decisions)
        if self._incumbent.offer(decisions):
            self._best = max(self._best, program.value_of(values))
        return values

    def follow_next(self, explorer: Explorer, findings: Findings) -> bool:
        """Even a proposal that breaks a rule may have the right winners."""
        pace, majors = explorer.pace, findings.model.majors
        if (values := self.offer_next(pace)) is not None:
            with pace.limited(turn_limit(self._incumbent, pace)):
                explorer.try_winners(majors, values[majors] > 0, findings.guess)
        return True
