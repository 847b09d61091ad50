"""Splitting things into groups that have nothing in common."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

_Thing = TypeVar("_Thing")


def linked(things: Sequence[_Thing], keys: Callable[[_Thing], Iterable[Hashable]]) -> Iterable[list[_Thing]]:
    """`things` in groups that chains of shared keys join."""
    parents, first_with = list(range(len(things))), dict[Hashable, int]()

    def root(number: int) -> int:
        while parents[number] != number:
            parents[number] = parents[parents[number]]
            number = parents[number]
        return number

    for number, thing in enumerate(things):
        for other in {first_with.setdefault(key, number) for key in keys(thing)}:
            parents[root(number)] = root(other)
    groups: dict[int, list[_Thing]] = defaultdict(list)
    for number, thing in enumerate(things):
        groups[root(number)].append(thing)
    return groups.values()
