"""What the research formats share: lines of numbers, and items known by number."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from bidpack.formats.context import Context, at_line
from bidpack.formats.source import refusal
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import Problem, TooLargeError, quoted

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


class Tokens:
    """The numbers of a file in which line breaks mean nothing."""

    def __init__(self, lines: list[Line]) -> None:
        split = [line.text.split() for line in lines]
        self.all = [token for tokens in split for token in tokens]
        self.line_ends = list(accumulate(map(len, split)))
        self._lines = lines

    def line(self, position: int) -> int:
        return self._lines[min(bisect_right(self.line_ends, position), len(self._lines) - 1)].number

    def count(self, position: int, what: str) -> int:
        if position >= len(self.all):
            raise refusal(f"the file ends before {what}; it may be cut short", self.locate(position))
        if (number := whole_number(self.all[position])) is None:
            message = f"{what} must be a whole number, not {quoted(self.all[position])}"
            raise refusal(message, self.locate(position))
        return number

    def locate(self, position: int, _field: str = "", _index: int | None = None) -> str:
        return at_line(self.line(position))

    def check_end(self, position: int, part: str, declared: str) -> None:
        """The counts are held to the file before anything is sized by them."""
        if position > len(self.all):
            raise refusal(f"the file ends inside its last {part}; it may be cut short", self.locate(position))
        if position < len(self.all):
            raise refusal(f"more numbers follow the {declared} that are declared", self.locate(position))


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
