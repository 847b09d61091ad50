"""Check a result against its auction in exact arithmetic, trusting nothing that the solver says."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from pydantic import ValidationError

from bidpack.certificate.canonical import auction_sha256
from bidpack.certificate.ground_set import GroundSet
from bidpack.certificate.local_maximizer import local_maximizer
from bidpack.certificate.verify_payments import payment_faults, share_faults
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING, relative_gap
from bidpack.model.money import difference, format_amount, total
from bidpack.model.result import Result
from bidpack.model.verification import Verification

Faults = Iterator[str]


def verify(auction: Auction | Mapping[str, Any], result: Result | Mapping[str, Any]) -> Verification:
    """Check `result`, or its JSON form. Raises InputError if it does not have the shape of a result."""
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    result = result if isinstance(result, Result) else _parse(result)
    ground = GroundSet(auction)
    # Each stage relies on the ones before it.
    for stage in (_identity_faults, _winner_faults, _partition_faults, _price_faults, _claim_faults):
        if errors := list(islice(stage(ground, result), MAX_PROBLEMS)):
            return Verification(valid=False, errors=errors, notes=[])
    return Verification(valid=True, errors=[], notes=list(_notes(result)))


def _parse(document: object) -> Result:
    try:
        return Result.model_validate(document)
    except ValidationError as error:
        raise InputError(
            Problem("".join(f"/{part}" for part in fault["loc"]), f"not a result: {fault['msg']}")
            for fault in error.errors()
        ) from None


def _differs(what: str, stated: Decimal, actual: Decimal) -> Faults:
    if stated != actual:
        yield f"{what} is given as {format_amount(stated)} but is {format_amount(actual)}"


def _identity_faults(ground: GroundSet, result: Result) -> Faults:
    if unknown := {result.version, result.certificate.version} - {1}:
        yield f"the result or its certificate has version {min(unknown)}, which this release does not know"
    elif result.certificate.auction_sha256 != auction_sha256(ground.auction):
        yield "the result is for another auction: auction_sha256 does not match"


def _winner_faults(ground: GroundSet, result: Result) -> Faults:
    bids = {bid.id: bid for bid in ground.auction.bids}
    exclusive: dict[tuple[str, str], list[Bid]] = defaultdict(list)
    for winner in result.winners:
        name, bid = f"winning bid {quoted(winner.bid)}", bids.get(winner.bid)
        if bid is None:
            yield f"{name} is not in the auction"
            continue
        if winner.bidder != bid.bidder or sorted(winner.items) != sorted(bid.items):
            yield f"{name} has another bidder or other items in the auction"
        yield from _differs(f"the price of {name}", winner.price, bid.price)
        if not bid.price or bid.price < total(ground.reserves[item] for item in bid.items):
            yield f"{name} is 0 or below the reserves of its items"
        for group in ("",) if ground.auction.language == "xor" else bid.xor_groups:
            exclusive[bid.bidder, group].append(bid)
    for first, second, *_ in (group for group in exclusive.values() if len(group) > 1):
        yield f"bids {quoted(first.id)} and {quoted(second.id)} both win, but exclude each other (XOR)"


def _partition_faults(ground: GroundSet, result: Result) -> Faults:
    reserves = dict(ground.auction.items)
    uses = Counter([*(item for winner in result.winners for item in winner.items), *result.unsold])
    yield from (f"item {quoted(item)} is not in the auction" for item in uses if item not in reserves)
    yield from (f"item {quoted(item)} is allocated more than once" for item in uses if uses[item] > 1)
    yield from (f"item {quoted(item)} is neither sold nor unsold" for item in reserves if item not in uses)
    if uses.keys() != reserves.keys():
        return
    sold = [(winner.bid, tuple(sorted(winner.items)), winner.price) for winner in result.winners]
    blocks = Counter(sold + [(None, (item,), reserves[item]) for item in result.unsold])
    if blocks != Counter((b.bid, tuple(sorted(b.items)), b.weight) for b in result.certificate.partition):
        yield "the certificate's partition is not the winners and the unsold items, each once at its weight"
    yield from _differs("revenue", result.revenue, total(winner.price for winner in result.winners))
    yield from _differs("objective", result.objective, total(weight for _, _, weight in blocks))


def _price_faults(ground: GroundSet, result: Result) -> Faults:
    prices = result.certificate.prices
    if prices.keys() != ground.reserves.keys():
        yield "the certificate does not price exactly the auction's items and XOR elements"
    elif any(price < 0 for price in prices.values()):
        yield "the certificate has a negative price"
    else:
        yield from _differs("price_bound", result.certificate.price_bound, ground.price_bound(prices))


def _claim_faults(ground: GroundSet, result: Result) -> Faults:
    yield from _bound_faults(result, ground.round_down(result.certificate.price_bound))
    winning = {winner.bid for winner in result.winners}
    positions = [position for position, bid in enumerate(ground.auction.bids) if bid.id in winning]
    yield from _tie_faults(ground, positions)
    if result.certificate.local_maximizer != local_maximizer(ground, positions):
        yield "local_maximizer misreports where the condition holds"
    yield from payment_faults(result, ground.reserves)
    yield from share_faults(result)


def _tie_faults(ground: GroundSet, winners: list[int]) -> Faults:
    bids, has_reserves = ground.auction.bids, any(ground.reserves.values())
    holder = {element: winner for winner in winners for element in ground.bundles[winner]}
    for position, bid in enumerate(bids):
        rival = holder.get(bid.items[0])
        if rival is None:
            meets = has_reserves and 0 < bid.price == total(map(ground.reserves.__getitem__, bid.items))
        else:
            meets = (
                position < rival and bid.price == bids[rival].price and {*bid.items} == {*bids[rival].items}
            )
        if meets and all(holder.get(element, rival) == rival for element in ground.bundles[position]):
            equal = (
                "the reserves of its unsold items"
                if rival is None
                else f"the later bid {quoted(bids[rival].id)}"
            )
            yield f"bid {quoted(bid.id)} should win: it equals {equal}"


def _bound_faults(result: Result, priced: Decimal) -> Faults:
    proof, searched = result.certificate.proof, result.certificate.search_bound
    yield from _differs(
        "upper_bound", result.upper_bound, priced if searched is None else min(priced, searched)
    )
    if result.upper_bound < result.objective:
        yield "upper_bound is below the objective"
        return
    gap, optimal = relative_gap(result.objective, result.upper_bound), result.status == "optimal"
    tolerated = gap <= MAX_TOLERANCE and any(notice.code == TOLERANCE_WARNING for notice in result.warnings)
    if not abs(result.gap - (0 if optimal else gap)) <= 1e-12:
        yield f"gap is given as {result.gap}, which does not fit the status, objective and upper_bound"
    if optimal == (proof == "none"):
        yield f"status is {result.status!r} but the proof is {proof!r}"
    elif optimal and gap and not tolerated:
        yield "status is 'optimal' but upper_bound is above the objective"
    elif optimal and (proof == "search") == (searched is None):
        yield f"the proof is {proof!r} but the bound comes from elsewhere"


def _notes(result: Result) -> Iterator[str]:
    certificate = result.certificate
    priced = f"The prices prove that no allocation exceeds {format_amount(certificate.price_bound)}."
    shortfall = difference(result.upper_bound, result.objective)
    if result.status == "optimal" and shortfall:
        yield f"Optimal only within a tolerance: up to {format_amount(shortfall)} more may be possible."
    if certificate.proof == "prices":
        yield priced if shortfall else "The prices prove that no allocation is better."
    elif certificate.proof == "search":
        yield f"Optimality rests on an exhaustive search, which verify cannot replay. {priced}"
    elif certificate.search_bound is not None:
        yield f"upper_bound rests on a search, which verify cannot replay. {priced}"
    else:
        yield f"The result does not claim to be optimal. {priced}"
    if result.payments.rule != "pay_as_bid":
        yield "Payments are within their limits and sum to the total; verify cannot replay their sub-solves."
