"""From an auction to its result."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.gc_pause import collector_paused
from bidpack.model.options import Options, parse_options
from bidpack.model.result import Progress, Result
from bidpack.model.suitability import check_options, why_not_a_packing
from bidpack.solving.build_result import build_result
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.compilation import warm_up_packing
from bidpack.solving.packing.mirror import Mirror
from bidpack.solving.packing.run import PackingRun
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing_as_program import PackingAsProgram, is_better_as_program
from bidpack.solving.program.run import ProgramRun
from bidpack.solving.proving.prove import attach_proof, warm_up_cliques

_MAX_DEFAULT_THREADS = 8
_DEFAULT_SELECTION = {"local_search": "sum", "ls_with_cost": "min"}


def solve(
    auction: Auction | Mapping[str, Any],
    options: Options | Mapping[str, Any] | None = None,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **overrides: Any,
) -> Result:
    """Decide the auction. Keyword options override `options`, which override the auction's own.

    Both hooks run on the calling thread. Once `should_stop` returns true, the best allocation so far is
    returned. Raises InputError for a bad auction or option, and for payments that do not exist.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    given = options.given() if isinstance(options, Options) else options or {}
    options = _in_force(parse_options({**auction.options.given(), **given, **overrides}))
    check_options(auction, options)
    if options.prove:
        warm_up_cliques()
    monitor = Monitor(auction.direction, on_progress, should_stop)
    with collector_paused():
        run = _set_up(auction, options, monitor)
    decision = run.decide()
    with collector_paused():
        result = build_result(auction, decision, options, monitor)
    attach_proof(auction, result, monitor.remaining(options))
    result.stats = result.stats.model_copy(update={"seconds": monitor.seconds()})
    return result


def _set_up(auction: Auction, options: Options, monitor: Monitor) -> PackingRun | ProgramRun:
    if why_not_a_packing(auction):
        return ProgramRun(auction, options, monitor)
    mirror = Mirror(auction)
    scaled = ScaledAuction.of(mirror.sale)
    as_program = is_better_as_program(scaled, options)
    if options.item_shares or not as_program:
        with monitor.clock_stopped():
            warm_up_cliques()
            warm_up_packing()
    return (PackingAsProgram if as_program else PackingRun)(auction, options, monitor, mirror, scaled)


def _in_force(options: Options) -> Options:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return options.model_copy(
        update={
            "threads": options.threads or min(cores, _MAX_DEFAULT_THREADS),
            "selection": options.selection or _DEFAULT_SELECTION.get(options.algorithm),
        }
    )
