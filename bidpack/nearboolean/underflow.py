"""Numbers too small for a double, and comparisons that ignore rounding noise.

A product of 200 memberships underflows. Such a number is kept as a value and a depth, and stands
for `value * STEP ** depth`.
"""

from typing import cast

import numpy as np

from bidpack.kernels.jit import kernel

STEP = 2.0**-256
NO_DEPTH = cast(int, np.int64(0))
"""0. A literal would compile every kernel that it is passed to a second time."""
TOLERANCE = 1e-12
"""Numbers that differ by less than this part of their size are equal."""

_POWERS = np.array([1.0, STEP, STEP**2, STEP**3, 0.0])


@kernel
def scaled(value: float, depth: int) -> float:
    """The number as a plain double."""
    return float(value * _POWERS[min(depth, 4)])


@kernel
def multiply(value: float, depth: int, factor: float) -> tuple[float, int]:
    """The product with a positive `factor`."""
    value *= factor
    while 0 < value < STEP:
        value /= STEP
        depth += 1
    while value > 1 and depth > 0:
        value *= STEP
        depth -= 1
    return value, depth


@kernel
def add(value: float, depth: int, other: float, other_depth: int) -> tuple[float, int]:
    """The sum, which is exactly 0 if the terms cancel up to noise."""
    if value == 0:
        return other, other_depth
    if other == 0:
        return value, depth
    common = min(depth, other_depth)
    other = scaled(other, other_depth - common)
    value = scaled(value, depth - common) + other
    return (value if abs(value) > TOLERANCE * abs(other) else 0.0), common


Score = tuple[float, float, int]
"""A sum of singletons' weights, plus a tiny number that adding the two would lose."""


@kernel
def compare(first: Score, second: Score) -> float:
    """A number with the sign of `first` minus `second`."""
    size = max(first[0], second[0])
    if abs(first[0] - second[0]) <= TOLERANCE * size:
        return add(first[1], first[2], -second[1], second[2])[0]
    total = first[0] + scaled(first[1], first[2])
    difference = total - second[0] - scaled(second[1], second[2])
    return difference if abs(difference) > TOLERANCE * max(size, abs(total)) else 0.0
