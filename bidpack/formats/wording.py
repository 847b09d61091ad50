"""A result in plain words, for people."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from bidpack.model.currency import minor_places
from bidpack.model.gap import headroom
from bidpack.model.money import decimal_places, format_amount, trimmed
from bidpack.model.payments import Coalition, Payments
from bidpack.model.result import Result, RuleOutcome

AmountWriter = Callable[[Decimal], str]

_MAX_SHARED_PLACES = 6
_STOP_REASONS = {
    "time_limit": "The time limit ended the search.",
    "gap": "The search ended at the gap asked for.",
    "max_iterations": "The search ended at the iteration limit.",
    "cancelled": "The search was stopped early.",
    "finished": "The method ran to its end without a proof.",
}
_RULES = {"pay_as_bid": "pay as bid", "vcg": "VCG", "core": "core-selecting", "uniform": "uniform"}


class Vocabulary(NamedTuple):
    """The words that differ between a sale and a purchase."""

    aim: str
    total: str
    bound: str
    savings: str
    item: str
    bidder: str
    left_over: str
    payments: str
    more: str
    no_better: str
    must_pay: str


VOCABULARY = {
    "sell": Vocabulary(
        aim="A sale: the highest total wins.",
        total="Revenue",
        bound="Upper bound",
        savings="Gain",
        item="Item",
        bidder="Bidder",
        left_over="Unsold",
        payments="what the seller receives",
        more="more",
        no_better="no allocation is worth more",
        must_pay="must pay",
    ),
    "buy": Vocabulary(
        aim="A purchase: the lowest total wins.",
        total="Cost",
        bound="Lower bound",
        savings="Savings",
        item="Lot",
        bidder="Supplier",
        left_over="Unawarded",
        payments="what the buyer pays",
        more="less",
        no_better="no allocation comes to less",
        must_pay="may be paid at most",
    ),
}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shared_places(amounts: Iterable[Decimal | None]) -> int:
    """The decimals with which to write all of `amounts`: none, or at least two."""
    places = decimal_places(filter(None, amounts))
    # One very fine amount must not trail every other with zeros.
    return 0 if places <= 0 else 2 if places > _MAX_SHARED_PLACES else max(places, 2)


def amount_writer(
    amounts: Iterable[Decimal | None], *, grouped: bool = False, currency: str | None = None
) -> AmountWriter:
    """Writes these amounts alike. It adds zeros, and never rounds. `grouped` marks the thousands."""
    places = minor_places(currency)
    if places is None:
        places = shared_places(amounts)

    def write(amount: Decimal) -> str:
        whole, _, fraction = format(trimmed(amount), ",f" if grouped else "f").partition(".")
        return f"{whole}.{fraction:0<{places}}".rstrip(".")

    return write


def money_writer(result: Result, *others: Decimal | None, grouped: bool = False) -> AmountWriter:
    """For the amounts of a result, and any others that are shown with them."""
    return amount_writer([*amounts_of(result), *others], grouped=grouped, currency=result.currency)


def amounts_of(result: Result) -> Iterator[Decimal | None]:
    """The sums of money that a report of the result shows together."""
    yield from (bid_total(result), result.objective, result.bound, result.savings)
    yield from (winner.price for winner in result.winners)
    for entry in result.payments.bidders:
        yield from (entry.bid_total, entry.payment, entry.vcg_payment, entry.objective_without)
    for rule in result.rules:
        yield from (None if rule.of else rule.value, rule.cost)


def bid_total(result: Result) -> Decimal | None:
    return result.revenue if result.direction == "sell" else result.cost


def outcome(result: Result, write: AmountWriter = format_amount, *, is_proven: bool) -> str:
    """`is_proven`: that prices or a proof bear out the status, and not the solver's word alone."""
    words = VOCABULARY[result.direction]
    stop = _STOP_REASONS.get(result.stats.stop_reason, "")
    if result.status == "optimal":
        basis = "Proven best" if is_proven else "Best by the solver's search, without a proof to check"
        scope = " under the rules" if result.rules else ""
        return f"{basis}: {words.no_better}{scope}."
    if result.status == "infeasible":
        basis = "" if is_proven else " That rests on the solver's search, without a proof to check."
        return f"No allocation meets every demand, so nothing is awarded.{basis}"
    if result.objective is None:
        return f"No allocation was found, though one may exist. {stop} Allow more time, or loosen a rule."
    if result.bound is None:
        room = "no bound is known"
    elif (percent := headroom(result.objective, result.bound)) is not None:
        room = f"at most {percent:.2f}% {words.more} is possible"
    else:
        room = f"{words.no_better} than {write(result.bound)}"
    return f"Not proven best: {room}. {stop}".rstrip()


def objective_parts(result: Result) -> str:
    """What sets the objective apart from the winning bids."""
    if result.version == 1:
        return "the winning bids plus the reserves of unsold items"
    reserves = "reserves of units not awarded, " if result.unawarded else ""
    terms = "fixed costs, adjustments and criteria" if result.criteria else "fixed costs and adjustments"
    return f"the total that is ranked: the winning bids with any {reserves}{terms}"


def payment_rule(payments: Payments) -> str:
    rule = _RULES[payments.rule]
    return rule if payments.exact else f"{rule}, not proven exact"


def blocking(result: Result, coalition: Coalition, write: AmountWriter = format_amount) -> str:
    kind = "Losing" if result.version == 1 else "Other"
    rivals = f"{kind} bids by {', '.join(coalition.bidders)}" if coalition.bidders else "The reserves"
    duty = f"{VOCABULARY[result.direction].must_pay} {write(coalition.must_pay)}"
    return (
        f"{rivals} could give an objective of {write(coalition.objective)}, "
        f"so {', '.join(coalition.payers)} {duty} in all."
    )


def allowed(rule: RuleOutcome, write: AmountWriter = format_amount) -> str:
    """Such as "at most 70%"."""
    low, high = (
        write(Decimal(end)) if end and rule.limit == "spend" and not end.endswith("%") else end
        for end in (rule.min, rule.max)
    )
    if low and high:
        return f"exactly {low}" if low == high else f"from {low} to {high}"
    return f"at least {low}" if low else f"at most {high}"


def counts(rule: RuleOutcome) -> str:
    """Such as "spend", or "average lead days"."""
    return f"{rule.limit} {rule.of}" if rule.of else rule.limit


def reached_by(rule: RuleOutcome) -> str:
    """Under `per`, where the rule is nearest to its limit."""
    return " on ".join(filter(None, (rule.bidder, rule.item)))


def ties(result: Result) -> str | None:
    """Nothing unless another allocation is, or may be, as good as an optimal one."""
    if result.status != "optimal" or result.ties.unique:
        return None
    if result.ties.settled:
        rule = result.stats.tie_break or "earliest"
        return f"Another allocation is as good. The rule {rule!r} chose this one."
    found = "is" if result.ties.unique is False else "may be"
    return f"Another allocation {found} as good, and the tie rule was not carried through."
