"""Which bids a rule counts, and its limits in whole numbers."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from bidpack.kernels.sparse import Flags, Integers, ranges, run_starts
from bidpack.model.rule import Rule, Threshold
from bidpack.solver.program.problem import Exact, exact, product
from bidpack.solving.program.bid_arrays import BidArrays


class Groups(NamedTuple):
    """Sets of bids, each of one bidder in one scope. A scope is an item's number, or 0 for all together.

    Group `g` has the bids `positions[start[g]:start[g + 1]]`, in their order, with `units` in its scope,
    which are counted in the finest step of any item.
    """

    start: Integers
    positions: Integers
    units: Exact
    scope: Integers
    bidder: Integers

    @property
    def sizes(self) -> Integers:
        return np.diff(self.start)

    @property
    def owners(self) -> Integers:
        """The group of each of `positions`."""
        return np.arange(len(self.scope)).repeat(self.sizes)

    def only(self, kept: Flags) -> Self:
        sizes = self.sizes[kept]
        members = ranges(self.start[:-1][kept], sizes)
        start = np.concatenate(([0], np.cumsum(sizes)))
        return type(self)(
            start, self.positions[members], self.units[members], self.scope[kept], self.bidder[kept]
        )

    def reduce(self, operation: np.ufunc, values: Exact) -> Exact:
        """One figure for each group, from `values` beside `positions`."""
        return operation.reduceat(values, self.start[:-1]) if len(values) else values

    def wins_one_bid(self, bids: BidArrays) -> Flags:
        """Whether at most one bid of each group can win."""
        classes = bids.xor_class[self.positions]
        is_one_class: Flags = self.reduce(np.minimum, classes) == self.reduce(np.maximum, classes)
        return is_one_class

    def weights(self, bids: BidArrays, rule: Rule) -> Exact:
        """What winning each bid once adds to a rule on units or spend."""
        return bids.steps[self.positions] if rule.limit == "spend" else self.units


def items_in_scope(bids: BidArrays, rule: Rule) -> Flags:
    scope = rule.item_scope(bids.auction.items)
    return _among(scope, bids.item_number)


def counted_bids(bids: BidArrays, rule: Rule) -> Groups:
    """The bids that can win and that the rule counts, by scope and then by bidder."""
    counts = _among(rule.bidder_scope(bids.auction.bidders), bids.bidder_number)[bids.bidder]
    if rule.bids:
        named = set(rule.bids)
        counts &= np.fromiter((bid_id in named for bid_id in bids.ids), np.bool_, len(counts))
    entries = bids.entries_of(np.flatnonzero(counts & (bids.most > 0)))
    entries = entries[items_in_scope(bids, rule)[bids.entry_items[entries]]]
    scopes = bids.entry_items[entries] if rule.per_item else np.zeros(len(entries), np.int64)
    keys = scopes * len(bids.bidder_names) + bids.bidder[bids.entry_bids[entries]]
    order = np.argsort(keys, kind="stable")
    keys, entries = keys[order], entries[order]
    # A package has several entries in one scope.
    firsts = run_starts(keys, bids.entry_bids[entries])
    units = np.add.reduceat(bids.entry_amounts[entries], firsts) if len(firsts) else firsts
    start = run_starts(keys[firsts])
    scope, bidder = np.divmod(keys[firsts][start], max(len(bids.bidder_names), 1))
    return Groups(np.append(start, len(firsts)), bids.entry_bids[entries[firsts]], units, scope, bidder)


def scope_quantities(bids: BidArrays, rule: Rule) -> Exact:
    """By scope: the units of which a percentage is a share."""
    quantities = product(bids.supply, bids.item_sizes)
    return quantities if rule.per_item else quantities[items_in_scope(bids, rule)].sum(keepdims=True)


def is_share_of_spend(rule: Rule, threshold: Threshold) -> bool:
    """Such a limit moves with the award."""
    return rule.limit == "spend" and threshold.is_percent


def whole_limit(bids: BidArrays, rule: Rule, threshold: Threshold, wholes: Exact, *, is_min: bool) -> Exact:
    """By scope, in winners, or steps of units or of spend. A percentage is of `wholes`."""
    if threshold.is_percent:
        share = Fraction(threshold.amount) / 100
        parts = wholes.astype(object) * share.numerator
        return exact(-(-parts // share.denominator) if is_min else parts // share.denominator)
    amount = bids.in_steps(threshold.amount) if rule.limit == "spend" else Fraction(threshold.amount)
    if rule.limit == "units":
        amount /= Fraction(bids.auction.finest_step)
    return exact([math.ceil(amount) if is_min else math.floor(amount)]).repeat(len(wholes))


def _among(names: frozenset[str] | None, numbers: dict[str, int]) -> Flags:
    flags = np.full(len(numbers), names is None)
    flags[[numbers[name] for name in names or () if name in numbers]] = True
    return flags
