"""Time and memory from 100 to 1,000,000 bids: python -m benchmarks.scale [small|large]"""

import argparse
import multiprocessing
import resource
import sys
import time
from statistics import median

from benchmarks.generators import KINDS, generate
from benchmarks.peers import highs_model
from benchmarks.suite import problem_of, table_head, table_row
from bidpack import Auction, solve, verify
from bidpack.model.gc_pause import collector_paused
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving import warm_up
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.surplus_problem import SurplusProblem

SEEDS = 10
LARGE = [(kind, bids) for kind in ("uniform", "hub") for bids in (100_000, 1_000_000)]


def small() -> None:
    print(table_head("100 bids on 50 items", "median ms", "slowest ms", "HiGHS median ms", "ratio"))
    for kind in KINDS:
        ours, peer = [], []
        for seed in range(SEEDS):
            auction = generate(kind, 50, 100, seed)
            result = solve(auction)
            assert result.status == "optimal"
            ours.append(1000 * result.stats.seconds)
            highs, started = highs_model(problem_of(auction), 10.0), time.perf_counter()
            highs.run()
            peer.append(1000 * (time.perf_counter() - started))
        figures = median(ours), max(ours), median(peer), median(peer) / median(ours)
        print(table_row([kind, *(f"{figure:.1f}" for figure in figures)]), flush=True)


def set_up_seconds(auction: Auction) -> float:
    """What `solve` does from the parsed auction to its first allocation and bound."""
    with collector_paused():
        started = time.perf_counter()
        scaled = ScaledAuction.of(auction)
        scaled.ties()
        Incumbent(SurplusProblem(scaled, scaled.best_bids.values()).packing)
        return time.perf_counter() - started


def one_large(kind: str, bids: int, seconds: float) -> None:
    """Runs in a process of its own, so that the peak memory is this auction's."""
    warm_up()
    auction = generate(kind, bids // 10, bids)
    set_up = median(set_up_seconds(auction) for _ in range(3))
    result = solve(auction, time_limit=seconds)
    assert verify(auction, result)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    cells = f"{set_up:.2f}", f"{result.stats.seconds:.1f}", f"{result.gap:.2%}", f"{peak:.0f}"
    print(table_row([f"{kind}, {bids:,} bids", *cells]), flush=True)


def large(seconds: float) -> None:
    print(table_head("auction", "set-up s", "result s", "gap", "peak MiB"), flush=True)
    for kind, bids in LARGE:
        process = multiprocessing.get_context("spawn").Process(target=one_large, args=(kind, bids, seconds))
        process.start()
        process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="?", choices=["small", "large"], help="default: both")
    parser.add_argument("--seconds", type=float, default=30.0, help="the time limit for large auctions")
    arguments = parser.parse_args()
    warm_up()
    if arguments.sizes != "large":
        small()
    if arguments.sizes != "small":
        large(arguments.seconds)


if __name__ == "__main__":
    main()
