"""A weight for each set of a family, over elements with any names."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain, combinations
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from bidpack.kernels.sparse import Floats, Indices, incidence_of
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.errors import InputError, Problem, TooLargeError, quoted
from bidpack.nearboolean.poset import MOEBIUS_LIMIT, Poset, moebius_of, poset_of

if TYPE_CHECKING:
    from bidpack.model.auction import Auction

Element = Any
"""Anything hashable."""
Subset = frozenset[Element]

MAX_POWER_SET_ELEMENTS = 14
MAX_WEIGHT = 1e60


def fault(location: str, message: str) -> InputError:
    return InputError([Problem(location, message)])


def show(subset: Iterable[Element]) -> str:
    """A set, for a message."""
    return quoted("{" + ", ".join(sorted(map(str, subset))) + "}")


def subset_of(elements: Iterable[Element]) -> Subset:
    if not isinstance(elements, Iterable):
        raise fault(f"set {quoted(elements)}", f"must be a collection of elements, such as {(elements,)}")
    return frozenset(elements)


def number_between(low: float, high: float, value: Any, location: str, name: str) -> float:
    """`value` as a float. Raises InputError if it is none, or out of range."""
    try:
        if low <= float(value) <= high:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise fault(location, f"the {name} must be a number from {low:g} to {high:g}, not {quoted(value)}")


def subsets_up_to(elements: Iterable[Element], size: int) -> Iterator[tuple[Element, ...]]:
    """The non-empty subsets of at most `size` elements, smallest first."""
    pool = tuple(elements)
    return chain.from_iterable(combinations(pool, count) for count in range(1, size + 1))


class SetFunction:
    """A weight for each set of a family. A singleton that is not given is added, with weight 0.

    A set is any iterable of elements. The order of the sets breaks ties, and RoundUp takes the
    elements in order: that of `elements`, or else of first mention. Raises InputError.
    """

    def __init__(self, weights: Mapping[Any, Any], elements: Iterable[Hashable] | None = None) -> None:
        if elements is None:
            elements = chain.from_iterable(key for key in weights if subset_of(key))
        self.elements = tuple(dict.fromkeys(elements))
        self._element_index = {element: index for index, element in enumerate(self.elements)}
        given = self._checked(weights)
        for element in self.elements:
            given.setdefault(frozenset([element]), 0.0)
        self.sets = tuple(given)
        self.bids: dict[Subset, str] = {}
        """For the family of an auction, the id of the bid that weighs each set, where one does."""
        self._set_index = {subset: index for index, subset in enumerate(self.sets)}
        self._weights = np.array(list(given.values()), np.float64)
        numbered = [sorted(map(self._element_index.__getitem__, subset)) for subset in self.sets]
        self._incidence = incidence_of(numbered, len(self.elements))
        self._shared_poset = poset_of(self._incidence)
        self._capped_moebius = moebius_of(self._shared_poset, self._weights, new_stop_flag())

    def _checked(self, weights: Mapping[Any, Any]) -> dict[Subset, float]:
        checked: dict[Subset, float] = {}
        for key, value in weights.items():
            subset = subset_of(key)
            place = f"set {show(subset)}"
            weight = number_between(-MAX_WEIGHT, MAX_WEIGHT, value, place, "weight")
            self._indices(subset)
            if subset in checked:
                raise fault(place, "is given twice")
            if subset:
                checked[subset] = weight
            elif weight:
                raise fault(place, "the empty set must weigh 0")
        return checked

    @classmethod
    def on_power_set(cls, elements: Iterable[Hashable], weight: Callable[[Subset], Any]) -> Self:
        """`weight(A)` for every non-empty subset A of at most 14 elements."""
        pool = tuple(dict.fromkeys(elements))
        if len(pool) > MAX_POWER_SET_ELEMENTS:
            message = f"a power set may have {MAX_POWER_SET_ELEMENTS} elements, not {len(pool)}"
            raise TooLargeError([Problem("elements", message)])
        return cls({subset: weight(frozenset(subset)) for subset in subsets_up_to(pool, len(pool))}, pool)

    @classmethod
    def from_auction(cls, auction: "Auction") -> Self:
        """The family that `solve` works on. Elements are item ids, and (bidder, group) for each XOR."""
        elements: list[Element] = [item.id for item in auction.items]
        elements += [(exclusion.bidder, exclusion.group) for exclusion in auction.exclusions]
        subsets: list[Subset] = [frozenset(bid.items) for bid in auction.bids]
        for bidder, group, positions in auction.exclusions:
            for position in positions:
                subsets[position] |= {(bidder, group)}
        reserves = {frozenset([item.id]): item.reserve for item in auction.items}
        best: dict[Subset, int] = {}
        for position, (subset, bid) in enumerate(zip(subsets, auction.bids, strict=True)):
            beats_unsold = subset not in reserves or (bid.price and bid.price >= reserves[subset])
            if beats_unsold and bid.price > auction.bids[best.setdefault(subset, position)].price:
                best[subset] = position
        bids = {subsets[position]: auction.bids[position] for position in sorted(best.values())}
        weights = {subset: bid.price for subset, bid in bids.items()}
        for item in auction.items:
            weights.setdefault(frozenset([item.id]), item.reserve)
        function = cls(weights, elements)
        function.bids = {subset: bid.id for subset, bid in bids.items()}
        return function

    def __repr__(self) -> str:
        return f"<SetFunction: {len(self.sets)} sets of {len(self.elements)} elements>"

    def __call__(self, subset: Iterable[Element]) -> float:
        """The weight of a set. Outside the family, the sum of the Möbius values inside the set."""
        members = subset_of(subset)
        if members in self._set_index:
            return float(self._weights[self._set_index[members]])
        return self.extension(dict.fromkeys(members, 1))

    def moebius(self) -> dict[Subset, float]:
        """The Möbius inversion over the family's own poset."""
        return dict(zip(self.sets, self._moebius.tolist(), strict=True))

    def extension(self, point: Mapping[Element, float]) -> float:
        """The multilinear extension at a point of the unit cube. An element left out is at 0."""
        coordinates = np.zeros(len(self.elements))
        coordinates[self._indices(point)] = [
            number_between(0, 1, value, f"element {quoted(element)}", "coordinate")
            for element, value in point.items()
        ]
        return float(self._over_sets(np.multiply, coordinates) @ self._moebius)

    # The rest is for this package's modules, which work on the arrays.

    @cached_property
    def _moebius(self) -> Floats:
        if (np.abs(self._capped_moebius) >= MOEBIUS_LIMIT).any():
            message = f"the sets are nested so deeply that Möbius values pass {MOEBIUS_LIMIT:g}"
            raise TooLargeError([Problem("weights", message)])
        return self._capped_moebius

    @property
    def _poset(self) -> Poset:
        # Kernels write to a poset until it remembers every inclusion; only then can threads share it.
        complete = (self._shared_poset.inclusions.length >= 0).all()
        return self._shared_poset if complete else poset_of(self._incidence)

    @property
    def _tolerance(self) -> float:
        return 1e-10 * float(np.abs(self._weights).max(initial=0))

    def _over_sets(self, operation: np.ufunc, by_element: Floats | Indices) -> Floats:
        """For each set, the values of its elements reduced by `operation`."""
        set_start, set_elements, _, _ = self._incidence
        return np.asarray(operation.reduceat(by_element[set_elements], set_start[:-1]), np.float64)

    def _indices(self, elements: Iterable[Element]) -> list[int]:
        try:
            return [self._element_index[element] for element in elements]
        except KeyError as error:
            raise fault(f"element {quoted(error.args[0])}", "is not one of the elements") from None

    def _entry(self, element: Element, subset: Iterable[Element]) -> int:
        """Where a cover keeps the membership of `element` in `subset`."""
        members, (index,) = subset_of(subset), self._indices([element])
        if members not in self._set_index:
            raise fault(f"set {show(members)}", "is not in the family")
        if element not in members:
            raise fault(f"set {show(members)}", f"does not hold the element {quoted(element)}")
        first = self._incidence.set_start[self._set_index[members]]
        return int(first + np.searchsorted(self._incidence.set_elements[first : first + len(members)], index))

    def _named(self, members: Indices) -> tuple[Subset, ...]:
        return tuple(self.sets[member] for member in members)

    def _require_no_negative_weight(self) -> None:
        for subset in self._named(np.flatnonzero(self._weights < 0)[:1].astype(np.int32)):
            raise fault(f"set {show(subset)}", "memberships cannot be in proportion to a negative weight")
