"""The layout with a column for each item, marked in the rows of the bids that want it."""

import re
from itertools import compress

from bidpack.formats.source import question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.answers import column_choices
from bidpack.formats.table.detect.columns import missing_column
from bidpack.formats.table.price_basis import basis_of
from bidpack.formats.table.roles import BIDDER_ROLES, ROLE_OF
from bidpack.formats.table.sheet import Unusable
from bidpack.formats.table.table import Table
from bidpack.model.errors import quoted

_SAMPLE_ROWS = 200
_NEVER_ITEMS = frozenset(
    (
        *(
            *words.CURRENCY_COLUMN,
            *words.QUANTITY,
            *words.ITEM_COUNT,
            *words.VOLUME,
            *words.STATUS,
            *words.RESERVE,
        ),
        *("total", "sum"),
        *(name for name, role in ROLE_OF.items() if role in (*BIDDER_ROLES, "capacity", "min_order")),
    )
)
_WHOLE_NUMBER = re.compile(r"([0-9]{1,18})(?:[.,]00?)?")


def holds_marks(table: Table, column: int) -> bool:
    """Whether most of what a column says is yes or no. A row of totals must not sway that."""
    cells = [cell for cell in table.columns[column][:_SAMPLE_ROWS] if cell]
    marks = sum(_mark(cell, table.headers[column]) is not None for cell in cells)
    return 2 * marks >= len(cells)


def marked_columns(table: Table) -> list[int]:
    """The columns that would be items in a matrix, and that some row marks."""
    marked = [
        column
        for column in table.free
        if could_be_item(table, column) and any(table.columns[column]) and holds_marks(table, column)
    ]
    # Lines of work are no rows of a matrix, though some of their columns may have only 0 and 1.
    of_lines = words.UNIT + (words.DESCRIPTION if len(marked) == 1 else ())
    has_lines = any(table.names[column] in of_lines and holds_words(table, column) for column in table.free)
    return [] if has_lines or "extension" in table.parts else marked


def could_be_item(table: Table, column: int) -> bool:
    name = table.names[column]
    if name in words.REMARK + words.BIDDER + words.ID and name != "no":
        return any(table.columns[column]) and holds_marks(table, column)
    if name in words.SIZE and basis_of(table.header("price")).kind == "per_unit":
        return False
    return bool(table.headers[column]) and name not in _NEVER_ITEMS


def assign_item_columns(table: Table) -> None:
    # A cross table leaves its corner blank, above the bidders.
    for corner in table.free[:1]:
        if "bidder" not in table.parts and not table.headers[corner] and holds_words(table, corner):
            table.give(corner, "bidder")
    columns = [column for column in table.free if could_be_item(table, column)]
    wordy = [column for column in columns if holds_words(table, column)]
    if len(wordy) == len(columns) and "mark" not in table.parts:
        raise missing_column(table, "items")
    for column in wordy:
        message = (
            f"column {quoted(table.label(column))} does not look like an item's column, which would hold "
            "marks such as 1 or x; name it with the option `bidder_column`, `items_column` or "
            "`ignore_columns`"
        )
        roles = ["ignore", "items"] if "bidder" in table.parts else ["bidder", "ignore", "items"]
        raise question(message, table.locate_header(column), column_choices(table, [column], roles))
    for column in columns:
        table.give(column, "mark")
    for column in table.free:
        if not table.headers[column] and column > table.parts["mark"] and holds_marks(table, column):
            raise refusal(
                "this column has marks such as 1 or x, but no item's name above them; write the name in its "
                "header",
                table.locate_header(column),
            )
    table.fill_merged(set(table.having("mark")), across=True)


def holds_words(table: Table, column: int) -> bool:
    cells = set(table.columns[column][:_SAMPLE_ROWS]) - {""}
    header = table.headers[column]
    is_odd = (_mark(cell, header) is None and not is_amount(cell) for cell in cells)
    return 2 * sum(is_odd) > len(cells)


def _mark(cell: str, header: str) -> bool | None:
    if isinstance(cell, Unusable):
        return None
    mark = words.mark(cell)
    return True if mark is None and cell == header and not is_amount(cell) else mark


def read_marks(table: Table) -> tuple[list[list[str]], dict[int, list[int]]]:
    """The items that each row asks for, and the columns in which it has something other than a mark."""
    bundles: list[list[str]] = [[] for _ in table.rows]
    odd: dict[int, list[int]] = {}
    first_columns: dict[str, int] = {}
    for column in table.having("mark"):
        cells, item = table.columns[column], str(table.headers[column])
        if first_columns.setdefault(item, column) != column:
            raise refusal(
                f"item {quoted(item)} has two columns; delete or rename one", table.locate_header(column)
            )
        if len(item) > table.context.limits.max_id_length:
            raise refusal("the item's name is longer than the limit; shorten it", table.locate_header(column))
        marks = {cell: _mark(cell, item) for cell in set(cells)}
        is_yes = cells if marks.keys() <= {"", "x", "1"} else map(marks.__getitem__, cells)
        for bundle in compress(bundles, is_yes):
            bundle.append(item)
        if None in marks.values():
            for row in (row for row, cell in enumerate(cells) if marks[cell] is None):
                odd.setdefault(row, []).append(column)
                bundles[row].append(item)
    return bundles, odd


def units_asked(table: Table, row: int, columns: list[int]) -> dict[str, int]:
    """The units of each item under which a row has something other than a mark."""
    units = {}
    for column in columns:
        cell, item = table.columns[column][row], str(table.headers[column])
        if isinstance(cell, Unusable):
            table.fault(row, column, f"the cell {cell.cause}")
        elif (whole := _WHOLE_NUMBER.fullmatch(cell)) and int(whole[1]):
            units[item] = int(whole[1])
        else:
            advice = "write 1 or x for yes, 0 or nothing for no, or a whole number of units"
            table.fault(
                row,
                column,
                f"{quoted(cell)} under {quoted(item)} does not say whether the bid includes that item; "
                f"{advice}",
            )
    return units
