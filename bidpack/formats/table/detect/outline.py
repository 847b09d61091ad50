"""A quick look at the top of a sheet, to tell a workbook's grids of prices from its other sheets."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.detect.arithmetic import counts_units
from bidpack.formats.table.detect.detector import open_table
from bidpack.formats.table.detect.grid import grid_layout, is_left_out, priced_columns
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.table import Table
from bidpack.model.errors import InputError

_SAMPLE_ROWS = 300


class Outline(NamedTuple):
    bidders: tuple[str, ...]
    """Those who have prices in a bid tab. None in a price grid."""
    lines: tuple[tuple[str, ...], ...]
    """What stands before the prices in each row."""
    has_quantities: bool
    has_extensions: bool


def _top_of(sheet: Sheet, context: Context, *, is_among_tabs: bool) -> Table:
    top = replace(sheet, rows=sheet.rows[:_SAMPLE_ROWS], numbers=sheet.numbers[:_SAMPLE_ROWS])
    aside = Context(context.options, context.limits, headers=context.headers)
    return open_table(top, aside, is_among_tabs=is_among_tabs)


def outline_of(sheet: Sheet, context: Context, *, is_among_tabs: bool = False) -> Outline | None:
    """None if it is no grid."""
    with suppress(InputError):
        table = _top_of(sheet, context, is_among_tabs=is_among_tabs)
        if (layout := grid_layout(table)) and (owners := priced_columns(table, layout)):
            priced = (owner.name for column, owner in owners.items() if any(table.figures(column)))
            bidders = [name for name in dict.fromkeys(priced) if not is_left_out(table, name)]
            return Outline(
                tuple(bidders) if layout == "bid_tab" else (),
                tuple(tuple(row[: min(owners)]) for row in table.rows),
                any(counts_units(table, column) for column in range(table.width)),
                bool(table.heading.owners),
            )
    return None


def is_blank_form(sheet: Sheet, context: Context) -> bool:
    """It has columns for prices, but no prices."""
    with suppress(InputError):
        table = _top_of(sheet, context, is_among_tabs=False)
        priced = [column for column, name in enumerate(table.names) if name in words.ANY_PRICE]
        cells = (cell for column in priced for cell in table.sample(column))
        return bool(priced) and not any(is_amount(cell) and cell != "0" for cell in cells)
    return False
