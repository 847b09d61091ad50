"""Rescaling an objective by its duals, so that floats can tell its small coefficients apart."""

from dataclasses import replace

import numpy as np

from bidpack.solver.program.duals import Duals, bound_from_duals
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.problem import Program, exact

_WORTH_IT = 1000


def rescaled_program(incumbent: Incumbent) -> Program | None:
    """A program with the same optima and much smaller coefficients, or None if they would not shrink.

    A solution's distance to the dual bound is a sum of reduced costs, and of slacks times their duals. A term
    that alone exceeds the incumbent's distance rules the solution out, and still does so when it is clipped
    to one more than that distance.
    """
    program, (values, digits) = incumbent.program, incumbent.duals
    whole = np.where(values > 0, 1, -1) * (np.abs(values.astype(object)) // 10**digits)
    nothing = np.zeros_like(program.upper)
    dual_bound = bound_from_duals(program, Duals(exact(whole), 0), nothing, program.upper)
    most = dual_bound.total - incumbent.value + 1
    is_equation = program.has_low & program.has_high
    kept = Duals(exact(np.where(is_equation, 0, whole.clip(-most, most))), 0)
    costs = bound_from_duals(program, kept, nothing, program.upper, with_objective=False).reduced
    objective = dual_bound.reduced.astype(object).clip(-most, most) - costs
    return (
        replace(program, objective=exact(objective))
        if np.abs(objective).max() * _WORTH_IT < np.abs(program.objective).max()
        else None
    )
