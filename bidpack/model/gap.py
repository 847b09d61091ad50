"""What the figures in a result mean, for both its writer and its verifier."""

import math
from decimal import Decimal
from fractions import Fraction

from bidpack.model.money import from_units

TOLERANCE_WARNING = "tolerance"

MAX_TOLERANCE = 1e-8
"""How far, as a share of the bound, an `optimal` result that carries the tolerance warning may fall short."""
MAX_PRICE_TOLERANCE = Fraction(1, 1000)
"""Nor may it fall short by more than this share of the smallest price, so that rounding hides no bid."""


def relative_gap(objective: Decimal, bound: Decimal) -> float:
    """Their distance as a share of the larger: of the bound when selling, of the objective when buying."""
    size = max(abs(Fraction(objective)), abs(Fraction(bound)))
    return float(abs(Fraction(bound) - Fraction(objective)) / size) if size else 0.0


def headroom(objective: Decimal | None, bound: Decimal | None) -> Decimal | None:
    """Their distance as a percentage of a positive objective. Rounded up, since it follows "at most"."""
    if objective is None or bound is None or objective <= 0:
        return None
    return from_units(math.ceil(abs(Fraction(bound) / Fraction(objective) - 1) * 10_000), 2)
