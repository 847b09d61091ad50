"""Finding the row that names the columns."""

import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from bidpack.formats.options import ReadOptions
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.sheet import Sheet

MAX_TITLE_ROWS = 50

COLUMN_OPTIONS = {
    "price": "price_column",
    "items": "items_column",
    "bidder": "bidder_column",
    "id": "id_column",
    "xor_groups": "xor_column",
}
"""The parts of a bid, as the builder names them, and the option that names each one's column."""

USUAL_NAMES = {
    "price": words.PRICE + words.PRICE_OR_ID + words.VAGUE_PRICE,
    "items": words.ITEM_LIST + words.ONE_ITEM + words.PACKAGE,
    "bidder": words.BIDDER,
    "id": words.ID,
    "xor_groups": words.XOR + words.VAGUE_XOR,
}
_PARTS = {name: part for part, names in USUAL_NAMES.items() for name in names}
_MAX_SCORED_CELLS = 200
_MAX_SCORED_LENGTH = 100

_cached_name = lru_cache(maxsize=4096)(words.header_name)


def folded(header: str) -> str:
    return " ".join(unicodedata.normalize("NFC", header).casefold().split())


def names_in(row: list[str]) -> set[str]:
    """The header names among a row's cells. In a wide matrix the named columns are at its ends."""
    cells: Iterable[str] = {*row[:_MAX_SCORED_CELLS], *row[-_MAX_SCORED_CELLS:]}
    return {_cached_name(cell) for cell in cells if len(cell) <= _MAX_SCORED_LENGTH}


def bids_score(row: list[str], options: ReadOptions) -> int:
    """How much a row looks like the header of bids; 0 if not at all."""
    if sum(map(bool, row)) < 2:
        return 0
    asked = {folded(name) for option in COLUMN_OPTIONS.values() if (name := getattr(options, option))}
    matches = len(asked.intersection(map(folded, row))) if asked else 0
    return 2 * matches + len({_PARTS[name] for name in names_in(row) if name in _PARTS})


def reserves_score(row: list[str]) -> int:
    names = names_in(row)
    has_items = not names.isdisjoint(USUAL_NAMES["items"])
    has_prices = not names.isdisjoint(USUAL_NAMES["price"])
    return 2 * (not names.isdisjoint(words.RESERVE)) + has_items + has_prices if len(row) > 1 else 0


def find_header(sheet: Sheet, score: Callable[[list[str]], int]) -> int | None:
    """The position of the best early row: the first of those with the most names, then the most cells."""
    rows = sheet.rows[:MAX_TITLE_ROWS]
    scores = [(score(row), sum(map(bool, row)) > 2) for row in rows]
    best = max(scores, default=(0, False))
    return scores.index(best) if best[0] else None
