"""Time `bidpack.read` on one auction in every format, at two sizes, beside a plain parser of that format.

Run from the project's root: python -m benchmarks.reading [--bids 100000]
"""

import argparse
import csv
import gzip
import io
import json
import random
import time
from collections.abc import Callable, Iterator
from decimal import Decimal

import openpyxl

import bidpack
from tests.formats import writers

_MATRIX_ITEMS = 50
_RUNS = 3

Parser = Callable[[bytes], object]


def random_auction(bids: int, items: int, first: int = 1) -> bidpack.Auction:
    """Bids of about 5 items, from bidders with about 4 bids each."""
    rng = random.Random(0)
    names = [str(first + number) for number in range(items)]
    offers = [
        {
            "bidder": f"Bidder {rng.randrange(bids // 4)}",
            "items": rng.sample(names, rng.randint(3, 7)),
            "price": Decimal(rng.randrange(10**7)) / 100,
        }
        for _ in range(bids)
    ]
    return bidpack.Auction(offers, items=names)


def split_lines(data: bytes) -> object:
    return [line.split() for line in data.decode().splitlines()]


def parse_csv(data: bytes) -> object:
    return list(csv.reader(io.StringIO(data.decode())))


def parse_xlsx(data: bytes) -> object:
    return list(openpyxl.load_workbook(io.BytesIO(data), read_only=True).active.values)


def in_euros(price: Decimal) -> str:
    return f"{price:,.2f} €".translate(str.maketrans(",.", ".,"))


def files(count: int) -> Iterator[tuple[str, bytes, str, Parser]]:
    items = count // 10
    auction, narrow = random_auction(count, items), random_auction(count, _MATRIX_ITEMS)
    bids, rows = auction.bids, writers.list_rows(auction.bids)
    yield "JSON", writers.as_json(auction).encode(), "json.loads", json.loads
    for name, text in (
        ("CATS", writers.cats(random_auction(count, items, first=0).bids, items)),
        ("Lau-Goh", writers.laugoh(bids, items)),
        ("OR-Library", writers.orlib(bids, items)),
    ):
        yield name, text.encode(), "str.split", split_lines
    for name, text in (
        ("CSV list", writers.delimited(rows)),
        ("CSV list, 1.200,50 €", writers.delimited(rows, money=in_euros)),
        ("CSV long", writers.delimited(writers.long_rows(bids))),
        (
            "CSV matrix",
            writers.delimited(writers.matrix_rows(narrow.bids, [item.id for item in narrow.items])),
        ),
    ):
        yield name, text.encode(), "csv.reader", parse_csv
    packed = gzip.compress(writers.delimited(rows).encode(), 1)
    yield "CSV list, gzip", packed, "csv.reader", lambda data: parse_csv(gzip.decompress(data))
    yield "xlsx list", writers.workbook(rows), "openpyxl", parse_xlsx


def seconds(parse: Parser, data: bytes, runs: int = _RUNS) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        parsed = parse(data)
        times.append(time.perf_counter() - start)
        del parsed
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, default=100_000)
    count = parser.parse_args().bids
    print(f"| File | MB | {count:,} bids, s | Against {count // 10:,} bids | Plain parser | Against it |")
    print("|---|--:|--:|--:|---|--:|")
    for (name, data, peer, parse), (_, small, _, _) in zip(files(count), files(count // 10), strict=True):
        taken = seconds(bidpack.read, data)
        growth, ratio = taken / seconds(bidpack.read, small), taken / seconds(parse, data, runs=1)
        print(
            f"| {name} | {len(data) / 1e6:.1f} | {taken:.2f} | {growth:.1f}x | {peer} | {ratio:.1f}x |",
            flush=True,
        )


if __name__ == "__main__":
    main()
