"""Tenders, covers and sales of many units, beside open solvers: python -m benchmarks.general [FOLDER]"""

import argparse
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.general_generators import generate_general
from benchmarks.program_peers import PROGRAM_PEERS, Outcome, run_peers
from benchmarks.suite import table_head, table_row
from bidpack import Auction, Result, read, solve, verify
from bidpack.solving import warm_up

SHAPES = {
    "freight": (100, 500, 2000),
    "spectrum": (50, 500),
    "cover": (2000, 10_000),
    "partition": (4000, 20_000),
    "knapsack": (100, 500),
}
# OR-Library's layouts do not say how items are covered; the names of its files do.
_COVERS = {"scp": "at_least", "rail": "at_least", "spp": "exact"}


def auctions(folder: Path | None, pattern: str) -> Iterator[tuple[str, Auction]]:
    if folder:
        for path in sorted(folder.iterdir()):
            name = path.name.partition(".")[0]
            if {".txt", ".json"} & set(path.suffixes) and fnmatch(name, pattern):
                cover = next((cover for prefix, cover in _COVERS.items() if name.startswith(prefix)), None)
                yield name, read(path, direction="buy", cover=cover) if cover else read(path)
        return
    for kind, sizes in SHAPES.items():
        for size in sizes:
            if fnmatch(name := f"{kind}-{size}", pattern):
                yield name, generate_general(kind, size)


def outcome_of(result: Result) -> Outcome:
    """The time to the optimum's proof leaves out the time that ties then took."""
    seconds = result.stats.seconds - result.ties.seconds if result.status == "optimal" else None
    return Outcome(None if result.objective is None else float(result.objective), seconds)


def cell(outcome: Outcome, reference: float) -> str:
    if outcome.objective is None:
        return "none"
    proof = "" if outcome.proof_seconds is None else f" ✓ {outcome.proof_seconds:.2f} s"
    return f"{100 * outcome.objective / reference:.2f}{proof}"


def row(auction: Auction, seconds: float, peers: list[str]) -> list[str]:
    short, full = (solve(auction, time_limit=limit) for limit in (seconds / 10, seconds))
    assert verify(auction, short)
    assert verify(auction, full)
    rivals = run_peers(peers, auction, seconds)
    outcomes = [outcome_of(short), outcome_of(full), *map(rivals.__getitem__, peers)]
    found = [outcome.objective for outcome in outcomes if outcome.objective]
    reference = (max if auction.direction == "sell" else min)(found, default=1.0)
    gap = "" if full.gap is None else f"{full.gap:.2%}"
    return [
        auction.direction,
        f"{full.objective or 0:,.0f}",
        gap,
        *(cell(one, reference) for one in outcomes),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="auction files; default: generated auctions")
    parser.add_argument("--only", default="*", help="a pattern for the auctions' names")
    parser.add_argument("--seconds", type=float, default=10.0, help="the limit; bidpack also runs at a tenth")
    parser.add_argument("--peers", nargs="*", default=list(PROGRAM_PEERS), choices=list(PROGRAM_PEERS))
    arguments = parser.parse_args()
    warm_up()
    ours = (f"bidpack, {limit:g} s" for limit in (arguments.seconds / 10, arguments.seconds))
    print(table_head("auction", "direction", "objective", "gap", *ours, *arguments.peers), flush=True)
    for name, auction in auctions(arguments.folder, arguments.only):
        print(table_row([name, *row(auction, arguments.seconds, arguments.peers)]), flush=True)


if __name__ == "__main__":
    main()
