"""The same program with its huge gains taken out, so that floats can tell the small ones apart."""

from dataclasses import replace

import numpy as np

from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.prices import Prices, price_bound
from bidpack.solver.program.problem import Program, exact

_WORTH_IT = 1000


def refined(incumbent: Incumbent) -> Program | None:
    """It has the same best solutions. None if its gains would not be much smaller.

    A solution falls short of the price bound by its reduced gains and its slack times the prices. Any one of
    those that is more than the incumbent falls short can be cut down to just that much more.
    """
    program, (values, digits) = incumbent.program, incumbent.prices
    whole = np.where(values > 0, 1, -1) * (np.abs(values.astype(object)) // 10**digits)
    nothing = np.zeros_like(program.upper)
    priced = price_bound(program, Prices(exact(whole), 0), nothing, program.upper)
    most = priced.total - incumbent.value + 1
    is_equation = program.has_low & program.has_high
    kept = Prices(exact(np.where(is_equation, 0, whole.clip(-most, most))), 0)
    costs = price_bound(program, kept, nothing, program.upper, gains=False).reduced
    gains = priced.reduced.astype(object).clip(-most, most) - costs
    return (
        replace(program, gains=exact(gains))
        if np.abs(gains).max() * _WORTH_IT < np.abs(program.gains).max()
        else None
    )
