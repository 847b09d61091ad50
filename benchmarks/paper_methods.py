"""Time the paper's methods: python -m benchmarks.paper_methods [FOLDER]

With a folder, on each of its .txt auctions; without, on generated ones. Times are of `run_method`
with compiled kernels, on the family of a parsed auction.
"""

import argparse
import csv
import resource
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generators import generate
from bidpack import Auction, read
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.money import format_amount, from_units
from bidpack.nearboolean.methods import run_method, warm_up
from bidpack.solving.packing.scaled_auction import ScaledAuction

METHODS = ("local_search", "ls_with_cost", "round_up")
STOP_AFTER_SECONDS = 0.1


def generated() -> Iterator[tuple[str, Auction]]:
    yield "uniform-256-1000", generate("uniform", 256, 1000, 0)
    yield "uniform-10000-100000", generate("uniform", 10_000, 100_000, 0)
    bids = generate("uniform", 10_000, 100_000, 0).to_dict(as_submitted=True)["bids"]
    every_item = {"items": list(range(10_000)), "price": 10**6}
    yield "the same and a bid on every item", Auction([*bids, every_item])
    yield "the same with one item in every bid", Auction([b | {"items": [*b["items"], "hub"]} for b in bids])


def measure(scaled: ScaledAuction, method: str, best_known: float | None) -> list[str]:
    incidence, weights = scaled.family.incidence, scaled.family.weights
    arguments = incidence, weights.astype(float), method, None, "weights"
    began = time.perf_counter()
    run = run_method(*arguments, new_stop_flag())
    seconds = time.perf_counter() - began
    loop1, objective = (
        from_units(int(weights[b].sum()), scaled.places) for b in (run.loop1_blocks, run.blocks)
    )
    row = [f"{seconds:.3f}", format_amount(loop1), format_amount(objective), str(run.loop2_moves)]
    row.append(f"{float(objective) / best_known:.3f}" if best_known else "")
    return [*row, f"{stop_delay(arguments):.3f}" if seconds > 2 * STOP_AFTER_SECONDS else ""]


def stop_delay(arguments: tuple) -> float:
    """The seconds from a stop to the answer."""
    stop = new_stop_flag()
    began = time.perf_counter()
    threading.Timer(STOP_AFTER_SECONDS, stop.fill, [1]).start()
    run_method(*arguments, stop)
    return time.perf_counter() - began - STOP_AFTER_SECONDS


def read_best_known(folder: Path) -> dict[str, float]:
    """From best-known.tsv, with the columns `file` and `best_known`, if the folder has one."""
    table = folder / "best-known.tsv"
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t") if table.exists() else []
    return {row["file"]: float(row["best_known"]) for row in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    files = sorted(folder.glob("*.txt")) if folder else []
    if folder and not files:
        parser.error(f"{folder} has no .txt file")
    best_known = read_best_known(folder) if folder else {}
    warm_up()
    print("auction\tmethod\tseconds\tloop1\tobjective\tloop2_moves\tof_best_known\tstop_delay")
    for name, auction in ((file.name, read(file)) for file in files) if folder else generated():
        scaled = ScaledAuction.of(auction)
        for method in METHODS:
            print(name, method, *measure(scaled, method, best_known.get(name)), sep="\t", flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory of the whole process: {peak:.0f} MiB", file=sys.stderr)


if __name__ == "__main__":
    main()
