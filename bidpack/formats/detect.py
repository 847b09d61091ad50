"""Recognising a text format from its content."""

import re
from functools import partial
from itertools import islice
from typing import get_args

from bidpack.formats.cats import KEYWORD_LINE
from bidpack.formats.context import at_line
from bidpack.formats.laugoh import COMMA_LINE, fits_header_exactly, without_commas
from bidpack.formats.numbered import Line, Tokens, content_lines
from bidpack.formats.options import Format, ReadOptions
from bidpack.formats.orlib import fitting_layouts, starts_like_rows
from bidpack.formats.source import either, question, refusal
from bidpack.formats.table.delimited import find_delimiter
from bidpack.formats.table.header import bids_score
from bidpack.model.file_reading import Grid

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[]{])')
_JSON_AFTER_REMARK = re.compile(r'\n\{\s*+"\w++"\s*+:')
_NUMBERS = re.compile(r"[-+.0-9eE]+(\s+[-+.0-9eE]+)+\s*#?|[0-9]+\s.*#")
_DECIMAL = re.compile(r"[0-9]+(\.[0-9]+)?")
_SAMPLE_CHARACTERS = 2**20
_SAMPLE_LINES = 20


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def detect_format(text: str, options: ReadOptions) -> Format:
    if is_json(text):
        return "json"
    lines = list(islice(content_lines(text[:_SAMPLE_CHARACTERS]), _SAMPLE_LINES))
    first = lines[0].text if lines else ""
    if KEYWORD_LINE.fullmatch(first):
        return "cats"
    if options.delimiter or options.price_column or options.layout in get_args(Grid):
        return "csv"
    if _JSON_AFTER_REMARK.search(text[:_SAMPLE_CHARACTERS]):
        return "json"
    if not _NUMBERS.fullmatch(first) and find_delimiter(text, partial(bids_score, options=options)):
        return "csv"
    if first.startswith(("{", "[")):
        return "json"
    if any(line.text.endswith("#") or KEYWORD_LINE.fullmatch(line.text) for line in lines):
        return "cats"
    if COMMA_LINE.fullmatch(first) or any(
        _NUMBERS.fullmatch(line.text) or line.text.isdecimal() for line in lines
    ):
        return _numbers_format(list(content_lines(text)), options)
    if first.startswith("<"):
        raise refusal("the file is HTML or XML; save the bids as CSV, xlsx or JSON")
    # A title may stand above the first line with cells.
    with_cells = [any(delimiter in line.text for delimiter in ",;\t|") for line in lines]
    if any(with_cells[:1]) or sum(with_cells) > 2:
        return "csv"
    message = (
        "the format is not recognised: expected JSON, CSV, TSV or xlsx with a header row, CATS, Lau-Goh or "
        "OR-Library; if it is one of these, say which with the option `format`"
    )
    raise refusal(message, at_line(lines[0].number if lines else 1))


def _numbers_format(lines: list[Line], options: ReadOptions) -> Format:
    """Files of bare numbers look alike, so the one whose counts add up is taken."""
    is_laugoh = fits_header_exactly(without_commas(lines))
    # Only prices have fractions, and a file that ends on a line of price and items is not by rows.
    may_be_rows = "." not in lines[-1].text or len(lines) <= 2
    # A line of Lau-Goh is unlike a column from the first, so a large file need not be split to tell.
    if (
        not may_be_rows
        and is_laugoh
        and not _count_items([line.text.split() for line in lines[1:_SAMPLE_LINES]])
    ):
        layouts, is_cut_short = [], False
    else:
        layouts = fitting_layouts(tokens := Tokens(lines))
        is_cut_short = may_be_rows and not is_laugoh and starts_like_rows(tokens)
    if is_laugoh and layouts == ["orlib-columns"]:
        # One or two lines can count their items by chance. Columns are for buying.
        if options.direction == "buy" and len(lines) > 3:
            return "orlib"
        layouts = layouts if len(lines) > 3 or options.direction == "buy" else []
    if is_laugoh and layouts:
        advice = "set the option `format` to 'laugoh' or 'orlib'"
        if layouts == ["orlib-columns"] and not options.direction:
            advice = (
                "set the option `format` to 'laugoh', or for OR-Library's costs the option `direction` to "
                "'buy'"
            )
        message = f"the numbers fit both Lau-Goh and OR-Library; {advice}"
        formats = {"laugoh": "Lau-Goh: a bid on each line", "orlib": "OR-Library"}
        raise question(message, at_line(lines[0].number), either("format", formats))
    if layouts or is_cut_short:
        return "orlib"
    _refuse_lookalikes(without_commas(lines[:_SAMPLE_LINES]), is_laugoh)
    return "laugoh"


def _count_items(rows: list[list[str]]) -> bool:
    return all(row[1:2] == [str(len(row) - 2)] for row in rows)


def _start_with_bidders(rows: list[list[str]]) -> bool:
    """Small first numbers, and second ones that are larger than them and than most items."""
    if not all(row[0].isdecimal() and all(map(_DECIMAL.fullmatch, row)) for row in rows):
        return False
    numbers = [list(map(float, row)) for row in rows]
    is_small = max(row[0] for row in numbers) <= len(rows)
    return is_small and 4 * sum(row[1] > max(row[0], *row[2:]) for row in numbers) >= 3 * len(rows)


def _refuse_lookalikes(lines: list[Line], fits_header: bool) -> None:
    """An id before each price, or a count after it, would pass for a price or an item."""
    rows = [line.text.split() for line in lines]
    rows = rows[1:] if len(rows[0]) <= 3 and rows[0][0] != "0" else rows
    if len(rows) < 2 or min(map(len, rows)) < 3:
        return
    starts = [row[0] for row in rows]
    formats = {"laugoh": "Each line is a price and then its items"}
    if len(rows) > 2 and any(
        starts == [str(first + at) for at in range(len(rows))]
        for first in ((0,) if fits_header else (0, 1, 2))
    ):
        doubt = "each line may start with a bid id or a price; set the option `format` to 'cats' or 'laugoh'"
        formats = {"cats": "Each line starts with a bid id"} | formats
    elif not fits_header and _start_with_bidders(rows):
        doubt = (
            "each line seems to start with a bidder, and then its price; save the bids as CSV under the "
            "header bidder,price,items, or set the option `format` to 'laugoh' if it starts with the price"
        )
        formats = {}
    elif len(rows) > 2 and _count_items(rows):
        doubt = (
            "the number after each price may count the items, as in OR-Library, but the first line does not "
            "count the items and bids; correct the first line, or set the option `format` to 'laugoh' if "
            "that number is an item"
        )
    else:
        return
    raise question(doubt, at_line(lines[0].number), either("format", formats))
