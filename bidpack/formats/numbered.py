"""What the research formats share: lines of numbers, and items known by number."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bidpack.formats.context import Context, at_line
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import Problem, TooLargeError

_COMMENT = re.compile(r"(?:%|//|^[ \t]*#).*", re.MULTILINE)
_MAX_INTEGER_DIGITS = 18


class Line(NamedTuple):
    """A line with content, counted from 1."""

    number: int
    text: str


def content_lines(text: str) -> Iterator[Line]:
    """The lines that are left without comments and blanks."""
    if any(mark in text for mark in "%/#"):
        text = _COMMENT.sub("", text)
    for number, line in enumerate(text.split("\n"), 1):
        if stripped := line.strip():
            yield Line(number, stripped)


def whole_number(token: str) -> int | None:
    """The value of a token of plain digits."""
    return int(token) if token.isascii() and token.isdigit() and len(token) <= _MAX_INTEGER_DIGITS else None


def declare_items(builder: AuctionBuilder, line: int, count: int, first: int) -> set[str]:
    """Put `count` items up for sale, named by their numbers, and return the names."""
    if count > builder.limits.max_items:
        message = f"{count} items are declared, more than {builder.limits.max_items}, the limit"
        raise TooLargeError([Problem(at_line(line), message)])
    builder.items_declared = True
    names = [str(number) for number in range(first, first + count)]
    for name in names:
        builder.add_item(line, name)
    return set(names)


def check_bid_count(context: Context, declared: int | None, found: int) -> None:
    if declared is not None and declared != found:
        hint = " It may be cut short." if found < declared else ""
        context.warn("bid_count", f"The file declares {declared} bids, but {found} were found.{hint}")
