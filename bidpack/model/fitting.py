"""Holding a bid against the steps of its items and against the criteria, once those are all known."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from bidpack.model.bid import Bid, Item, bundle_of, in_full
from bidpack.model.bidder import Bidder
from bidpack.model.criterion import Criterion, Values
from bidpack.model.errors import quoted, suggestion
from bidpack.model.fields import pointer_token
from bidpack.model.limits import Limits
from bidpack.model.quantity import Quantity, quantity_in_json, steps_in

Misfit = tuple[str, str]
"""A field, and what is wrong with it, in words that follow the name of its bid or bidder."""

Steps = Mapping[str, Quantity]
"""Of the items whose step is not 1."""


class OpenTerms(NamedTuple):
    """What an open auction has fixed already, and bids that are sent to it must fit."""

    items: Sequence[Item]
    criteria: Sequence[Criterion]
    bidders: Sequence[Bidder]
    takes_other_items: bool = False
    scored_later: bool = False
    """Whether a bid may lack the values that its bidder is not asked for."""


class StatedOnes(NamedTuple):
    """Which ends of a bid's range were given as 1, which is no default where the step is not 1."""

    least: bool = False
    most: bool = False


def steps_of(items: Collection[Item]) -> dict[str, Quantity]:
    return {item.id: item.step for item in items if item.step != 1}


def is_rate(bid: Bid, stated: StatedOnes) -> bool:
    return bid.units == (1,) and (bid.max_quantity != 1 or stated.most or bid.step != 1)


class Fit:
    def __init__(self, terms: OpenTerms, limits: Limits) -> None:
        self.steps = steps_of(terms.items)
        self._criteria = {criterion.name: criterion for criterion in terms.criteria}
        self._defaults = {bidder.id: bidder.values for bidder in terms.bidders if bidder.values}
        self._needed = [one for one in terms.criteria if one.from_bidder or not terms.scored_later]
        self._most_steps = limits.max_quantity

    def with_step(self, bid: Bid, stated: StatedOnes) -> Bid:
        """A rate takes the step of its item."""
        if bid.step != 1 or not is_rate(bid, stated) or bid.items[0] not in self.steps:
            return bid
        step = self.steps[bid.items[0]]
        has_least = bid.min_quantity != 1 or stated.least
        return in_full(bid)._replace(step=step, min_quantity=bid.min_quantity if has_least else step)

    def misfits(self, bid: Bid) -> Iterator[Misfit]:
        """For a bid that has its step."""
        yield from self.quantity_misfits(bid)
        yield from self.unknown_values(bid.values)
        given = dict((*self._defaults.get(bid.bidder, ()), *bid.values))
        for name, _, from_bidder in self._needed:
            if name not in given:
                where = "" if from_bidder else f", or in those of bidder {quoted(bid.bidder)}"
                yield (
                    "values",
                    f"has no value for the criterion {quoted(name)}; give one in its values{where}",
                )

    def unknown_values(self, values: Values) -> Iterator[Misfit]:
        """A misspelt name would let a default count in place of the value."""
        for name, _ in values:
            if name not in self._criteria:
                hint = suggestion(name, self._criteria) or "; leave it out"
                cause = f"has a value for {quoted(name)}, which is no criterion{hint}"
                yield f"values/{pointer_token(name)}", cause

    def quantity_misfits(self, bid: Bid) -> Iterator[Misfit]:
        is_a_rate = is_rate(bid, StatedOnes())
        for field, quantity in (("min_quantity", bid.min_quantity), ("max_quantity", bid.max_quantity)):
            if is_a_rate:
                if cause := self._off_step(quantity, bid.items[0]):
                    yield field, f"has the {field} {quantity_in_json(quantity)}, {cause}"
            elif not isinstance(quantity, int):
                rate = "a rate (a bid on one unit of one item, with a max_quantity)"
                cause = f"but only {rate} is won in fractions; give a whole number"
                yield field, f"has the {field} {quantity_in_json(quantity)}, {cause}"
        for item, units in bundle_of(bid).items():
            if not is_a_rate and (cause := self._off_step(units, item)):
                field = "items" if units == 1 else f"items/{pointer_token(item)}"
                yield field, f"is for {quantity_in_json(units)} of {quoted(item)}, {cause}"

    def _off_step(self, quantity: Quantity, item: str) -> str | None:
        step = self.steps.get(item, 1)
        count, size = steps_in(quantity, step), quantity_in_json(step)
        if count is None and step == 1:
            return (
                f"but {quoted(item)} is counted in whole units; give a whole number, or give the item a step"
            )
        if count is None:
            return f"but {quoted(item)} is divided in steps of {size}; give a multiple of that"
        if count > self._most_steps:
            return f"which is more than {self._most_steps} steps of {size}, the limit; give less"
        return None
