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

# The proposer counts as leading while its best value trails the incumbent by no more than a share of the gap
# plus a multiple of what its last round gained.
_LEADING, _CATCHING_UP = 0.25, 2
_NEAR_A_PROOF = 0.005


class Proposals:
    def __init__(self, incumbent: Incumbent, proposer: Proposer) -> None:
        self._incumbent, self._proposer = incumbent, proposer
        self._best, self._last_gain = -math.inf, 0.0

    def follow_while_leading(self, explorer: Explorer, findings: Findings) -> None:
        """Run the proposer while it leads. On a large program with a wide gap, nothing gains more."""
        incumbent = self._incumbent
        while not (findings.model.is_small or explorer.pace.is_over):
            gap = incumbent.bound - incumbent.value
            allowed = min(_LEADING * gap + _CATCHING_UP * self._last_gain, gap)
            if gap <= _NEAR_A_PROOF * abs(incumbent.value) or incumbent.value - self._best > allowed:
                return
            self.follow_next(explorer, findings)

    def offer_next(self, pace: Pace) -> Exact | None:
        """Returns all columns, even of a proposal that breaks a rule."""
        if (decisions := self._proposer(pace)) is None:
            return None
        program = self._incumbent.program
        values = program.follow(decisions)
        if not self._incumbent.offer(decisions):
            self._last_gain = 0.0
        else:
            value = program.value_of(values)
            self._best, self._last_gain = max(self._best, value), max(value - self._best, 0.0)
        return values

    def follow_next(self, explorer: Explorer, findings: Findings) -> bool:
        """Even a proposal that breaks a rule may have the right winners."""
        pace, majors = explorer.pace, findings.model.majors
        if (values := self.offer_next(pace)) is not None:
            with pace.limited(turn_limit(self._incumbent, pace)):
                explorer.try_winners(majors, values[majors] > 0, findings.guess)
        return True
