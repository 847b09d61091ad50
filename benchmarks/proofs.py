"""What proofs cost beside the solve: python -m benchmarks.proofs [FOLDER]"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.generators import KINDS, generate
from benchmarks.suite import auctions, table_head, table_row
from bidpack import Auction, prove, solve, verify
from bidpack.solving import warm_up
from bidpack.solving.proving.claims import NodeBudget
from bidpack.solving.proving.native import native_proof
from bidpack.solving.proving.prove import NODES_UNASKED

SHAPES = [("slots", 256, 1000), ("decay", 256, 1000), ("routes", 128, 300), ("dense", 500, 1000)]


def timed(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - started


def small() -> None:
    """The proof that a solve makes unasked is made again, to time it alone."""
    proven, solving, proving = 0, [], []
    for auction in (generate(kind, 50, 100, seed) for kind in KINDS for seed in range(10)):
        result = solve(auction)
        proven += verify(auction, result.to_dict()).optimality == "proven"
        solving.append(result.stats.seconds)
        proving.append(timed(native_proof, auction, result, NodeBudget(NODES_UNASKED), bytearray(1))[1])
    print(f"{proven} of {len(solving)} auctions of 100 bids are proven by a plain verify.")
    print(f"Median solve {1000 * median(solving):.1f} ms; median proof {1000 * median(proving):.1f} ms.\n")


def row(auction: Auction, payments: str, seconds: float, proving_seconds: float) -> list[str] | None:
    result = solve(auction, payments=payments, time_limit=seconds)
    if result.status != "optimal":
        return None
    proof, proving = timed(prove, auction, result, time_limit=proving_seconds)
    verification, checking = timed(verify, auction, result, proof)
    assert verification
    solving = result.stats.seconds - result.ties.seconds
    times = (f"{spent:.2f} s" for spent in (solving, proving, checking))
    return [*times, f"{len(proof or b''):,}", "claimed" if verification.has_claims else "proven"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="auction files; default: generated auctions")
    parser.add_argument("--only", default="*", help="a pattern for the auctions' names")
    parser.add_argument("--payments", default="pay_as_bid", choices=["pay_as_bid", "vcg", "core"])
    parser.add_argument(
        "--seconds", type=float, default=1.0, help="an auction not solved in these is skipped"
    )
    parser.add_argument("--proving-seconds", type=float, default=60.0)
    arguments = parser.parse_args()
    warm_up()
    if not arguments.folder:
        small()
    print(table_head("auction", "solve", "prove", "check", "bytes", "verdict"), flush=True)
    for name, auction in auctions(arguments.folder, arguments.only, SHAPES):
        if cells := row(auction, arguments.payments, arguments.seconds, arguments.proving_seconds):
            print(table_row([name, *cells]), flush=True)


if __name__ == "__main__":
    main()
