"""From any source to an auction."""

from typing import Any

from bidpack.auction import Auction
from bidpack.formats.cats import KEYWORD_LINE, read_cats
from bidpack.formats.context import Context
from bidpack.formats.decoding import decode
from bidpack.formats.json import read_json
from bidpack.formats.laugoh import read_laugoh
from bidpack.formats.numbered import content_lines
from bidpack.formats.options import parse_read_options
from bidpack.formats.source import Source, load, refusal
from bidpack.limits import DEFAULT_LIMITS, Limits

_READERS = {"json": read_json, "cats": read_cats, "laugoh": read_laugoh}


def read(
    source: Source,
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    reserves: Source | None = None,
    **read_options: Any,
) -> Auction:
    """The auction in a file, given as a path, as bytes or as a binary stream."""
    context = Context(parse_read_options({"format": format, **read_options}), limits)
    reading = context.reading
    data, reading.compression = load(source, limits)
    text, reading.encoding = decode(data, context.options.encoding)
    if not text.strip():
        raise refusal("the input is empty")
    reading.format = context.options.format or _detect(text)
    if reading.format not in _READERS:
        raise refusal("the format is not supported")
    draft = _READERS[reading.format](text, context)
    draft.language = context.options.language or draft.language
    draft.warnings += context.warnings
    auction = Auction.from_draft(draft)
    reading.bids, reading.items = len(auction.bids), len(auction.items)
    reading.bidders = len({bid.bidder for bid in auction.bids})
    auction.reading = reading
    return auction


def _detect(text: str) -> str:
    if text.lstrip()[0] in "{[":
        return "json"
    first = next(content_lines(text[:100_000]), None)
    return "cats" if first and (KEYWORD_LINE.fullmatch(first.text) or first.text[-1] == "#") else "laugoh"
