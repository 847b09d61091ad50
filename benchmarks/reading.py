"""Time `bidpack.read` on one auction in every format, at two sizes, beside a plain parser of that format.

Run from the project's root: python -m benchmarks.reading [KIND ...] [--bids 100000]
"""

import argparse
import csv
import gc
import io
import json
import random
import time
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

import openpyxl

import bidpack
from tests.formats import writers

_MATRIX_ITEMS = 50
_CARRIERS = 20
_RUNS = 3

Rows = list[list[object]]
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


class Rate(NamedTuple):
    lane: str
    loads: int
    carrier: str
    price: Decimal
    capacity: int


def random_rates(bids: int) -> list[Rate]:
    """Each of 20 carriers has a rate for every lane."""
    rng = random.Random(0)
    lanes = [(f"Lane {number}", rng.randint(10, 500)) for number in range(bids // _CARRIERS)]
    return [
        Rate(
            lane,
            loads,
            f"Firm {number}",
            Decimal(rng.randrange(50_000, 200_000)) / 100,
            rng.randint(1, loads),
        )
        for lane, loads in lanes
        for number in range(_CARRIERS)
    ]


def rate_rows(rates: list[Rate]) -> Rows:
    return [["Lane", "Loads", "Carrier", "Rate per load", "Capacity"], *map(list, rates)]


def bid_tab_rows(rates: list[Rate]) -> Rows:
    lanes = [rates[start : start + _CARRIERS] for start in range(0, len(rates), _CARRIERS)]
    header = [["", "", "Carriers"], ["Lane", "Loads", *(rate.carrier for rate in lanes[0])]]
    return header + [[lane[0].lane, lane[0].loads, *(rate.price for rate in lane)] for lane in lanes]


def price_grid_rows(rates: list[Rate]) -> Rows:
    """As many prices, from many bidders for 20 bundles."""
    header = ["Bidder", *(f"Lot {number}+Lot {number + 1}" for number in range(_CARRIERS))]
    return [header] + [[f"Bidder {number}", *row[2:]] for number, row in enumerate(bid_tab_rows(rates)[2:])]


def split_lines(data: bytes) -> object:
    return [line.split() for line in data.decode().splitlines()]


def csv_reader(data: bytes) -> object:
    return list(csv.reader(io.StringIO(data.decode())))


def openpyxl_rows(data: bytes) -> object:
    return list(openpyxl.load_workbook(io.BytesIO(data), read_only=True).active.values)


def in_euros(price: Decimal) -> str:
    return f"{price:,.2f} €".translate(str.maketrans(",.", ".,"))


def kinds(count: int) -> dict[str, tuple[Callable[[], str | bytes], Parser]]:
    """For each kind of file, how to write it and a parser that only splits it into values."""
    items = count // 10
    auction = cache(partial(random_auction, count))

    def listed() -> Rows:
        return writers.list_rows(auction(items).bids)

    def long() -> Rows:
        return writers.long_rows(auction(items).bids)

    def matrix() -> Rows:
        return writers.matrix_rows(
            auction(_MATRIX_ITEMS).bids, [item.id for item in auction(_MATRIX_ITEMS).items]
        )

    def tender(layout: Callable[[list[Rate]], Rows]) -> Rows:
        return layout(random_rates(count))

    return {
        "json": (lambda: writers.as_json(auction(items)), json.loads),
        "cats": (lambda: writers.cats(auction(items, first=0).bids, items), split_lines),
        "laugoh": (lambda: writers.laugoh(auction(items).bids, items), split_lines),
        "orlib": (lambda: writers.orlib(auction(items).bids, items), split_lines),
        "csv-list": (lambda: writers.delimited(listed()), csv_reader),
        "csv-list-euros": (lambda: writers.delimited(listed(), money=in_euros), csv_reader),
        "csv-long": (lambda: writers.delimited(long()), csv_reader),
        "csv-matrix": (lambda: writers.delimited(matrix()), csv_reader),
        "csv-rates": (lambda: writers.delimited(tender(rate_rows)), csv_reader),
        "csv-bid-tab": (lambda: writers.delimited(tender(bid_tab_rows)), csv_reader),
        "csv-price-grid": (lambda: writers.delimited(tender(price_grid_rows)), csv_reader),
        "xlsx-rates": (lambda: writers.workbook(tender(rate_rows)), openpyxl_rows),
        "xlsx-bid-tab": (lambda: writers.workbook(tender(bid_tab_rows)), openpyxl_rows),
        "xlsx-list": (lambda: writers.workbook(listed()), openpyxl_rows),
        "xlsx-long": (lambda: writers.workbook(long()), openpyxl_rows),
        "xlsx-matrix": (lambda: writers.workbook(matrix()), openpyxl_rows),
    }


def seconds(parse: Parser, content: str | bytes, runs: int = _RUNS) -> float:
    data, times = content.encode() if isinstance(content, str) else content, []
    # The generated auctions would slow every collection, and so the parsers.
    gc.freeze()
    for _ in range(runs):
        start = time.perf_counter()
        parsed = parse(data)
        times.append(time.perf_counter() - start)
        del parsed
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", default=[""], metavar="KIND", help="such as csv or xlsx-list")
    parser.add_argument("--bids", type=int, default=100_000)
    arguments = parser.parse_args()
    count, small = arguments.bids, kinds(arguments.bids // 10)
    print(f"| File | {count:,} bids, s | Against {count // 10:,} bids | Plain parser | Against it |")
    print("|---|--:|--:|---|--:|")
    for name, (write, parse) in kinds(count).items():
        if name.startswith(tuple(arguments.prefixes)):
            taken = seconds(bidpack.read, content := write())
            growth = taken / seconds(bidpack.read, small[name][0]())
            ratio = taken / seconds(parse, content, runs=1)
            print(f"| {name} | {taken:.2f} | {growth:.1f}x | {parse.__name__} | {ratio:.2f}x |", flush=True)


if __name__ == "__main__":
    main()
