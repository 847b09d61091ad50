"""The proof of an allocation in VIPR 1.0, the format of exact MIP solvers, for a checker that is not ours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bidpack.certificate.proof.claims import Claim
from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.auction import Auction
from bidpack.model.award import award_of
from bidpack.model.result import Result
from bidpack.solver.program.duals import bound_from_duals
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.tree import DualStep, Split, Step
from bidpack.solving.program.translation import Translation
from bidpack.solving.proving.claims import NodeBudget, Target, search_tree


def vipr_proof(auction: Auction, result: Result, node_budget: NodeBudget, stop: StopFlag) -> bytes | None:
    """None if time runs out. It uses no cliques, which VIPR lacks, and no fixing, which takes many lines."""
    translation = Translation(auction)
    goal = Target(translation, Claim(auction, result.objective))
    steps = search_tree(goal, node_budget, stop, uses_fixing=False)
    return None if steps is None else _Writer(translation, goal.floor).text(result, steps).encode()


class _Node(NamedTuple):
    bounds: NodeBounds
    assumed: dict[tuple[int, bool], int]
    """The constraint behind each end that a split has moved, by column and whether it is the upper."""


class _Writer:
    """Constraints are numbered: two bounds for each column, then the rows, then what is derived."""

    def __init__(self, translation: Translation, floor: int) -> None:
        self._translation, self._program, self._floor = translation, translation.program, floor
        self._first_row = 2 * len(self._program.objective)
        self._derived: list[str] = []
        # Each leaf shows that the objective is at most the floor, in whole numbers so that it can be rounded.
        self._at_most_floor = f"L {floor} {_sparse(enumerate(self._program.objective.tolist()))}"

    def text(self, result: Result, steps: list[Step]) -> str:
        program, translation, count = self._program, self._translation, len(self._program.objective)
        last = self._close_all(iter(steps), is_infeasible=result.objective is None)
        relation, solutions = "infeas", ["SOL 0"]
        if result.objective is not None:
            objective, is_sale = Fraction(result.objective), translation.unit > 0
            self._derive(f"{'L' if is_sale else 'G'} {objective} OBJ", f"lin 1 {last} {translation.unit}")
            values = program.follow(
                translation.columns.decisions(award_of(translation.auction, result).quantities)
            )
            relation = f"range {objective} {objective}"
            solutions = ["SOL 1", f"award {_sparse(enumerate(values.tolist()))}"]
        lines = [
            f"% The integer program of the auction with SHA-256 {result.certificate.auction_sha256}",
            "VER 1.0",
            f"VAR {count}",
            *(f"x{column}_{name[0]}" for column, name in enumerate(translation.column_names)),
            f"INT {count}",
            " ".join(map(str, range(count))),
            f"OBJ {'max' if translation.unit > 0 else 'min'}",
            _sparse(
                (column, coefficient * translation.unit)
                for column, coefficient in enumerate(program.objective.tolist())
            ),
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
        """Returns the constraint that holds in every node."""
        conclusion = "L -1 0" if is_infeasible else self._at_most_floor
        node = _Node(NodeBounds(np.zeros_like(self._program.upper), self._program.upper), {})
        # For each open split: its second node, its two assumptions, and what closed its first node.
        splits: list[tuple[_Node, int, int, list[int]]] = []
        while True:
            step = next(steps)
            if isinstance(step, Split):
                (node, first), (other, second) = self._assume(node, step)
                splits.append((other, first, second, []))
                continue
            closed = self._close(node, step, is_infeasible=is_infeasible)
            while splits and splits[-1][3]:
                _, first, second, (earlier,) = splits.pop()
                closed = self._derive(conclusion, f"uns {earlier} {first} {closed} {second}")
            if not splits:
                return closed
            splits[-1][3].append(closed)
            node = splits[-1][0]

    def _assume(self, node: _Node, split: Split) -> list[tuple[_Node, int]]:
        down, up = node.bounds.split(split.column, split.at)
        halves = []
        for bounds, is_upper, constraint in ((down, True, f"L {split.at}"), (up, False, f"G {split.at + 1}")):
            assumption = self._derive(f"{constraint} 1 {split.column} 1", "asm")
            halves.append((_Node(bounds, node.assumed | {(split.column, is_upper): assumption}), assumption))
        return halves[::-1] if split.up_first else halves

    def _close(self, node: _Node, step: DualStep, *, is_infeasible: bool) -> int:
        """Close a leaf: add the rows times their duals, and each column's bound times its reduced cost."""
        dual_bound = bound_from_duals(
            self._program, step.duals, *node.bounds, with_objective=step.with_objective
        )
        multipliers = dict(enumerate(step.duals.values.tolist(), self._first_row))
        reduced = dual_bound.reduced.tolist()
        if is_infeasible and step.with_objective:
            # The duals push the bound below the least possible objective, so they prove infeasibility too.
            dual_bound = bound_from_duals(self._program, step.duals, *node.bounds, with_objective=False)
            reduced = dual_bound.reduced.tolist()
        for column, left in enumerate(reduced):
            multipliers[node.assumed.get((column, left > 0), 2 * column + (left > 0))] = left
        combination = _sparse(
            (at, Fraction(value, dual_bound.scale)) for at, value in multipliers.items() if value
        )
        if step.with_objective and not is_infeasible:
            return self._derive(self._at_most_floor, f"rnd {combination}")
        return self._derive(f"L {Fraction(dual_bound.total, dual_bound.scale)} 0", f"lin {combination}")

    def _derive(self, constraint: str, reason: str) -> int:
        number = self._first_row + len(self._program.low) + len(self._derived)
        self._derived.append(f"d{number} {constraint} {{ {reason} }} -1")
        return number


def _sparse(terms: Iterable[tuple[int, Fraction | int]]) -> str:
    written = [f"{index} {value}" for index, value in terms if value]
    return " ".join([str(len(written)), *written])
