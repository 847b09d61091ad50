"""The checker's own branch and bound, for a claim that a proof of an earlier release leaves out.

Each node is solved by the dual simplex method, in whole numbers. Every variable has two bounds, so any basis
is dual feasible, and a node goes on from its parent's tableau.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.linear import LinearProgram

Equation = dict[int, int]
"""Variables with their coefficients. The terms sum to 0, and the basic variable's is negative."""

_OBJECTIVE = -1
# A variable that is always 1, whose coefficient is an equation's constant.
_ONE = -2
# For each row. Then Bland's rule takes over, which is slower but cannot cycle.
_GREEDY_PIVOTS = 20


def exceeds(program: LinearProgram, objective: list[int], needed: int, deadline: Deadline) -> bool:
    """Whether some solution has an objective of at least `needed`. Raises OutOfTimeError."""
    nodes = [_root(program, objective)]
    while nodes:
        node = nodes.pop()
        if (values := node.solve(needed, deadline)) is None:
            continue
        fractional = {
            at: value for at, value in values.items() if at < len(objective) and value.denominator > 1
        }
        if not fractional:
            return True
        node.fix_by_reduced_costs(needed)
        column = max(fractional, key=lambda at: abs(objective[at]) * min(values[at] % 1, -values[at] % 1))
        down = node.with_bounds(column, node.lower[column], math.floor(values[column]))
        nodes += [down, node.with_bounds(column, math.ceil(values[column]), node.upper[column])]
    return False


@dataclass
class _Node:
    """The variables are the columns, and then each row's sum. Each basic one has an equation of its own."""

    lower: dict[int, int]
    upper: dict[int, int]
    costs: Equation
    equations: dict[int, Equation]
    at_upper: set[int]

    def with_bounds(self, variable: int, lower: int, upper: int) -> "_Node":
        bounds = self.lower | {variable: lower}, self.upper | {variable: upper}
        return _Node(*bounds, self.costs, dict(self.equations), set(self.at_upper))

    def solve(self, needed: int, deadline: Deadline) -> dict[int, Fraction] | None:
        """The basic variables at the relaxation's optimum, or None if that is short of `needed`."""
        for pivots in count():
            deadline.check()
            point = self._best_corner()
            if _value(_OBJECTIVE, self.costs, point) < needed:
                return None
            values = {basic: _value(basic, equation, point) for basic, equation in self.equations.items()}
            excesses = {
                basic: max(self.lower[basic] - value, value - self.upper[basic])
                for basic, value in values.items()
                if not self.lower[basic] <= value <= self.upper[basic]
            }
            if not excesses:
                break
            if pivots < _GREEDY_PIVOTS * len(self.equations):
                leaving = max(excesses, key=lambda at: excesses[at] ** 2 / self._squared_length(at))
                excess = excesses[leaving]
            else:
                leaving, excess = min(excesses), Fraction(0)
            if not self._pivot(leaving, excess, must_fall=values[leaving] > self.upper[leaving]):
                return None
        return values

    def fix_by_reduced_costs(self, needed: int) -> None:
        """No variable can leave its best end by more than the bound spares. Fixed ones become constants."""
        spare = int((_value(_OBJECTIVE, self.costs, self._best_corner()) - needed) * -self.costs[_OBJECTIVE])
        for at in self.costs.keys() - {_OBJECTIVE}:
            if self.costs[at] > 0:
                self.lower[at] = max(self.lower[at], self.upper[at] - spare // self.costs[at])
            else:
                self.upper[at] = min(self.upper[at], self.lower[at] + spare // -self.costs[at])
        fixed = {
            at: low for at, low in self.lower.items() if low == self.upper[at] and at not in self.equations
        }
        self.costs = _substituted(self.costs, fixed)
        self.equations = {basic: _substituted(one, fixed) for basic, one in self.equations.items()}

    def _best_corner(self) -> dict[int, int]:
        """Each variable that is not basic at the bound where it gains most, unless that is 0."""
        self.at_upper -= self.costs.keys()
        self.at_upper |= {at for at, cost in self.costs.items() if cost > 0}
        point = {at: low for at, low in self.lower.items() if low and at not in self.equations}
        return point | {at: self.upper[at] for at in self.at_upper}

    def _squared_length(self, basic: int) -> Fraction:
        """Steepest edge: it pays most to mend an equation that is far out for its length."""
        equation = self.equations[basic]
        return Fraction(sum(n * n for at, n in equation.items() if at != _ONE), equation[basic] ** 2)

    def _pivot(self, leaving: int, excess: Fraction, *, must_fall: bool) -> bool:
        """False if `leaving` cannot be brought within its bounds.

        The cheapest variables flip to their other bounds while that mends less than `excess`; one enters.
        """
        equation = self.equations[leaving]
        movable = [
            at
            for at, coefficient in equation.items()
            if at != leaving
            and self.lower[at] < self.upper[at]
            and ((coefficient > 0) == (at in self.at_upper)) == must_fall
        ]
        movable.sort(key=lambda at: (abs(Fraction(self.costs.get(at, 0), equation[at])), at))
        unmended = excess * -equation[leaving]
        for entering in movable:
            unmended -= abs(equation[entering]) * (self.upper[entering] - self.lower[entering])
            if unmended <= 0:
                break
            self.at_upper ^= {entering}
        else:
            return False
        del self.equations[leaving]
        if equation[entering] > 0:
            equation = {at: -coefficient for at, coefficient in equation.items()}
        self.costs = _eliminated(entering, self.costs, equation)
        self.equations = {at: _eliminated(entering, one, equation) for at, one in self.equations.items()}
        self.equations[entering] = equation
        self.at_upper.discard(entering)
        if must_fall:
            self.at_upper.add(leaving)
        return True


def _root(program: LinearProgram, objective: list[int]) -> _Node:
    lower, upper = dict.fromkeys(range(len(objective)), 0), dict(enumerate(program.upper))
    equations = {}
    for variable, row in enumerate(program.rows, len(objective)):
        terms: Equation = {}
        for column, coefficient in row.terms:
            terms[column] = terms.get(column, 0) + coefficient
        reach = sum(abs(coefficient) * upper[column] for column, coefficient in terms.items())
        equations[variable] = {at: n for at, n in terms.items() if n} | {variable: -1}
        lower[variable] = min(-reach, row.high or 0) if row.low is None else row.low
        upper[variable] = max(reach, row.low or 0) if row.high is None else row.high
    costs = {column: coefficient for column, coefficient in enumerate(objective) if coefficient} | {
        _OBJECTIVE: -1
    }
    return _Node(lower | {_ONE: 1}, upper | {_ONE: 1}, costs, equations, set())


def _value(basic: int, equation: Equation, point: dict[int, int]) -> Fraction:
    return Fraction(sum(equation[at] * point[at] for at in equation.keys() & point.keys()), -equation[basic])


def _substituted(equation: Equation, fixed: dict[int, int]) -> Equation:
    constant = sum(equation[at] * fixed[at] for at in equation.keys() & fixed.keys())
    return {at: n for at, n in equation.items() if at not in fixed} | ({_ONE: constant} if constant else {})


def _eliminated(variable: int, equation: Equation, pivot: Equation) -> Equation:
    if variable not in equation:
        return equation
    scale, factor = -pivot[variable], equation[variable]
    combined = {at: coefficient * scale for at, coefficient in equation.items()}
    for at, coefficient in pivot.items():
        combined[at] = combined.get(at, 0) + coefficient * factor
    divisor = math.gcd(*combined.values())
    return {at: coefficient // divisor for at, coefficient in combined.items() if coefficient}
