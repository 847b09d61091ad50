"""Branch and bound in exact arithmetic. An LP only suggests prices and branches, so no tolerance matters."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.prices import PriceBound, make_prices, price_bound
from bidpack.solver.program.problem import Exact

_WHOLE = 1e-6
_LP_OPTIONS = {"presolve": "off", "solver": "simplex"}


class _Node(NamedTuple):
    lower: Exact
    upper: Exact


class Tree:
    """Depth first, so that it keeps little and each LP starts next to the last.

    One that `dives` is only after a first solution.
    """

    def __init__(self, incumbent: Incumbent, *, dives: bool = False) -> None:
        self._dives = dives
        self._incumbent, self._program, self._scaled = incumbent, incumbent.program, incumbent.scaled
        self._lp = highs.load(self._scaled.model, math.inf, _LP_OPTIONS, integer=False)
        self._columns = np.arange(len(self._program.gains), dtype=np.int32)
        self._waiting = [_Node(np.zeros_like(self._program.upper), self._program.upper.copy())]
        self._nodes = 0

    def run(self, max_nodes: float, stop: StopFlag) -> None:
        """Go on for `max_nodes` more nodes."""
        last = self._nodes + max_nodes
        self._lp.cbSimplexInterrupt.clear()
        self._lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
        while self._waiting:
            if stop[0] or self._nodes >= last or (self._dives and self._incumbent.values is not None):
                return
            self._waiting += self._expand(self._waiting.pop())
            self._nodes += 1
        self._incumbent.offer_bound(self._incumbent.floor)

    def _expand(self, node: _Node) -> list[_Node]:
        incumbent, program = self._incumbent, self._program
        if (node.lower == node.upper)[: program.decisions].all():
            incumbent.offer(node.lower[: program.decisions])
            return []
        self._lp.changeColsBounds(len(self._columns), self._columns, *map(self._scaled.columns, node))
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return [] if self._is_empty(node) else self._halves(node)
        solution = self._lp.getSolution()
        values = self._scaled.values(highs.padded(solution.col_value, len(self._columns)))
        row_prices = self._scaled.row_prices(highs.padded(solution.row_dual, len(program.low)))
        if not self._nodes:
            incumbent.offer_prices(row_prices)
        priced = price_bound(program, make_prices(program, row_prices), *node)
        if priced.whole > incumbent.floor:
            incumbent.offer_rounded(values)
        if priced.whole <= incumbent.floor:
            return []
        return self._branches(_fixed_by_reduced_gains(node, priced, incumbent.floor), values)

    def _is_empty(self, node: _Node) -> bool:
        """Whether HiGHS's ray, or some one row, shows that the node has no solution."""
        program = self._program
        _, has_ray, ray = self._lp.getDualRay()
        if has_ray and np.any(ray):
            row_prices = self._scaled.row_prices(np.asarray(ray))
            prices = make_prices(program, row_prices * (2.0**40 / np.abs(row_prices).max()), 0)
            if price_bound(program, prices, *node, gains=False).total < 0:
                return True
        return _breaks_a_row(self._incumbent, node)

    def _branches(self, node: _Node, values: Floats) -> list[_Node]:
        """The child to try first comes last."""
        program, is_free = self._program, node.lower < node.upper
        if not is_free[: program.decisions].any():
            return [node]
        distance = np.abs(values - np.rint(values)) * is_free * self._scaled.model.is_integer
        distance[(values <= node.lower) | (values >= node.upper)] = 0
        if distance.max() == 0:
            return [] if _breaks_a_row(self._incumbent, node) else self._halves(node)
        if self._incumbent.values is None and self._dives:
            # Rounding up what is nearly there keeps the most of the LP's solution.
            column = int(np.where(distance > _WHOLE, values % 1, distance).argmax())
            return _split(node, column, math.floor(values[column]))
        # An indicator decides many columns at once.
        indicators = distance[program.decisions :]
        if indicators.max(initial=0) > _WHOLE:
            column = program.decisions + int(indicators.argmax())
        else:
            column = int((distance * (1 + np.abs(self._scaled.model.gains) * (distance > _WHOLE))).argmax())
        children = _split(node, column, math.floor(values[column]))
        return children if values[column] % 1 >= 0.5 else children[::-1]

    def _halves(self, node: _Node) -> list[_Node]:
        """Where floats are no guide: halve the deciding column that can change the value most."""
        count = self._program.decisions
        widths = (node.upper - node.lower)[:count].astype(np.float64)
        column = int((widths * (1 + np.abs(self._program.gains[:count].astype(np.float64)))).argmax())
        return _split(node, column, int(node.lower[column] + node.upper[column]) // 2)


def _split(node: _Node, column: int, at: int) -> list[_Node]:
    """The node with the column at most `at`, and the node with it above."""
    upper, lower = node.upper.copy(), node.lower.copy()
    upper[column], lower[column] = at, at + 1
    return [_Node(node.lower, upper), _Node(lower, node.upper)]


def _fixed_by_reduced_gains(node: _Node, priced: PriceBound, floor: int) -> _Node:
    """No column can leave its best end by more than the bound has to spare."""
    spare = priced.total - (floor + 1) * priced.scale
    moving = np.flatnonzero((priced.reduced != 0) & (node.lower < node.upper))
    reduced = priced.reduced[moving].astype(object)
    reach = np.minimum(spare // np.abs(reduced), (node.upper - node.lower)[moving])
    lower, upper = node.lower.copy(), node.upper.copy()
    lower[moving] = np.where(reduced > 0, node.upper[moving] - reach, node.lower[moving])
    upper[moving] = np.where(reduced < 0, node.lower[moving] + reach, node.upper[moving])
    return _Node(lower, upper)


def _breaks_a_row(incumbent: Incumbent, node: _Node) -> bool:
    program = incumbent.program
    ends = [program.coefficients.astype(object) * end[program.columns] for end in node]
    least, most = np.zeros((2, len(program.low)), object)
    np.add.at(least, program.rows, np.minimum(*ends))
    np.add.at(most, program.rows, np.maximum(*ends))
    return bool((program.has_low & (most < program.low) | program.has_high & (least > program.high)).any())
