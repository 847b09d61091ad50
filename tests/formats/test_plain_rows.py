"""The shortcut past the XML parser may change nothing but the time."""

import random
import re
from dataclasses import asdict
from datetime import date

import pytest

from bidpack.formats.xlsx import package
from bidpack.formats.xlsx.cells import read_workbook
from bidpack.formats.xlsx.plain_rows import PlainRows
from bidpack.model.errors import InputError
from bidpack.model.limits import Limits
from tests.formats.test_xlsx import SHEET, rewritten
from tests.formats.writers import workbook

FORMATS = [{"num_format": code} for code in ("000", "0%", "d.m.yy", "#,##0.00 [$€-407]")] + [{"bold": True}]
PIECES = [
    b"",
    b" ",
    b"/",
    b"0",
    b"B",
    b"&#49;",
    b"<!--",
    b"<!-- </row> -->",
    b"<row/>",
    b' hidden="1"',
    b' t="e"',
]


def random_workbook(rng):
    def adjust(book, sheet):
        formats, struck = list(map(book.add_format, FORMATS)), book.add_format({"font_strikeout": True})
        oddities = [
            lambda row, column: sheet.write_formula(row, column, "=1/0", None, "#DIV/0!"),
            lambda row, column: sheet.write_rich_string(row, column, struck, "180", " 200"),
            lambda row, column: sheet.write(row, column, 5, struck),
            lambda row, column: sheet.write(row, column, True),
            lambda row, column: sheet.write(row, column + 800, "far"),
            lambda row, _: sheet.set_row(row, options={"hidden": True}),
        ]
        filled = rng.choice([1, 1, 0.6, 0.2])
        for row in range(60):
            for column in (column for column in range(5) if rng.random() < filled):
                value = rng.choice(["Côté", " ", "A;B", None, 7, -0.1 - 0.2, 1e-7, 1200.5, date(2027, 1, 2)])
                sheet.write(row, column, "x" if filled == 1 else value, rng.choice([None, *formats]))
            if rng.random() < 0.1:
                rng.choice(oddities)(row, rng.randrange(5))

    return workbook([], adjust=adjust)


def damaged(xml, rng):
    start = rng.choice([match.start() for match in re.finditer(rb'[<>"]|(?<=[>"]).', xml)])
    return xml[:start] + rng.choice(PIECES) + xml[start + rng.choice([0, 0, 1]) :]


def contents(data):
    try:
        (sheet,) = read_workbook(data, Limits())
    except InputError as error:
        return str(error)
    kinds = [(type(cell), getattr(cell, "__dict__", None)) for row in sheet.rows for cell in row]
    return asdict(sheet), kinds


@pytest.mark.parametrize("seed", range(8), ids="seed {}".format)
def test_the_shortcut_reads_what_the_parser_reads(seed, monkeypatch):
    rng = random.Random(seed)
    whole = random_workbook(rng)
    files = [whole, *(rewritten(whole, SHEET, lambda xml: damaged(xml, rng)) for _ in range(15))]
    taken, read = [], PlainRows._read
    monkeypatch.setattr(PlainRows, "_read", lambda self, xml: taken.append(read(self, xml)) or taken[-1])
    quick = []
    for size in (64, 150, 400):
        monkeypatch.setattr(package, "_CHUNK_BYTES", size)
        quick += map(contents, files)
    monkeypatch.setattr(PlainRows, "set_aside", lambda _, chunks: chunks)
    assert taken and not isinstance(quick[0], str)
    for got, expected in zip(quick, list(map(contents, files)) * 3, strict=True):
        # The shortcut overlooks broken XML in what it does not use, such as a row's height.
        is_overlooked = "damaged" in expected and got == quick[0]
        assert got == expected or is_overlooked or ("damaged" in got and not expected[0]["rows"])


def test_rows_in_a_comment_are_never_bids(monkeypatch):
    def commented(xml):
        return xml.replace(b'<row r="10"', b'<!--<row r="10"').replace(b'<row r="40"', b'--><row r="40"')

    monkeypatch.setattr(package, "_CHUNK_BYTES", 400)
    assert "damaged" in contents(rewritten(workbook([["A", 1]] * 50), SHEET, commented))
