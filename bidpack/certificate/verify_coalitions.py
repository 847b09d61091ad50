"""Checking that each coalition in a result is an allocation, and demands what the result says."""

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.faults import Faults
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award
from bidpack.model.money import difference, exactly, total
from bidpack.model.payments import Coalition, Payments
from bidpack.model.quantity import steps_in


def coalition_faults(award: Award, payments: Payments, deadline: Deadline) -> Faults:
    """Raises OutOfTimeError."""
    auction, sign = award.auction, 1 if award.auction.direction == "sell" else -1
    if not payments.coalitions:
        return
    positions = {bid.id: position for position, bid in enumerate(auction.bids)}
    paid = {entry.bidder: entry.payment for entry in payments.bidders}
    for number, coalition in enumerate(payments.coalitions, 1):
        deadline.check()
        name, payers = f"coalition {number}", set(coalition.payers)
        if not {*coalition.bids, *(coalition.quantities or ())} <= positions.keys():
            yield f"{name} has a bid that is not in the auction"
            continue
        if (coalition.quantities is None) != (auction.version == 1):
            yield f"{name} must have quantities from version 2 on, and only then"
            continue
        if set(coalition.bidders) != {auction.bids[positions[bid]].bidder for bid in coalition.bids}:
            yield f"the bidders of {name} are not those who make its bids"
        rival = _allocation(award, coalition, positions)
        if any(times < 0 for times in rival.quantities.values()) or not is_allocation(rival):
            yield f"the bids of {name} make no allocation"
        elif set(coalition.bids) != _gaining(rival, award):
            yield f"the bids of {name} are not those that would win more"
        elif len(payers) < len(coalition.payers) or not payers <= paid.keys() - rival.spends.keys():
            yield f"the payers of {name} are not winners who would win nothing"
        # An estimate may have dropped a winner for no reason, which only asks less of the payers.
        elif rival.gain_over(coalition.objective) < 0 or (
            payments.exact and rival.objective != coalition.objective
        ):
            yield f"the objective of {name} is not that of its allocation"
        else:
            with exactly():
                due = total(map(award.bid_totals.__getitem__, payers)) - award.objective + coalition.objective
            if coalition.must_pay != due:
                yield f"what the payers of {name} must pay does not follow from its objective"
            elif difference(total(map(paid.__getitem__, payers)), due).compare(0) == -sign:
                yield f"the payers of {name} {'pay less' if sign > 0 else 'are paid more'} than they must"


def _gaining(rival: Award, award: Award) -> set[str]:
    bids, before = award.auction.bids, award.quantities
    return {bids[at].id for at, times in rival.quantities.items() if times > before.get(at, 0)}


def _allocation(award: Award, coalition: Coalition, positions: dict[str, int]) -> Award:
    auction = award.auction
    if coalition.quantities is not None:
        changed = ((positions[bid], times) for bid, times in coalition.quantities.items())
        steps = {at: steps_in(times, auction.bids[at].step) for at, times in changed}
        # A quantity off its step is as impossible as one below 0.
        return Award(auction, award.quantities | {at: -1 if n is None else n for at, n in steps.items()})
    added = [auction.bids[positions[bid]] for bid in coalition.bids]
    items = {item for bid in added for item in bid.items}
    groups = {
        (bid.bidder, group)
        for bid in added
        for group in (("",) if auction.language == "xor" else bid.xor_groups)
    }
    staying = (
        position
        for position, (bid, _) in zip(award.quantities, award.won, strict=True)
        if bid.bidder not in coalition.payers
        and items.isdisjoint(bid.items)
        and groups.isdisjoint((bid.bidder, group) for group in ("", *bid.xor_groups))
    )
    return Award(auction, dict.fromkeys([*staying, *(positions[bid] for bid in coalition.bids)], 1))
