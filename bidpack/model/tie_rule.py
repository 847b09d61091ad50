"""How one of several equally good allocations is chosen."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from bidpack.model.bid import Bid
from bidpack.model.errors import quoted, suggestion
from bidpack.model.quantity import Quantity

_CRITERIA = ("most_units", "fewest_winners", "most_winners")
_ORDERS = ("earliest", "lottery")


class TieRule(NamedTuple):
    """The criteria in turn, and then the greatest list of quantities with the bids in the rule's order."""

    criteria: tuple[str, ...] = ()
    is_lottery: bool = False

    @classmethod
    def parse(cls, text: str | None) -> Self:
        names = [] if text is None else [name.strip() for name in text.split(",")]
        last = names.pop() if names and names[-1] in _ORDERS else "earliest"
        for name in names:
            if name in _ORDERS:
                raise ValueError(f"{name!r} settles every tie, so it must come last")
            if name not in _CRITERIA:
                hint = suggestion(name, _CRITERIA + _ORDERS) or f"; use {', '.join(_CRITERIA + _ORDERS)}"
                raise ValueError(f"{quoted(name)} is not a way to break ties{hint}")
        return cls(tuple(dict.fromkeys(names)), last == "lottery")

    def __str__(self) -> str:
        return ",".join((*self.criteria, _ORDERS[self.is_lottery]))

    def ordered(self, bids: Sequence[Bid], positions: Iterable[int], seed: int) -> list[int]:
        if not self.is_lottery:
            return sorted(positions)
        return sorted(
            positions, key=lambda position: hashlib.sha256(f"{seed}:{bids[position].id}".encode()).digest()
        )

    def scores(self, units: Quantity, winners: int) -> tuple[Quantity, ...]:
        """For an allocation of so many units and winning bidders; the greatest wins."""
        return tuple(
            {"most_units": units, "fewest_winners": -winners, "most_winners": winners}[name]
            for name in self.criteria
        )
