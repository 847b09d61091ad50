"""Watch simulated bidders buy twelve tracts of land in a live auction.

    python examples/live_auction.py

This starts a service of its own, opens the auction's board in a browser, and leaves nothing behind.
"""

import argparse
import signal
import sys
import webbrowser
from contextlib import ExitStack, suppress
from decimal import Decimal

from bidpack import BidpackError, Client
from examples.land_bidders import Bundle, tract_names
from examples.land_sale import LandSale, Outcome
from examples.own_service import own_service

_EXTEND_SECONDS = 10


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--url", help="use this running service, with the key in BIDPACK_API_KEY if it has keys"
    )
    parser.add_argument(
        "--pace", type=float, default=1.0, help="seconds to pause after each bid (default: 1)"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the bidders' private values (default: 0)")
    parser.add_argument("--no-browser", action="store_true", help="only print the board's address")
    arguments = parser.parse_args()
    if not 0 <= arguments.pace <= 60:
        parser.error("--pace must be from 0 to 60")
    return arguments


def run_sale(client: Client, url: str, arguments: argparse.Namespace) -> Outcome:
    sale = LandSale(client, seed=arguments.seed, extend_seconds=_EXTEND_SECONDS + arguments.pace)
    board = f"{url.rstrip('/')}/#/auctions/{sale.auction.id}/board"
    print(f"The board is at {board}\n", flush=True)
    if not arguments.no_browser:
        webbrowser.open(board)
    if sale.take_bids(arguments.pace, print_bid):
        print("\nNobody will bid more. Waiting for the deadline.", flush=True)
    else:
        print("\nThe deadline came before the bidders had finished.", flush=True)
    sale.await_close()
    print("Solving the award. On a first run, this may wait for the solver to compile.", flush=True)
    return sale.award()


def print_bid(bidder: str, bundle: Bundle, price: Decimal) -> None:
    print(f"{bidder} bids {price:>9,} for {' '.join(tract_names(bundle))}", flush=True)


def print_outcome(outcome: Outcome) -> None:
    print()
    for winner in outcome.award.winners:
        print(f"{winner.bidder} pays {winner.price:>9,} for {' '.join(winner.items)}")
    print(f"\nThe sale raised {outcome.award.revenue:,}.")
    if outcome.verdict.valid:
        print(
            f"The archive verifies. That no award of these bids raises more is {outcome.verdict.optimality}."
        )
    else:
        print("The archive does not verify:", *outcome.verdict.errors, sep="\n  ")
    print(
        f"The winners value their land at {outcome.value:,}. That is {outcome.efficiency:.1%} of the "
        f"{outcome.best_value:,} that the best allocation is worth."
    )


def main() -> int:
    arguments = parse_arguments()
    with ExitStack() as stack:
        url = arguments.url
        if url is None:
            print("Starting bidpack.", flush=True)
            url = stack.enter_context(own_service())
        client = stack.enter_context(Client(url, api_key=None if arguments.url else ""))
        outcome = run_sale(client, url, arguments)
        print_outcome(outcome)
        if arguments.url is None and not arguments.no_browser and sys.stdin.isatty():
            with suppress(EOFError):
                input("\nThe dashboard stays up until you press Enter. ")
    return 0 if outcome.verdict.valid else 1


if __name__ == "__main__":
    # So that a plain `kill` stops the service too, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
    except BidpackError as error:
        sys.exit(str(error))
