"""The auctions that a benchmark runs on, and how it prints its table."""

from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.generators import generate
from benchmarks.peers import Problem
from bidpack import Auction, read
from bidpack.solving.packing.scaled_auction import ScaledAuction

_AUCTION_SUFFIXES = {".txt", ".json", ".csv", ".xlsx", ".gz"}


def auctions(
    folder: Path | None, pattern: str, shapes: Iterable[tuple[str, int, int]]
) -> Iterator[tuple[str, Auction]]:
    """The auctions in `folder`, or else generated ones of the given kinds, items and bids."""
    if folder:
        for path in sorted(folder.iterdir()):
            if path.suffix in _AUCTION_SUFFIXES and fnmatch(path.stem, pattern):
                yield path.stem, read(path)
    else:
        for shape in shapes:
            if fnmatch(name := "-".join(map(str, shape)), pattern):
                yield name, generate(*shape)


def problem_of(auction: Auction, without: str | None = None) -> Problem:
    """What a peer gets: every bid but those of the bidder `without`, net of reserves."""
    scaled = ScaledAuction.of(auction)
    kept = [n for n, bid in enumerate(auction.bids) if scaled.surpluses[n] > 0 and bid.bidder != without]
    weights = scaled.to_units([scaled.surpluses[n] for n in kept]).tolist()
    return Problem([scaled.bundles[n] for n in kept], weights, 10.0**-scaled.places)


def table_row(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def table_head(*titles: str) -> str:
    return table_row(titles) + "\n" + table_row(["---", *["---:"] * (len(titles) - 1)])
