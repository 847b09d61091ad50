"""Everyday tenders, beside open solvers or known values: python -m benchmarks.tenders [FOLDER]"""

import argparse
import csv
from pathlib import Path

from benchmarks.program_peers import run_peers
from benchmarks.random_tenders import random_tender
from benchmarks.suite import table_head, table_row
from bidpack import Auction, Result, read, solve, verify
from bidpack.solving import warm_up

PEERS = ["HiGHS", "SCIP"]
# A difference counts if it is more than this share of the objective.
MARGIN = 0.0005
SECONDS_ON_FILES = 1.0, 10.0


def checked_solve(auction: Auction, seconds: float) -> Result:
    result = solve(auction, time_limit=seconds, threads=2)
    assert verify(auction, result, time_limit=1)
    return result


def shortfall(result: Result, other: float) -> float:
    """How far the award is behind that objective, as a share of it. Below 0, it is ahead."""
    assert result.objective is not None
    difference = float(result.objective) - other
    return (difference if result.direction == "buy" else -difference) / (abs(other) or 1)


def standing(result: Result, best: float | None) -> str:
    if best is None:
        return "neither has an award" if result.objective is None else "only bidpack has an award"
    if result.objective is None:
        return "only a peer has an award"
    behind = shortfall(result, best)
    return "behind" if behind > MARGIN else "ahead" if behind < -MARGIN else "level"


def proof_cell(result: Result) -> str:
    if result.status in ("optimal", "infeasible"):
        return f"✓ {result.stats.seconds - result.ties.seconds:.2f} s"
    return "" if result.gap is None else f"{result.gap:.3%}"


def shortfall_cell(result: Result, best: float | None) -> str:
    if result.objective is None:
        return "infeasible" if result.status == "infeasible" else "none"
    return "" if best is None else f"{shortfall(result, best):+.3%}"


def compare_with_peers(seeds: range, seconds: float) -> None:
    print(table_head("seed", "bids", "standing", "behind the better peer", "gap", "ties settled"), flush=True)
    seeds_by_standing: dict[str, list[int]] = {}
    for seed in seeds:
        auction = Auction.from_dict(random_tender(seed))
        result = checked_solve(auction, seconds)
        outcomes = run_peers(PEERS, auction, seconds, in_two_stages=True).values()
        found = [outcome.objective for outcome in outcomes if outcome.objective is not None]
        best = (min if auction.direction == "buy" else max)(found, default=None)
        seeds_by_standing.setdefault(place := standing(result, best), []).append(seed)
        settled = str(result.ties.settled) if result.status == "optimal" else ""
        cells = [place, shortfall_cell(result, best), proof_cell(result), settled]
        print(table_row([str(seed), f"{len(auction.bids):,}", *cells]), flush=True)
    for place, own in sorted(seeds_by_standing.items()):
        print(f"{place}: {len(own)}")


def compare_with_known(folder: Path) -> None:
    limits = (f"{seconds:g} s" for seconds in SECONDS_ON_FILES)
    print(table_head("tender", "bids", *limits, "gap"), flush=True)
    with (folder / "best-known.tsv").open(encoding="utf-8") as table:
        known = {row["file"]: row["best_known"] for row in csv.DictReader(table, delimiter="\t")}
    for name, value in known.items():
        auction, best = read(folder / name), None if value == "infeasible" else float(value)
        results = [checked_solve(auction, seconds) for seconds in SECONDS_ON_FILES]
        cells = [*(shortfall_cell(result, best) for result in results), proof_cell(results[-1])]
        print(table_row([name.partition(".")[0], f"{len(auction.bids):,}", *cells]), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        help="auctions, and best-known.tsv with the columns file and best_known; default: random tenders",
    )
    parser.add_argument("--first-seed", type=int, default=3000, help="seeds below 3000 were used for tuning")
    parser.add_argument("--count", type=int, default=100, help="how many random tenders")
    parser.add_argument("--seconds", type=float, default=5.0, help="the limit on a random tender")
    arguments = parser.parse_args()
    warm_up()
    if arguments.folder:
        compare_with_known(arguments.folder)
    else:
        compare_with_peers(
            range(arguments.first_seed, arguments.first_seed + arguments.count), arguments.seconds
        )


if __name__ == "__main__":
    main()
