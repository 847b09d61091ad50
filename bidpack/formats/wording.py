"""A result in plain words, for people."""

import math
from fractions import Fraction

from bidpack.model.money import format_amount
from bidpack.model.payments import Coalition, Payments
from bidpack.model.result import Result

_STOP_REASONS = {
    "time_limit": "The time limit ended the search.",
    "gap": "The search ended at the gap asked for.",
    "max_iterations": "The search ended at the iteration limit.",
    "cancelled": "The search was stopped early.",
    "finished": "The method ran to its end without a proof.",
}
_RULES = {"pay_as_bid": "pay as bid", "vcg": "VCG", "core": "core-selecting"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def outcome(result: Result) -> str:
    if result.status == "optimal":
        return "Proven best: no allocation is worth more."
    if result.objective:
        # Rounded up, so that the claim stays true.
        excess = math.ceil((Fraction(result.upper_bound) / Fraction(result.objective) - 1) * 10_000)
        room = f"at most {excess // 100}.{excess % 100:02}% more is possible"
    else:
        room = f"no allocation is worth more than {format_amount(result.upper_bound)}"
    return f"Not proven best: {room}. {_STOP_REASONS.get(result.stats.stop_reason, '')}".rstrip()


def payment_rule(payments: Payments) -> str:
    rule = _RULES[payments.rule]
    return rule if payments.exact else f"{rule}, not proven exact"


def blocking(coalition: Coalition) -> str:
    rivals = f"Losing bids by {', '.join(coalition.bidders)}" if coalition.bidders else "The reserves"
    return (
        f"{rivals} could give an objective of {format_amount(coalition.objective)}, "
        f"so {', '.join(coalition.payers)} must pay {format_amount(coalition.must_pay)} in all."
    )
