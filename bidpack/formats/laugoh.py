"""Lau and Goh's format: `items bids`, then for each bid a line of its price and its items."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from bidpack.formats.batch import Batch, BatchBuilder
from bidpack.formats.context import Context, at_line
from bidpack.formats.numbered import Line, check_bid_count, content_lines, declare_items, whole_number
from bidpack.formats.source import either, question, refusal
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted

COMMA_LINE = re.compile(r"[0-9.]++\s++[0-9]++(?:\s*+,\s*+[0-9]++)++")
_SPARE_ITEMS = 30
_SAMPLE_LINES = 1000


class _Header(NamedTuple):
    items: int
    bids: int


def read_laugoh(text: str, context: Context) -> AuctionBuilder:
    builder = BatchBuilder(at_line, context.limits)
    lines = without_commas(list(content_lines(text)))
    header = _find_header(lines, context) if lines else None
    if header is None:
        context.note("There is no header, so the items are those bid on.")
        _add_bids(builder, lines, set(), None)
        return builder
    first_line, *bids = lines
    numbers = _item_numbers(bids)
    first = 0 if 0 in numbers else 1
    count = header.items
    if first == 0:
        context.note("Items are counted from 0.")
    # Published files have this slip. With a wrong count of bids too, the line may be no header at all.
    if max(numbers, default=0) == first + count and len(bids) == header.bids:
        count += 1
        context.warn("header", f"The header declares {header.items} items, but the bids name {count}.")
    names = declare_items(builder, first_line.number, count, first)
    _add_bids(builder, bids, names, range(first, first + count))
    if bids and len(bids) < header.bids and text.rstrip(" \t")[-1] != "\n":
        message = f"the file is cut short, in bid {len(bids)} of the {header.bids} that it declares"
        builder.fault(at_line(bids[-1].number), message)
    check_bid_count(context, header.bids, len(bids))
    return builder


def without_commas(lines: list[Line]) -> list[Line]:
    """Some writers put commas between a bid's items."""
    return [
        Line(line.number, line.text.replace(",", " "))
        if "," in line.text and COMMA_LINE.fullmatch(line.text)
        else line
        for line in lines
    ]


def fits_header_exactly(lines: list[Line]) -> bool:
    """Whether the first line counts the bids below it, and they start well formed."""
    header = _two_counts(lines[0])
    if header is None or header.bids != len(lines) - 1:
        return False
    sample = lines[1:_SAMPLE_LINES]
    bundles = (line.text.split()[1:] for line in sample)
    well_formed = all(0 < len(bundle) == len(set(bundle)) for bundle in bundles)
    return well_formed and max(_item_numbers(sample), default=0) <= header.items


def _two_counts(line: Line) -> _Header | None:
    match [whole_number(token) for token in line.text.split(maxsplit=2)]:
        case [int(items), int(bids)]:
            return _Header(items, bids)
    return None


def _item_numbers(lines: Iterable[Line]) -> set[int]:
    tokens: set[str] = set()
    for line in lines:
        tokens.update(line.text.split()[1:])
    return {number for number in map(whole_number, tokens) if number is not None}


def _find_header(lines: list[Line], context: Context) -> _Header | None:
    """`200 1` is a header or a bid of 200 on item 1: the rest of the file has to tell."""
    header, stated = _two_counts(lines[0]), context.options.header
    location, found = at_line(lines[0].number), len(lines) - 1
    if stated and header is None:
        raise refusal("the header must be two whole numbers: items and bids", location)
    if header is None or stated is False:
        return None
    if header.bids == found and (stated or found > _SAMPLE_LINES):
        return header
    highest = max(_item_numbers(lines[1:]), default=0)
    others_have_decimals = all("." in line.text for line in lines[1:])
    # The item of a first bid can equal the number of later bids by chance; its price then gives it away.
    is_priced_like_bid = header.items > 4 * highest + _SPARE_ITEMS and 0 < header.bids <= highest
    if header.bids == found and (others_have_decimals or not is_priced_like_bid):
        return header
    is_misfit = highest > header.items or found > header.bids
    if is_misfit and header.items == found and highest <= header.bids <= 2 * highest:
        context.warn("header", f"The header on {location} was read as bids, then items.")
        return _Header(items=header.bids, bids=found)
    could_be_header = highest <= header.items <= 2 * highest
    could_be_bid = 1 <= header.bids <= highest
    if stated or (could_be_header and (others_have_decimals or not could_be_bid)):
        return header
    if could_be_bid and not could_be_header and header.bids != found:
        context.warn(
            "header",
            f"The numbers on {location} do not match the file's counts of items and bids, so they were read "
            "as a bid, not as a header.",
        )
        return None
    message = (
        f"{quoted(lines[0].text)} is either a bid, or a header for {header.items} items and {header.bids} "
        f"bids ({found} follow); set the option `header` to true or false"
    )
    raise question(message, location, either("header", {True: "It is the header", False: "It is a bid"}))


def _add_bids(builder: BatchBuilder, lines: list[Line], known: set[str], declared: range | None) -> None:
    offers = []
    for number, text in lines:
        price, *items = text.split()
        if known.issuperset(items):
            offers.append((number, items, price))
        elif names := _checked_items(builder, number, items, declared):
            known.update(names)
            offers.append((number, names, price))
    if offers:
        builder.add_bids(Batch(*zip(*offers, strict=True)))


def _checked_items(
    builder: AuctionBuilder, line: int, tokens: list[str], declared: range | None
) -> list[str] | None:
    for token in tokens:
        if (number := whole_number(token)) is None:
            builder.fault(at_line(line), f"an item must be a whole number, not {quoted(token)}")
            return None
        if declared is not None and number not in declared:
            builder.fault(at_line(line), f"item {number} is not among the {len(declared)} declared")
            return None
    return [str(int(token)) for token in tokens]
