"""What the figures in a result mean, for both its writer and its verifier."""

from decimal import Decimal
from fractions import Fraction

TOLERANCE_WARNING = "tolerance"

MAX_TOLERANCE = 1e-8
"""How far, as a share of the bound, an `optimal` result that carries the tolerance warning may fall short."""


def relative_gap(objective: Decimal, upper_bound: Decimal) -> float:
    return float(1 - Fraction(objective) / Fraction(upper_bound)) if upper_bound else 0.0
