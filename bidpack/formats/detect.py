"""Recognising a text format from its content."""

import re
from functools import partial
from itertools import islice

from bidpack.formats.cats import KEYWORD_LINE
from bidpack.formats.context import at_line
from bidpack.formats.laugoh import fits_header_exactly
from bidpack.formats.numbered import Line, content_lines
from bidpack.formats.options import Format, ReadOptions
from bidpack.formats.orlib import orlib_fit
from bidpack.formats.source import refusal
from bidpack.formats.table.delimited import find_delimiter
from bidpack.formats.table.header import bids_score

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[]{])')
_JSON_AFTER_REMARK = re.compile(r'\n\{\s*+"\w++"\s*+:')
_NUMBERS = re.compile(r"[-+.0-9eE]+(\s+[-+.0-9eE]+)+\s*#?|[0-9]+\s.*#")
_SAMPLE_CHARACTERS = 2**20
_SAMPLE_LINES = 20


def detect_format(text: str, options: ReadOptions) -> Format:
    if _JSON_START.match(text):
        return "json"
    lines = list(islice(content_lines(text[:_SAMPLE_CHARACTERS]), _SAMPLE_LINES))
    first = lines[0].text if lines else ""
    if KEYWORD_LINE.fullmatch(first):
        return "cats"
    if options.delimiter or options.price_column:
        return "csv"
    if _JSON_AFTER_REMARK.search(text[:_SAMPLE_CHARACTERS]):
        return "json"
    if not _NUMBERS.fullmatch(first) and find_delimiter(text, partial(bids_score, options=options)):
        return "csv"
    if first.startswith(("{", "[")):
        return "json"
    if any(line.text.endswith("#") or KEYWORD_LINE.fullmatch(line.text) for line in lines):
        return "cats"
    if any(_NUMBERS.fullmatch(line.text) or line.text.isdecimal() for line in lines):
        return _numbers_format(list(content_lines(text)))
    if first.startswith("<"):
        raise refusal("the file is HTML or XML; save the bids as CSV, xlsx or JSON")
    if any(delimiter in first for delimiter in ",;\t|"):
        return "csv"
    message = (
        "the format is not recognised: expected JSON, CSV, TSV or xlsx with a header row, CATS, Lau-Goh or "
        "OR-Library; the option `format` names one"
    )
    raise refusal(message, at_line(lines[0].number if lines else 1))


def _numbers_format(lines: list[Line]) -> Format:
    """Files of bare numbers look alike, so the one whose counts add up is taken."""
    is_laugoh = fits_header_exactly(lines)
    # Only weights have fractions in OR-Library, and they come before all else.
    is_orlib = False if "." in lines[-1].text and len(lines) > 2 else orlib_fit(lines)
    if is_laugoh and is_orlib:
        message = (
            "the numbers fit both Lau-Goh and OR-Library; set the option `format` to 'laugoh' or 'orlib'"
        )
        raise refusal(message, at_line(lines[0].number))
    if is_orlib or (is_orlib is None and not is_laugoh):
        return "orlib"
    _refuse_lookalikes(lines, is_laugoh)
    return "laugoh"


def _refuse_lookalikes(lines: list[Line], fits_header: bool) -> None:
    """An id before each price, or a count after it, would pass for a price or an item."""
    rows = [line.text.split() for line in lines[:_SAMPLE_LINES]]
    rows = rows[1:] if len(rows[0]) <= 3 and rows[0][0] != "0" else rows
    if len(rows) < 3 or min(map(len, rows)) < 3:
        return
    starts = [row[0] for row in rows]
    if any(
        starts == [str(first + at) for at in range(len(rows))]
        for first in ((0,) if fits_header else (0, 1, 2))
    ):
        doubt = "each line may start with a bid id or a price; set the option `format` to 'cats' or 'laugoh'"
    elif all(row[1] == str(len(row) - 2) for row in rows):
        doubt = (
            "the number after each price may count the items; remove it, or set the option "
            "`format` to 'laugoh'"
        )
    else:
        return
    raise refusal(doubt, at_line(lines[0].number))
