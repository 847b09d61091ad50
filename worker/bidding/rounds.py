"""The feedback of one round, from the job that is its provisional award."""

import json
import time
from collections.abc import Callable, Iterator, Mapping

from bidpack.model.auction import Auction
from bidpack.model.award import award_of
from bidpack.model.binding import Binding
from bidpack.model.result import Result
from bidpack.solving.bidding.price_to_win import PriceToWin
from bidpack.solving.bidding.prices import PricesToWin
from bidpack.solving.bidding.provisional import search_options
from worker.bidding.telling import Telling
from worker.store.auction_records import Snapshot
from worker.store.bidding_jobs import UPDATE_SECONDS, RoundStart
from worker.store.feedback import FeedbackState, Update

_PROGRESS_SECONDS = 1.0


def round_updates(
    snapshot: Snapshot, start: RoundStart, auction: Auction, result: Result, should_stop: Callable[[], bool]
) -> Iterator[Update]:
    """Each is more complete than the one before. The last has no progress."""
    setup, award = snapshot.auction, award_of(auction, result) if result.has_allocation else None
    owners = [None if bid.bidder == bid.id else bid.bidder for bid in auction.bids]
    telling, solved = Telling(auction, award, owners, setup.feedback), {bid.id for bid in auction.bids}
    left_out = [
        entry
        for position, entry in zip(snapshot.positions, json.loads(snapshot.bids), strict=True)
        if position < start.first_position and entry["id"] not in solved and entry["bidder"]
    ]

    def update(prices: Mapping[int, PriceToWin], estimated: int = 0, *, is_last: bool) -> Update:
        rows = telling.rows(prices)
        for entry in left_out:
            rows.setdefault(entry["bidder"], []).append(telling.row_for_absent(entry["id"]))
        progress = (
            None if is_last else (sum(price.is_exact for price in prices.values()), len(prices), estimated)
        )
        state = FeedbackState(start.revision, result.status in ("optimal", "infeasible"), progress)
        return Update(
            state, {name: own for name, own in rows.items() if setup.admits(name)}, telling.winners()
        )

    if "price_to_win" not in setup.feedback:
        yield update({}, is_last=True)
        return
    losers = telling.losers(filter(setup.admits, filter(None, owners)))
    if award is None:
        yield update(dict.fromkeys(losers, PriceToWin(None, is_exact=False)), is_last=True)
        return
    binding = Binding(auction, setup.improvement)
    least = {at: binding.least_better_price(auction.bids[at], ()) for at in losers}
    prices, due_at = PricesToWin(award, least, setup.improvement), time.monotonic() + _PROGRESS_SECONDS
    yield update(prices.found(), is_last=False)
    for _ in prices.search(search_options(auction.options, UPDATE_SECONDS), should_stop):
        if time.monotonic() >= due_at:
            yield update(prices.found(), prices.estimated, is_last=False)
            due_at = time.monotonic() + _PROGRESS_SECONDS
    yield update(prices.found(), is_last=True)
