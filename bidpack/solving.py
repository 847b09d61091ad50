"""From an auction to its result."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from bidpack.auction import Auction
from bidpack.certificate.certify import certify
from bidpack.certificate.claims import relative_gap
from bidpack.family import Ledger
from bidpack.market import Market
from bidpack.money import total
from bidpack.options import Options, parse_options
from bidpack.payments.pay_as_bid import pay_as_bid
from bidpack.result import Progress, Result, Stats, Winner
from bidpack.settle import settle
from bidpack.solver.auto import improve
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.ties import describe_ties, tied_bids
from bidpack.watch import Watch

_MAX_DEFAULT_THREADS = 8


def solve(
    auction: Auction | Mapping[str, Any],
    options: Options | Mapping[str, Any] | None = None,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **overrides: Any,
) -> Result:
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    given = options.given() if isinstance(options, Options) else options or {}
    options = parse_options({**auction.options.given(), **given, **overrides})
    threads = options.threads or min(os.cpu_count() or 1, _MAX_DEFAULT_THREADS)
    watch = Watch(on_progress, should_stop)
    ledger = Ledger.of(auction)
    market = Market(ledger, ledger.best_bids.values())
    board = Board(market.packing)
    improve(
        board,
        Budget(watch.started + options.time_limit, threads, interrupted=lambda: watch.look(market, board)),
    )
    ties = tied_bids(auction)
    winners = settle(ledger, market.bids_of(board.chosen), ties)
    certificate, upper_bound = certify(
        auction, winners, market.element_prices(board.prices), market.amount(board.bound), False
    )
    bids = [auction.bids[position] for position in winners]
    objective = market.objective(winners)
    optimal = certificate.proof != "none"
    return Result(
        status="optimal" if optimal else "feasible",
        revenue=total(bid.price for bid in bids),
        objective=objective,
        upper_bound=upper_bound,
        gap=relative_gap(objective, upper_bound),
        winners=[
            Winner(bid=bid.id, bidder=bid.bidder, items=list(bid.items), price=bid.price) for bid in bids
        ],
        unsold=[block.items[0] for block in certificate.partition if block.bid is None],
        payments=pay_as_bid(auction, winners),
        warnings=[*auction.warnings, *describe_ties(auction, ties, set(winners))],
        reading=auction.reading,
        stats=Stats(
            **{**options.model_dump(), "threads": threads},
            seconds=watch.seconds(),
            stop_reason="proven" if optimal else "cancelled" if watch.cancelled else "finished",
        ),
        certificate=certificate,
    )


def warm_up() -> None:
    solve({"bids": [{"items": [i, (i + 1) % 5], "price": 2} for i in range(5)]})


def is_compiled() -> bool:
    from bidpack.solver.packing import fill

    return bool(fill._cache._cache_file._load_index())  # type: ignore[attr-defined]
