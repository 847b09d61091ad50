"""How the auction that a job solved differs from the one that stood at the close.

They are found by comparing the two auctions. The job's own account of its scenario is only held against them.
"""

from collections import Counter
from dataclasses import dataclass, field

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.bidder import Bidder
from bidpack.model.changes import Scenario
from bidpack.model.errors import quoted
from bidpack.model.money import ZERO, format_amount


@dataclass
class Differences:
    changes: list[str] = field(default_factory=list)
    """What a scenario may do, in sentences."""
    faults: list[str] = field(default_factory=list)
    """What no published scenario may do."""
    left_out: list[Bid] = field(default_factory=list)
    left_out_unsaid: list[Bid] = field(default_factory=list)
    """Those of them that the job does not say it left out."""
    is_reweighed: bool = False
    """Whether a weight, or a value that was announced, is another in the award."""


def differences(standing: Auction, solved: Auction, scenario: Scenario | None) -> Differences:
    found, scenario = Differences(), scenario or Scenario()
    kinds = [
        (one.direction, one.cover, one.language, one.zero_prices, one.reserves_are)
        for one in (standing, solved)
    ]
    if kinds[0] != kinds[1]:
        found.faults.append("the award is of another kind of auction than was announced")
    if set(standing.items) != set(solved.items):
        found.faults.append("the award's lots are not those that stood at the close")
    if _terms(standing) != _terms(solved):
        found.faults.append("the award's terms for bidders are not those that were announced or stated")
    _compare_criteria(standing, solved, found)
    _compare_bids(standing, solved, found)
    bidders_out, ids_out = set(scenario.exclude_bidders), set(scenario.exclude_bids)
    found.left_out_unsaid = [
        bid for bid in found.left_out if bid.id not in ids_out and bid.bidder not in bidders_out
    ]
    for rule in standing.rules:
        if rule not in solved.rules:
            found.changes.append(f"The announced rule {quoted(rule.name)} was dropped: {rule.in_words()}.")
    for rule in solved.rules:
        if rule not in standing.rules:
            found.changes.append(f"The rule {quoted(rule.name)} was added: {rule.in_words()}.")
    return found


def _terms(auction: Auction) -> set[Bidder]:
    """Apart from its values. A bidder may be listed without any."""
    bidders = (bidder._replace(values=()) for bidder in auction.bidders)
    return {bidder for bidder in bidders if bidder != Bidder(bidder.id)}


def _compare_criteria(standing: Auction, solved: Auction, found: Differences) -> None:
    announced, weights = ({name: weight for name, weight, _ in one.criteria} for one in (standing, solved))
    for name in announced | weights:
        if name not in weights:
            found.faults.append(f"the award lacks the criterion {quoted(name)}")
        elif weights[name] != announced.get(name, 0):
            before, after = format_amount(announced.get(name, ZERO)), format_amount(weights[name])
            found.changes.append(f"The weight of {quoted(name)} was changed from {before} to {after}.")
            found.is_reweighed = True
    for bidder in solved.bidders:
        known = dict(standing.terms_of(bidder.id).values)
        for name, value in bidder.values:
            if known.get(name) != value:
                earlier = f", in place of {format_amount(known[name])}" if name in known else ""
                given = f"{format_amount(value)} for {quoted(name)}{earlier}"
                found.changes.append(f"Bidder {quoted(bidder.id)} was given the value {given}.")
                found.is_reweighed |= name in known


def _compare_bids(standing: Auction, solved: Auction, found: Differences) -> None:
    stood, taken = {bid.id: bid for bid in standing.bids}, {bid.id for bid in solved.bids}
    for bid in solved.bids:
        if bid.id not in stood:
            found.faults.append(f"the award has bid {quoted(bid.id)}, which did not stand at the close")
        elif bid.price != stood[bid.id].price:
            prices = f"at {format_amount(bid.price)}, but it was made at {format_amount(stood[bid.id].price)}"
            found.faults.append(f"the award has bid {quoted(bid.id)} {prices}")
        elif bid != stood[bid.id]:
            found.faults.append(f"the award has bid {quoted(bid.id)} in another form than it was made in")
    if not found.faults and [name for name in stood if name in taken] != [bid.id for bid in solved.bids]:
        found.faults.append("the award has the bids in another order than they came in, which decides ties")

    found.left_out = [bid for bid in standing.bids if bid.id not in taken]
    remaining, whole = {bid.bidder for bid in solved.bids}, Counter[str]()
    for bid in found.left_out:
        if bid.bidder in remaining:
            found.changes.append(f"Bid {quoted(bid.id)} of {quoted(bid.bidder)} was left out.")
        else:
            whole[bid.bidder] += 1
    found.changes += (
        f"All bids of {quoted(bidder)} were left out ({count:,})." for bidder, count in whole.items()
    )
