"""The rows that hold a rule on the total or the average of a criterion."""

import math
from decimal import Decimal
from fractions import Fraction

from bidpack.certificate.linear import Sum, times
from bidpack.certificate.program_2.columns import Columns
from bidpack.model.money import decimal_places
from bidpack.model.rule import Rule


def add_criterion_rule(columns: Columns, rule: Rule, criterion: str) -> None:
    """An average is within its limit if the values' distances from that limit sum to the right side of 0."""
    auction, groups = columns.auction, columns.groups(rule)
    values = {
        bid: auction.values_of(columns.by_id[bid])[criterion] for group in groups for bid in group.weights
    }
    for end, threshold in (("min", rule.min), ("max", rule.max)):
        if threshold is None:
            continue
        origin = threshold.amount if rule.limit == "average" else Decimal(0)
        places = decimal_places([origin, *values.values()])
        rounded = math.ceil if end == "min" else math.floor
        limit = rounded(Fraction((threshold.amount - origin).scaleb(places)) / Fraction(auction.finest_step))
        # A bidder who wins nothing in the scope comes to 0, and is not held to the rule.
        needs_indicator = rule.per_bidder and (limit > 0 if end == "min" else limit < 0)

        rows: dict[tuple[str | None, str | None], Sum] = {}
        if not rule.per_bidder:
            rows = {(None, scope): [] for scope in columns.scopes(rule)}
        for group in groups:
            terms = rows.setdefault((group.bidder if rule.per_bidder else None, group.item), [])
            terms += columns.amount(
                {
                    bid: units * int((values[bid] - origin).scaleb(places))
                    for bid, units in group.weights.items()
                }
            )
            if needs_indicator:
                terms += times(columns.group_wins(rule, group), -limit)
        side = 0 if needs_indicator else limit
        for place, terms in rows.items():
            columns.program.row(
                (end, rule.name, *place), terms, *((side, None) if end == "min" else (None, side))
            )
