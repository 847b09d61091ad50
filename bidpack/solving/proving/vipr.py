"""The proof of an allocation in VIPR 1.0, the format of exact MIP solvers, for a checker that is not ours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bidpack.certificate.proof.claims import Claim
from bidpack.certificate.verify_award import award_of
from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.auction import Auction
from bidpack.model.result import Result
from bidpack.solver.program.box import Box
from bidpack.solver.program.prices import price_bound
from bidpack.solver.program.tree import Priced, Split, Step
from bidpack.solving.program.translation import Translation
from bidpack.solving.proving.cases import Effort, Target, search_tree


def vipr_proof(auction: Auction, result: Result, effort: Effort, stop: StopFlag) -> bytes | None:
    """None if time runs out. VIPR knows no cliques, and would need a line for each narrowed column."""
    translation = Translation(auction)
    goal = Target(translation, Claim(auction, result.objective))
    steps = search_tree(goal, effort, stop, narrows=False)
    return None if steps is None else _Writer(translation, goal.floor).text(result, steps).encode()


class _Case(NamedTuple):
    box: Box
    assumed: dict[tuple[int, bool], int]
    """The constraint behind each end that a split has moved, by column and whether it is the upper."""


class _Writer:
    """Constraints are numbered: two bounds for each column, then the rows, then what is derived."""

    def __init__(self, translation: Translation, floor: int) -> None:
        self._translation, self._program, self._floor = translation, translation.program, floor
        self._first_row = 2 * len(self._program.gains)
        self._derived: list[str] = []
        # Each case shows that the gains are at most the floor, in whole numbers so that it can be rounded.
        self._at_most_floor = f"L {floor} {_sparse(enumerate(self._program.gains.tolist()))}"

    def text(self, result: Result, steps: list[Step]) -> str:
        program, translation, count = self._program, self._translation, len(self._program.gains)
        last = self._close_all(iter(steps), is_infeasible=result.objective is None)
        relation, solutions = "infeas", ["SOL 0"]
        if result.objective is not None:
            objective, is_sale = Fraction(result.objective), translation.unit > 0
            self._derive(f"{'L' if is_sale else 'G'} {objective} OBJ", f"lin 1 {last} {translation.unit}")
            values = program.follow(
                translation.columns.decisions(award_of(translation.auction, result).quantities)
            )
            relation, solutions = (
                f"range {objective} {objective}",
                ["SOL 1", f"award {_sparse(enumerate(values.tolist()))}"],
            )
        lines = [
            f"% The integer program of the auction with SHA-256 {result.certificate.auction_sha256}",
            "VER 1.0",
            f"VAR {count}",
            *(f"x{column}_{name[0]}" for column, name in enumerate(translation.column_names)),
            f"INT {count}",
            " ".join(map(str, range(count))),
            f"OBJ {'max' if translation.unit > 0 else 'min'}",
            _sparse((column, gain * translation.unit) for column, gain in enumerate(program.gains.tolist())),
            f"CON {self._first_row + len(program.low)} {self._first_row}",
            *self._constraints(),
            f"RTP {relation}",
            *solutions,
            f"DER {len(self._derived)}",
            *self._derived,
        ]
        return "\n".join(lines) + "\n"

    def _constraints(self) -> Iterator[str]:
        program, terms = self._program, defaultdict(list)
        for column, most in enumerate(program.upper.tolist()):
            yield f"low{column} G 0 1 {column} 1"
            yield f"high{column} L {most} 1 {column} 1"
        for row, column, coefficient in zip(
            program.rows.tolist(), program.columns.tolist(), program.coefficients.tolist(), strict=True
        ):
            terms[row].append((column, coefficient))
        for row, name in enumerate(self._translation.row_names):
            sense = "L" if not program.has_low[row] else "E" if program.has_high[row] else "G"
            limit = program.high[row] if sense == "L" else program.low[row]
            yield f"r{row}_{name[0]} {sense} {limit} {_sparse(terms[row])}"

    def _close_all(self, steps: Iterator[Step], *, is_infeasible: bool) -> int:
        """Returns the constraint that holds in every case."""
        conclusion = "L -1 0" if is_infeasible else self._at_most_floor
        case = _Case(Box(np.zeros_like(self._program.upper), self._program.upper), {})
        # For each open split: its second case, its two assumptions, and what closed its first case.
        splits: list[tuple[_Case, int, int, list[int]]] = []
        while True:
            step = next(steps)
            if isinstance(step, Split):
                (case, first), (other, second) = self._assume(case, step)
                splits.append((other, first, second, []))
                continue
            closed = self._close(case, step, is_infeasible=is_infeasible)
            while splits and splits[-1][3]:
                _, first, second, (earlier,) = splits.pop()
                closed = self._derive(conclusion, f"uns {earlier} {first} {closed} {second}")
            if not splits:
                return closed
            splits[-1][3].append(closed)
            case = splits[-1][0]

    def _assume(self, case: _Case, split: Split) -> list[tuple[_Case, int]]:
        down, up = case.box.split(split.column, split.at)
        halves = []
        for box, is_upper, constraint in ((down, True, f"L {split.at}"), (up, False, f"G {split.at + 1}")):
            assumption = self._derive(f"{constraint} 1 {split.column} 1", "asm")
            halves.append((_Case(box, case.assumed | {(split.column, is_upper): assumption}), assumption))
        return halves[::-1] if split.up_first else halves

    def _close(self, case: _Case, step: Priced, *, is_infeasible: bool) -> int:
        """The rows at their prices, and each column's best end at what it gains above them."""
        priced = price_bound(self._program, step.prices, *case.box, gains=step.gains)
        multipliers = dict(enumerate(step.prices.values.tolist(), self._first_row))
        reduced = priced.reduced.tolist()
        if is_infeasible and step.gains:
            # No column can lose as much as these prices ask, so they show as well that the case is empty.
            priced = price_bound(self._program, step.prices, *case.box, gains=False)
            reduced = priced.reduced.tolist()
        for column, left in enumerate(reduced):
            multipliers[case.assumed.get((column, left > 0), 2 * column + (left > 0))] = left
        combination = _sparse(
            (at, Fraction(value, priced.scale)) for at, value in multipliers.items() if value
        )
        if step.gains and not is_infeasible:
            return self._derive(self._at_most_floor, f"rnd {combination}")
        return self._derive(f"L {Fraction(priced.total, priced.scale)} 0", f"lin {combination}")

    def _derive(self, constraint: str, reason: str) -> int:
        number = self._first_row + len(self._program.low) + len(self._derived)
        self._derived.append(f"d{number} {constraint} {{ {reason} }} -1")
        return number


def _sparse(terms: Iterable[tuple[int, Fraction | int]]) -> str:
    written = [f"{index} {value}" for index, value in terms if value]
    return " ".join([str(len(written)), *written])
