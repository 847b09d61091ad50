"""Checking a branch-and-bound tree, in whole numbers."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.linear import LinearProgram, Name, Row
from bidpack.certificate.program import program_of
from bidpack.certificate.proof.claims import Claim
from bidpack.certificate.proof.cliques import Packing, Search, packing_of, plain_nodes, search_cliques
from bidpack.certificate.proof.lines import Lines
from bidpack.certificate.proof.search import exceeds

_MAX_DIGITS = 200
_MAX_DUAL_BITS = 2000
_MAX_CHANGES = 2 * 10**6


class TreeChecker:
    """Checks one tree. The current node is a lower and an upper bound for each column.

    The objective is counted in its own steps, and negated in a purchase, so that higher is better.
    """

    def __init__(self, claim: Claim, lines: Lines) -> None:
        self._claim, self._lines = claim, lines
        self.is_by_cliques = False
        self._rows: list[Row] = []
        self._columns: list[int] = []
        # The bounds that each change replaced, and for each waiting node the changes that it starts from.
        self._changes: list[tuple[int, int, int]] = []
        self._waiting: list[tuple[int, int, int, int]] = []

    def check(self) -> None:
        """Read lines until every node is closed. Raises ProofError, and OutOfTimeError."""
        line = self._lines.next()
        if line[0] == "cliques":
            self.is_by_cliques = True
            self._check_cliques(*self._lines.fields(line, int))
            return
        self._set_up()
        while True:
            if self._step(line):
                if not self._waiting:
                    return
                self._enter_next_node()
            line = self._lines.next()

    def _set_up(self) -> None:
        auction, target = self._claim
        # A bid that by itself costs more than the target is in no award that beats it.
        program = program_of(auction, self._lines.version, ceiling=target)
        self._objective, self._needed = _in_steps(program, target)
        self._lower, self._upper = [0] * len(program.upper), list(program.upper)
        self._named: dict[str, dict[Name, Any]] = {
            "rows": {row.name: row for row in program.rows},
            "columns": {name: column for column, name in enumerate(program.names)},
        }

    def _step(self, line: list[Any]) -> bool:
        """Whether the line closes the node at hand."""
        match line[0]:
            case "rows" | "columns":
                self._number(line[0], line[1:])
            case "split":
                self._split(*self._lines.fields(line, int, int, bool))
            case "prices":
                return self._apply_duals(*self._lines.fields(line, int, list))
            case "empty":
                if self._bound(0, *self._lines.fields(line, list))[0] >= 0:
                    raise self._lines.fault("these prices do not show that the case is empty")
                return True
            case _:
                raise self._lines.fault("a case is left open")
        return False

    def _number(self, kind: str, names: list[Any]) -> None:
        """Later lines speak of these rows or columns by their places in the order of naming."""
        for name in names:
            try:
                (self._rows if kind == "rows" else self._columns).append(self._named[kind].pop(tuple(name)))
            except (KeyError, TypeError):
                raise self._lines.fault(
                    f"one of these {kind} is not the auction's, or is named twice"
                ) from None

    def _split(self, number: int, at: int, up_first: bool) -> None:
        if not 0 <= number < len(self._columns):
            raise self._lines.fault("the column has not been named")
        column = self._columns[number]
        if not self._lower[column] <= at < self._upper[column]:
            raise self._lines.fault("the split is outside the column's range")
        down, up = (self._lower[column], at), (at + 1, self._upper[column])
        self._waiting.append((len(self._changes), column, *(down if up_first else up)))
        self._restrict(column, *(up if up_first else down))

    def _apply_duals(self, digits: int, duals: list[Any]) -> bool:
        """Whether the duals close the node. If they do not, they are used for reduced-cost fixing."""
        if not 0 <= digits <= _MAX_DIGITS:
            raise self._lines.fault(f"prices may have {_MAX_DIGITS} decimals")
        bound, reduced = self._bound(10**digits, duals)
        spare = bound - self._needed * 10**digits
        if spare >= 0:
            for column, left in enumerate(reduced):
                lower, upper = self._lower[column], self._upper[column]
                if abs(left) * (upper - lower) > spare:
                    reach = spare // abs(left)
                    self._restrict(column, *((upper - reach, upper) if left > 0 else (lower, lower + reach)))
        return bool(spare < 0)

    def _bound(self, scale: int, duals: list[Any]) -> tuple[int, list[int]]:
        """The dual bound on `scale` times the objective, and each column's reduced cost."""
        if len(duals) % 2 or not all(type(n) is int and n.bit_length() <= _MAX_DUAL_BITS for n in duals):
            raise self._lines.fault("prices are pairs of whole numbers: a row and its price")
        bound, reduced = 0, [coefficient * scale for coefficient in self._objective]
        for number, dual in zip(duals[::2], duals[1::2], strict=True):
            row = self._rows[number] if 0 <= number < len(self._rows) else None
            limit = row and (row.high if dual > 0 else row.low)
            if row is None or limit is None:
                raise self._lines.fault("a price is on a row that has not been named, or has the wrong sign")
            self._lines.deadline.check()
            bound += dual * limit
            for column, coefficient in row.terms:
                reduced[column] -= dual * coefficient
        ends = zip(reduced, self._lower, self._upper, strict=True)
        return bound + sum(left * (upper if left > 0 else lower) for left, lower, upper in ends), reduced

    def _restrict(self, column: int, lower: int, upper: int) -> None:
        if len(self._changes) >= _MAX_CHANGES:
            raise self._lines.fault(f"a case may rest on {_MAX_CHANGES} changes of range")
        self._changes.append((column, self._lower[column], self._upper[column]))
        self._lower[column], self._upper[column] = lower, upper

    def _enter_next_node(self) -> None:
        kept, *next_range = self._waiting.pop()
        while len(self._changes) > kept:
            column, lower, upper = self._changes.pop()
            self._lower[column], self._upper[column] = lower, upper
        self._restrict(*next_range)

    def _check_cliques(self, nodes: int) -> None:
        packing = packing_of(self._claim)
        if packing is None:
            raise self._lines.fault("cliques can prove only a set packing")
        found = _search_cliques(packing, nodes, self._lines.deadline)
        if found.better is not None or not found.is_complete:
            raise self._lines.fault("the cliques do not close every case in that many nodes")


def is_refuted(claim: Claim, deadline: Deadline, *, by_cliques: bool) -> bool:
    """Settle a claim for which the proof has no tree. Raises OutOfTimeError."""
    if by_cliques and (packing := packing_of(claim)):
        for nodes in (plain_nodes(packing), 2**62):
            found = _search_cliques(packing, nodes, deadline)
            if found.is_complete or found.better is not None:
                return found.better is not None
    program = program_of(claim.auction)
    return exceeds(program, *_in_steps(program, claim.target), deadline)


def _in_steps(program: LinearProgram, target: Decimal | None) -> tuple[list[int], int]:
    """The objective coefficients in steps, and the least objective value that would beat the target."""
    step = program.step() * program.sign
    steps_of = {amount: int(Fraction(amount) / step) for amount in set(program.objective)}
    objective = [steps_of[amount] for amount in program.objective]
    if target is None:
        return objective, sum(
            min(coefficient, 0) * most for coefficient, most in zip(objective, program.upper, strict=True)
        )
    return objective, math.floor(Fraction(target) / step) + 1


def _search_cliques(packing: Packing, nodes: int, deadline: Deadline) -> Search:
    search = partial(search_cliques, packing, packing.floor, nodes)
    return search() if nodes <= plain_nodes(packing) else deadline.run(search)
