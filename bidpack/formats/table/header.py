"""Finding the row that names the columns."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from bidpack.formats.options import ReadOptions
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.roles import BID_ROLES, COLUMN_OPTIONS, ROLE_OF
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.vocabulary import folded

MAX_TITLE_ROWS = 50

_MAX_SCORED_CELLS = 200
_MAX_SCORED_LENGTH = 100

_cached_name = lru_cache(maxsize=4096)(header_name)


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
    return 2 * matches + len(roles_in(row) & {*BID_ROLES, "quantity"})


def roles_in(row: list[str]) -> set[str]:
    return {ROLE_OF[name] for name in names_in(row) if name in ROLE_OF}


def terms_score(row: list[str]) -> int:
    """How much a row looks like the header of lots or of bidders' terms."""
    roles = roles_in(row)
    return len(roles) + ("reserve" in roles) if len(row) > 1 else 0


def find_header(sheet: Sheet, score: Callable[[list[str]], int]) -> int | None:
    """The position of the best early row: the first of those with the most names, then the most cells."""
    rows = sheet.rows[:MAX_TITLE_ROWS]
    scores = [(score(row), sum(map(bool, row)) > 2) for row in rows]
    best = max(scores, default=(0, False))
    return scores.index(best) if best[0] else None
