"""Checking that core payments have the least total, and of those are nearest to VCG."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from bidpack.certificate.proof.core_point import Point, is_rounding_of
from bidpack.certificate.proof.lines import Lines
from bidpack.model.award import Award
from bidpack.model.core_weights import core_weights
from bidpack.model.errors import InputError
from bidpack.model.result import Result

_FRACTION = re.compile("[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")
# A sum of fractions with a longer common denominator could outlast any time limit.
_MAX_DENOMINATOR_BITS = 2**16


def check_nearest(award: Award, result: Result, lines: Lines, line: list[Any]) -> Point:
    """The exact point for the result's own coalitions, of which the payments must be the rounding.

    The line has K, and two multipliers for each of those coalitions: Karush, Kuhn and Tucker's.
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
    common = 1
    for multiplier in (*squares, *sums):
        if (common := math.lcm(common, multiplier.denominator)).bit_length() > _MAX_DENOMINATOR_BITS:
            raise lines.fault(f"the fractions' common denominator may have {_MAX_DENOMINATOR_BITS} bits")
    ceilings = {
        name: abs(Fraction(e.bid_total) - Fraction(e.vcg_payment or 0)) for name, e in entries.items()
    }
    try:
        weights = core_weights(award, result.stats.core_weights if any(ceilings.values()) else "equal")
    except InputError:
        raise lines.fault("the core_weights are 'reserves', but some winner's units have none") from None
    pulls, loads = defaultdict[str, Fraction](Fraction), defaultdict[str, Fraction](Fraction)
    for coalition, square, share in zip(coalitions, squares, sums, strict=True):
        for payer in coalition.payers:
            lines.deadline.check()
            pulls[payer] += square
            loads[payer] += share
    raises, least = {}, Fraction(0)
    for bidder, ceiling in ceilings.items():
        lines.deadline.check()
        pulled = Fraction(weights[bidder]) * (pulls[bidder] - Fraction(k))
        raises[bidder] = min(max(pulled, Fraction(0)), ceiling)
        least -= ceiling * max(loads[bidder] - 1, Fraction(0))
    for coalition, square, share in zip(coalitions, squares, sums, strict=True):
        lines.deadline.check()
        demand = sum(ceilings[payer] for payer in coalition.payers) - Fraction(
            award.gain_over(coalition.objective)
        )
        surplus = sum(raises[payer] for payer in coalition.payers) - demand
        if surplus < 0 or (surplus and square):
            raise lines.fault("the multipliers do not lead to a point that just meets the coalitions")
        least += share * demand
    if sum(raises.values()) != least:
        raise lines.fault("the multipliers do not show that the payments have the least total")
    point = {bidder: ceiling - raises[bidder] for bidder, ceiling in ceilings.items()}
    if not is_rounding_of(point, award.auction, result):
        raise lines.fault("the payments are not the point that the multipliers lead to, rightly rounded")
    return point
