"""Checking that core payments have the least total, and of those are nearest to VCG."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from bidpack.certificate.proof.lines import Lines
from bidpack.model.award import Award
from bidpack.model.core_weights import core_weights
from bidpack.model.money import decimal_places
from bidpack.model.payments import CORE_PLACES, SIGNIFICANT_DIGITS, invoiced
from bidpack.model.result import Result

_FRACTION = re.compile("[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")


def check_nearest(award: Award, result: Result, lines: Lines, line: list[Any]) -> None:
    """The line has K, and two multipliers for each of the result's coalitions: Karush, Kuhn and Tucker's.

    A raise is how much less a winner keeps than under VCG. The raises that minimise K Σ r + Σ r² / 2w follow
    from the first multipliers. The second are a dual solution, which shows that their sum is least.
    """
    coalitions, entries = result.payments.coalitions or [], {e.bidder: e for e in result.payments.bidders}
    k, *multipliers = lines.fields(line, str, list, list)
    numbers = [k, *multipliers[0], *multipliers[1]]
    if {*map(len, multipliers)} != {len(coalitions)} or not all(
        type(n) is str and _FRACTION.fullmatch(n) for n in numbers
    ):
        raise lines.fault("there must be two fractions, neither below 0, for each of the result's coalitions")
    squares, sums = ([*map(Fraction, part)] for part in multipliers)
    ceilings = {
        name: abs(Fraction(e.bid_total) - Fraction(e.vcg_payment or 0)) for name, e in entries.items()
    }
    weights = core_weights(award, result.stats.core_weights if any(ceilings.values()) else "equal")
    pulls, loads = defaultdict[str, Fraction](Fraction), defaultdict[str, Fraction](Fraction)
    for coalition, square, share in zip(coalitions, squares, sums, strict=True):
        for payer in coalition.payers:
            pulls[payer] += square
            loads[payer] += share
    raises = {
        b: min(max(Fraction(weights[b]) * (pulls[b] - Fraction(k)), Fraction(0)), ceilings[b])
        for b in entries
    }
    least = -sum(ceilings[bidder] * max(loads[bidder] - 1, Fraction(0)) for bidder in entries)
    for coalition, square, share in zip(coalitions, squares, sums, strict=True):
        demand = sum(ceilings[payer] for payer in coalition.payers) - Fraction(
            award.gain_over(coalition.objective)
        )
        surplus = sum(raises[payer] for payer in coalition.payers) - demand
        if surplus < 0 or (surplus and square):
            raise lines.fault("the multipliers do not lead to a point that just meets the coalitions")
        least += share * demand
    if sum(raises.values()) != least:
        raise lines.fault("the multipliers do not show that the payments have the least total")
    # Payments are published with few decimals, and then perhaps rounded to an increment.
    sign, places = (
        1 if result.direction == "sell" else -1,
        decimal_places(bid.price for bid in award.auction.bids),
    )
    coarsest = min(
        Fraction(10) ** (award.objective.adjusted() + 1 - SIGNIFICANT_DIGITS), Fraction(10) ** -places
    )
    allowed = max(Fraction(10) ** -CORE_PLACES, coarsest)
    for bidder, entry in entries.items():
        exact = Fraction(entry.vcg_payment or 0) + sign * raises[bidder]
        ends = (
            invoiced(exact + end, entry.bid_total, result.stats.payment_increment, result.direction)
            for end in (-allowed, allowed)
        )
        if not next(ends) <= entry.payment <= next(ends):
            raise lines.fault("the payments are not the point that the multipliers lead to")
