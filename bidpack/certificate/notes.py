"""What a check has shown of a valid result, and what it has not, in sentences."""

import math
from collections.abc import Iterator

from bidpack.model.award import Award
from bidpack.model.gap import relative_gap
from bidpack.model.money import difference, format_amount
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.reserve_limits import payments_beyond_reserves
from bidpack.model.result import Result
from bidpack.model.verification import Assurance

_NO_PROOF = "rests on a search, of which no proof was given; `bidpack prove` makes one."
_NO_TIME = "rests on a search, of which no proof was checked in the time."


def notes_on(
    award: Award, result: Result, optimality: Assurance, payments: Assurance, *, in_time: bool
) -> Iterator[str]:
    unchecked = _NO_PROOF if in_time else _NO_TIME
    yield from _allocation_notes(result, optimality, unchecked)
    yield from _other_notes(award, result, payments, unchecked)
    if not in_time:
        yield "The time limit passed before everything was checked. A longer one may settle more."


def _allocation_notes(result: Result, optimality: Assurance, unchecked: str) -> Iterator[str]:
    certificate, is_sale = result.certificate, result.direction == "sell"
    if result.bound is None:
        yield (
            "The proof shows that there is no allocation."
            if optimality == "proven"
            else f"That there is no allocation {unchecked}"
        )
        return
    if optimality == "proven":
        means = "prices prove" if certificate.proof == "prices" else "proof shows"
        yield f"The {means} that no allocation is better."
        return
    if result.objective is None:
        yield "The result has no allocation, and does not claim that there is none."
    elif optimality == "not_claimed":
        yield "The result does not claim to be optimal."
    else:
        if shortfall := difference(result.bound, result.objective).copy_abs():
            room = f"{format_amount(shortfall)} {'more' if is_sale else 'less'}"
            yield f"Optimal only within a tolerance: up to {room} may be possible."
        if certificate.proof == "search":
            yield f"Optimality {unchecked}"
    if optimality == "not_claimed" and certificate.search_bound is not None:
        yield f"{'upper' if is_sale else 'lower'}_bound rests on a search, which verify cannot replay."
    dual_bound = result.bound if certificate.search_bound is None else certificate.price_bound
    limit = f"{'exceeds' if is_sale else 'has an objective below'} {format_amount(dual_bound)}"
    yield f"The prices prove that no allocation {limit}."
    if result.objective is not None:
        distance = format_amount(difference(dual_bound, result.objective).copy_abs())
        # Rounded up, so that the sentence stays true.
        percent = math.ceil(relative_gap(result.objective, dual_bound) * 10_000) / 100
        yield f"So the award may be up to {distance} from the best, a gap of {percent:.2f}%."


def _other_notes(award: Award, result: Result, payments: Assurance, unchecked: str) -> Iterator[str]:
    if result.payments.rule in SEARCHED_PAYMENTS and result.winners:
        if payments == "not_claimed":
            yield "The payments are estimates, and may be far from the rule's. Do not invoice them."
        elif payments == "claimed":
            yield f"That the payments are the rule's {unchecked}"
        elif result.payments.rule == "vcg":
            yield "The proof shows the best objective without each winner, and so each VCG payment."
        else:
            yield "The proof shows that the payments are the nearest to VCG of the least that none can block."
        yield from payments_beyond_reserves(award, result.payments)
    if any(rule.cost is not None for rule in result.rules):
        yield "The costs of the rules rest on searches, which verify cannot replay."
    if result.item_shares:
        yield "The item shares sum to the winning prices. How each price is split was not checked."
    if result.conflict:
        yield "Which demands are to blame for the conflict was not checked."
