"""Fuzzy covers: each element spreads one unit of membership over the sets that hold it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Indices
from bidpack.model.errors import quoted
from bidpack.nearboolean.derivatives import gradient_of, uniform_cover, weighted_cover
from bidpack.nearboolean.greedy import blocks_of, greedy_of, pack_groups
from bidpack.nearboolean.poset import bundles_inside
from bidpack.nearboolean.set_function import Element, SetFunction, Subset, fault, number_between

Profile = Mapping[Element, Iterable[Element]]
"""For each element, the one set that it chooses."""

_SUM_TOLERANCE = 1e-9


class FuzzyCover:
    """`memberships[i][A]` is the membership of element i in set A; those left out are 0.

    Each element's memberships sum to 1. Raises InputError. A cover never changes.
    """

    def __init__(self, function: SetFunction, memberships: Mapping[Element, Mapping[Any, Any]]) -> None:
        self.function = function
        self._values: Floats = np.zeros(len(function._incidence.set_elements))
        for element, shares in memberships.items():
            for subset, share in shares.items():
                membership = number_between(0, 1, share, f"element {quoted(element)}", "membership")
                self._values[function._entry(element, subset)] += membership
        for element, total in zip(function.elements, self._by_element(self._values), strict=True):
            if abs(total - 1) > _SUM_TOLERANCE:
                raise fault(f"element {quoted(element)}", f"its memberships sum to {total:.12g}, not 1")

    @classmethod
    def uniform(cls, function: SetFunction) -> Self:
        """Each element is in all its sets equally."""
        return cls._of(function, uniform_cover(function._incidence))

    @classmethod
    def by_weight(cls, function: SetFunction) -> Self:
        """Memberships in proportion to the weights. An element whose sets all weigh 0 stays alone."""
        function._require_no_negative_weight()
        return cls._of(function, weighted_cover(function._poset, function._weights))

    @classmethod
    def from_profile(cls, function: SetFunction, profile: Profile) -> Self:
        """Each element is wholly in the set that it chooses."""
        return cls(function, {element: {frozenset(subset): 1} for element, subset in profile.items()})

    @classmethod
    def from_partition(cls, function: SetFunction, blocks: Iterable[Iterable[Element]]) -> Self:
        """Each element is wholly in its block. One that is in no block stays alone."""
        profile: dict[Element, Subset] = {}
        for block in map(frozenset, blocks):
            for element in block:
                if profile.setdefault(element, block) != block:
                    raise fault(f"element {quoted(element)}", "is in two blocks")
        return cls.from_profile(function, {e: frozenset([e]) for e in function.elements} | profile)

    def __repr__(self) -> str:
        return f"<FuzzyCover: {np.count_nonzero(self._values)} memberships>"

    def memberships(self) -> dict[Element, dict[Subset, float]]:
        """The positive memberships, in the form that the constructor takes."""
        return self._table(self._values, self._values > 0)

    def worth(self) -> float:
        """W(q): the sum, over the sets, of the multilinear extension at each one's memberships."""
        function, poset = self.function, self.function._poset
        set_start, set_elements, _, _ = poset.incidence
        moebius, point = function._moebius, np.zeros(len(function.elements))
        own_terms = np.multiply.reduceat(self._values, set_start[:-1]) * moebius
        own_terms[poset.singleton] = moebius[poset.singleton] * self._by_element(self._values)
        worth = own_terms.sum()
        for member in np.flatnonzero((self._present() > 1) & (poset.inclusions.length != 0)):
            entries = slice(set_start[member], set_start[member + 1])
            point[set_elements[entries]] = self._values[entries]
            inside = bundles_inside(poset.incidence, poset.inclusions, np.int32(member))
            sizes = set_start[inside + 1] - set_start[inside]
            offsets = np.cumsum(sizes) - sizes
            inner = np.repeat(set_start[inside] - offsets, sizes) + np.arange(sizes.sum())
            worth += np.multiply.reduceat(point[set_elements[inner]], offsets) @ moebius[inside]
        return float(worth)

    def derivative(self, element: Element, subset: Iterable[Element]) -> float:
        """The (i,A)-derivative: the worth with i wholly in A, less the worth with i nowhere."""
        return float(self._gradient[self.function._entry(element, subset)])

    def gradient(self) -> dict[Element, dict[Subset, float]]:
        """Every derivative, by element and then by set."""
        return self._table(self._gradient, np.ones(len(self._values), np.bool_))

    def has_exact_support(self) -> bool:
        """Whether every set has membership from all of its elements or from none."""
        return not self._partly_held().any()

    def is_local_maximizer(self) -> bool:
        """Whether no element can raise the worth by changing its own memberships."""
        set_elements = self.function._incidence.set_elements
        now = self._by_element(self._values * self._gradient) / self._by_element(self._values)
        return bool((self._gradient <= now[set_elements] + self.function._tolerance).all())

    def to_partition(self) -> tuple[Subset, ...]:
        """A partition into sets of the family, for a cover in which each element has one set.

        Elements that chose the same set form a block, or are packed greedily if the family lacks it.
        """
        poset = self.function._poset
        greedy = greedy_of(poset, self.function._weights)
        return self.function._named(blocks_of(pack_groups(poset, greedy, self._choices())))

    # The rest is for this package's modules, which work on the arrays.

    @classmethod
    def _of(cls, function: SetFunction, values: Floats) -> Self:
        cover = cls.__new__(cls)
        cover.function, cover._values = function, values
        return cover

    @cached_property
    def _gradient(self) -> Floats:
        return gradient_of(self.function._poset, self.function._moebius, self._values)

    def _by_element(self, values: Floats) -> Floats:
        totals = np.bincount(self.function._incidence.set_elements, values, len(self.function.elements))
        return totals.astype(np.float64)

    def _entry_sets(self) -> Indices:
        sizes = np.diff(self.function._incidence.set_start)
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    def _present(self) -> Indices:
        """For each set, how many of its elements have membership in it."""
        counts = np.bincount(self._entry_sets()[self._values > 0], minlength=len(self.function.sets))
        return counts.astype(np.int32)

    def _partly_held(self) -> Flags:
        present = self._present()
        return (present > 0) & (present < np.diff(self.function._incidence.set_start))

    def _choices(self) -> Indices:
        """For each element, its one set."""
        held = self._values > 0
        holders = self.function._incidence.set_elements[held]
        for index in np.flatnonzero(np.bincount(holders) > 1):
            place = f"element {quoted(self.function.elements[index])}"
            raise fault(place, "is in more than one set; round the cover first")
        return self._entry_sets()[held][np.argsort(holders)]

    def _table(self, values: Floats, wanted: Flags) -> dict[Element, dict[Subset, float]]:
        elements, sets = self.function.elements, self.function.sets
        table: dict[Element, dict[Subset, float]] = {element: {} for element in elements}
        columns = self.function._incidence.set_elements, self._entry_sets(), values
        for index, member, value in zip(*(column[wanted].tolist() for column in columns), strict=True):
            table[elements[index]][sets[member]] = value
        return table
