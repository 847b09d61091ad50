"""What each hand-written engine earns, by solving without it: python -m benchmarks.engines"""

from unittest.mock import patch

from benchmarks.general_generators import generate_general
from benchmarks.generators import generate
from benchmarks.suite import table_head, table_row
from bidpack import Result, solve
from bidpack.solver.shapes import GeneralShape
from bidpack.solving import warm_up

WITHOUT_SIMPLEX = "bidpack.solver.packing.node_lp._MAX_DENSE_ELEMENTS", 0
WITHOUT_SHAPES = "bidpack.solving.program.subsolve.shape_of", lambda _: GeneralShape()
CASES = [
    ("dense simplex", WITHOUT_SIMPLEX, generate, ("decay", 256, 1000), {"payments": "vcg"}),
    ("dense simplex", WITHOUT_SIMPLEX, generate, ("slots", 256, 1000), {"payments": "vcg"}),
    ("dense simplex", WITHOUT_SIMPLEX, generate, ("triples", 90, 400), {}),
    ("tender search", WITHOUT_SHAPES, generate_general, ("freight", 500), {"time_limit": 5}),
    ("tender search", WITHOUT_SHAPES, generate_general, ("freight", 2000), {"time_limit": 5}),
    ("cover search", WITHOUT_SHAPES, generate_general, ("cover", 10_000), {"time_limit": 5}),
    ("bidder tree", WITHOUT_SHAPES, generate_general, ("spectrum", 50), {"time_limit": 5}),
    ("tabu swaps", WITHOUT_SHAPES, generate_general, ("knapsack", 500), {"time_limit": 5}),
]


def cell(result: Result) -> str:
    seconds = result.stats.seconds - result.ties.seconds
    is_done = result.status == "optimal" and result.payments.exact
    return f"✓ {seconds:.2f} s" if is_done else f"{result.objective:,.0f}, gap {result.gap:.2%}"


def main() -> None:
    warm_up()
    print(table_head("engine", "auction", "with", "without"), flush=True)
    for engine, removal, generator, shape, options in CASES:
        auction = generator(*shape)
        whole = solve(auction, **options)
        with patch(*removal):
            lacking = solve(auction, **options)
        name = "-".join(map(str, shape))
        if "payments" in options:
            name += ", VCG"
        print(table_row([engine, name, cell(whole), cell(lacking)]), flush=True)


if __name__ == "__main__":
    main()
