"""The plan of a sheet of bids: all that was decided about it, from which its bids follow without a guess."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bidpack.formats.table.price_basis import Basis
from bidpack.model.file_reading import Grid, Layout

Bundles = Sequence[Sequence[str]]
"""The items of each row."""


class Owner(NamedTuple):
    """The bidder or bundle that a column of a grid belongs to, and what else its header says."""

    name: str
    heading: str = ""


class RowRole(NamedTuple):
    """What a row is, if it is no line of prices."""

    role: str
    reason: str
    is_expected: bool = False
    """Whether it is so plainly no bid that it needs no warning."""


class PriceMeaning(NamedTuple):
    """What a price buys."""

    is_per_unit: bool = False
    is_by_size: bool = False
    """The unit is an acre or a mile of the lot."""
    takes_all: bool = True
    """A total is for all the units of a lot, and not for one."""
    has_units: bool = False
    has_own_units: bool = False
    """The quantity in a row is the bid's, and not the lot's."""
    keeps_lots_whole: bool = False
    """Each lot is sold to one bidder, so it is one item whatever it consists of."""


@dataclass(frozen=True)
class Plan:
    """Rows are counted from the first below the header."""

    layout: Layout
    grid: Grid | None
    columns: Mapping[int, str]
    """The role of each column that has content."""
    parts: Mapping[str, int]
    """The column of each role that only one can have."""
    owners: Mapping[int, Owner]
    lines: Sequence[int]
    other_rows: Mapping[int, RowRole]
    bundles: Bundles
    """The items of each row, or in a price grid of each column."""
    sections: Mapping[int, str]
    """Of each line that is in one."""
    declared: Sequence[str]
    """The items of a matrix."""
    marked_units: Mapping[int, Mapping[str, int]]
    """Where a row of a matrix asks for several units."""
    bidder: str | None
    """Of all the bids, if the name of the file or the sheet gives it."""
    price_header: str
    basis: Basis
    counts_lots: bool
    """Whether a quantity beside the bids is the lot's."""
    has_totals: bool
    """Whether the sheet adds up each bidder's lines."""

    def having(self, role: str) -> list[int]:
        return [column for column, own in self.columns.items() if own == role]

    def rows_having(self, role: str) -> list[int]:
        return sorted(row for row, own in self.other_rows.items() if own.role == role)
