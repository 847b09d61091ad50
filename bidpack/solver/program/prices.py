"""Row prices, and the exact bound that any prices give."""

import math
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.program.problem import Exact, Program, dot, exact

_MAX_PRICE = 1e200


class Prices(NamedTuple):
    """In units of 10 ** -digits of a gain. A price above 0 is on a row's high, one below on its low."""

    values: Exact
    digits: int


class PriceBound(NamedTuple):
    """In the prices' units: a bound on every solution, and what each column gains above its prices."""

    total: int
    reduced: Exact
    scale: int

    @property
    def whole(self) -> int:
        return self.total // self.scale


def digits_for(program: Program, prices: Floats, error: float) -> int:
    """With so many digits, rounding `prices` moves their bound by less than `error`."""
    return min(max(math.ceil(math.log10((1 + program.row_sizes[prices != 0].sum()) / error)), 0), 100)


def make_prices(program: Program, prices: Floats, digits: int | None = None) -> Prices:
    """Round `prices`; by default, finely enough to move the bound by less than a hundredth."""
    prices = np.clip(np.nan_to_num(prices), -_MAX_PRICE * program.has_low, _MAX_PRICE * program.has_high)
    if digits is None:
        digits = digits_for(program, prices, 0.01)
    scaled = np.rint(prices * 10.0**digits)
    fits = np.abs(scaled).max(initial=0) < 2.0**61
    return Prices(scaled.astype(np.int64) if fits else exact(map(int, scaled)), digits)


def price_bound(
    program: Program, prices: Prices, lower: Exact, upper: Exact, *, gains: bool = True
) -> PriceBound:
    """Over the solutions from `lower` to `upper`. Without `gains`, a bound below 0 shows there is none."""
    scale, values = 10**prices.digits, prices.values
    entries = np.flatnonzero((values != 0)[program.rows])
    factors = values[program.rows[entries]], program.coefficients[entries]
    size = np.abs(factors[0].astype(np.float64)) * np.abs(program.float_coefficients[entries])
    largest = np.bincount(program.columns[entries], size).max(initial=0) + float(scale) * (
        1 + float(np.abs(program.gains).max(initial=0))
    )
    kind = np.int64 if largest < 2.0**62 else object
    reduced = program.gains.astype(kind) * (scale * gains)
    np.subtract.at(reduced, program.columns[entries], factors[0].astype(kind) * factors[1].astype(kind))
    priced = np.flatnonzero(values)
    sides = np.where(values[priced] > 0, program.high[priced], program.low[priced])
    best = np.where(reduced > 0, upper, lower)
    used = np.flatnonzero(best)
    return PriceBound(dot(values[priced], sides) + dot(reduced[used], best[used]), reduced, scale)
