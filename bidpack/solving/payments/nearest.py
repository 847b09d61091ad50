"""The smallest raises over VCG that meet given demands, spread as evenly as they can be (Day and Cramton).

Raises r minimise K Σ r + Σ r² / 2w, which for a large enough K is the least sum first and the least squares
second. The method is Goldfarb and Idnani's, in whole numbers: the inverse of the active demands' Gram matrix
is kept as its adjugate and determinant. So each step is exact, and a new demand starts from the last point.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Whole = NDArray[Any]
"""Python's own integers."""

_LOW, _FREE, _HIGH = -1, 0, 1
_K_FACTOR = 2**64


class Multipliers(NamedTuple):
    """For each active demand, by its number. They show that the point is the one asked for."""

    for_squares: dict[int, Fraction]
    for_sum: dict[int, Fraction]


class _Violated(NamedTuple):
    normal: Whole
    limit: int
    demand: int | None
    """Its number, or None for a bound."""


class Nearest:
    """Each raise is from 0 to its ceiling. It starts at 0, with no demand."""

    def __init__(self, ceilings: Sequence[int], weights: Sequence[int], k: int) -> None:
        self._ceilings, self._weights, self.k = np.array(ceilings, object), np.array(weights, object), k
        self._rows, self._demands = np.zeros((0, len(ceilings)), np.bool_), np.empty(0, object)
        self._reset()

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One problem with the raises, and the demands, of each part in turn."""
        ceilings, weights = (
            [n for part in parts for n in getattr(part, name)] for name in ("_ceilings", "_weights")
        )
        whole = cls(ceilings, weights, max(part.k for part in parts))
        whole._rows = _block_diagonal([part._rows for part in parts])
        whole._demands = np.concatenate([part._demands for part in parts])
        if all(part.k == whole.k for part in parts):
            offsets = np.cumsum([0, *(len(part._demands) for part in parts)]).tolist()
            whole._active = [
                offset + row for part, offset in zip(parts, offsets, strict=False) for row in part._active
            ]
            whole._state = np.concatenate([part._state for part in parts])
            whole._det = math.prod(part._det for part in parts)
            whole._adjugate = _block_diagonal([part._adjugate * (whole._det // part._det) for part in parts])
        return whole

    def demand(self, rows: NDArray[np.bool_], amounts: Sequence[int]) -> None:
        """The raises in each row must sum to at least its amount. The ceilings must allow that."""
        self._rows = np.vstack((self._rows, rows))
        self._demands = np.concatenate((self._demands, np.array(amounts, object)))

    def solve(self, is_spent: Callable[[], bool]) -> list[Fraction] | None:
        """The raises, or None if time ran out."""
        while not is_spent():
            raises = self._raises(self._totals(self._multipliers(self.k)))
            if violated := self._most_violated(raises):
                self._enforce(violated)
            elif self._has_least_sum():
                return [Fraction(numerator, self._det) for numerator in raises]
            else:
                self.k *= _K_FACTOR
                self._reset()
        return None

    def multipliers(self, k: int) -> Multipliers:
        """They hold for any `k` from its own on."""
        squares = self._multipliers(k)
        sums = self._multipliers(k + 1) - squares
        return Multipliers(
            *(
                {row: Fraction(n, self._det) for row, n in zip(self._active, part, strict=True)}
                for part in (squares, sums)
            ),
        )

    def _reset(self) -> None:
        self._state = np.full(len(self._ceilings), _LOW)
        self._active: list[int] = []
        self._adjugate: Whole = np.empty((0, 0), object)
        self._det = 1

    # Multipliers, totals and raises are numerators over the determinant.

    def _multipliers(self, k: int) -> Whole:
        """Those that make the active demands hold exactly."""
        given = np.where(self._state == _FREE, self._weights * k, -self._ceilings * (self._state == _HIGH))
        return self._solved(self._demands[self._active] + self._row_sums(given))

    def _solved(self, right_side: Whole) -> Whole:
        solved: Whole = self._adjugate @ right_side if self._active else right_side
        return solved

    def _row_sums(self, values: Whole) -> Whole:
        return np.array([values[row].sum() for row in self._rows[self._active]], object)

    def _totals(self, multipliers: Whole) -> Whole:
        """For each raise, the sum of the multipliers of its demands."""
        totals = np.zeros(len(self._state), object)
        for row, multiplier in zip(self._rows[self._active], multipliers, strict=True):
            totals[row] += multiplier
        return totals

    def _raises(self, totals: Whole) -> Whole:
        free = self._weights * (totals - self.k * self._det)
        raises: Whole = np.where(
            self._state == _FREE, free, self._ceilings * (self._state == _HIGH) * self._det
        )
        return raises

    def _most_violated(self, raises: Whole) -> _Violated | None:
        for sign, excess in ((1, -raises), (-1, raises - self._ceilings * self._det)):
            if excess.max() > 0:
                normal = np.zeros(len(raises), object)
                normal[index := int(excess.argmax())] = sign
                return _Violated(normal, 0 if sign > 0 else -self._ceilings[index], None)
        # Floats only pass over the demands that are plainly met, and put the others in order.
        demands = self._demands.astype(np.float64)
        missing = demands - self._rows @ (raises / self._det).astype(np.float64)
        doubtful = np.setdiff1d(np.flatnonzero(missing > -1e-9 * demands), self._active)
        for number in doubtful[
            np.argsort(-missing[doubtful] / np.sqrt(self._rows[doubtful].sum(axis=1)))
        ].tolist():
            if raises[self._rows[number]].sum() < self._demands[number] * self._det:
                return _Violated(
                    self._rows[number].astype(np.int64).astype(object), self._demands[number], number
                )
        return None

    def _enforce(self, violated: _Violated) -> None:
        """Raise its multiplier t until it holds, letting go of each constraint whose own falls to 0."""
        normal = violated.normal
        while True:
            weighted = normal * self._weights * (self._state == _FREE)
            multipliers, falling = self._multipliers(self.k), self._solved(self._row_sums(weighted))
            totals, rising = self._totals(multipliers), normal * self._det - self._totals(falling)
            speed, missing = weighted @ rising, violated.limit * self._det - normal @ self._raises(totals)
            # The t at which each active demand, and each raise at a bound, would be let go.
            ends = {
                (True, at): Fraction(multipliers[at], falling[at])
                for at in np.flatnonzero(falling > 0).tolist()
            }
            for at in np.flatnonzero(rising * self._state < 0).tolist():
                bound = Fraction(self._ceilings[at], self._weights[at]) if self._state[at] == _HIGH else 0
                ends[False, at] = Fraction((self.k + bound) * self._det - totals[at], rising[at])
            first = min(ends.values(), default=None)
            if speed and (first is None or Fraction(missing, speed) <= first):
                break
            due = [key for key, end in ends.items() if end == first]
            if raises := [at for is_demand, at in due if not is_demand]:
                for at in raises:
                    self._set_state(at, _FREE)
            else:
                self._let_go(due[0][1])
        if violated.demand is None:
            at = int(np.flatnonzero(normal)[0])
            self._set_state(at, _LOW if normal[at] > 0 else _HIGH)
        else:
            inner = (speed * self._adjugate + np.outer(falling, falling)) // self._det
            self._adjugate = np.block(
                [[inner, -falling[:, None]], [-falling[None, :], np.array([[self._det]], object)]]
            )
            self._det = speed
            self._active.append(violated.demand)

    def _set_state(self, at: int, state: int) -> None:
        weight = self._weights[at] if state == _FREE else -self._weights[at]
        self._state[at] = state
        if (column := self._rows[self._active, at]).any():
            solved = self._adjugate[:, column].sum(axis=1)
            det = self._det + weight * solved[column].sum()
            self._adjugate = (det * self._adjugate - np.outer(solved * weight, solved)) // self._det
            self._det = det

    def _let_go(self, at: int) -> None:
        others = np.arange(len(self._active)) != at
        column, det = self._adjugate[others, at], self._adjugate[at, at]
        self._adjugate = (det * self._adjugate[others][:, others] - np.outer(column, column)) // self._det
        self._det = det
        del self._active[at]

    def _has_least_sum(self) -> bool:
        """Whether K is large enough: how the multipliers grow with it must be a dual solution of the LP."""
        growth = self._multipliers(self.k + 1) - self._multipliers(self.k)
        excess = self._totals(growth) - self._det
        return bool(
            (growth >= 0).all()
            and np.where(self._state == _FREE, excess == 0, excess * self._state >= 0).all()
        )


def first_k(largest_ceiling: int) -> int:
    return (largest_ceiling + 1) * _K_FACTOR


def _block_diagonal(blocks: Sequence[NDArray[Any]]) -> NDArray[Any]:
    whole = np.zeros(np.sum([block.shape for block in blocks], axis=0), blocks[0].dtype)
    row = column = 0
    for block in blocks:
        whole[row : row + block.shape[0], column : column + block.shape[1]] = block
        row, column = row + block.shape[0], column + block.shape[1]
    return whole
