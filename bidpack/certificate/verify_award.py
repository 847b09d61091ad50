"""The checks on an allocation, and on the figures that a result draws from it."""

from collections import Counter, defaultdict

from bidpack.certificate.faults import Faults, differs
from bidpack.model.auction import Auction
from bidpack.model.award import Award, is_acceptable, winning_positions
from bidpack.model.errors import quoted
from bidpack.model.money import exactly, format_amount, total
from bidpack.model.quantity import steps_in
from bidpack.model.result import Result
from bidpack.model.rule_measure import criterion_outcomes, measure, rule_outcome


def winner_faults(auction: Auction, result: Result) -> Faults:
    """Whether the winners are the auction's bids, as they were made."""
    positions = winning_positions(auction, result)
    for bid_id, count in Counter(winner.bid for winner in result.winners).items():
        if count > 1:
            yield f"winning bid {quoted(bid_id)} is allocated more than once"
    for winner in result.winners:
        name = f"winning bid {quoted(winner.bid)}"
        if winner.bid not in positions:
            yield f"{name} is not in the auction"
            continue
        bid = auction.bids[positions[winner.bid]]
        if winner.bidder != bid.bidder or sorted(winner.items) != sorted(bid.items):
            yield f"{name} has another bidder or other items in the auction"
        if winner.quantity < bid.step:
            yield f"{name} has a quantity below {bid.step}"
        elif steps_in(winner.quantity, bid.step) is None:
            yield f"{name} has a quantity that is no multiple of {bid.step}"
        yield from differs(f"the fixed charge of {name}", winner.fixed_charge, bid.fixed_charge)
        yield from differs(f"the price of {name}", winner.price, bid.price)


def is_allocation(award: Award) -> bool:
    return not any(feasibility_faults(award))


def feasibility_faults(award: Award) -> Faults:
    """Whether the auction allows this allocation."""
    auction = award.auction
    items = {item.id: item for item in auction.items}
    exclusive = defaultdict(list)
    for bid, times in award.won:
        if not is_acceptable(bid, items, auction):
            worse = "below" if auction.direction == "sell" else "above"
            yield f"winning bid {quoted(bid.id)} is 0 or {worse} the reserves of its items"
        if not bid.min_quantity <= times <= bid.max_quantity:
            allowed = f"from {bid.min_quantity} to {bid.max_quantity}"
            yield f"bid {quoted(bid.id)} is won {times} times, but allows {allowed}"
        for group in ("",) if auction.language == "xor" else bid.xor_groups:
            exclusive[bid.bidder, group].append(bid.id)
    for first, second, *_ in (group for group in exclusive.values() if len(group) > 1):
        yield f"bids {quoted(first)} and {quoted(second)} both win, but exclude each other (XOR)"
    if auction.cover == "exact":
        for name, units in award.units.items():
            if units > (quantity := items[name].quantity):
                yield f"item {quoted(name)} is allocated more than " + (
                    "once" if quantity == 1 else f"{quantity} times"
                )
    yield from (
        f"item {quoted(name)} is not bought in full" for name in award.unawarded if items[name].required
    )
    for terms in auction.bidders:
        if terms.capacity and award.bidder_units.get(terms.id, 0) > terms.capacity:
            yield f"bidder {quoted(terms.id)} wins more than its capacity, {terms.capacity}"
    for rule in auction.rules:
        for bidder, item, value, slack in measure(award, rule):
            if slack < 0:
                where = "".join(f" for {quoted(name)}" for name in (bidder, item) if name is not None)
                yield f"the rule {quoted(rule.name)} is broken: it comes to {format_amount(value)}{where}"


def figure_faults(award: Award, result: Result) -> Faults:
    auction, bid_total = award.auction, total(award.bid_totals.values())
    known, listed = {item.id for item in auction.items}, Counter(result.unsold)
    for item, count in listed.items():
        if item not in known:
            yield f"item {quoted(item)} is not in the auction"
        elif count > 1 or item in award.units:
            yield f"item {quoted(item)} is allocated more than once"
    for item in award.unawarded.keys() - award.units.keys() - listed.keys():
        yield f"item {quoted(item)} is neither sold nor unsold"
    if result.unawarded != award.unawarded:
        yield "unawarded is not what the winners leave over"
    winners = {winner.bid: winner for winner in result.winners}
    for bid, times in award.won:
        if winners[bid.id].units != {
            item: units * times for item, units in zip(bid.items, bid.units, strict=True)
        }:
            yield f"the units of bid {quoted(bid.id)} are not its bundle times its quantity"
        with exactly():
            actual = bid.price * times
        yield from differs(f"the total of bid {quoted(bid.id)}", winners[bid.id].total, actual)
    yield from differs("revenue", result.revenue, bid_total if auction.direction == "sell" else None)
    yield from differs("cost", result.cost, bid_total if auction.direction == "buy" else None)
    yield from differs("objective", result.objective, award.objective)
    yield from differs("savings", result.savings, award.savings)
    if result.criteria != criterion_outcomes(award):
        yield "the result misreports the criteria"
    if len(result.rules) != len(auction.rules):
        yield "the result does not list each rule once"
    for rule, stated in zip(auction.rules, result.rules, strict=False):
        if stated != rule_outcome(award, rule, stated.cost, stated.cost_exact) or (stated.cost or 0) < 0:
            yield f"the result misreports the rule {quoted(rule.name)}"


def no_allocation_faults(auction: Auction, result: Result) -> Faults:
    """The checks on a result without an allocation."""
    figures = result.revenue, result.cost, result.objective, result.gap, result.savings
    lists = result.winners, result.unsold, result.unawarded, result.rules, result.criteria, result.item_shares
    if any(lists) or result.payments.coalitions or any(figure is not None for figure in figures):
        yield f"status is {result.status!r}, but the result has an allocation's figures"
    if not result.payments.exact:
        yield f"status is {result.status!r}, but the payments are called estimates"
    if is_allocation(Award(auction, {})):
        yield f"status is {result.status!r}, but awarding nothing breaks no rule"
    if conflict := result.conflict:
        required = {item.id for item in auction.items if item.required}
        if not (
            set(conflict.rules) <= {rule.name for rule in auction.rules} and set(conflict.items) <= required
        ):
            yield "the conflict names a rule or a required item that the auction does not have"
