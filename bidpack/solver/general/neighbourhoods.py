"""Neighbourhoods of a solution: column bounds around it that leave a problem small enough for HiGHS."""

import math

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Integers, ranges
from bidpack.solver.program.choice_model import ChoiceModel, Relaxed
from bidpack.solver.program.node_bounds import NodeBounds

_QUANTITIES_PER_CHOICE = 4
_CHOICES_PER_FREED_BID = 4


class Neighbourhood:
    """Neighbourhoods of `values` within `bounds`, where the LP's solution is `relaxed`.

    Each kind frees some of the winning bids, and lets in about `size` others with good reduced costs.
    """

    def __init__(
        self,
        model: ChoiceModel,
        bounds: NodeBounds,
        relaxed: Relaxed,
        values: Floats,
        random: np.random.Generator,
    ) -> None:
        self._model, self._bounds, self._relaxed = model, bounds, relaxed
        self._values, self._random = values, random
        program, matrix, links = model.program, model.matrix, model.links
        self._deciding = slice(program.column_start[program.decisions])
        self._is_used = values[: program.decisions] > 0
        # Part of a bid's reduced cost may be carried by the indicator that it needs.
        own = links.row[: program.decisions]
        switches = links.first_switch[own]
        reduced = relaxed.reduced * model.root.upper
        is_minor = (own >= 0) & ~program.is_major[switches]
        reduced_costs = reduced[: program.decisions] + np.where(is_minor, reduced[switches], 0)
        losses = np.where(self._is_used, reduced_costs, -reduced_costs).clip(0)
        usual = np.quantile(losses[losses > 0], 0.1) if losses.any() else 1.0
        self._losses = (losses + 0.1 * usual) * random.lognormal(0, 0.4, len(losses))
        self._losses[bounds.upper[: program.decisions] == 0] = np.inf
        entries = np.flatnonzero(matrix.rows[self._deciding] < program.items)
        self._items, self._columns = matrix.rows[entries], program.columns[entries]

    def core(self, size: int) -> NodeBounds | None:
        """Free the bids on which the LP disagrees with the solution, or whose reduced cost is near 0."""
        decisions = self._model.program.decisions
        differs = np.abs(self._relaxed.values - self._values)[:decisions] > 1e-6
        scores = np.where(differs, 0.01, 1.0) * self._losses
        entering = _least(np.where(self._is_used, np.inf, scores), size)
        rivals = self._is_used & self._touching(self._items_of(entering))
        return self._bounds_for(rivals | (self._is_used & differs), entering)

    def by_regret(self, size: int) -> NodeBounds | None:
        """Winning bids drawn by how far they are from the LP's solution."""
        decisions, most = self._model.program.decisions, self._model.root.upper
        moved = (np.abs(self._relaxed.values - self._values) / most.clip(1e-9))[:decisions]
        regrets = np.bincount(self._items, moved[self._columns].clip(max=1), self._model.program.items) + 0.05
        draws = self._random.exponential(size=len(regrets)) / regrets
        per_item = max(np.count_nonzero(self._is_used) / len(regrets), 1)
        items = _least(draws, math.ceil(size / _CHOICES_PER_FREED_BID / per_item))
        return self._around(self._is_used & self._touching(items), size)

    def related(self, size: int) -> NodeBounds | None:
        """Grown from one winning bid: a good rival is drawn, and the bids that are in its way are freed."""
        matrix, random, count = self._model.matrix, self._random, len(self._is_used)
        used, freed = np.flatnonzero(self._is_used), np.zeros(count, np.bool_)
        wanted = min(math.ceil(size / _CHOICES_PER_FREED_BID), len(used))
        tried = self._is_used.copy()
        while (missing := wanted - np.count_nonzero(freed)) > 0:
            near = self._touching(self._items_of(freed)) & ~tried
            rivals = _least(np.where(near, self._losses, np.inf), 1 + int(freed.sum()) // 8)
            tried |= rivals
            rows = matrix.rows[self._model.program.entries_of(np.flatnonzero(rivals))]
            lengths = np.diff(matrix.row_start)[rows]
            is_local = lengths < 0.5 * count
            columns = matrix.row_columns[ranges(matrix.row_start[rows[is_local]], lengths[is_local])]
            blocking = np.unique(columns[columns < count])
            blocking = blocking[self._is_used[blocking] & ~freed[blocking]]
            if len(blocking):
                freed[random.permutation(blocking)[: min(missing, 1 + wanted // 3)]] = True
            elif not rivals.any() or random.random() < 0.2:
                freed[random.choice(used[~freed[used]])] = True
        return self._around(freed | (self._is_used & self._touching(self._whole_items(freed))), size)

    def _whole_items(self, freed: Flags) -> Flags:
        """The items of those bids, unless so many winners share one that it is more like a capacity."""
        winners = np.bincount(self._items[self._is_used[self._columns]], minlength=self._model.program.items)
        return self._items_of(freed) & (winners <= _CHOICES_PER_FREED_BID)

    def _around(self, freed: Flags, size: int) -> NodeBounds | None:
        """Of the bids that still fit beside the winners who stay, the best on the items set free."""
        model = self._model
        staying = np.flatnonzero(self._is_used & ~freed & model.is_choice[: len(freed)])
        bounds = model.fixed(self._bounds, staying, np.floor(self._values[staying]), math.inf)
        if bounds is None:
            return None
        fits = (bounds.upper[: len(freed)] > 0) & ~self._is_used & self._touching(self._items_of(freed))
        return self._bounds_for(freed, _least(np.where(fits, self._losses, np.inf), size))

    def _bounds_for(self, freed: Flags, entering: Flags) -> NodeBounds | None:
        """Fix all but the freed and entering bids. Some quantities stay free too: they change no choice."""
        model, program, values = self._model, self._model.program, self._values
        is_free = np.pad(freed | entering, (0, len(values) - len(freed)))
        defined = np.zeros(len(program.low), np.bool_)
        defined[program.rows[program.entries_of(np.flatnonzero(is_free))]] = True
        is_free[program.decisions :] = defined[program.defining_rows] | program.is_slack
        is_quantity = program.is_quantity[: program.decisions]
        most = _QUANTITIES_PER_CHOICE * int(is_free[: program.decisions].sum())
        is_free[: program.decisions] |= _least(
            np.where(is_quantity & self._is_used, self._losses, np.inf), most
        )
        is_free[: program.decisions] |= _least(
            np.where(is_quantity & ~self._is_used, self._losses, np.inf), most
        )
        held: Integers = np.flatnonzero(~is_free & (self._bounds.lower < self._bounds.upper))
        return model.fixed(self._bounds, held, *_ends(values[held], model.is_choice[held]))

    def _items_of(self, columns: Flags) -> Flags:
        return np.bincount(self._items[columns[self._columns]], minlength=self._model.program.items) > 0

    def _touching(self, items: Flags) -> Flags:
        return np.bincount(self._columns[items[self._items]], minlength=len(self._is_used)) > 0


def _ends(values: Floats, is_choice: Flags) -> tuple[Floats, Floats]:
    """A fraction, as the LP's own values have, may go either way."""
    return np.floor(values + 1e-6), np.ceil(values - 1e-6)


def _least(scores: Floats, count: int) -> Flags:
    chosen: Flags = np.isfinite(scores)
    if count < len(scores):
        chosen[np.argpartition(scores, count)[count:]] = False
    return chosen
