"""bidpack, the paper's methods and four open solvers side by side: python -m benchmarks.solvers [FOLDER]"""

import argparse
import json
import time
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from benchmarks.peers import PEERS, Run, run_peer
from benchmarks.plot import plot
from benchmarks.suite import auctions, problem_of, table_head, table_row
from bidpack import Auction, solve, verify
from bidpack.solving import warm_up

SHAPES = [
    *((kind, 256, 1000) for kind in ("triples", "decay", "mixed", "plots", "scattered", "slots", "routes")),
    ("dense", 500, 1000),
    *((kind, 1024, 10_000) for kind in ("triples", "mixed", "plots", "scattered", "slots", "routes")),
]
PAPER_METHODS = ("local_search", "ls_with_cost")
SHORT, FULL = "bidpack, a tenth", "bidpack"

Results = dict[str, list[Run]]


def run_bidpack(auction: Auction, seconds: float, seed: int, algorithm: str = "auto") -> Run:
    """Timed to the certified result, less ties. Objectives leave out reserves, as peers' do."""
    run, reserves = Run(), float(sum(item.reserve for item in auction.items))
    started = time.perf_counter()
    result = solve(
        auction,
        algorithm=algorithm,
        time_limit=seconds,
        seed=seed,
        on_progress=lambda progress: run.trace.append(
            (progress.seconds, float(progress.objective) - reserves)
        ),
    )
    run.proof_seconds = (
        time.perf_counter() - started - result.ties.seconds if result.status == "optimal" else None
    )
    assert verify(auction, result)
    return run


def measure(auction: Auction, seconds: float, seeds: int, peers: list[str]) -> Results:
    problem = problem_of(auction)
    return {
        SHORT: [run_bidpack(auction, seconds / 10, seed) for seed in range(seeds)],
        FULL: [run_bidpack(auction, seconds, seed) for seed in range(seeds)],
        **{method: [run_bidpack(auction, seconds, 0, method)] for method in PAPER_METHODS},
        **{peer: [run_peer(peer, problem, seconds, 0)] for peer in peers},
    }


def reference(results: Results) -> float:
    """The best peer's objective, or without peers the best of all."""
    rivals = [name for name in results if name in PEERS] or list(results)
    return max(run.objective for name in rivals for run in results[name]) or 1.0


def percents(results: Results, solver: str) -> list[float]:
    return [100 * run.objective / reference(results) for run in results[solver]]


def cell(results: Results, solver: str) -> str:
    """The mean over seeds; the worst seed if it differs; the slowest proof if every seed had one."""
    values, proofs = percents(results, solver), [run.proof_seconds for run in results[solver]]
    text = f"{mean(values):.2f}"
    if f"{min(values):.2f}" != text:
        text += f" (≥ {min(values):.2f})"
    return text if None in proofs else f"{text} ✓ {max(proofs):.3f} s"


def summary_rows(everything: dict[str, Results], solvers: list[str]) -> list[str]:
    values = {
        solver: [v for results in everything.values() for v in percents(results, solver)]
        for solver in solvers
    }
    proven = [sum("✓" in cell(results, solver) for results in everything.values()) for solver in solvers]
    return [
        table_row(["**mean**", *(f"{mean(values[solver]):.2f}" for solver in solvers)]),
        table_row(["**worst**", *(f"{min(values[solver]):.2f}" for solver in solvers)]),
        table_row(["**proven**", *proven]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="auction files; default: generated auctions")
    parser.add_argument("--only", default="*", help="a pattern for the auctions' names")
    parser.add_argument(
        "--seconds", type=float, default=10.0, help="the time limit; bidpack also runs at a tenth"
    )
    parser.add_argument("--seeds", type=int, default=3, help="runs of bidpack on each auction")
    parser.add_argument("--peers", nargs="*", default=list(PEERS), choices=list(PEERS))
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    arguments = parser.parse_args()
    warm_up()
    solvers = [SHORT, FULL, *PAPER_METHODS, *arguments.peers]
    lines, everything = [table_head("auction", *solvers)], {}
    print(lines[0], flush=True)
    for name, auction in auctions(arguments.folder, arguments.only, SHAPES):
        results = everything[name] = measure(auction, arguments.seconds, arguments.seeds, arguments.peers)
        lines.append(table_row([name, *(cell(results, solver) for solver in solvers)]))
        print(lines[-1], flush=True)
    if not everything:
        parser.error("there is no auction to run on")
    lines += summary_rows(everything, solvers)
    print(*lines[-3:], sep="\n")
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "table.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (arguments.out / "runs.json").write_text(json.dumps(everything, default=asdict))
    curves = {
        name: {solver: (reference(results), results[solver][0]) for solver in solvers[1:]}
        for name, results in everything.items()
    }
    plot(curves, arguments.seconds, arguments.out / "revenue.png")
    print(f"Wrote table.md, runs.json and revenue.png to {arguments.out}")


if __name__ == "__main__":
    main()
