"""An exact checker of VIPR 1.0. It knows nothing of bidpack, and reads the program from the file.

The format is that of Cheung, Gleixner and Steffy, "Verifying integer programming results". The reason `sol`,
which bidpack does not write, is refused.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

SENSES = {"L": -1, "E": 0, "G": 1}


class ViprError(Exception):
    pass


class Constraint(NamedTuple):
    sense: int
    limit: Fraction
    terms: dict[int, Fraction]
    assumptions: frozenset[int] = frozenset()

    def holds_for(self, value):
        return value == self.limit or (value - self.limit) * self.sense > 0

    def implies(self, other):
        if not self.terms and not self.holds_for(0):
            return True
        return self.terms == other.terms and self.sense in (0, other.sense) and other.holds_for(self.limit)


class Proven(NamedTuple):
    is_maximum: bool
    optimum: Fraction | None
    """None if the program is infeasible."""
    reasons: set[str]


def check_vipr(text):
    """What the file proves. Raises ViprError."""
    try:
        return _Checker(text).check()
    except (ValueError, LookupError, StopIteration, ZeroDivisionError) as error:
        raise ViprError(f"the file is malformed: {error!r}") from error


def _require(condition, fault):
    if not condition:
        raise ViprError(fault)


def _value(terms, point):
    return sum(coefficient * point.get(variable, 0) for variable, coefficient in terms.items())


class _Checker:
    def __init__(self, text):
        lines = (line for line in text.splitlines() if not line.startswith("%"))
        self.words = iter(" ".join(lines).split())
        self.constraints = {}

    def check(self):
        _require(self.after("VER") == "1.0", "the version is not 1.0")
        self.variables = len([next(self.words) for _ in range(int(self.after("VAR")))])
        self.integers = {int(next(self.words)) for _ in range(int(self.after("INT")))}
        sense = {"max": SENSES["L"], "min": SENSES["G"]}[self.after("OBJ")]
        self.objective = self.terms()
        count, _bounds = int(self.after("CON")), next(self.words)
        self.constraints = {number: self.constraint() for number in range(count)}
        optimum = self.relation()
        values = [self.solution() for _ in range(int(self.after("SOL")))]
        _require(optimum is None or optimum in values, "no solution reaches the optimum")
        reasons = {self.derive() for _ in range(int(self.after("DER")))}
        _require(next(self.words, None) is None, "there is more than the derivations")
        goal = Constraint(1, 1, {}) if optimum is None else Constraint(sense, optimum, self.objective)
        last = self.constraints[len(self.constraints) - 1]
        _require(last.implies(goal) and not last.assumptions, "the last constraint does not prove the claim")
        return Proven(sense == SENSES["L"], optimum, reasons)

    def after(self, keyword):
        _require(next(self.words) == keyword, f"{keyword} is missing")
        return next(self.words)

    def pairs(self, count):
        pairs = [(int(next(self.words)), Fraction(next(self.words))) for _ in range(int(count))]
        _require(len(dict(pairs)) == len(pairs), "an index is given twice")
        return {index: value for index, value in pairs if value}

    def terms(self):
        if (count := next(self.words)) == "OBJ":
            return self.objective
        terms = self.pairs(count)
        _require(all(0 <= variable < self.variables for variable in terms), "there is no such variable")
        return terms

    def constraint(self):
        _name, sense, limit = (next(self.words) for _ in range(3))
        return Constraint(SENSES[sense], Fraction(limit), self.terms())

    def relation(self):
        if (kind := self.after("RTP")) == "infeas":
            return None
        low, high = Fraction(next(self.words)), Fraction(next(self.words))
        _require(kind == "range" and low == high, "the claim is not of an optimum")
        return low

    def solution(self):
        _name, point = next(self.words), self.terms()
        _require(all(point.get(at, 0) % 1 == 0 for at in self.integers), "a solution is not whole")
        for number, constraint in self.constraints.items():
            _require(constraint.holds_for(_value(constraint.terms, point)), f"a solution breaks {number}")
        return _value(self.objective, point)

    def derive(self):
        number, stated, reason = len(self.constraints), self.constraint(), self.after("{")
        if reason == "asm":
            derived = stated._replace(assumptions=frozenset([number]))
        elif reason == "uns":
            derived = self.unsplit(stated)
        else:
            _require(reason in ("lin", "rnd"), f"the reason {reason} is not known")
            derived = self.combination()
            derived = self.rounded(derived) if reason == "rnd" else derived
        _require(self.after("}") == "-1", "a constraint may be forgotten")
        _require(derived.implies(stated), f"constraint {number} does not follow")
        self.constraints[number] = stated._replace(assumptions=derived.assumptions)
        return reason

    def combination(self):
        senses, limit, terms, assumptions = set(), Fraction(0), defaultdict(Fraction), frozenset()
        for number, multiplier in self.pairs(next(self.words)).items():
            part = self.constraints[number]
            senses.add(part.sense if multiplier > 0 else -part.sense)
            limit += multiplier * part.limit
            assumptions |= part.assumptions
            for variable, coefficient in part.terms.items():
                terms[variable] += multiplier * coefficient
        _require(not {-1, 1} <= senses, "a multiplier has the wrong sign")
        return Constraint(sum(senses), limit, {at: n for at, n in terms.items() if n}, assumptions)

    def is_whole(self, terms):
        return terms.keys() <= self.integers and all(n.denominator == 1 for n in terms.values())

    def rounded(self, constraint):
        _require(self.is_whole(constraint.terms), "only whole numbers can be rounded")
        rounding = {-1: math.floor, 0: Fraction, 1: math.ceil}[constraint.sense]
        return constraint._replace(limit=rounding(constraint.limit))

    def unsplit(self, stated):
        first, first_assumed, second, second_assumed = (int(next(self.words)) for _ in range(4))
        halves = (self.constraints[first_assumed], self.constraints[second_assumed])
        down, up = sorted(halves, key=lambda half: half.sense)
        is_split = (down.sense, up.sense, down.limit % 1, up.limit - down.limit) == (-1, 1, 0, 1)
        _require(is_split and down.terms == up.terms and self.is_whole(up.terms), "the cases leave a gap")
        assumptions = frozenset()
        for number, assumed in ((first, first_assumed), (second, second_assumed)):
            _require(self.constraints[number].implies(stated), "a case does not show the constraint")
            assumptions |= self.constraints[number].assumptions - {assumed}
        return stated._replace(assumptions=assumptions)
