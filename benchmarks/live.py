"""Rounds and live bidding on loopback, each beside a baseline from the same run.

    python -m benchmarks.live [adjacent] [arbitrary] [rates] [packages] [efficiency]

adjacent, arbitrary   a live sale of 60 tracts in such bundles, with 3,000 standing bids and 200 pages
rates, packages       the prices to win of a round of 100 lots and 20 suppliers
efficiency            how near the best allocation ten sales of examples/live_auction.py end

Starts `bidpack serve` with two workers in a temporary folder. Exits with 1 if a target is missed.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator

from benchmarks.figures import Figure
from benchmarks.live_efficiency import efficiency
from benchmarks.live_sale import live_sale
from benchmarks.round_feedback import round_feedback
from examples.own_service import RAISED_LIMITS
from tests.service import Service

PARTS: dict[str, Callable[[Service, argparse.Namespace], Iterator[Figure]]] = {
    "adjacent": lambda service, given: live_sale(service, "adjacent", given.seed, given.seconds),
    "arbitrary": lambda service, given: live_sale(service, "arbitrary", given.seed, given.seconds),
    "rates": lambda service, given: round_feedback(service, given.seed, is_plain=True),
    "packages": lambda service, given: round_feedback(service, given.seed, is_plain=False),
    "efficiency": lambda service, given: efficiency(service, given.seed),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help="default: all")
    parser.add_argument("--seed", type=int, default=0, help="of the bids")
    parser.add_argument("--seconds", type=float, default=30, help="of bidding in a live sale")
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    missed = False
    for name in arguments.parts or PARTS:
        limits = RAISED_LIMITS if name == "efficiency" else {}
        with tempfile.TemporaryDirectory() as folder, Service(folder, workers=2, **limits) as service:
            for figure in PARTS[name](service, arguments):
                print(figure, flush=True)
                missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
