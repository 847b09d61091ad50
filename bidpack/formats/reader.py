"""From any source to an auction."""

from collections.abc import Callable
from functools import partial
from typing import Any

from bidpack.formats.cats import read_cats
from bidpack.formats.context import Context
from bidpack.formats.decoding import LEGACY_ENCODING, decode
from bidpack.formats.detect import detect_format
from bidpack.formats.json import read_json
from bidpack.formats.laugoh import read_laugoh
from bidpack.formats.options import parse_read_options
from bidpack.formats.orlib import read_orlib
from bidpack.formats.source import Source, check_count, load, refusal
from bidpack.formats.table.bids import read_bids
from bidpack.formats.table.delimited import commonest_delimiter, find_delimiter, read_delimited
from bidpack.formats.table.header import bids_score, reserves_score
from bidpack.formats.table.reserves import Reserves, read_reserves, with_reserves
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.workbook import choose_sheets, reserves_sheet
from bidpack.formats.xlsx.cells import read_workbook
from bidpack.formats.xlsx.package import OLE_MAGIC, ZIP_MAGIC
from bidpack.model.auction import Auction
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import InputError, Problem, TooLargeError
from bidpack.model.gc_pause import collector_paused
from bidpack.model.limits import DEFAULT_LIMITS, Limits

_BYTES_A_LINE = 10
_FEW_LINES = 100_000
_RESERVES_FILE = "reserves file, "


def read(
    source: Source,
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    reserves: Source | None = None,
    **read_options: Any,
) -> Auction:
    """The auction in a file, given as a path, as bytes or as a binary stream.

    The format is recognised from the content unless `format` names it. `reserves` is a second spreadsheet, of
    items and their reserves; `read_options` are the fields of ReadOptions. The auction's `reading` says how
    the file was understood. Raises InputError with every fault, up to 100.
    """
    context = Context(parse_read_options({"format": format, **read_options}), limits)
    with collector_paused():
        data, context.reading.compression = load(source, limits)
        builder, second_sheet = _read_bids(data, context, want_reserves=reserves is None)
        builder.language = context.options.language or builder.language
        _rename(builder, context.options.name)
        listed = _read_reserves(reserves if reserves is not None else second_sheet, builder, context)
        auction = Auction.from_builder(builder)
    if listed:
        auction.items = with_reserves(auction.items, listed, builder, context)
    auction.warnings = [*auction.warnings, *context.warnings]
    auction.reading = reading = context.reading
    reading.bids, reading.items = len(auction.bids), len(auction.items)
    reading.bidders = len({bid.bidder for bid in auction.bids})
    return auction


def _rename(builder: AuctionBuilder, name: str | None) -> None:
    if name and len(name) > builder.limits.max_id_length:
        builder.fault("name", f"the name is longer than {builder.limits.max_id_length} characters, the limit")
    builder.name = name or builder.name


def _is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, OLE_MAGIC))


def _decode(data: bytes, context: Context) -> tuple[str, str]:
    """A line takes far more memory than its one byte, so lines have a limit of their own."""
    text, encoding = decode(data, context.options.encoding)
    check_count(text.count("\n"), max(context.limits.max_bytes // _BYTES_A_LINE, _FEW_LINES), "lines")
    return text, encoding


def _read_bids(data: bytes, context: Context, *, want_reserves: bool) -> tuple[AuctionBuilder, Sheet | None]:
    """The bids, and the sheet of reserves that came with them."""
    options, reading = context.options, context.reading
    if options.format == "xlsx" or (options.format is None and _is_workbook(data)):
        sheets = read_workbook(data, context.limits)
        bids, reserves = choose_sheets(sheets, context, want_reserves=want_reserves)
        reading.format, reading.sheet = "xlsx", bids.name
        return read_bids(bids, context), reserves
    if _is_workbook(data):
        raise refusal(f"the file is a workbook, not {options.format}; leave out the option `format`")
    text, reading.encoding = _decode(data, context)
    if not text or text.isspace():
        raise refusal("the input is empty")
    if reading.encoding == LEGACY_ENCODING and not options.encoding:
        context.note("The file is not UTF-8. If names look wrong, set the option `encoding`.")
    reading.format = options.format or detect_format(text, options)
    return _TEXT_READERS[reading.format](text, context), None


def _read_csv(text: str, context: Context) -> AuctionBuilder:
    options, reading = context.options, context.reading
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if not delimiter and options.header is not False:
        delimiter = find_delimiter(text, partial(bids_score, options=options))
    reading.delimiter = delimiter = delimiter or commonest_delimiter(text)
    reading.format = "tsv" if delimiter == "\t" else "csv"
    return read_bids(read_delimited(text, delimiter, context), context)


_TEXT_READERS: dict[str, Callable[[str, Context], AuctionBuilder]] = {
    "json": read_json,
    "csv": _read_csv,
    "tsv": _read_csv,
    "cats": read_cats,
    "laugoh": read_laugoh,
    "orlib": read_orlib,
}


def _read_reserves(
    source: Source | Sheet | None, builder: AuctionBuilder, context: Context
) -> Reserves | None:
    """Faults join those of the bids, so that one error lists both."""
    if source is None:
        return None
    try:
        return read_reserves(
            source if isinstance(source, Sheet) else _open_reserves(source, context), context
        )
    except InputError as error:
        prefix = "" if isinstance(source, Sheet) else _RESERVES_FILE
        problems = [
            Problem((prefix + location.removeprefix(prefix)).rstrip(", "), message)
            for location, message in error.errors
        ]
        if isinstance(error, TooLargeError):
            raise TooLargeError(problems) from None
    for problem in problems:
        builder.fault(*problem)
    return None


def _open_reserves(source: Source, context: Context) -> Sheet:
    data, _ = load(source, context.limits)
    if _is_workbook(data):
        return reserves_sheet(read_workbook(data, context.limits, _RESERVES_FILE), context)
    text, _ = _decode(data, context)
    delimiter = find_delimiter(text, reserves_score) or commonest_delimiter(text)
    return read_delimited(text, delimiter, context, _RESERVES_FILE)
