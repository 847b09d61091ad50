"""Auctions written out in every format and layout, by code that shares nothing with the readers."""

import csv
import io
import json
from decimal import Decimal

import xlsxwriter


def list_rows(bids, separator=";"):
    header = ["Bid ID", "Bidder", "Items", "Price", "XOR group"]
    return [header] + [
        [b.id, b.bidder, separator.join(b.items), b.price, ";".join(b.xor_groups)] for b in bids
    ]


def long_rows(bids, repeat=True):
    rows = [["bid", "bidder", "item", "price", "xor"]]
    for bid in bids:
        first, *others = bid.items
        rows.append([bid.id, bid.bidder, first, bid.price, ";".join(bid.xor_groups)])
        rows += [
            [bid.id, bid.bidder, item, bid.price, ""] if repeat else ["", "", item, "", ""] for item in others
        ]
    return rows


def matrix_rows(bids, items, yes="x", no="", price_first=False):
    def row(names, marks, price):
        return [price, *names, *marks] if price_first else [*names, *marks, price]

    return [row(["ID", "BUYER", "XOR"], items, "AMOUNT")] + [
        row(
            [b.id, b.bidder, ";".join(b.xor_groups)],
            [yes if item in b.items else no for item in items],
            b.price,
        )
        for b in bids
    ]


def delimited(rows, delimiter=",", newline="\n", money=str, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline, quoting=quoting)
    writer.writerows([money(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows)
    return text.getvalue()


def workbook(*sheets, adjust=None, **named_sheets):
    """`adjust(workbook, first_sheet)` may add what rows cannot say."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_urls": False}) as book:
        for name, rows in [*((None, rows) for rows in sheets), *named_sheets.items()]:
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if adjust:
            adjust(book, book.worksheets()[0])
    return content.getvalue()


def as_json(auction):
    return json.dumps(auction.to_dict())


def cats(bids, goods):
    lines = [f"{bid.id}\t{bid.price}\t" + "\t".join(bid.items) + "\t#\n" for bid in bids]
    return f"% a comment\n\ngoods {goods}\nbids {len(bids)}\ndummy 0\n\n" + "".join(lines)


def laugoh(bids, items):
    return f"{items} {len(bids)}\n" + "".join(f"{bid.price} {' '.join(bid.items)}\n" for bid in bids)


def orlib(bids, items, per_line=12):
    def wrapped(values):
        return "".join(f" {' '.join(values[at : at + per_line])}\n" for at in range(0, len(values), per_line))

    rows = {str(item + 1): [] for item in range(items)}
    for column, bid in enumerate(bids, 1):
        for item in bid.items:
            rows[item].append(str(column))
    weights = wrapped([str(bid.price) for bid in bids])
    return f"{items} {len(bids)}\n{weights}" + "".join(f"{len(row)}\n{wrapped(row)}" for row in rows.values())
