"""From payoffs to payments. A winner pays its payoff less than it bid or, when buying, is paid that more."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.model.award import Award, Quantities
from bidpack.model.money import ZERO, exactly, total
from bidpack.model.options import Options
from bidpack.model.payments import BidderPayment, Coalition, Payments, invoiced
from bidpack.model.uniform import uniform_payments


class BlockingCoalition(NamedTuple):
    """Bidders who offer an allocation in which `payers` win nothing. Those may keep at most `loss` in all."""

    payers: frozenset[str]
    loss: Decimal
    """How much worse its objective is."""
    changes: Quantities
    """The bids that it wins more or fewer times."""


class Payoffs(NamedTuple):
    vickrey: Mapping[str, Decimal]
    """A bidder is missing if no allocation was found without it, and then keeps nothing."""
    final: Mapping[str, Decimal]
    """Under the core rule, what is left of them."""
    binding: list[BlockingCoalition]
    proven: bool
    """This speaks of the sub-solves only, and not of the allocation."""
    rounded: bool
    """Some sub-solve could not compare every digit of the prices."""


def payments_of(award: Award | None, options: Options, payoffs: Payoffs | None) -> Payments:
    rule, increment = options.payments, options.payment_increment
    if award is None:
        return Payments(rule=rule, exact=True, total=ZERO, bidders=[])
    if payoffs is None:
        due = uniform_payments(award, increment) if rule == "uniform" else award.bid_totals
        bidders = [
            BidderPayment(bidder=bidder, bid_total=amount, charges=award.charges[bidder], payment=due[bidder])
            for bidder, amount in award.bid_totals.items()
        ]
        return Payments(
            rule=rule, exact=True, total=total(entry.payment for entry in bidders), bidders=bidders
        )
    sign, vickrey = -1 if award.auction.direction == "sell" else 1, payoffs.vickrey
    with exactly():
        bidders = [
            BidderPayment(
                bidder=bidder,
                bid_total=amount,
                charges=award.charges[bidder],
                payment=invoiced(
                    amount + sign * payoffs.final.get(bidder, ZERO),
                    amount,
                    increment,
                    award.auction.direction,
                ),
                vcg_payment=amount + sign * vickrey.get(bidder, ZERO)
                if rule == "core" or increment
                else None,
                objective_without=award.objective + sign * vickrey[bidder] if bidder in vickrey else None,
            )
            for bidder, amount in award.bid_totals.items()
        ]
        order = {bidder: place for place, bidder in enumerate(award.bid_totals)}
        coalitions = [_stated(award, coalition, sign, order) for coalition in payoffs.binding]
    return Payments(
        rule=rule,
        exact=payoffs.proven,
        total=total(entry.payment for entry in bidders),
        bidders=bidders,
        coalitions=coalitions if rule == "core" else None,
    )


def _stated(award: Award, coalition: BlockingCoalition, sign: int, order: Mapping[str, int]) -> Coalition:
    bids, changes = award.auction.bids, sorted(coalition.changes.items())
    gaining = [bids[position] for position, times in changes if times > award.quantities.get(position, 0)]
    payers = sorted(coalition.payers, key=order.__getitem__)
    return Coalition(
        bidders=list(dict.fromkeys(bid.bidder for bid in gaining)),
        bids=[bid.id for bid in gaining],
        quantities={bids[position].id: steps * bids[position].step for position, steps in changes}
        if award.auction.version > 1
        else None,
        objective=award.objective + sign * coalition.loss,
        payers=payers,
        must_pay=total(map(award.bid_totals.__getitem__, payers)) + sign * coalition.loss,
    )
