"""The provisional award of a live auction: the winners alone, with no payments and no certificate."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.certificate.verify_award import is_allocation
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.bid import FullItem
from bidpack.model.money import exactly, total
from bidpack.model.options import Options
from bidpack.solving.monitor import Monitor
from bidpack.solving.run import Run


class Provisional(NamedTuple):
    award: Award | None
    """None if the rules allow no award yet, or none was found in the time."""
    is_exact: bool
    """Whether it is proven that no award is better."""
    gap_price: Decimal | None = None
    """While some lots that must be bought lack bids: what `award` counts for a unit that it leaves."""


def search_options(announced: Options, seconds: float) -> Options:
    """Of an auction's options, only those that choose among equal awards matter here."""
    return Options(time_limit=seconds, threads=1, tie_break=announced.tie_break, seed=announced.seed)


def provisional_award(
    auction: Auction,
    options: Options,
    earlier: Mapping[str, int],
    should_stop: Callable[[], bool] | None = None,
    *,
    settles_ties: bool = True,
) -> Provisional:
    """`earlier` has the steps that each bid won in the last award, by id. The new one is never worse.

    Unless it `settles_ties` as a final solve would, the earlier award stays until another is better.
    """

    def solve(auction: Auction) -> Provisional:
        run = Run(auction, options, Monitor(auction.direction, None, should_stop))
        return _solve(run, award_by_ids(auction, earlier), settles_ties=settles_ties)

    found = solve(auction)
    if found.award or not found.is_exact or not any(item.required for item in auction.items):
        return found
    # Bidders need to know who leads long before every lot has a bid.
    price = _above_any_award(auction)
    items = tuple(
        item._replace(required=False, reserve=price) if isinstance(item, FullItem) and item.required else item
        for item in auction.items
    )
    return solve(auction.varied(items=items))._replace(gap_price=price)


def award_by_ids(auction: Auction, steps: Mapping[str, int]) -> Award:
    """Without the bids that no longer stand."""
    return Award(auction, {at: steps[bid.id] for at, bid in enumerate(auction.bids) if bid.id in steps})


def _solve(run: Run, earlier: Award, *, settles_ties: bool) -> Provisional:
    if still_holds := is_allocation(earlier):
        run.engine.start_from(earlier.quantities)
    award = run.determine_winners()
    is_proven = run.engine.bounds.proven
    if award and is_proven and settles_ties:
        award, _ = run.settle_ties(award)
    elif still_holds and earlier.quantities and (award is None or earlier.gain_over(award.objective) >= 0):
        award = earlier
    return Provisional(award, is_proven)


def _above_any_award(auction: Auction) -> Decimal:
    """A price for a unit at which even one step left over costs far more than all the bids."""
    with exactly():
        bids = total(
            (2 * bid.price + abs(auction.penalty_of(bid)) * sum(bid.units)) * bid.max_quantity
            + bid.fixed_charge
            for bid in auction.bids
        )
        rest = total(bidder.fixed_cost + bidder.fixed_charge for bidder in auction.bidders)
        rest += total(item.reserve * item.quantity for item in auction.items)
        digits = (bids + rest + 1).adjusted() + 2 - min(Decimal(auction.finest_step).adjusted(), 0)
    return Decimal(10**digits)
