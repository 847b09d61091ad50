"""Opening one file: it is an auction in a format of its own, or it is sheets that are yet to be read."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256

from bidpack.formats.bid_sheet import read_bid_sheet
from bidpack.formats.cats import read_cats
from bidpack.formats.context import Context
from bidpack.formats.decoding import LEGACY_ENCODING, decode
from bidpack.formats.detect import detect_format, is_json
from bidpack.formats.json import read_json, read_json_terms
from bidpack.formats.laugoh import read_laugoh
from bidpack.formats.orlib import read_orlib
from bidpack.formats.source import Source, check_count, load, name_of, refusal
from bidpack.formats.table.delimited import commonest_delimiter, find_delimiter, read_delimited
from bidpack.formats.table.header import bids_score, roles_in, terms_score
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.workbooks import WORKBOOK_FORMATS, is_workbook, read_sheets, unpacked_size
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import InputError, Problem

_BYTES_A_LINE = 10
_FEW_LINES = 100_000
_EXTENSION = re.compile(r"(\.(csv|tsv|txt|xls[xmb]?|ods|json))?(\.gz)?$", re.IGNORECASE)
_RESEARCH_READERS: dict[str, Callable[[str, Context], AuctionBuilder]] = {
    "cats": read_cats,
    "laugoh": read_laugoh,
    "orlib": read_orlib,
}


@dataclass
class File:
    """`prefix` begins every location in it, where there is more than one file."""

    context: Context
    name: str = ""
    prefix: str = ""
    sheets: list[Sheet] = field(default_factory=list)
    document: AuctionBuilder | None = None
    size: int = 0
    digest: bytes = b""

    @property
    def title(self) -> str:
        return _EXTENSION.sub("", self.name).strip()


def open_bids(source: Source, context: Context, prefix: str = "") -> File:
    file = _open(source, context, prefix)
    if file.sheets and (filled_in := read_bid_sheet(file.sheets, context)):
        file.document, file.sheets = filled_in, []
    return file


def _open(source: Source, context: Context, prefix: str) -> File:
    file, options, reading = File(context, name_of(source), prefix), context.options, context.reading
    with _located(prefix):
        data, reading.compression = load(source, context.limits)
        if prefix:
            file.size, file.digest = unpacked_size(data), sha256(data).digest()
        if options.format in WORKBOOK_FORMATS or (options.format is None and is_workbook(data)):
            reading.format, file.sheets = read_sheets(data, context, prefix)
            return file
        if is_workbook(data):
            raise refusal(f"the file is a workbook, not {options.format}; leave out the option `format`")
        text, reading.encoding = _decode(data, context)
        if not text or text.isspace():
            raise refusal("the input is empty")
        if reading.encoding == LEGACY_ENCODING and not options.encoding:
            context.note("The file is not UTF-8. If names look wrong, set the option `encoding`.")
        # A list of lots may have a single column, and so no delimiter.
        is_list = context.may_be_lots and "items" in roles_in([text[:100].partition("\n")[0]])
        reading.format = (options.format or ("csv" if is_list else detect_format(text, options))).partition(
            "-"
        )[0]
        if reading.format == "json":
            file.document = read_json(text, context)
        elif reading.format not in _RESEARCH_READERS:
            file.sheets = [_delimited_bids(text, context, prefix)]
        elif prefix:
            raise refusal(
                "a CATS, Lau-Goh or OR-Library file is a whole auction, so give it alone; files that are "
                "read together must be spreadsheets or JSON"
            )
        else:
            file.document = _RESEARCH_READERS[reading.format](text, context)
        if prefix and file.document:
            file.document.raise_faults()
    return file


def open_second_file(source: Source, kind: str, context: Context) -> File:
    """`kind` is `reserves`, `items` or `rules`."""
    file = File(context, prefix=f"{kind} file, ")
    with _located(file.prefix):
        data, _ = load(source, context.limits)
        if is_workbook(data):
            _, file.sheets = read_sheets(data, context, file.prefix)
            return file
        text, _ = _decode(data, context)
        if kind != "reserves" and is_json(text):
            file.document = read_json_terms(text, kind, context)
        else:
            delimiter = find_delimiter(text, terms_score) or commonest_delimiter(text)
            file.sheets = [read_delimited(text, delimiter, context, file.prefix)]
    return file


@contextmanager
def _located(prefix: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not prefix:
            raise
        problems = (
            Problem((prefix + place.removeprefix(prefix)).rstrip(", "), cause)
            for place, cause in error.errors
        )
        raise type(error)(problems, error.choices) from None


def _decode(data: bytes, context: Context) -> tuple[str, str]:
    """A line takes far more memory than its one byte, so lines have a limit of their own."""
    text, encoding = decode(data, context.options.encoding)
    check_count(text.count("\n"), max(context.limits.max_bytes // _BYTES_A_LINE, _FEW_LINES), "lines")
    return text, encoding


def _delimited_bids(text: str, context: Context, prefix: str) -> Sheet:
    options, reading = context.options, context.reading
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if not delimiter and options.header is not False:
        delimiter = find_delimiter(text, partial(bids_score, options=options))
    reading.delimiter = delimiter = delimiter or commonest_delimiter(text)
    reading.format = "tsv" if delimiter == "\t" else "csv"
    return read_delimited(text, delimiter, context, prefix)
