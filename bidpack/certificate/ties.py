"""Looking for an allocation as good as an optimal one, which the tie rule may prefer."""

from heapq import nlargest
from typing import NamedTuple

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.exchanges import FLOAT_ERROR, Changes, Exchanges
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award
from bidpack.model.options import Options
from bidpack.model.quantity import Quantity
from bidpack.model.tie_rule import TieRule

# Among more bids, only those at the price of some winner are let in.
_MAX_BIDS_ALL_TRIED = 500
_MAX_TRIED = 30


class Tie(NamedTuple):
    other: Award
    is_preferred: bool
    """Whether the tie rule puts it before the result's."""


def find_tie(award: Award, options: Options, deadline: Deadline) -> Tie | None:
    """One that the rule prefers, if any is found."""
    bids, rule, exchanges = award.auction.bids, TieRule.parse(options.tie_break), Exchanges(award)
    prices, has_few_bids = {bid.price for bid, _ in award.won}, len(bids) <= _MAX_BIDS_ALL_TRIED
    positions = (at for at, bid in enumerate(bids) if has_few_bids or bid.price in prices)
    error = FLOAT_ERROR * abs(float(award.objective))
    level = (
        changes
        for _, changes in exchanges.all(positions, deadline)
        if any(changes.values()) and abs(exchanges.gain(changes)) <= error
    )

    def favours_first_bid(changes: Changes) -> bool:
        changed = rule.ordered(bids, (at for at, by in changes.items() if by), options.seed)
        return changes[changed[0]] > 0

    def scores(one: Award) -> tuple[Quantity, ...]:
        return rule.scores(sum(one.units.values()), len(one.spends))

    tie = None
    for changes in nlargest(_MAX_TRIED, level, key=favours_first_bid):
        other = exchanges.applied(changes)
        if other.objective == award.objective and is_allocation(other):
            if (scores(other), favours_first_bid(changes)) > (scores(award), False):
                return Tie(other, is_preferred=True)
            tie = tie or Tie(other, is_preferred=False)
    return tie
