"""Any auction in any layout reads back the same, and no bytes crash a reader."""

import csv
import gzip
import random
from contextlib import suppress
from decimal import Decimal

import pytest

from bidpack import Auction, InputError
from bidpack.certificate.canonical import auction_sha256
from bidpack.formats.batch import Batch, BatchBuilder
from bidpack.formats.context import at_line
from bidpack.model.limits import Limits
from tests.formats import writers
from tests.formats.helpers import read
from tests.formats.test_xlsx import SHEET, rewritten

ITEMS = [
    "A",
    "B",
    "Lot 7",
    "Lot 007",
    "007",
    "12",
    "North pier",
    "Quai d'été",
    'Crane "Max"',
    "R&D",
    "x",
    "A-1",
]
BIDDERS = ["Acme", "Côté, Inc.", "Dune; Sons", "O'Neil", "42", "Price & Co", "Summe GmbH", "Cove (North)"]
MONEY = [
    str,
    lambda price: f"${price:,.2f}",
    lambda price: f"{price:,.2f} €".translate(str.maketrans(",.", ".,")),
    lambda price: f"{price:,.2f}".replace(",", "\xa0").replace(".", ","),
    lambda price: f"CHF {price:,.2f}".replace(",", "'"),
]
FRAGMENTS = [
    *(bytes([byte]) for byte in b'\0\n\r\t ",;#%{}[]()-+.019eE$\xff'),
    *(
        b"price",
        b"items",
        b"Total",
        b"goods 3",
        b"sep=;\n",
        b"1e999999",
        b"9" * 30,
        b"\xef\xbb\xbf",
        "²".encode(),
    ),
]
OPTIONS = [
    *({"format": name} for name in ("json", "csv", "tsv", "xlsx", "cats", "laugoh", "orlib")),
    *({"layout": name} for name in ("list", "long", "matrix")),
    *(
        {"header": False, "price_column": "1"},
        {"item_separator": " "},
        {"ignore_columns": "2"},
        {"delimiter": " "},
    ),
]


def random_price(rng):
    return Decimal(rng.randrange(10 ** rng.randint(1, 11))) / rng.choice([1, 100])


def random_auction(rng):
    items = rng.sample(ITEMS, rng.randint(1, len(ITEMS)))
    bids = [
        {
            "id": f"b{number}",
            "bidder": rng.choice(BIDDERS),
            "items": rng.sample(items, rng.randint(1, min(4, len(items)))),
            "price": random_price(rng),
            "xor_groups": rng.sample(["g", "either one"], rng.choice([0, 0, 1, 2])),
        }
        for number in range(rng.randint(1, 12))
    ]
    listed = [{"id": item, "reserve": rng.choice([0, random_price(rng)])} for item in items]
    return Auction(bids, items=listed, language=rng.choice(["or", "xor"]))


def random_rows(rng, auction):
    bids, items = auction.bids, [item.id for item in auction.items]
    marks = rng.choice([("x", ""), (1, 0), ("Yes", "No")])
    rows = rng.choice(
        [
            writers.list_rows(bids, rng.choice([";", "; ", ", ", "|", " + ", "\n"])),
            writers.long_rows(bids, repeat=rng.random() < 0.5),
            writers.matrix_rows(bids, items, *marks, price_first=rng.random() < 0.5),
        ]
    )
    return rng.choice([[], [["Harbour auction, 2027"], []]]) + rows + rng.choice([[], [[""] * 3]])


def random_saver(rng):
    delimiter, newline, money = rng.choice(",;\t|"), rng.choice(["\n", "\r\n"]), rng.choice(MONEY)
    quoting, encoding = (
        rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    )
    pack = rng.choice([bytes, gzip.compress])
    return lambda rows: pack(writers.delimited(rows, delimiter, newline, money, quoting).encode(encoding))


def numbered_auction(rng, first):
    count = rng.randint(1, 30)
    items = [str(first + number) for number in range(count)]
    bids = [
        {"items": rng.sample(items, rng.randint(1, min(5, count))), "price": random_price(rng)}
        for _ in range(rng.randint(1, 30))
    ]
    return Auction(bids, items=items)


@pytest.mark.parametrize("batch", range(4), ids="batch {} of seeds".format)
def test_spreadsheets_read_back_with_the_same_hash(batch):
    for seed in range(batch * 150, (batch + 1) * 150):
        rng = random.Random(seed)
        auction = random_auction(rng)
        rows, reserves = random_rows(rng, auction), [["Item", "Reserve"], *auction.items]
        if seed % 4:
            save = random_saver(rng)
            found = read(save(rows), reserves=save(reserves), language=auction.language)
        else:
            found = read(writers.workbook(rows, reserves), language=auction.language)
        assert auction_sha256(found) == auction_sha256(auction), seed


def test_research_formats_and_json_read_back_with_the_same_hash():
    for seed in range(300):
        rng = random.Random(seed)
        from_zero, from_one = numbered_auction(rng, 0), numbered_auction(rng, 1)
        for auction, text in (
            (from_zero, writers.cats(from_zero.bids, len(from_zero.items))),
            (from_one, writers.laugoh(from_one.bids, len(from_one.items))),
            (from_one, writers.orlib(from_one.bids, len(from_one.items), rng.randint(1, 12))),
            (named := random_auction(rng), writers.as_json(named)),
        ):
            assert auction_sha256(read(text)) == auction_sha256(auction), (seed, text)


def test_a_batch_adds_what_its_bids_would_one_by_one():
    def outcome(builder):
        try:
            return Auction.from_builder(builder).to_dict(as_submitted=True)
        except InputError as error:
            return error.errors

    rng, names = random.Random(0), [None, None, None, "0", "1", "a", "b", "c", "d", "long name"]
    for _ in range(2000):
        bids = [
            (
                place,
                rng.choices("ABCDEFGH", k=rng.choice([0, 1, 1, 1, 1, 2, 2])),
                rng.choice(["0", "1.50", "7", "7", "7", "1e3", "-1", "123456"]),
                *rng.choices(names, k=2),
                tuple(rng.choices("ghij", k=rng.randint(0, 2))),
            )
            for place in range(rng.randint(1, 4))
        ]
        together, singly = (
            BatchBuilder(at_line, Limits(max_id_length=8, max_price_digits=5)) for _ in range(2)
        )
        together.add_bids(Batch(*zip(*bids, strict=True)))
        for bid in bids:
            singly.add_bid(*bid)
        assert outcome(together) == outcome(singly), bids


def mutated(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 6)):
        at = rng.randint(0, len(data))
        insert = rng.choice(
            [b"", rng.choice(FRAGMENTS), rng.randbytes(1), data[rng.randint(0, at) : at][:40]]
        )
        data[at : at + rng.choice([0, 0, 1, 1, 5, 30])] = insert
    return bytes(data[: rng.choice([None, None, None, rng.randint(0, len(data))])])


def damaged_input(rng):
    named, numbered = random_auction(rng), numbered_auction(rng, 1)
    kind = rng.random()
    if kind < 0.05:
        return b"".join(rng.choices(FRAGMENTS, k=rng.randint(0, 30)))
    if kind < 0.15:
        part = rng.choice([None, SHEET, SHEET, "xl/styles.xml", "xl/workbook.xml", "xl/sharedStrings.xml"])
        data = writers.workbook(random_rows(rng, named))
        return rewritten(data, part, lambda xml: mutated(rng, xml)) if part else mutated(rng, data)
    if kind < 0.7:
        return mutated(rng, writers.delimited(random_rows(rng, named), rng.choice(",;\t")).encode())
    write = rng.choice([writers.cats, writers.laugoh, writers.orlib, lambda *_: writers.as_json(named)])
    return mutated(rng, write(numbered.bids, len(numbered.items) + 1).encode())


def read_or_refuse(seed):
    rng = random.Random(seed)
    data, options = damaged_input(rng), rng.choice(OPTIONS) if seed % 3 == 0 else {}
    reserves = mutated(rng, b"item,reserve\nA,5\nB,6.5\n") if seed % 10 == 0 else None
    with suppress(InputError):
        auction = read(data, reserves=reserves, limits=Limits(max_items=1000), **options)
        assert auction_sha256(Auction.from_dict(auction.to_dict())) == auction_sha256(auction), seed
        assert auction.reading.model_dump_json() and all(
            notice.model_dump_json() for notice in auction.warnings
        )


@pytest.mark.parametrize("batch", range(2), ids="batch {} of seeds".format)
def test_damaged_input_is_read_as_a_valid_auction_or_refused(batch):
    for seed in range(batch * 1000, (batch + 1) * 1000):
        read_or_refuse(seed)
