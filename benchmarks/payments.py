"""VCG against HiGHS called afresh for each winner, and core prices: python -m benchmarks.payments [FOLDER]"""

import argparse
import time
from pathlib import Path

from benchmarks.peers import highs_model
from benchmarks.suite import auctions, problem_of, table_head, table_row
from bidpack import Auction, Result, solve, verify
from bidpack.solving import warm_up

SHAPES = [("slots", 256, 1000), ("decay", 256, 1000), ("routes", 128, 300), ("dense", 1000, 500)]


def afresh(auction: Auction, result: Result, seconds: float) -> float | None:
    """The seconds that HiGHS runs for the allocation and each absence, which must agree with `result`."""
    reserves, spent = sum(item.reserve for item in auction.items), 0.0
    expected = {None: result.objective} | {
        entry.bidder: entry.objective_without for entry in result.payments.bidders
    }
    for bidder, objective in expected.items():
        highs = highs_model(problem_of(auction, without=bidder), seconds - spent)
        started = time.perf_counter()
        highs.run()
        spent += time.perf_counter() - started
        if spent >= seconds:
            return None
        found = -highs.getObjectiveValue()
        assert not result.payments.exact or abs(found - float(objective - reserves)) <= 1e-7 * max(
            found, 1
        ), bidder
    return spent


def timed(auction: Auction, rule: str, seconds: float) -> tuple[Result, str]:
    result = solve(auction, payments=rule, time_limit=seconds)
    assert verify(auction, result)
    return result, f"{result.stats.seconds:.2f} s" + ("" if result.payments.exact else ", not exact")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="auction files; default: generated auctions")
    parser.add_argument("--only", default="*", help="a pattern for the auctions' names")
    parser.add_argument("--seconds", type=float, default=60.0, help="the time limit for each rule")
    parser.add_argument(
        "--peer-seconds", type=float, default=60.0, help="the time limit for HiGHS; 0 skips it"
    )
    arguments = parser.parse_args()
    warm_up()
    print(table_head("auction", "winners", "VCG", "HiGHS afresh", "ratio", "core"))
    for name, auction in auctions(arguments.folder, arguments.only, SHAPES):
        result, vcg = timed(auction, "vcg", arguments.seconds)
        peer = afresh(auction, result, arguments.peer_seconds) if arguments.peer_seconds else None
        against = (
            [f"{peer:.2f} s", f"{peer / result.stats.seconds:.0f}"]
            if peer
            else ["unfinished" if arguments.peer_seconds else "not run", ""]
        )
        core = timed(auction, "core", arguments.seconds)[1]
        print(table_row([name, len(result.payments.bidders), vcg, *against, core]), flush=True)


if __name__ == "__main__":
    main()
