"""Splitting things into groups that have nothing in common."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from bidpack.kernels.sparse import incidence_of
from bidpack.solver.packing.reductions import component_labels

_Thing = TypeVar("_Thing")


def linked(things: Sequence[_Thing], keys: Callable[[_Thing], Iterable[object]]) -> Iterable[list[_Thing]]:
    """`things` in groups that chains of shared keys join."""
    numbers: dict[object, int] = defaultdict(lambda: len(numbers))
    links = [sorted(numbers[key] for key in keys(thing)) for thing in things]
    groups: dict[int, list[_Thing]] = defaultdict(list)
    for label, thing in zip(
        component_labels(incidence_of(links, len(numbers))).tolist(), things, strict=True
    ):
        groups[label].append(thing)
    return groups.values()
